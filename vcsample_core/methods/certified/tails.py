"""Upper bounds on binomial and hypergeometric tails, at the same cost for any size.

Both laws are log-concave: the ratio of each probability to the one before it only falls. So a run
of probabilities sums to at most the geometric series that starts as it does.
"""

import math
from typing import NamedTuple

import numpy as np

from vcsample_core.data.arrays import Floats

RUNS = 12  # They bring the bound within 1% of a tail below 0.1, and 3% of any other above the mean.
ROUNDING = 1e-6  # Added to a tail's logarithm, whose terms are off by under 1e-7 in all.

_SMALL = 16
_SMALL_REMAINDERS = np.array([math.lgamma(x + 1) - x * math.log(x or 1) + x for x in range(_SMALL)])


class Urn(NamedTuple):
    """The baskets that a test is drawn from."""

    size: int
    with_replacement: bool


def log_tail(counts: Floats, draws: Floats, marked: Floats, urn: Urn) -> tuple[Floats, Floats]:
    """ln P[at least `counts` of `draws` are marked], rounded up, and ln P[exactly `counts`].

    `marked` of the urn's baskets are marked. At or below the mean the bound is simply ln 1.

    >>> five_of_ten = np.array([[5.0], [10], [1]])
    >>> np.exp(log_tail(*five_of_ten, Urn(4, with_replacement=True))).round(4).ravel().tolist()
    [0.0781, 0.0584]
    """
    size = float(urn.size)
    # The cells of the 2 × 2 table that grow with the count, and those that shrink.
    growing, shrinking = [counts], [draws - counts]
    expected = [draws * marked / size, draws * (size - marked) / size]
    constant = _remainder(draws)
    if urn.with_replacement:
        excess = (counts * (size - marked) - shrinking[0] * marked) / size
        odds = marked / np.maximum(size - marked, 1)
    else:
        undrawn = size - draws
        growing.append(undrawn - (marked - counts))
        shrinking.append(marked - counts)
        expected.insert(1, undrawn * (size - marked) / size)
        expected.append(undrawn * marked / size)
        margins = np.array([undrawn, marked, size - marked])
        constant = constant + _remainder(margins).sum(axis=0) - _remainder(np.array([size]))
        # Unlike the count less its mean, this keeps its digits where some cell is small.
        excess = (growing[0] * growing[1] - shrinking[0] * shrinking[1]) / size
        odds = np.ones(len(counts))

    sides = len(growing)
    cells = np.array(growing + shrinking)[:, None, :]
    direction = np.repeat([1.0, -1.0], sides)[:, None, None]
    run_length = _run_length(cells[:, 0], excess)
    steps = np.arange(RUNS)[:, None] * run_length
    cells = cells + direction * steps
    possible = (cells >= 0).all(axis=0) & (marked > 0)
    cells = cells.clip(min=0)

    deviance = _deviance(cells, np.array(expected)[:, None, :], direction * (excess + steps))
    log_firsts = np.where(possible, constant - (deviance + _remainder(cells)).sum(axis=0), -np.inf)
    ratios = odds * cells[sides:].prod(axis=0) / (cells[:sides] + 1).prod(axis=0)
    log_ratios = np.minimum(np.log(ratios.clip(min=1e-300)) + 1e-15, -1e-300)
    sums = 1 / -np.expm1(log_ratios)
    sums[:-1] *= -np.expm1(run_length * log_ratios[:-1])  # The last run has no end.
    bound = np.logaddexp.reduce(log_firsts + np.log(sums), axis=0) + ROUNDING
    return np.where(excess > 0, np.minimum(bound, 0), 0), log_firsts[0]


def _run_length(cells: Floats, excess: Floats) -> Floats:
    """So that the probabilities fall by a factor of about e⁷ over all the runs."""
    curvature = (1 / (cells.clip(min=0) + 1)).sum(axis=0)
    slope = excess.clip(min=0) * curvature
    return np.asarray(np.ceil(14 / (np.sqrt(slope**2 + 14 * curvature) + slope) / RUNS))


def _deviance(cells: Floats, expected: Floats, excess: Floats) -> Floats:
    """x·ln(x/E) − (x − E), from x − E, so that nothing large cancels."""
    growth = excess / expected.clip(min=1e-100)
    return np.asarray(cells * np.log1p(growth.clip(min=-1 + 2e-16)) - excess)


def _remainder(whole: Floats) -> Floats:
    """ln x! − x·ln x + x, by Stirling's series, which is within 1e-9 from 16 on."""
    large = whole.clip(min=_SMALL)
    remainders = np.log(2 * np.pi * large) / 2 + (1 / 12 - 1 / (360 * large * large)) / large
    small = whole < _SMALL
    remainders[small] = _SMALL_REMAINDERS[whole[small].astype(np.intp)]
    return np.asarray(remainders)
