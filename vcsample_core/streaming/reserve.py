"""A deck for data whose every fetch is a pass, so that it pays to fetch more than is dealt."""

from collections.abc import Callable

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.runtime.progress import Progress, silent

FIRST_BATCH = 2**15
LATER_DEALS = 16  # Together, they are seldom more than so many times the present one.
USUAL_SPARE, MOST_SPARE = 2**17, 2**20


class ReserveDeck:
    """`fetch` gives the baskets at some ascending places, out of `n`, in the order of the places.

    A fetch takes up to `spare` more baskets than it must. The deck's order does not depend on that.
    """

    def __init__(
        self,
        n: int,
        rng: np.random.Generator,
        fetch: Callable[[Integers, Progress], Baskets],
        spare: int,
    ) -> None:
        self._n, self._fetch, self._spare = n, fetch, min(spare, MOST_SPARE)
        self._rng = np.random.default_rng(rng.integers(2**63, size=4))
        self._order = self._held_places = np.zeros(0, np.int64)
        self._held: Baskets | None = None
        self._dealt = self._fetched = 0

    def deal(self, size: int, progress: Progress = silent) -> Baskets:
        start, end = self._dealt, self._dealt + size
        if self._held is None or end > self._fetched:
            spare = min(self._spare, max(LATER_DEALS * size, USUAL_SPARE))
            fetched = min(self._n, end + spare)
            places = np.sort(self._first(fetched)[start:])
            self._held = self._fetch(places, progress)
            self._held_places, self._fetched = places, fetched
        self._dealt = end
        return self._held.at(np.searchsorted(self._held_places, np.sort(self._order[start:end])))

    def _first(self, count: int) -> Integers:
        """The first places of a uniformly random order, which is drawn in doubling batches."""
        while len(self._order) < count:
            taken, left = np.sort(self._order), self._n - len(self._order)
            ranks = self._rng.choice(left, min(left, max(len(taken), FIRST_BATCH)), replace=False)
            places = ranks + np.searchsorted(taken - np.arange(len(taken)), ranks, side="right")
            self._order = np.append(self._order, places)
        return self._order[:count]
