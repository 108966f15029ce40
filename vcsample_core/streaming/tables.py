"""Shards of typed tables: row groups of a Parquet file, and partitions of a Dask data frame."""

from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.data.errors import DataError
from vcsample_core.reading import limits
from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.detect.grid import NoRows
from vcsample_core.reading.detect.head import SAMPLE_ROWS, table_recipe
from vcsample_core.reading.files.find import damaged
from vcsample_core.reading.files.storage import CHANGED, StoredFile
from vcsample_core.reading.frames import FrameColumns
from vcsample_core.reading.notes import Event
from vcsample_core.reading.options import ReadOptions
from vcsample_core.streaming.runner import task_progress
from vcsample_core.streaming.shards import Choose, count_parts, pick_decoded

BATCH_ROWS, BATCH_CELLS = 2**16, 2**22


@dataclass(frozen=True, eq=False)
class ParquetShard:
    file: StoredFile
    recipe: Recipe
    row_groups: tuple[int, ...]
    rows_before: int
    rows: int
    size: int
    n: int = 0

    def counted(self) -> tuple["ParquetShard", Counter[Event]]:
        n, events = count_parts(self.parts())
        return replace(self, n=n), events

    def parts(self) -> Iterator[Part]:
        with self.file.reading():
            for batch, first_row in self._batches():
                yield self.recipe.decode_table(batch, first_row)

    def picked(self, choose: Choose) -> Iterator[tuple[Part, Integers]]:
        if self.n != self.rows:  # Some rows are no baskets, and only decoding shows which.
            for part in self.parts():
                yield from pick_decoded(part, choose)
            return
        with self.file.reading():
            for batch, _ in self._batches():
                choice = choose(np.full(batch.num_rows, limits.MAX_BASKET_LENGTH))
                if len(choice.rows):
                    yield self.recipe.decode_table(batch.take(choice.rows)), choice.weights

    def _batches(self) -> Iterator[tuple[Any, int]]:
        done = 0
        with _parquet(self.file) as parquet:
            size = _batch_rows(len(parquet.schema_arrow))
            for batch in parquet.iter_batches(size, self.row_groups, use_threads=False):
                batch.validate(full=True)
                task_progress("", done / self.rows)
                yield batch, self.rows_before + done + 1
                done += batch.num_rows
        if done != self.rows:
            raise damaged(self.file.name, ValueError("its rows are not as many as it says"))


def parquet_recipe(file: StoredFile, options: ReadOptions, like: Recipe | None) -> Recipe:
    with _parquet(file) as parquet:
        with closing(parquet.iter_batches(SAMPLE_ROWS, use_threads=False)) as batches:
            first = next(batches, None)
        if first is None:
            raise NoRows("It has no rows. Give at least one basket that holds an item.")
        first.validate(full=True)
    return table_recipe(first, options, like)


def parquet_shards(file: StoredFile, recipe: Recipe, size: int) -> list[ParquetShard]:
    """Runs of row groups of about `size` bytes. A packed file can only be read from its start."""
    with _parquet(file) as parquet:
        metadata = parquet.metadata
    groups = range(metadata.num_row_groups)
    rows = np.array([metadata.row_group(group).num_rows for group in groups])
    before = np.cumsum(rows) - rows
    share = file.size / rows.sum()
    owners = np.zeros(len(rows)) if file.packing else before * share // size
    shards = []
    for owner in np.unique(owners):
        own = np.flatnonzero((owners == owner) & (rows > 0))
        if count := int(rows[own].sum()):
            place = tuple(own.tolist()), int(before[own[0]]), count, int(count * share)
            shards.append(ParquetShard(file, recipe, *place))
    return shards


@contextmanager
def _parquet(file: StoredFile) -> Iterator[Any]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    with file.stream() as stream:
        try:
            yield pq.ParquetFile(
                stream, buffer_size=2**20, pre_buffer=False, page_checksum_verification=True
            )
        except (pa.ArrowException, OSError, ValueError) as error:
            raise damaged(file.name, error) from None


@dataclass(frozen=True, eq=False)
class FrameShard:
    """A pandas frame. `expected` is its number of baskets, once a pass has counted them."""

    frame: Any
    recipe: Recipe
    expected: int | None = None

    @property
    def n(self) -> int:
        return self.expected or 0

    def parts(self) -> Iterator[Part]:
        columns = FrameColumns.of(self.frame, whole=False)
        size, n = _batch_rows(len(columns.names)), 0
        for start in range(0, len(self.frame), size):
            task_progress("", start / len(self.frame))
            part = columns.decode(self.recipe, start, start + size)
            n += len(part)
            yield part
        if self.expected not in (None, n):
            raise DataError(f"The data frame gives other rows than before. {CHANGED}")

    def picked(self, choose: Choose) -> Iterator[tuple[Part, Integers]]:
        for part in self.parts():
            yield from pick_decoded(part, choose)


def frame_recipe(frame: Any, options: ReadOptions) -> Recipe | None:
    """From a partition's first rows, or None if it has none."""
    return FrameColumns.of(frame, whole=False).recipe(options) if len(frame) else None


def _batch_rows(columns: int) -> int:
    return max(16, min(BATCH_ROWS, BATCH_CELLS // max(columns, 1)))
