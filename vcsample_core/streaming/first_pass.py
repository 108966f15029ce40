"""The first pass: cut each file into shards, and count their baskets."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from vcsample_core.reading.files.faults import FileFault
from vcsample_core.reading.open_file import OpenFile
from vcsample_core.runtime.progress import Progress
from vcsample_core.streaming.long_lines import LONG_LINES
from vcsample_core.streaming.parquet import ParquetShard, parquet_shards
from vcsample_core.streaming.runner import Client, map_tasks
from vcsample_core.streaming.shards import Count, shard_bytes
from vcsample_core.streaming.text import TextShard, text_shards

FileShard = TextShard | ParquetShard
Counted = tuple[FileShard, Count]

STAGE = "Counting the baskets"


def cut_files(
    files: Sequence[OpenFile], client: Client | None, progress: Progress
) -> list[list[FileShard]]:
    """Each file's shards. Until they are counted, a cut may yet lie inside a quoted cell."""
    cut = partial(_cut, size=shard_bytes(sum(one.file.size for one in files)))
    return map_tasks(cut, files, client if len(files) > 1 else None, progress, "Reading")


def count_files(
    files: Sequence[OpenFile], client: Client | None, progress: Progress
) -> list[list[Counted]]:
    """Each file's shards, with their counts."""
    of_files = cut_files(files, client, progress)
    total = sum(shard.size for of_file in of_files for shard in of_file)
    of_files = [[_with_share(shard, total) for shard in of_file] for of_file in of_files]
    shards = [shard for of_file in of_files for shard in of_file]
    answers = iter(map_tasks(_try_counting, shards, client, progress, STAGE))
    counted = []
    for of_file in of_files:
        own = [next(answers) for _ in of_file]
        sound = own[: own.index(None)] if None in own else own
        if len(sound) < len(own):
            sound += map_tasks(_count_rest, [of_file[len(sound)]], client, progress, STAGE)
        counted.append(list(filter(None, sound)))
    return counted


def _cut(opened: OpenFile, size: int) -> list[FileShard]:
    # What only people read need not travel with every task.
    opened = replace(opened, recipe=replace(opened.recipe, notes=(), raw_rows=()))
    if opened.file.kind == "parquet":
        return [*parquet_shards(opened, size)]
    return [*text_shards(opened.file, opened.recipe, size)]


def _with_share(shard: FileShard, total: int) -> FileShard:
    if isinstance(shard, TextShard):
        return replace(shard, long_kept=LONG_LINES * shard.size // total)
    return shard


def _try_counting(shard: FileShard) -> Counted | None:
    """A cut may have fallen inside a quoted cell, so a text shard's fault is not yet a fault."""
    try:
        return shard.counted()
    except FileFault:
        if isinstance(shard, TextShard) and shard.is_cut:
            return None
        raise


def _count_rest(shard: FileShard) -> Counted:
    """From this shard to the end of its file, with no cut."""
    assert isinstance(shard, TextShard)
    return replace(shard, end=None).counted()
