"""Limits on how many of an urn's baskets are marked, from how many of those drawn were.

A number is ruled out only when an upper bound on its tail has been seen to be small enough. So
the limits hold the exact ones, however the search for them goes.
"""

from typing import NamedTuple

import numpy as np

from vcsample_core.data.arrays import Flags, Floats, Integers
from vcsample_core.methods.certified.arcsine import shifted
from vcsample_core.methods.certified.normal import normal_score
from vcsample_core.methods.certified.tails import log_tail
from vcsample_core.results.urn import Urn
from vcsample_core.runtime.progress import Progress, silent

LIMITS_AT_ONCE = 500
NEAR_ENOUGH = 0.01  # The search stops at a tail this near to its share, as a part of it.
NEWTON_STEPS = 12  # Bisection takes over after these.


class Counts(NamedTuple):
    """Estimated numbers of baskets, each with limits on the true one."""

    value: Integers
    low: Integers
    high: Integers

    def take(self, chosen: Integers | Flags) -> "Counts":
        return Counts(self.value[chosen], self.low[chosen], self.high[chosen])

    def plus(self, known: Integers) -> "Counts":
        return Counts(self.value + known, self.low + known, self.high + known)


def count_limits(
    counts: Integers, draws: Integers | int, urn: Urn, shares: Floats, progress: Progress = silent
) -> Counts:
    """Intervals that each miss with probability at most its share, half per tail.

    >>> found = count_limits(np.array([20]), 400, Urn(1000, False), np.array([0.05]))
    >>> np.ravel(found).tolist()
    [50, 35, 70]
    """
    cases, case_of = _distinct(np.array(np.broadcast_arrays(counts, draws, shares / 2), float))
    low, high = np.empty((2, cases.shape[1]), np.int64)
    for start in range(0, len(low), LIMITS_AT_ONCE):
        progress("Finding the intervals", start / len(low))
        part = slice(start, start + LIMITS_AT_ONCE)
        marked, drawn, tails = cases[:, part]
        # The most that are marked is what the fewest that are unmarked leave.
        both = np.hstack([(marked, drawn, tails), (drawn - marked, drawn, tails)])
        fewest = _fewest_marked(both[0], both[1], both[2], urn).reshape(2, -1)
        low[part], high[part] = fewest[0], urn.size - fewest[1]
    value = _scaled_up(cases[0], cases[1], urn).astype(np.int64)
    return Counts(value, np.minimum(low, value), np.maximum(high, value)).take(case_of)


def least_count_allowing(marked: int, draws: int, urn: Urn, tail: float) -> int:
    """The lowest count that leaves `marked` plausible. A lower one rules out that many or more."""
    if marked > urn.size:
        return draws + 1
    if marked <= 0:
        return 0
    rules_out, allows = -1, draws
    while allows - rules_out > 1:
        counts = np.linspace(rules_out + 1, allows - 1, 64).round()
        drawn, unmarked = np.full(64, float(draws)), np.full(64, float(urn.size - marked))
        too_low = log_tail(drawn - counts, drawn, unmarked, urn)[0] <= np.log(tail)
        rules_out = int(counts[too_low].max(initial=rules_out))
        allows = int(counts[counts > rules_out].min(initial=allows))
    return allows


def _scaled_up(counts: Floats, draws: Floats, urn: Urn) -> Floats:
    """It never falls as the count rises, so no itemset is put above one of its subsets."""
    scaled = np.rint(counts / np.maximum(draws, 1) * urn.size)
    return scaled if urn.with_replacement else scaled.clip(counts, urn.size - (draws - counts))


def _fewest_marked(counts: Floats, draws: Floats, tails: Floats, urn: Urn) -> Floats:
    """Newton's method on the logarithms of the tail and of the number marked, within a bracket."""
    ruled_out = (np.minimum(counts, 1) if urn.with_replacement else counts) - 1
    plausible = np.maximum(_scaled_up(counts, draws, urn), ruled_out + 1)
    trials = np.maximum(draws, 1)
    error = np.sqrt((1 if urn.with_replacement else 1 - draws / urn.size) / trials)
    guesses = urn.size * shifted((counts - 0.5) / trials, -normal_score(tails) * error)

    open_ = np.flatnonzero(plausible - ruled_out > 1)
    step = 0
    while len(open_):
        low, high, count = ruled_out[open_], plausible[open_], counts[open_]
        guess = guesses[open_] if step < NEWTON_STEPS else (low + high) / 2
        marked = np.floor(guess).clip(low + 1, high - 1)
        tail, point = log_tail(count, draws[open_], marked, urn)
        spare = np.log(tails[open_]) - tail
        ruled_out[open_] = np.where(spare >= 0, marked, low)
        plausible[open_] = np.where(spare >= 0, high, marked)
        # With one fewer marked, the tail loses this part of itself.
        lost = count / marked * np.exp((point - tail).clip(-50, 0))
        slope = -marked * np.log1p(-lost.clip(max=0.99))
        guesses[open_] = marked * np.exp(((spare - NEAR_ENOUGH / 2) / slope).clip(-50, 50))
        near = (spare >= 0) & (spare <= NEAR_ENOUGH)
        open_ = open_[~near & (plausible[open_] - ruled_out[open_] > 1)]
        step += 1
    return ruled_out + 1


def _distinct(columns: Floats) -> tuple[Floats, Integers]:
    """The distinct columns, and which of them each column is. Dense data repeats most of them."""
    order = np.lexsort(columns)
    ordered = columns[:, order]
    is_first = np.ones(len(order), np.bool_)
    is_first[1:] = (ordered[:, 1:] != ordered[:, :-1]).any(axis=0)
    case_of = np.empty(len(order), np.int64)
    case_of[order] = np.cumsum(is_first) - 1
    return ordered[:, is_first], case_of
