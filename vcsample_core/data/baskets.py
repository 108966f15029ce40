"""Baskets held in memory: a dataset, a replicated dataset or a sample."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vcsample_core.data.arrays import Codes, Flags, Integers
from vcsample_core.data.errors import DataError
from vcsample_core.data.goal import replicated_size
from vcsample_core.data.rows import Rows, rows_from_lists, tidy_rows
from vcsample_core.runtime.progress import Progress, silent


@dataclass(frozen=True, eq=False, repr=False)
class Baskets(Rows):
    """Row `i` stands for `weights[i]` equal baskets, and code `c` for the item `labels[c]`.

    Weights are positive. A sample keeps its dataset's labels, so some of them may not occur.
    """

    weights: Integers
    labels: tuple[str, ...]

    @classmethod
    def from_lists(cls, baskets: Iterable[Iterable[object]]) -> "Baskets":
        """Take each item's `str` as its label, exactly as it is.

        >>> Baskets.from_lists([["milk", "bread", "milk"], [], [7]]).to_lists()
        [['bread', 'milk'], [], ['7']]
        """
        codes: dict[str, int] = {}
        coded = []
        for number, basket in enumerate(baskets, start=1):
            if isinstance(basket, str | bytes) or not isinstance(basket, Iterable):
                raise DataError(
                    f"Basket {number} is {basket!r:.60}, not a list of items. "
                    "Give each basket as a list, such as ['milk', 'bread']."
                )
            coded.append([codes.setdefault(str(item), len(codes)) for item in basket])
        if not codes:
            raise DataError("The data has no item. Give at least one basket that holds an item.")
        rows = rows_from_lists(coded)
        return cls(rows.items, rows.offsets, np.ones(len(rows), np.int64), tuple(codes))

    @classmethod
    def from_codes(cls, codes: Codes, offsets: Integers, labels: Iterable[str]) -> "Baskets":
        """One basket per row. Codes may repeat and come in any order; negative ones are no item."""
        rows = tidy_rows(codes, offsets)
        return cls(rows.items, rows.offsets, np.ones(len(rows), np.int64), tuple(labels))

    def __repr__(self) -> str:
        return f"<Baskets: {self.n:,} baskets over {len(self.labels):,} items>"

    @cached_property
    def n(self) -> int:
        """The number of baskets, with repeats and empty ones."""
        return int(self.weights.sum())

    def basket(self, index: int) -> list[str]:
        return sorted(self.labels[code] for code in self.row(index))

    def to_lists(self) -> list[list[str]]:
        """Each row's labels, once, whatever its weight."""
        return [self.basket(index) for index in range(len(self))]

    def take(self, chosen: Integers | Flags) -> "Baskets":
        return Baskets(*self.gather(chosen), self.weights[chosen], self.labels)

    def merged(self) -> "Baskets":
        """The same data with one row for each distinct basket."""
        first = self.find(self)
        weights = np.zeros(len(self), np.int64)
        np.add.at(weights, first, self.weights)
        return replace(self, weights=weights).take(weights > 0)

    def item_counts(self) -> Integers:
        """How many baskets hold each item."""
        # Sums of weights stay below MAX_BASKETS, which floats hold exactly.
        weights = np.repeat(self.weights, self.lengths)
        return np.bincount(self.items, weights, len(self.labels)).astype(np.int64)

    def replicate(self, times: int) -> "Baskets":
        """The data repeated `times` times, which changes no frequency."""
        replicated_size(self.n, times)
        return self if times == 1 else replace(self, weights=self.weights * times)

    def draw(self, size: int, rng: np.random.Generator, progress: Progress = silent) -> "Baskets":
        """`size` baskets, drawn uniformly with replacement."""
        progress("Drawing the sample", None)
        if size < len(self):
            return self.at(np.sort(rng.integers(self.n, size=size)))
        times_drawn = rng.multinomial(size, self.weights / self.n)
        rows = np.flatnonzero(times_drawn)
        return Baskets(*self.gather(rows), times_drawn[rows], self.labels)

    def at(self, places: Integers) -> "Baskets":
        """The baskets at these ascending places among all `n`. A place may be given twice."""
        drawn = np.searchsorted(np.cumsum(self.weights), places, side="right")
        rows, weights = np.unique(drawn, return_counts=True)
        return Baskets(*self.gather(rows), weights, self.labels)
