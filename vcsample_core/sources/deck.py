"""Drawing without replacement from baskets in memory."""

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.runtime.progress import Progress, silent

FEW_PLACES = 10_000


class WeightDeck:
    """Its cost follows the number of rows, however many baskets they stand for."""

    def __init__(self, baskets: Baskets, rng: np.random.Generator) -> None:
        self._baskets, self._rng = baskets, rng
        self._left = baskets.weights

    def deal(self, size: int, progress: Progress = silent) -> Baskets:
        progress("Drawing the sample", None)
        dealt = deal_weights(self._left, size, self._rng)
        self._left = self._left - dealt
        rows = np.flatnonzero(dealt)
        return Baskets(*self._baskets.gather(rows), dealt[rows], self._baskets.labels)


def deal_weights(weights: Integers, size: int, rng: np.random.Generator) -> Integers:
    """How many of each row's baskets are in a uniformly random set of `size` of them all.

    NumPy's own multivariate hypergeometric refuses totals from 10⁹ up.
    """
    total = int(weights.sum())
    if size <= max(len(weights), FEW_PLACES):
        places = np.sort(rng.choice(total, size, replace=False, shuffle=False))
        rows = np.searchsorted(np.cumsum(weights), places, side="right")
        return np.bincount(rows, minlength=len(weights))
    # Toss a coin for each basket, and then mend the size. Both steps treat all baskets alike.
    dealt = rng.binomial(weights, size / total)
    excess = int(dealt.sum()) - size
    if excess > 0:
        return dealt - deal_weights(dealt, excess, rng)
    return dealt + deal_weights(weights - dealt, -excess, rng)
