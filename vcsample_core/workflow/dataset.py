"""Baskets with their name and the notes made while reading them."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from vcsample_core.data.errors import SettingError
from vcsample_core.reading.files.address import local_path, public_name
from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.read import Reading
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sources.examples import load_example
from vcsample_core.sources.memory import MemorySource
from vcsample_core.sources.source import Source
from vcsample_core.streaming.open import open_source
from vcsample_core.streaming.order_lines import databases

EXAMPLE_PREFIX = "example:"


@dataclass(frozen=True, eq=False)
class Dataset:
    """Baskets, loaded or streamed. `notes` list every guess and change made in reading them.

    `name` is safe to show: that of a URL has no query and no password.
    """

    name: str
    layout: str
    notes: tuple[str, ...]
    source: Source = field(repr=False)
    reading: Reading | None = field(default=None, repr=False)
    path: str | None = field(default=None, repr=False)
    """What was read on this machine, so that saving can spare it."""

    @property
    def baskets(self) -> int:
        return self.source.n


def dataset_from(name: str, reading: Reading, path: str | Path | None = None) -> Dataset:
    place = None if path is None else "-" if path == "-" else str(Path(path).absolute())
    return Dataset(name, reading.layout, reading.notes, reading.source, reading, place)


def open_dataset(
    source: str,
    options: ReadOptions,
    *,
    stream: bool | None = None,
    client: Any = None,
    progress: Progress = silent,
) -> Dataset:
    """`source` is a file, folder, URL or database, `-` for standard input, or `example:NAME`."""
    if databases.is_database(source):
        return _open_database(source, options, stream, progress)
    if not source.startswith(EXAMPLE_PREFIX):
        reading = open_source(source, options, stream=stream, client=client, progress=progress)
        return dataset_from(public_name(source), reading, local_path(source))
    if options != ReadOptions():
        raise SettingError("Reading options apply to files, not to an example. Leave them out.")
    example = load_example(source.removeprefix(EXAMPLE_PREFIX), progress)
    return Dataset(example.title, "baskets", (example.description,), MemorySource(example.baskets))


def open_data(
    data: Any,
    options: ReadOptions,
    *,
    stream: bool | None = None,
    client: Any = None,
    progress: Progress = silent,
) -> Dataset:
    """Whatever a Python program may give as data."""
    if isinstance(data, str | os.PathLike):
        path = os.fspath(data)
        return open_dataset(path, options, stream=stream, client=client, progress=progress)
    if databases.is_database(data):
        return _open_database(data, options, stream, progress)
    if hasattr(type(data), "npartitions") and hasattr(type(data), "loc"):
        from vcsample_core.streaming.dask_frames import open_dask_frame

        return dataset_from("data frame", open_dask_frame(data, options, client, progress))
    if not isinstance(data, Dataset):
        from vcsample_core.reading.python_objects import read_object

        return dataset_from(*read_object(data, options))
    if options != ReadOptions():
        raise SettingError("The dataset has been read already. Leave out the reading options.")
    return data


def _open_database(
    data: Any, options: ReadOptions, stream: bool | None, progress: Progress
) -> Dataset:
    reading = databases.open_database(data, options, stream, progress)
    return dataset_from(databases.database_name(data), reading, databases.database_path(data))
