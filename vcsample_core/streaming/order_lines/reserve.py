"""Baskets fetched ahead in a uniformly random order, so that a run seldom fetches twice."""

import math
from collections.abc import Callable

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.data.rows import NO_ROWS, Rows, join_rows
from vcsample_core.runtime.progress import Progress
from vcsample_core.streaming.order_lines.errors import TableChanged

USUAL_AHEAD, MOST_AHEAD = 30_000, 200_000
NO_PLACES = np.zeros(0, np.int64)

Fetch = Callable[[Integers, Progress], Rows]


class Reserve:
    """A uniformly random numbering of `n` baskets, made only as far as it is asked about.

    Slots are chosen uniformly without replacement, so the baskets found in them are too. They
    are shuffled, and a number that was not met before gets the next one. `rng` makes every choice.
    """

    def __init__(
        self, n: int, slots: int, rng: np.random.Generator, fetch: Fetch, ahead: int
    ) -> None:
        """A fetch takes about `ahead` times as many spare baskets as it must find."""
        self.rng, self._ahead = rng, ahead
        self._n, self._slots, self._fetch = n, slots, fetch
        self._tried = NO_PLACES
        self._baskets = NO_ROWS
        self._numbers = NO_PLACES  # Of the first baskets.

    def __len__(self) -> int:
        return len(self._baskets)

    def at(self, numbers: Integers, progress: Progress) -> Rows:
        """The baskets with these distinct numbers."""
        is_new = ~np.isin(numbers, self._numbers, assume_unique=True)
        known = np.append(self._numbers, numbers[is_new])
        while len(self) < len(known):
            self._refill(len(known) - len(self), progress)
        self._numbers = known
        order = np.argsort(known, kind="stable")
        return Rows(*self._baskets.gather(order[np.searchsorted(known[order], numbers)]))

    def _refill(self, missing: int, progress: Progress) -> None:
        ahead = min(max(self._ahead * missing, min(USUAL_AHEAD, self._n // 30)), MOST_AHEAD)
        if len(self):
            ahead = min(ahead, len(self) + missing)
        untried = self._slots - len(self._tried)
        size = min(untried, math.ceil((missing + ahead) * untried / (self._n - len(self))))
        ranks = np.sort(self.rng.choice(untried, size, replace=False, shuffle=False))
        untried_before = self._tried - np.arange(len(self._tried))
        slots = ranks + np.searchsorted(untried_before, ranks, side="right")
        found = self._fetch(slots, progress)
        if size == untried and len(self) + len(found) != self._n:
            raise TableChanged
        shuffled = Rows(*found.gather(self.rng.permutation(len(found))))
        self._baskets = join_rows([self._baskets, shuffled])
        self._tried = np.sort(np.append(self._tried, slots), kind="stable")
