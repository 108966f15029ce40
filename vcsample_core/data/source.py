"""What the methods need from data, whether it is in memory, on disk or on a cluster."""

from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np

from vcsample_core.arrays import Integers
from vcsample_core.progress import Progress, silent

if TYPE_CHECKING:
    from vcsample_core.data.baskets import Baskets
    from vcsample_core.data.rows import Rows
    from vcsample_core.dimension.index import Dimension


class Tally(NamedTuple):
    """The true counts from one pass: of the itemsets asked for, and of every single item."""

    itemsets: Integers
    items: Integers


class Source(Protocol):
    """A dataset. `Baskets` is the one in memory.

    An item's code never changes, but `labels` may grow as more of the data is parsed. After
    `tally` it holds every item.
    """

    @property
    def n(self) -> int: ...

    @property
    def labels(self) -> tuple[str, ...]: ...

    def replicate(self, times: int) -> "Source": ...

    def dimension(self, progress: Progress = silent) -> "Dimension": ...

    def draw(
        self, size: int, rng: np.random.Generator, progress: Progress = silent
    ) -> "Baskets": ...

    def tally(self, itemsets: "Rows", progress: Progress = silent) -> Tally: ...
