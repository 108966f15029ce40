"""A dataset at a glance: its counts and its dimension."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from vcsample_core.arrays import Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.source import Source
from vcsample_core.dimension.index import Dimension
from vcsample_core.progress import Progress, silent

if TYPE_CHECKING:
    from vcsample_core.streaming.source import StreamedSource


@dataclass(frozen=True, eq=False)
class Profile:
    """`distinct_baskets` is None for streamed data, where counting them would need them all."""

    baskets: int
    distinct_baskets: int | None
    items: int
    dimension: Dimension
    item_counts: Integers = field(repr=False)
    length_counts: Integers = field(repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)  # What only a full pass could tell.

    @property
    def max_length(self) -> int:
        return self.dimension.max_length

    @property
    def d_bound(self) -> int:
        return self.dimension.d_bound

    @property
    def d_index(self) -> int:
        return self.dimension.d_index

    @property
    def antichain(self) -> list[list[str]]:
        """d baskets of at least d items, none inside another: the d-index is at least d."""
        return self.dimension.antichain.to_lists()

    @property
    def chains(self) -> list[list[list[str]]]:
        """At most d chains that hold every basket of more than d items: it is at most d."""
        return [chain.to_lists() for chain in self.dimension.chains]

    def summary(self) -> dict[str, Any]:
        names = ("baskets", "distinct_baskets", "items", "max_length", "d_bound", "d_index")
        return {name: getattr(self, name) for name in (*names, "antichain")}


def profile_source(source: Source, progress: Progress = silent) -> Profile:
    distinct = None
    notes: tuple[str, ...] = ()
    if isinstance(source, Baskets):
        distinct, item_counts = len(source.merged()), source.item_counts()
        length_counts = np.bincount(source.lengths, source.weights).astype(np.int64)
    else:
        survey = cast("StreamedSource", source).survey(progress)
        item_counts, length_counts, notes = survey.item_counts, survey.length_counts, survey.notes
    items = int(np.count_nonzero(item_counts))
    dimension = source.dimension(progress)
    return Profile(source.n, distinct, items, dimension, item_counts, length_counts, notes)
