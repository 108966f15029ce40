"""Upper bounds on binomial and hypergeometric tails, at the same cost for any size.

Both laws are log-concave: the ratio of each probability to the one before it only falls. So a run
of probabilities sums to at most the geometric series that starts as it does.
"""

import numpy as np

from vcsample_core.data.arrays import Floats
from vcsample_core.results.urn import Draws, Urn, next_ratio

RUNS = 12  # They bring the bound within 1% of a tail below 0.1, and 3% of any other above the mean.
ROUNDING = 1e-6  # Added to a tail's logarithm, whose terms are off by under 1e-7 in all.


def log_tail(counts: Floats, draws: Floats, marked: Floats, urn: Urn) -> tuple[Floats, Floats]:
    """ln P[at least `counts` of `draws` are marked], rounded up, and ln P[exactly `counts`].

    `marked` of the urn's baskets are marked. At or below the mean the bound is simply ln 1.

    >>> five_of_ten = np.array([[5.0], [10], [1]])
    >>> np.exp(log_tail(*five_of_ten, Urn(4, with_replacement=True))).round(4).ravel().tolist()
    [0.0781, 0.0584]
    """
    seen = Draws(counts, draws, marked, urn)
    run_length = _run_length(seen)
    firsts = counts + np.arange(RUNS)[:, None] * run_length
    log_firsts = Draws(firsts, draws, marked, urn).log_chance()
    ratios = next_ratio(firsts, draws, marked, urn)
    log_ratios = np.minimum(np.log(ratios.clip(min=1e-300)) + 1e-15, -1e-300)
    sums = 1 / -np.expm1(log_ratios)
    sums[:-1] *= -np.expm1(run_length * log_ratios[:-1])  # The last run has no end.
    bound = np.logaddexp.reduce(log_firsts + np.log(sums), axis=0) + ROUNDING
    return np.where(seen.excess > 0, np.minimum(bound, 0), 0), log_firsts[0]


def _run_length(seen: Draws) -> Floats:
    """So that the probabilities fall by a factor of about e⁷ over all the runs."""
    curvature = (1 / (seen.cells.clip(min=0) + 1)).sum(axis=0)
    slope = seen.excess.clip(min=0) * curvature
    return np.asarray(np.ceil(14 / (np.sqrt(slope**2 + 14 * curvature) + slope) / RUNS))
