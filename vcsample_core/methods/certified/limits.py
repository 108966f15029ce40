"""Exact binomial (Clopper–Pearson) limits, always rounded outward."""

from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import betainc, betaincc, betainccinv, betaincinv

from vcsample_core.data.arrays import Flags, Floats, Integers
from vcsample_core.runtime.progress import Progress, silent

# Far more than the rounding in any comparison with a limit, or in a threshold that was typed.
MARGIN = 1e-12
LIMITS_AT_ONCE = 10_000

Tail = Callable[[Floats, Floats, Floats], Floats]


class Estimates(NamedTuple):
    """Observed rates, each with limits on the true one."""

    value: Floats
    low: Floats
    high: Floats

    def take(self, chosen: Integers | Flags) -> "Estimates":
        return Estimates(self.value[chosen], self.low[chosen], self.high[chosen])


def clopper_pearson(
    counts: Integers, trials: Integers | int, shares: Floats, progress: Progress = silent
) -> Estimates:
    """Intervals that each miss the true rate with probability at most its share, half per tail.

    >>> estimates = clopper_pearson(np.array([0, 5]), 10, np.array([0.05, 0.05]))
    >>> estimates.low.round(4).tolist(), estimates.high.round(4).tolist()
    ([0.0, 0.1871], [0.3085, 0.8129])
    """
    cases, case_of = _distinct(np.array(np.broadcast_arrays(counts, trials, shares / 2), float))
    low, high = np.empty((2, cases.shape[1]))
    for start in range(0, len(low), LIMITS_AT_ONCE):
        progress("Finding the intervals", start / len(low))
        part = slice(start, start + LIMITS_AT_ONCE)
        low[part], high[part] = lower_limits(*cases[:, part]), upper_limits(*cases[:, part])
    return Estimates(counts / np.maximum(1, trials), low[case_of], high[case_of])


def lower_limits(counts: Floats, trials: Floats, tails: Floats) -> Floats:
    """The rates at which so high a count has probability `tails`; 0 at count 0."""
    limits, some = np.zeros(len(counts)), counts > 0
    a, b, tails = counts[some], (trials - counts + 1)[some], tails[some]
    limits[some] = _checked(betaincinv(a, b, tails), betainc, a, b, tails, outward=-1)
    return limits


def upper_limits(counts: Floats, trials: Floats, tails: Floats) -> Floats:
    """The rates at which so low a count has probability `tails`; 1 where every trial counted."""
    limits, some = np.ones(len(counts)), counts < trials
    a, b, tails = counts[some] + 1, (trials - counts)[some], tails[some]
    limits[some] = _checked(betainccinv(a, b, tails), betaincc, a, b, tails, outward=1)
    return limits


def least_count_reaching(rate: float, trials: int, tail: float) -> int:
    """The lowest count whose upper limit reaches `rate`. Any lower one rules the rate out."""

    def upper_limit(count: int) -> float:
        return float(upper_limits(*np.array([[count], [trials], [tail]], float))[0])

    return bisect_left(range(trials), rate, key=upper_limit)


def _checked(
    limits: Floats, tail_at: Tail, a: Floats, b: Floats, tails: Floats, outward: int
) -> Floats:
    """Check each limit against its tail, and find it again by bisection where it is off.

    SciPy's inverses lose digits on large samples, and can be far out where `a` is 1,000.
    """
    wider, narrower = _moved(limits, outward * MARGIN), _moved(limits, -outward * 1e-10)
    off = ~((tail_at(a, b, wider) <= tails) & (tail_at(a, b, narrower) > tails))
    if off.any():
        a, b, tails = a[off], b[off], tails[off]
        # Read as integers, the floats from 0 to 1 keep their order, so 62 halvings are enough.
        sound = np.full(len(a), float(outward > 0)).view(np.int64)
        unsound = np.full(len(a), float(outward < 0)).view(np.int64)
        for _ in range(62):
            middle = (sound + unsound) // 2
            holds = tail_at(a, b, middle.view(np.float64)) <= tails
            sound, unsound = np.where(holds, middle, sound), np.where(holds, unsound, middle)
        wider[off] = _moved(sound.view(np.float64), outward * MARGIN)
    return wider


def _moved(rates: Floats, part: float) -> Floats:
    return np.minimum(rates * (1 + part), 1)


def _distinct(columns: Floats) -> tuple[Floats, Integers]:
    """The distinct columns, and which of them each column is. Dense data repeats most of them."""
    order = np.lexsort(columns)
    ordered = columns[:, order]
    is_first = np.ones(len(order), np.bool_)
    is_first[1:] = (ordered[:, 1:] != ordered[:, :-1]).any(axis=0)
    case_of = np.empty(len(order), np.int64)
    case_of[order] = np.cumsum(is_first) - 1
    return ordered[:, is_first], case_of
