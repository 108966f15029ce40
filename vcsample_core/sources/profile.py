"""A dataset at a glance: its counts and its dimension."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.dimension.index import Dimension
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sources.source import Source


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

    def facts(self) -> dict[str, object]:
        return {
            "Baskets": self.baskets,
            "Distinct baskets": self.distinct_baskets or "not counted when streaming",
            "Items": self.items,
            "Longest basket": self.max_length,
            "d-bound": self.d_bound,
            "d-index": self.d_index,
        }

    def summary(self) -> dict[str, Any]:
        names = ("baskets", "distinct_baskets", "items", "max_length", "d_bound", "d_index")
        return {name: getattr(self, name) for name in (*names, "antichain")}


def profile_source(source: Source, progress: Progress = silent) -> Profile:
    survey = source.survey(progress)
    return Profile(
        source.n,
        survey.distinct_baskets,
        int(np.count_nonzero(survey.item_counts)),
        source.dimension(progress),
        survey.item_counts,
        survey.length_counts,
        survey.notes,
    )
