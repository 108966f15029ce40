"""The first pass: find how each file is written, cut it into shards, and count their baskets."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from vcsample_core.data.errors import DataError
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.detect.grid import NoRows
from vcsample_core.reading.detect.head import read_head, text_recipe
from vcsample_core.reading.files import find as files
from vcsample_core.reading.files.storage import FileFault, StoredFile
from vcsample_core.reading.formats.delimited import NotUtf8
from vcsample_core.reading.formats.encoding import late_encoding
from vcsample_core.reading.notes import Event
from vcsample_core.reading.options import ReadOptions
from vcsample_core.runtime.progress import Progress
from vcsample_core.streaming.runner import Client, map_tasks, task_progress
from vcsample_core.streaming.tables import ParquetShard, parquet_recipe, parquet_shards
from vcsample_core.streaming.text import TextShard, text_shards

FileShard = TextShard | ParquetShard
Counted = tuple[FileShard, Counter[Event]]

STAGE = "Counting the baskets"


@dataclass(frozen=True)
class Layout:
    """How one file is written. It has no recipe if it cannot be streamed, no shards if empty."""

    file: StoredFile
    recipe: Recipe | None
    shards: tuple[FileShard, ...] = ()


def look_at(file: StoredFile, options: ReadOptions, like: Recipe | None, size: int) -> Layout:
    """Read the file's head, and plan shards of about `size` bytes."""
    with file.reading():
        files.check_was_written(file.name, file.size)
        kind = _kind(file)
        if kind in files.UNPACKERS and not file.packing:
            file = replace(file, packing=kind)
            kind = _kind(file)
        try:
            if kind == "parquet":
                table = parquet_recipe(file, options, like)
                return Layout(file, table, tuple(parquet_shards(file, _bare(table), size)))
            with file.stream() as stream:
                head = read_head(stream) if kind == "text" else None
            recipe = None if head is None else text_recipe(head, file.name, options, like)
        except NoRows:
            if like is None:
                raise
            return Layout(file, like)
        if recipe is None:
            return Layout(file, None)
        shards = [shard.aligned() for shard in text_shards(file, _bare(recipe), size)]
        return Layout(file, recipe, tuple(shards))


def count_files(
    layouts: Sequence[Layout], options: ReadOptions, client: Client | None, progress: Progress
) -> tuple[list[list[Counted]], list[str]]:
    """Each file's shards with their counts, and notes on the files that needed another encoding."""
    shards = [shard for layout in layouts for shard in layout.shards]
    answers = iter(map_tasks(_try_counting, shards, client, progress, STAGE))
    counted, notes = [], []
    for layout in layouts:
        own = [next(answers) for _ in layout.shards]
        sound = [answer for answer in own if not isinstance(answer, DataError)]
        if len(sound) < len(own):
            faulty = next(at for at, answer in enumerate(own) if isinstance(answer, DataError))
            mend = partial(_count_rest, faulty=faulty, options=options)
            [(kept, rest, note)] = map_tasks(mend, [layout], client, progress, STAGE)
            sound = [*sound[:kept], rest]
            notes += note
        counted.append(sound)
    return counted, notes


def _try_counting(shard: FileShard) -> Counted | DataError:
    """A cut may have fallen inside a quoted cell, so a text shard's fault is not yet a fault."""
    try:
        return shard.counted()
    except FileFault as fault:
        if isinstance(shard, TextShard) and (shard.is_cut or isinstance(fault.__cause__, NotUtf8)):
            return fault
        raise


def _count_rest(
    layout: Layout, faulty: int, options: ReadOptions
) -> tuple[int, Counted, list[str]]:
    """How many shards stand, and one more for the rest of the file, read with no cut."""
    shard = layout.shards[faulty]
    assert isinstance(shard, TextShard)
    try:
        return faulty, replace(shard, end=None).counted(), []
    except FileFault as fault:
        if options.encoding or not isinstance(fault.__cause__, NotUtf8):
            raise
        with layout.file.reading(), layout.file.stream() as stream:
            encoding = late_encoding(stream, task_progress)
        if encoding is None:
            raise
    # The head was plain ASCII, so all that was found from it holds in this encoding too.
    recipe = replace(shard.recipe, encoding=encoding)
    note = f"Read the text as {encoding}. If letters look wrong, set --encoding."
    return 0, TextShard(layout.file, recipe, recipe.skip_bytes).counted(), [note]


def _kind(file: StoredFile) -> str:
    with file.stream() as stream:
        return files.kind_of(stream.read(512))


def _bare(recipe: Recipe) -> Recipe:
    """Without what only people read, since a recipe travels with every task."""
    return replace(recipe, notes=(), raw_rows=())
