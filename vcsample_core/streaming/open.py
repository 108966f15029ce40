"""Open a path: load it, or leave it where it is and stream it."""

from dataclasses import replace
from functools import partial

from vcsample_core.reading.files.find import find_files
from vcsample_core.reading.files.stores import InMemory
from vcsample_core.reading.open_files import OpenFiles, open_files
from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.read import Reading, load
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.streaming.runner import Client, map_tasks

STREAM_LINES_FROM = 2**25
STREAM_OTHERS_FROM = 2**27  # Their first pass costs as much as loading, so it waits for memory.

_LOADED = (
    "Loaded into this machine's memory: a workbook, a JSON document, a pipe and rows that mean "
    "nothing without their neighbours cannot be streamed."
)
_NOT_SHARED = "Read on this machine alone, since the cluster's workers cannot fetch pieces of it."


def open_source(
    path: str,
    options: ReadOptions,
    *,
    stream: bool | None = None,
    client: Client | None = None,
    progress: Progress = silent,
) -> Reading:
    """Unless `stream` says otherwise, large data is streamed, and with a client all data is."""
    found = find_files(path, progress)
    piped = any(isinstance(file.store, InMemory) for file in found.files)
    if stream is None and client is not None:
        stream = True
    if stream and client and not all(file.store.is_shared for file in found.files):
        client = None
        found.notes.extend([] if piped else [_NOT_SHARED])
    client = client if stream else None
    for_each = partial(map_tasks, client=client, progress=progress, stage="Opening the files")
    opened = open_files(found, options, progress, for_each)
    if stream is False or not (stream or _is_large(opened)):
        return _load(opened, progress)
    if piped or not all(one.can_stream for one in opened.files):
        return _load(replace(opened, notes=(*opened.notes, _LOADED)), progress)
    from vcsample_core.streaming.large_files import stream_files

    return opened.mending(partial(stream_files, client=client, progress=progress), progress)


def _load(opened: OpenFiles, progress: Progress) -> Reading:
    if not opened.recipe.plan.is_long:
        return load(opened, progress)
    from vcsample_core.streaming.order_lines.open import load_order_lines

    return load_order_lines(opened, progress)


def _is_large(opened: OpenFiles) -> bool:
    by_line = opened.recipe.line_rule is not None
    return opened.text_bytes >= (STREAM_LINES_FROM if by_line else STREAM_OTHERS_FROM)
