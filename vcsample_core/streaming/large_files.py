"""Files as a streamed source."""

import shutil
import tempfile
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from vcsample_core.reading.files.file import BLOCK_BYTES
from vcsample_core.reading.files.stores import TemporaryCopy
from vcsample_core.reading.notes import Event
from vcsample_core.reading.open_file import OpenFile
from vcsample_core.reading.open_files import OpenFiles
from vcsample_core.reading.read import Reading
from vcsample_core.runtime.compiled import compile_ahead
from vcsample_core.runtime.progress import Progress
from vcsample_core.streaming.blocks import has_plain_lines
from vcsample_core.streaming.first_pass import count_files
from vcsample_core.streaming.lines import copy_lines, holds_any, locate, long_lines, mark_baskets
from vcsample_core.streaming.runner import Client, map_tasks, task_progress
from vcsample_core.streaming.shards import bundle
from vcsample_core.streaming.source import StreamedSource, streamed_reading
from vcsample_core.streaming.text import LineShard

MOST_COPIES = 64  # Each is an open file.
SHARE_OF_FREE_ROOM = 0.25
SKIPPING_GAIN = 250  # About how many plain lines on a local disk are skipped while one is parsed.


def stream_files(opened: OpenFiles, client: Client | None, progress: Progress) -> Reading:
    if opened.recipe.plan.is_long:
        from vcsample_core.streaming.order_lines.open import stream_order_lines

        return stream_order_lines(opened, client, progress)
    if client is None and has_plain_lines(opened.recipe):
        compile_ahead(mark_baskets, holds_any, long_lines, copy_lines, locate)
    files = opened.files if client else _unpacked_once(opened.files, progress)
    counted = [pair for of_file in count_files(files, client, progress) for pair in of_file]
    shards = bundle([shard for shard, _ in counted], [shard.size for shard, _ in counted])
    events = sum((count.events for _, count in counted), Counter[Event]())
    rows = sum(count.rows for _, count in counted)
    is_quick = all(isinstance(shard, LineShard) and shard.file.is_at_hand for shard, _ in counted)
    gain = SKIPPING_GAIN if is_quick else 1
    stored = sum(one.file.size for one in opened.files)
    source = StreamedSource.over(shards, opened.options, stored, client, rows, gain)
    return streamed_reading(source, opened.recipe, opened.notes, events, progress)


def _unpacked_once(files: Sequence[OpenFile], progress: Progress) -> Sequence[OpenFile]:
    """Packed text as temporary copies, where there is room: then passes can use every core."""
    packed = [one for one in files if one.file.is_packed and one.file.kind == "text"]
    if not 0 < len(packed) <= MOST_COPIES:
        return files
    room = SHARE_OF_FREE_ROOM * shutil.disk_usage(tempfile.gettempdir()).free
    needed = sum(one.file.text_bytes for one in packed)
    if needed > room:
        return files

    def copy(one: OpenFile) -> OpenFile:
        return _unpacked(one, room * one.file.text_bytes / needed) if one in packed else one

    return map_tasks(copy, files, None, progress, "Unpacking")


def _unpacked(opened: OpenFile, room: float) -> OpenFile:
    """One thread writes a block while this one unpacks the next."""
    file, copy = opened.file, TemporaryCopy()
    with (
        file.reading(),
        file.stream(watch=lambda _, done: task_progress("", done)) as stream,
        ThreadPoolExecutor(1) as writer,
    ):
        block = stream.read(BLOCK_BYTES)
        while block:
            written = writer.submit(copy.append, block)
            block = stream.read(BLOCK_BYTES)
            if written.exception() or copy.size > room:  # Something else may have filled the disk.
                return opened
    plain = replace(file, size=copy.size, store=copy, packings=(), in_archive=False)
    return replace(opened, file=plain)
