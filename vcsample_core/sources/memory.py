"""The source whose baskets are all in memory."""

from dataclasses import dataclass, field, replace

import numpy as np

from vcsample_core.data.baskets import Baskets
from vcsample_core.data.rows import Rows
from vcsample_core.dimension.index import Dimension, dimension_of
from vcsample_core.mining.counting import count_itemsets
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sources.deck import WeightDeck
from vcsample_core.sources.source import Deck, Survey, Tally


@dataclass(eq=False)
class _Known:
    """What replicas share, since repeating baskets does not change it."""

    dimension: Dimension | None = None


@dataclass(frozen=True, eq=False)
class MemorySource:
    baskets: Baskets
    copies: int = 1
    _known: _Known = field(default_factory=_Known, repr=False)

    @property
    def n(self) -> int:
        return self.baskets.n

    @property
    def labels(self) -> tuple[str, ...]:
        return self.baskets.labels

    @property
    def cheap_passes(self) -> bool:
        return True

    def replicate(self, times: int) -> "MemorySource":
        return replace(self, baskets=self.baskets.replicate(times), copies=self.copies * int(times))

    def head(self, rows: int) -> Baskets:
        return self.baskets.take(np.arange(min(rows, len(self.baskets))))

    def survey(self, progress: Progress = silent) -> Survey:
        baskets = self.baskets
        length_counts = np.bincount(baskets.lengths, baskets.weights).astype(np.int64)
        return Survey(baskets.item_counts(), length_counts, (), len(baskets.merged()))

    def dimension(self, progress: Progress = silent) -> Dimension:
        if self._known.dimension is None:
            self._known.dimension = dimension_of(self.baskets, progress)
        return self._known.dimension

    def draw(self, size: int, rng: np.random.Generator, progress: Progress = silent) -> Baskets:
        return self.baskets.draw(size, rng, progress)

    def deck(self, rng: np.random.Generator) -> Deck:
        return WeightDeck(self.baskets, rng)

    def tally(self, itemsets: Rows, progress: Progress = silent) -> Tally:
        return Tally(count_itemsets(self.baskets, itemsets, progress), self.baskets.item_counts())

    def whole(self, min_count: int, progress: Progress = silent) -> Baskets:
        return self.baskets

    def cost(self) -> tuple[str, ...]:
        return ()
