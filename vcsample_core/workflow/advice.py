"""Settings worked out from the data: a guess of f_K, and thresholds that give a readable result."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import LimitError
from vcsample_core.data.goal import Goal, as_typed, min_count
from vcsample_core.mining.miner import Miner
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sources.source import Source

STAND_IN_SIZE = 200_000
NEARLY_EMPTY = 5
READABLE = 50
UNREADABLE = 20_000


def stand_in(source: Source, progress: Progress = silent) -> Baskets:
    """The data itself where it is small, or else a fixed sample. Guesses need no more."""
    whole = source.whole(1, progress) if source.cheap_passes else None
    if whole is not None and len(whole) <= STAND_IN_SIZE:
        return whole
    return source.draw(STAND_IN_SIZE, guessing_rng(), progress)


def guessing_rng() -> np.random.Generator:
    """A stream that no run's seed gives, so that a proposed goal cannot depend on its sample."""
    return np.random.default_rng(np.random.SeedSequence(0, spawn_key=(2**31,)))


def kth_frequency(baskets: Baskets, goal: Goal, progress: Progress = silent) -> float:
    """f_K, or the lowest frequency where fewer than K itemsets occur."""
    top = Miner(max_length=goal.max_length, progress=progress).top_k(baskets, goal.k)
    return float(top.frequencies.min()) if len(top) else 1 / baskets.n


def readable_goal(baskets: Baskets, goal: Goal, progress: Progress = silent) -> Goal | None:
    """A goal near this one that has some dozens of patterns, or None if the data offers none."""
    # Shorter patterns are the last resort: a few long baskets can tie a huge number of itemsets.
    for max_length in dict.fromkeys([goal.max_length, min(2, goal.max_length or 2)]):
        miner = Miner(max_length=max_length, max_patterns=10 * UNREADABLE, progress=progress)
        find = _readable_rules if goal.task == "rules" else _readable_itemsets
        try:
            found = find(baskets, replace(goal, max_length=max_length), miner)
        except LimitError:
            continue
        if found is not None:
            return None if found == goal else found
    return None


def _readable_itemsets(baskets: Baskets, goal: Goal, miner: Miner) -> Goal | None:
    top = miner.top_k(baskets, READABLE)
    if not 0 < len(top) <= UNREADABLE:
        return None
    lowest = Fraction(int(top.counts.min()), top.total)
    if goal.task == "top-k":
        return _fit_epsilon(replace(goal, k=READABLE), float(lowest))
    theta = _rounded_down(lowest)
    return _fit_epsilon(replace(goal, theta=theta), theta)


def _readable_rules(baskets: Baskets, goal: Goal, miner: Miner) -> Goal | None:
    """Keep γ if some θ gives enough rules with it, and otherwise lower it too."""
    best = None
    for k in (READABLE, 4 * READABLE, 16 * READABLE, 64 * READABLE):
        top = miner.top_k(baskets, k)
        theta = _rounded_down(Fraction(int(top.counts.min(initial=top.total)), top.total))
        splits = miner.rules(miner.itemsets(baskets, min_count(theta, baskets.n)), Fraction(0))
        if not len(splits):
            continue
        rule = np.argsort(-splits.confidences)[:READABLE][-1]
        confidence = Fraction(
            int(splits.counts[rule]), int(splits.itemsets.counts[splits.antecedent[rule]])
        )
        if len(splits) >= READABLE and confidence >= as_typed(goal.gamma):
            return replace(goal, theta=theta)
        best = replace(goal, theta=theta, gamma=min(goal.gamma, _rounded_down(confidence)))
        if len(splits) >= 16 * READABLE:
            break
    return best


def _fit_epsilon(goal: Goal, threshold: float) -> Goal:
    """An absolute ε above the threshold would let in far more patterns than were meant."""
    if goal.relative or goal.epsilon <= threshold:
        return goal
    return replace(goal, epsilon=_rounded_down(as_typed(threshold) / 2))


def _rounded_down(share: Fraction) -> float:
    """To two significant digits, or three near 1, where a small step admits many patterns."""
    scale = 10 ** ((1 if share < 0.5 else 2) - math.floor(math.log10(share)))
    return float(Fraction(math.floor(share * scale), scale))
