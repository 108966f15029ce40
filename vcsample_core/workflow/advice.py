"""Settings worked out from the data: thresholds for a readable result, and how to sample for it."""

from bisect import bisect_left
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import LimitError, SettingError
from vcsample_core.data.goal import DEFAULT_EPSILON, DEFAULT_MAX_PATTERNS, Goal
from vcsample_core.data.thresholds import as_typed, min_count
from vcsample_core.methods.certified.estimate import estimate_size
from vcsample_core.methods.exact import mine_all
from vcsample_core.methods.run import run
from vcsample_core.methods.vc import mine_sample
from vcsample_core.mining.miner import Miner
from vcsample_core.mining.patterns import Itemsets, Rules
from vcsample_core.results.filters import Filters, passing
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sizing.plan import check_can_sample
from vcsample_core.sources.memory import MemorySource
from vcsample_core.sources.source import Source

STAND_IN_SIZE = 200_000
STREAMED_STAND_IN_SIZE = 50_000  # These must be parsed, or sent by a database.
NEARLY_EMPTY = 5
READABLE = 50  # Patterns of two or more items.
UNREADABLE = 2_000
VARIED = 12  # Items in those patterns. With fewer, they are the subsets of one repeated basket.
LOWEST_GAMMA = 0.01
WORTH_SAMPLING = 0.8  # Of the data.
ROUND_SHARES = (  # Descending, and close together near 1, where a small step admits many patterns.
    *(percent / 100 for percent in (*range(100, 70, -1), *range(70, 10, -5), 12, 10)),
    *(float(f"{lead}e{power}") for power in (-2, -3, -4) for lead in (8, 6, 5, 4, 3, 2, 1.5, 1)),
)


class Proposal(NamedTuple):
    goal: Goal
    method: str


def stand_in(source: Source, progress: Progress = silent) -> Baskets:
    """The data itself where it is small, or else a fixed sample. Guesses need no more."""
    whole = source.whole(1, progress) if source.cheap_passes else None
    if whole is not None and len(whole) <= STAND_IN_SIZE:
        return whole
    size = STAND_IN_SIZE if source.cheap_passes else STREAMED_STAND_IN_SIZE
    return source.deck(guessing_rng()).deal(min(size, source.n), progress)


def guessing_rng() -> np.random.Generator:
    """A stream that no run's seed gives, so that a proposed goal cannot depend on its sample."""
    return np.random.default_rng(np.random.SeedSequence(0, spawn_key=(2**31,)))


def kth_frequency(baskets: Baskets, goal: Goal, progress: Progress = silent) -> float:
    """f_K, or the lowest frequency where fewer than K itemsets occur."""
    top = Miner(max_length=goal.max_length, progress=progress).top_k(baskets, goal.k)
    return float(top.frequencies.min()) if len(top) else 1 / baskets.n


def propose(
    baskets: Baskets,
    goal: Goal,
    total: int,
    progress: Progress = silent,
    max_patterns: int = DEFAULT_MAX_PATTERNS,
) -> Proposal:
    """Readable thresholds for the goal's task, and a certified sample where that saves reading.

    `baskets` stand in for all `total`.
    """
    goal = replace(goal, max_length=None, gamma=Goal().gamma, epsilon=DEFAULT_EPSILON[goal.error])
    goal = _readable(baskets, goal, progress, max_patterns) or goal
    chosen = None
    for epsilon in _accuracies(baskets, goal, progress):
        tighter = replace(goal, epsilon=epsilon)
        size = forecast(baskets, tighter, total, 1, progress)
        # The loosest ε need only save something. A tighter one must leave half of the data unread.
        if size is None or size > total * (0.5 if chosen else WORTH_SAMPLING):
            break
        chosen = tighter
    return Proposal(chosen, "certified") if chosen else Proposal(goal, "exact")


def forecast(
    baskets: Baskets, goal: Goal, total: int, copies: int, progress: Progress = silent
) -> int | None:
    """About how many the certified method would draw from `copies` of `total` such baskets."""
    source = MemorySource(baskets)
    return estimate_size(source, goal, guessing_rng(), progress, n=total * copies, copies=copies)


def readable_goal(
    baskets: Baskets,
    goal: Goal,
    progress: Progress = silent,
    max_patterns: int = DEFAULT_MAX_PATTERNS,
    more_than: int = 0,
) -> Goal | None:
    """Another goal, with tens to hundreds of patterns. None unless it has `more_than` some."""
    found = _readable(baskets, goal, progress, max_patterns)
    if found is None:
        return None
    if goal.task != "rules":
        found = replace(found, gamma=goal.gamma)
    patterns = mine_all(baskets, found, Miner(max_length=found.max_length, progress=progress))
    return found if found != goal and len(patterns) > more_than else None


