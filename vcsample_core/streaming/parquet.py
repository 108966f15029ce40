"""Shards of a Parquet file: runs of its row groups."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.open_file import OpenFile
from vcsample_core.streaming.runner import task_progress
from vcsample_core.streaming.shards import Count, DecodedShard, count_parts, places_within, tallied


@dataclass(frozen=True, eq=False)
class ParquetShard(DecodedShard):
    opened: OpenFile
    row_groups: tuple[int, ...]
    n: int = 0

    @property
    def rows(self) -> int:
        return sum(self.opened.row_groups[group] for group in self.row_groups)

    @property
    def size(self) -> int:
        return self.opened.file.size * self.rows // sum(self.opened.row_groups)

    def counted(self) -> tuple["ParquetShard", Count]:
        count = count_parts(self.parts())
        return replace(self, n=count.n), count

    def parts(self) -> Iterator[Part]:
        with self.opened.file.reading():
            for table, before in self._tables():
                yield self.opened.recipe.decode_table(table, before + 1)

    def at(self, places: Integers) -> Iterator[Part]:
        recipe, passed = self.opened.recipe, 0
        if self.n != self.rows or recipe.plan.weight is not None:  # A row is not just one basket.
            yield from super().at(places)
            return
        with self.opened.file.reading():
            for table, _ in self._tables():
                rows, times = tallied(places_within(places, passed, table.num_rows))
                passed += table.num_rows
                if len(rows):
                    yield replace(recipe.decode_table(table.take(rows)), weights=times)

    def _tables(self) -> Iterator[tuple[Any, int]]:
        done, rows = 0, self.rows
        for table, before in self.opened.tables(self.row_groups):
            task_progress("", done / rows)
            yield table, before
            done += table.num_rows


def parquet_shards(opened: OpenFile, size: int) -> list[ParquetShard]:
    """Runs of about `size` bytes. A packed file can only be read from its start."""
    rows = np.array(opened.row_groups)
    share = 0 if opened.file.is_packed else opened.file.size / rows.sum()
    owners = (np.cumsum(rows) - rows) * share // size
    runs = (np.flatnonzero((owners == owner) & (rows > 0)) for owner in np.unique(owners))
    return [ParquetShard(opened, tuple(run.tolist())) for run in runs if len(run)]
