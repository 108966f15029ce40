"""A Dask data frame as a source, with a shard for each partition."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from vcsample_core.data.errors import DataError
from vcsample_core.reading.bins import range_cutter
from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.files.faults import changed
from vcsample_core.reading.frames import FrameColumns
from vcsample_core.reading.names import with_names
from vcsample_core.reading.notes import Event
from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.read import Reading, read_frame
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.streaming.first_pass import STAGE
from vcsample_core.streaming.order_lines.open import open_partitions
from vcsample_core.streaming.runner import Client, map_tasks, task_progress
from vcsample_core.streaming.shards import Count, DecodedShard, LazyShard, Shard, count_parts
from vcsample_core.streaming.source import StreamedSource, streamed_reading

BATCH_ROWS, BATCH_CELLS = 2**16, 2**22
_LOADED = "Loaded into this machine's memory, since its rows mean nothing without their neighbours."


@dataclass(frozen=True, eq=False)
class FrameShard(DecodedShard):
    """A pandas frame. `expected` is its number of baskets, once a pass has counted them."""

    frame: Any
    recipe: Recipe
    expected: int | None = None

    @property
    def n(self) -> int:
        return self.expected or 0

    def parts(self) -> Iterator[Part]:
        columns = FrameColumns.of(self.frame, whole=False)
        size, n = max(16, min(BATCH_ROWS, BATCH_CELLS // max(len(columns.names), 1))), 0
        for start in range(0, len(self.frame), size):
            task_progress("", start / len(self.frame))
            part = columns.decode(self.recipe, start, start + size)
            n += part.n
            yield part
        if self.expected not in (None, n):
            raise changed("data frame")


def open_dask_frame(
    frame: Any, options: ReadOptions, client: Client | None = None, progress: Progress = silent
) -> Reading:
    """Each pass computes the frame again, unless it is persisted."""
    import dask

    options.check_applies({"frame"})
    client, options = client or _default_client(), with_names(options)

    def each(work: Any, lazies: Sequence[Any]) -> list[Any]:
        if client is None:
            work = partial(_on_computed, work)
        return map_tasks(work, lazies, client, progress, STAGE)

    partitions = frame.to_delayed()
    recipes = (each(partial(_frame_recipe, options=options), [one])[0] for one in partitions)
    plain: Recipe | None = next(filter(None, recipes), None)
    if plain is None:
        raise DataError("The data frame has no rows. Give at least one basket that holds an item.")
    if not plain.can_be_cut:
        reading = read_frame(frame.compute(scheduler=client), options)
        return replace(reading, notes=(*reading.notes, _LOADED))

    def counted_cells() -> Iterator[Part]:
        return chain.from_iterable(each(partial(_counted_cells, recipe=plain), partitions))

    recipe = range_cutter(plain, counted_cells)(plain)

    def lazy_shard(partition: Any, n: int | None) -> LazyShard:
        make = partial(FrameShard, recipe=recipe, expected=n)
        return LazyShard(dask.delayed(make)(partition), n or 0)

    if recipe.plan.is_long:
        return open_partitions(partitions, recipe, options, client, progress)
    counts = each(_count_shard, [lazy_shard(partition, None).lazy for partition in partitions])
    shards = [lazy_shard(one, n) for one, (n, *_) in zip(partitions, counts, strict=True)]
    events = sum((of_shard for *_, of_shard in counts), Counter[Event]())
    source = StreamedSource.over(shards, options, 0, client)
    return streamed_reading(source, recipe, recipe.notes, events, progress)


def _frame_recipe(frame: Any, options: ReadOptions) -> Recipe | None:
    """From a partition's first rows, or None if it has none."""
    return FrameColumns.of(frame, whole=False).recipe(options) if len(frame) else None


def _counted_cells(frame: Any, recipe: Recipe) -> list[Part]:
    """A row for each spelling, weighted by its uses. That is all that cutting into bins needs."""
    counted = []
    for part in FrameShard(frame, recipe).parts():
        weights = None if part.weights is None else part.weights.repeat(np.diff(part.offsets))
        uses = np.bincount(part.codes, weights, len(part.spellings)).astype(np.int64)
        rows = np.arange(len(uses) + 1)
        counted.append(replace(part, codes=rows[:-1].astype(np.int32), offsets=rows, weights=uses))
    return counted


def _default_client() -> Client | None:
    """The client that Dask itself would use, which is where a persisted frame lives."""
    try:
        from distributed import default_client

        return default_client()
    except (ImportError, ValueError):
        return None


def _on_computed(work: Any, lazy: Any) -> Any:
    return work(lazy.compute(scheduler="synchronous"))


def _count_shard(shard: Shard) -> Count:
    return count_parts(shard.parts())
