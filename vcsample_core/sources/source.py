"""All that may be asked of data, in memory, in files, in a database or on a cluster."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.rows import Rows
from vcsample_core.dimension.index import Dimension
from vcsample_core.runtime.progress import Progress, silent


class Tally(NamedTuple):
    """The true counts from one pass: of the itemsets asked for, and of every single item."""

    itemsets: Integers
    items: Integers


@dataclass(frozen=True, eq=False)
class Survey:
    """How many baskets hold each item and have each length, and what only a full pass can tell.

    `distinct_baskets` is None where counting them would need them all in memory.
    """

    item_counts: Integers
    length_counts: Integers
    notes: tuple[str, ...] = ()
    distinct_baskets: int | None = None


class Deck(Protocol):
    """A dataset's baskets in a uniformly random order, for drawing without replacement."""

    def deal(self, size: int, progress: Progress = silent) -> Baskets:
        """The next `size` baskets. At least that many must be left."""


class Source(Protocol):
    """A dataset.

    An item's code never changes, but `labels` may grow as more of the data is parsed. After
    `tally` or `survey` it holds every item.
    """

    @property
    def n(self) -> int: ...

    @property
    def copies(self) -> int:
        """How many times the real baskets are replicated. `n` and every count include them all."""

    @property
    def labels(self) -> tuple[str, ...]: ...

    @property
    def cheap_passes(self) -> bool:
        """Whether a pass over every basket is quick enough to make unasked."""

    def replicate(self, times: int) -> "Source": ...

    def head(self, rows: int) -> Baskets:
        """The first few baskets, to show."""

    def survey(self, progress: Progress = silent) -> Survey: ...

    def dimension(self, progress: Progress = silent) -> Dimension: ...

    def draw(self, size: int, rng: np.random.Generator, progress: Progress = silent) -> Baskets:
        """`size` baskets, drawn uniformly with replacement, independently of earlier draws."""

    def deck(self, rng: np.random.Generator) -> Deck: ...

    def tally(self, itemsets: Rows, progress: Progress = silent) -> Tally: ...

    def whole(self, min_count: int, progress: Progress = silent) -> Baskets | None:
        """Every basket, or None where they cannot be held in memory.

        Items that fewer than `min_count` baskets hold may be left out of them.
        """

    def cost(self) -> tuple[str, ...]:
        """Notes on what this replica has had to fetch."""
