"""Open a path: load it, or leave it where it is and stream it."""

from dataclasses import dataclass

from vcsample_core.data.source import Source
from vcsample_core.progress import Progress, silent
from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.read import Reading, read_path
from vcsample_core.streaming.runner import Client


@dataclass(frozen=True, eq=False)
class StreamedReading:
    source: Source
    layout: str
    notes: tuple[str, ...]


def open_source(
    path: str,
    options: ReadOptions,
    *,
    stream: bool | None = None,
    client: Client | None = None,
    progress: Progress = silent,
) -> Reading | StreamedReading:
    return read_path(path, options, progress)
