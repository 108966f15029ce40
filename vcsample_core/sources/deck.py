"""Drawing without replacement from any data whose baskets can be fetched by their places."""

from collections.abc import Callable

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.runtime.progress import Progress, silent


class PlaceDeck:
    """`fetch` gives the baskets at some ascending places, out of `n`."""

    def __init__(
        self, n: int, rng: np.random.Generator, fetch: Callable[[Integers, Progress], Baskets]
    ) -> None:
        self._n, self._rng, self._fetch = n, rng, fetch
        self._dealt = np.zeros(0, np.int64)

    def deal(self, size: int, progress: Progress = silent) -> Baskets:
        dealt = self._dealt
        ranks = np.sort(self._rng.choice(self._n - len(dealt), size, replace=False, shuffle=False))
        left_before = dealt - np.arange(len(dealt))
        places = ranks + np.searchsorted(left_before, ranks, side="right")
        baskets = self._fetch(places, progress)
        self._dealt = np.sort(np.append(dealt, places), kind="stable")
        return baskets
