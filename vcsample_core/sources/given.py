"""A source as it looks given that some items are in the basket."""

from dataclasses import replace
from typing import Any

import numpy as np

from vcsample_core.data.baskets import Baskets
from vcsample_core.data.rows import Rows, join_rows, offsets_of, tidy_rows
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sources.source import Source, Tally


class Given:
    """What exact mining asks of a source, with each itemset counted together with `codes`.

    A basket that holds all of `codes` loses them, and every other basket is empty.
    """

    def __init__(self, source: Source, codes: list[int]) -> None:
        self._source, self._codes = source, codes

    def __getattr__(self, name: str) -> Any:
        return getattr(self._source, name)

    def draw(self, size: int, rng: np.random.Generator, progress: Progress = silent) -> Baskets:
        return self._cut(self._source.draw(size, rng, progress))

    def whole(self, min_count: int, progress: Progress = silent) -> Baskets | None:
        baskets = self._source.whole(min_count, progress)
        return None if baskets is None else self._cut(baskets)

    def tally(self, itemsets: Rows, progress: Progress = silent) -> Tally:
        singles = single_items(len(self._source.survey(progress).item_counts))
        asked = with_items(join_rows([itemsets, singles]), self._codes)
        counts = self._source.tally(asked, progress).itemsets
        item_counts = counts[len(itemsets) :]
        item_counts[self._codes] = 0
        return Tally(counts[: len(itemsets)], item_counts)

    def _cut(self, baskets: Baskets) -> Baskets:
        row = np.repeat(np.arange(len(baskets)), baskets.lengths)
        given = np.isin(baskets.items, self._codes)
        holds_all = np.bincount(row[given], minlength=len(baskets)) == len(self._codes)
        kept = holds_all[row] & ~given
        offsets = offsets_of(np.bincount(row[kept], minlength=len(baskets)))
        return replace(baskets, items=baskets.items[kept], offsets=offsets)


def single_items(count: int) -> Rows:
    return Rows(np.arange(count, dtype=np.int32), np.arange(count + 1))


def with_items(rows: Rows, codes: list[int]) -> Rows:
    """Each row, with `codes` added."""
    added = np.tile(np.array(codes, np.int32), len(rows))
    items = np.insert(rows.items, np.repeat(rows.offsets[:-1], len(codes)), added)
    return tidy_rows(items, offsets_of(rows.lengths + len(codes)))