def widened_goal(
    baskets: Baskets, goal: Goal, filters: Filters, max_patterns: int, progress: Progress = silent
) -> Goal | None:
    """The nearest lower thresholds, or higher K, at which some pattern passes the filters."""
    limit = max(1, min(10 * UNREADABLE, max_patterns // 2))
    source = MemorySource(baskets)
    for times in (1, 2, 4, 10):
        wider = replace(goal, k=goal.k * times)
        if goal.task != "top-k":
            theta = goal.theta if times == 1 else _round_below(goal.theta / times)
            wider = _fit_epsilon(replace(goal, theta=theta), theta)
        try:
            widest = replace(wider, gamma=min(goal.gamma, LOWEST_GAMMA))
            result = run(source, widest, method="exact", max_patterns=limit, progress=progress)
        except LimitError:
            return None
        found = result.patterns.take(passing(result, filters))
        if isinstance(found, Rules):
            wider = replace(wider, gamma=_gamma_for(found, NEARLY_EMPTY, goal))
        if len(found):
            return None if wider == goal else wider
    return None


def can_be_mined(
    baskets: Baskets, goal: Goal, max_patterns: int, sampled: bool, progress: Progress = silent
) -> bool:
    """Whether it stays within the limit: at the `vc` method's lower thresholds, if `sampled`."""
    miner = Miner("native", goal.max_length, min(100 * UNREADABLE, max_patterns), progress)
    try:
        if sampled:
            check_can_sample(goal)
        found = (mine_sample if sampled else mine_all)(baskets, goal, miner)
    except (LimitError, SettingError):
        return False
    return not (sampled and goal.needs_pilot and len(found) < goal.k)  # The pilot needs a K-th.


def _readable(baskets: Baskets, goal: Goal, progress: Progress, max_patterns: int) -> Goal | None:
    # Half of the limit, since the data may hold a few more patterns than its stand-in.
    limit = max(1, min(UNREADABLE, max_patterns // 2))
    find = _readable_top_k if goal.task == "top-k" else _readable_thresholds
    best, most_items = None, -1
    # Shorter patterns are the last resort: a few long baskets can tie a huge number of itemsets.
    for length in dict.fromkeys([goal.max_length, min(2, goal.max_length or 2)]):
        miner = Miner(max_length=length, max_patterns=limit, progress=progress)
        found, items = find(baskets, replace(goal, max_length=length), miner)
        if found is not None and (best is None or items > 1.5 * most_items):
            best, most_items = found, items
        if most_items >= VARIED:
            break
    return best


def _readable_top_k(baskets: Baskets, goal: Goal, miner: Miner) -> tuple[Goal | None, int]:
    """The lowest round K that reaches beyond single items."""
    found = None
    for k in (READABLE, 2 * READABLE, 5 * READABLE, 10 * READABLE):
        try:
            top = miner.top_k(baskets, min(k, miner.max_patterns))
        except LimitError:
            break
        if not len(top):
            break
        found = _fit_epsilon(replace(goal, k=min(k, len(top))), float(top.frequencies.min()))
        if (top.lengths > 1).sum() >= 2 * NEARLY_EMPTY:
            break
    return found, VARIED if found else 0


def _readable_thresholds(baskets: Baskets, goal: Goal, miner: Miner) -> tuple[Goal | None, int]:
    """The highest round θ that gives enough, and how many items its longer itemsets hold."""
    rules = goal.task == "rules"

    @cache
    def mined(theta: float) -> Itemsets | None:
        try:
            itemsets = miner.itemsets(baskets, min_count(theta, baskets.n))
            if rules:
                miner.rules(itemsets, Fraction(0))
        except LimitError:
            return None
        return itemsets

    def enough(theta: float) -> bool:
        itemsets = mined(theta)
        if itemsets is None or (itemsets.lengths > 1).sum() >= READABLE * (1 + rules):
            return True
        return rules and len(miner.rules(itemsets, as_typed(goal.gamma))) >= READABLE

    # What one basket holds is no pattern, unless the data is a toy.
    shares = [share for share in ROUND_SHARES if share * baskets.n > (1 if baskets.n > 20 else 0.5)]
    first = min(bisect_left(shares, True, key=enough), len(shares) - 1)
    for share in shares[first::-1][:2]:
        if itemsets := mined(share):
            theta = _round_below(float(itemsets.frequencies.min()))  # Higher, and loses none.
            found = replace(goal, theta=theta, gamma=_readable_gamma(itemsets, goal, miner))
            items = np.unique(itemsets.gather(itemsets.lengths > 1)[0])
            return _fit_epsilon(found, theta), len(items)
    return None, 0


def _readable_gamma(itemsets: Itemsets, goal: Goal, miner: Miner) -> float:
    try:
        return _gamma_for(miner.rules(itemsets, Fraction(0)), READABLE, goal)
    except LimitError:
        return goal.gamma


def _gamma_for(rules: Rules, wanted: int, goal: Goal) -> float:
    """The goal's own γ, lowered to a round one if that leaves fewer rules than are wanted."""
    last = float(np.sort(rules.confidences)[-wanted:].min(initial=1))
    return min(goal.gamma, _round_below(last))


def _accuracies(baskets: Baskets, goal: Goal, progress: Progress) -> list[float]:
    """The values of ε that still tell frequent from rare, loosest first."""
    if goal.relative:
        return [0.2, 0.1, 0.05]
    try:
        threshold = kth_frequency(baskets, goal, progress) if goal.task == "top-k" else goal.theta
    except LimitError:
        return []
    # Near 1, as near 0, a small step admits many patterns.
    scale = min(0.1, max(0.01, 1 - threshold), 1 if goal.task == "rules" else threshold)
    return list(dict.fromkeys(_round_below(scale / part) for part in (2, 4, 10)))


def _fit_epsilon(goal: Goal, threshold: float) -> Goal:
    """An absolute ε near the threshold would let in far more patterns than were meant."""
    if goal.relative or goal.task == "rules" or goal.epsilon <= threshold / 2:
        return goal
    return replace(goal, epsilon=_round_below(threshold / 2))


def _round_below(share: float) -> float:
    """
    >>> _round_below(0.0075), _round_below(0.01), _round_below(0.000033)
    (0.006, 0.01, 3e-05)
    """
    return next((step for step in ROUND_SHARES if step <= share), float(f"{share:.1g}"))
