"""The law of how many of the baskets drawn are marked: hypergeometric, or binomial.

Probabilities come from each cell's distance to its mean and not from factorials, so that they
keep their digits for any number of baskets.
"""

import math
from typing import NamedTuple

import numpy as np

from vcsample_core.data.arrays import Floats

_SMALL = 16
_SMALL_REMAINDERS = np.array([math.lgamma(x + 1) - x * math.log(x or 1) + x for x in range(_SMALL)])


class Urn(NamedTuple):
    """The baskets that a test is drawn from."""

    size: int
    with_replacement: bool


class Draws:
    """The outcomes in which `counts` of `draws` baskets are among the urn's `marked` ones.

    `cells` is their 2 × 2 table: the cells that grow with the count, then those that shrink.
    With replacement it has only the baskets drawn. `excess` is the count less its mean.

    >>> five_of_ten = Draws(*np.array([[5.0], [10], [1]]), Urn(4, with_replacement=True))
    >>> np.exp(five_of_ten.log_chance()).round(4).tolist()
    [0.0584]
    """

    def __init__(self, counts: Floats, draws: Floats, marked: Floats, urn: Urn) -> None:
        self._draws, self._marked, self._urn = draws, marked, urn
        missed, unmarked = draws - counts, urn.size - marked
        # Unlike a subtraction of the mean, these products keep their digits where a cell is small.
        if urn.with_replacement:
            self.cells = np.array([counts, missed])
            self.excess = (counts * unmarked - missed * marked) / urn.size
        else:
            self.cells = np.array([counts, unmarked - missed, missed, marked - counts])
            self.excess = (counts * self.cells[1] - missed * self.cells[3]) / urn.size

    def log_chance(self) -> Floats:
        draws, marked, size = self._draws, self._marked, float(self._urn.size)
        undrawn, unmarked = size - draws, size - marked
        if self._urn.with_replacement:
            means, signs = [draws * marked, draws * unmarked], [1, -1]
            margins = _remainder(draws)
        else:
            means = [draws * marked, undrawn * unmarked, draws * unmarked, undrawn * marked]
            signs = [1, 1, -1, -1]
            margins = _remainder(np.array([draws, undrawn, marked, unmarked])).sum(axis=0)
            margins -= _remainder(np.array([size]))
        log_chance = margins
        for cell, mean, sign in zip(self.cells, means, signs, strict=True):
            whole = cell.clip(min=0)
            cost = _deviance(whole, mean / size, sign * self.excess) + _remainder(whole)
            possible = (cell == 0) | ((cell > 0) & (mean > 0))
            log_chance = log_chance - np.where(possible, cost, np.inf)
        return np.asarray(log_chance)


def next_ratio(counts: Floats, draws: Floats, marked: Floats, urn: Urn) -> Floats:
    """P[count + 1] / P[count], which falls as the count rises. It is 0 from the highest count."""
    missed, unmarked = np.maximum(draws - counts, 0), urn.size - marked
    if urn.with_replacement:
        odds = marked / np.maximum(unmarked, 1)
    else:  # Among the baskets that were not drawn.
        odds = np.maximum(marked - counts, 0) / np.maximum(unmarked - missed + 1, 1)
    return np.asarray(missed / (counts + 1) * odds)


def _deviance(cells: Floats, means: Floats, excess: Floats) -> Floats:
    """x·ln(x/E) − (x − E), from x − E, so that nothing large cancels."""
    growth = excess / means.clip(min=1e-100)
    return np.asarray(cells * np.log1p(growth.clip(min=-1 + 2e-16)) - excess)


def _remainder(whole: Floats) -> Floats:
    """ln x! − x·ln x + x, by Stirling's series, which is within 1e-9 from 16 on."""
    large = whole.clip(min=_SMALL)
    remainders = np.log(2 * np.pi * large) / 2 + (1 / 12 - 1 / (360 * large * large)) / large
    small = whole < _SMALL
    remainders[small] = _SMALL_REMAINDERS[whole[small].astype(np.intp)]
    return np.asarray(remainders)
