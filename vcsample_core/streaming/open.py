"""Open a path or a Dask data frame: load it, or leave it where it is and stream it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from vcsample_core.data.errors import DataError
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.files import find as files
from vcsample_core.reading.files.storage import FileFault, StoredFile, find_files, is_url
from vcsample_core.reading.notes import Event, count_of, event_notes, folder_notes
from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.read import Reading, read_files, read_path
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.streaming import census
from vcsample_core.streaming.blocks import has_plain_lines
from vcsample_core.streaming.runner import Client, map_tasks
from vcsample_core.streaming.shards import LazyShard, Shard, bundle, count_parts, shard_bytes
from vcsample_core.streaming.source import StreamedSource
from vcsample_core.streaming.tables import FrameShard, frame_recipe

STREAM_LINES_FROM = 2**25
STREAM_OTHERS_FROM = 2**27  # Their first pass costs as much as loading, so it waits for memory.
PACKED_GROWTH = 5  # A guess at how much larger gzip or Parquet is as text.
NOTED_BASKETS = 2_000


@dataclass(frozen=True, eq=False)
class StreamedReading:
    """`notes` are those known so far. `source.survey().notes` cover every label."""

    source: StreamedSource
    layout: str
    notes: tuple[str, ...]
    options: ReadOptions
    columns: tuple[str, ...]
    raw_rows: tuple[str, ...]


def open_source(
    path: str,
    options: ReadOptions,
    *,
    stream: bool | None = None,
    client: Client | None = None,
    progress: Progress = silent,
) -> Reading | StreamedReading:
    """Unless `stream` says otherwise, large data is streamed, and with a client all data is."""
    wanted = stream or (stream is None and client is not None)
    if not is_url(path) and (stream is False or not _can_be_read_twice(path)):
        return _noted(read_path(path, options, progress), wanted)
    found, notes = find_files(path)
    stored = sum(file.size for file in found)
    largest = max(found, key=lambda file: file.size, default=None)
    if largest is None or stream is False:
        return _load(path, found, notes, options, progress)
    with largest.reading(), largest.open() as start:
        as_text = stored * (1 if files.kind_of(start.read(512)) == "text" else PACKED_GROWTH)
    if not wanted and as_text < STREAM_LINES_FROM:
        return _load(path, found, notes, options, progress)

    progress("Reading", None)
    look = partial(census.look_at, options=options, size=shard_bytes(stored))
    layouts = [look(largest, like=None)]
    lead = layouts[0].recipe
    if lead and not (wanted or has_plain_lines(lead) or as_text >= STREAM_OTHERS_FROM):
        return _load(path, found, notes, options, progress)
    if lead and len(found) > 1:
        layouts = map_tasks(partial(look, like=lead), found, client, progress, "Opening the files")
    if lead is None or any(layout.recipe is None for layout in layouts):
        return _noted(_load(path, found, notes, options, progress), True)

    notes += _folder_notes(layouts)
    if lead.plan.is_long:
        shards, events = _group_files(layouts, options, as_text, client, progress, notes)
    else:
        counted, encodings = census.count_files(layouts, options, client, progress)
        pairs = [pair for of_file in counted for pair in of_file]
        shards = bundle([shard for shard, _ in pairs], [shard.size for shard, _ in pairs])
        events = sum((of_shard for _, of_shard in pairs), Counter[Event]())
        notes += dict.fromkeys(encodings)
    source = StreamedSource.over(shards, options, stored, client)
    return _reading(source, lead, notes, events, progress)


def open_dask_frame(
    frame: Any, options: ReadOptions, client: Client | None = None, progress: Progress = silent
) -> StreamedReading:
    """A partition is a shard. Each pass computes the frame again, unless it is persisted."""
    import dask

    client = client or _default_client()

    def each(work: Any, lazies: Sequence[Any]) -> list[Any]:
        if client is None:
            work = partial(_on_computed, work)
        return map_tasks(work, lazies, client, progress, census.STAGE)

    partitions = frame.to_delayed()
    recipes = (each(partial(frame_recipe, options=options), [one])[0] for one in partitions)
    recipe: Recipe | None = next(filter(None, recipes), None)
    if recipe is None:
        raise DataError("The data frame has no rows. Give at least one basket that holds an item.")

    def lazy_shard(partition: Any, n: int | None) -> LazyShard:
        make = partial(FrameShard, recipe=recipe, expected=n)
        return LazyShard(dask.delayed(make)(partition), n or 0)

    pieces = [lazy_shard(partition, None) for partition in partitions]
    if recipe.plan.is_long:
        shards, events = _group([(piece, 0) for piece in pieces], len(pieces), client, progress)
    else:
        counts = each(_count_shard, [piece.lazy for piece in pieces])
        shards = [lazy_shard(one, n) for one, (n, _) in zip(partitions, counts, strict=True)]
        events = sum((of_shard for _, of_shard in counts), Counter[Event]())
    return _reading(StreamedSource.over(shards, options, 0, client), recipe, [], events, progress)


def _group_files(
    layouts: Sequence[census.Layout],
    options: ReadOptions,
    as_text: int,
    client: Client | None,
    progress: Progress,
    notes: list[str],
) -> tuple[list[Shard], Counter[Event]]:
    from vcsample_core.streaming.grouping import bucket_count

    buckets = bucket_count(as_text)
    pieces = [(shard, file) for file, layout in enumerate(layouts) for shard in layout.shards]
    try:
        return _group(pieces, buckets, client, progress)
    except FileFault:
        pass  # Counting mends a cut inside a quoted cell or a wrong encoding, or names the fault.
    counted, encodings = census.count_files(layouts, options, client, progress)
    notes += dict.fromkeys(encodings)
    pieces = [(shard, file) for file, of_file in enumerate(counted) for shard, _ in of_file]
    return _group(pieces, buckets, client, progress)


def _group(
    pieces: Sequence[tuple[Shard, int]], buckets: int, client: Client | None, progress: Progress
) -> tuple[list[Shard], Counter[Event]]:
    if client is None:
        from vcsample_core.streaming.spool import group_on_disk

        return group_on_disk(pieces, buckets, progress)
    from vcsample_core.streaming.shuffle import group_on_cluster

    return group_on_cluster(pieces, buckets, client, progress)


def _reading(
    source: StreamedSource,
    recipe: Recipe,
    notes: list[str],
    events: Counter[Event],
    progress: Progress,
) -> StreamedReading:
    """Notes on labels need parsing, so they come from the first baskets."""
    head, label_notes = source.noted_head(NOTED_BASKETS, progress)
    if not len(head.items) and not (source.n and source.survey(progress).item_counts.any()):
        raise DataError(
            "The data has no item. Give at least one basket that holds an item, or check "
            f"--layout and --header/--no-header. {' '.join(label_notes)}".strip()
        )
    if head.n > 1 and np.all(head.lengths <= 1):
        label_notes += ("None has more than one item. Check --separator and --layout.",)
    where = f"In the first {head.n:,} baskets: " if head.n < source.n else ""
    all_notes = (
        *recipe.notes,
        *notes,
        *event_notes(events),
        *(where + note for note in label_notes),
        f"Streamed in {count_of(len(source.shards), 'part')}, and not loaded into memory.",
    )
    return StreamedReading(
        source, recipe.layout, all_notes, recipe.options, recipe.plan.names, recipe.raw_rows
    )


def _folder_notes(layouts: Sequence[census.Layout]) -> list[str]:
    empty = [layout.file.name for layout in layouts if not layout.shards]
    encodings = {layout.recipe.encoding for layout in layouts if layout.recipe}
    return folder_notes(len(layouts), empty, encodings)


def _can_be_read_twice(path: str) -> bool:
    try:
        return path not in ("", "-") and (Path(path).is_file() or Path(path).is_dir())
    except OSError:  # Loading says what is wrong with the path.
        return False


def _load(
    path: str, found: list[StoredFile], notes: list[str], options: ReadOptions, progress: Progress
) -> Reading:
    if not is_url(path):
        return read_path(path, options, progress)
    remote = [files.File(file.name, file.size, file.open) for file in found]
    return read_files(remote, notes, options, progress)


def _noted(reading: Reading, streaming_was_wanted: bool) -> Reading:
    note = (
        "Loaded into this machine's memory: only text, CSV and Parquet files can be streamed, "
        "and not from a pipe or a zip archive."
    )
    return replace(reading, notes=(*reading.notes, note)) if streaming_was_wanted else reading


def _default_client() -> Client | None:
    """The client that Dask itself would use, which is where a persisted frame lives."""
    try:
        from distributed import default_client

        return default_client()
    except (ImportError, ValueError):
        return None


def _on_computed(work: Any, lazy: Any) -> Any:
    return work(lazy.compute(scheduler="synchronous"))


def _count_shard(shard: Shard) -> tuple[int, Counter[Event]]:
    return count_parts(shard.parts())
