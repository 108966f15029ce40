"""Grouping on one machine: DuckDB sorts the rows into buckets, on disk where memory is short."""

import pickle
import tempfile
import weakref
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from pathlib import Path
from threading import Event as Signal
from threading import Lock
from typing import Any

import duckdb
import numpy as np
import pyarrow as pa

from vcsample_core.data.errors import DataError
from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.notes import Event
from vcsample_core.runtime.cores import core_count
from vcsample_core.runtime.progress import REPORT_SECONDS, Progress
from vcsample_core.streaming.grouping import PURCHASES, HeldShard, group, purchases
from vcsample_core.streaming.runner import map_tasks, task_progress
from vcsample_core.streaming.shards import DecodedShard, Shard

MEGABYTES_PER_THREAD = 128
MOST_THREADS = 4
ROWS_PER_BATCH = 100_000


class _Spool:
    """A file with no name, which the system removes however the process ends."""

    def __init__(self) -> None:
        self._file, self._lock = tempfile.TemporaryFile(prefix="vcsample-"), Lock()  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def add(self, shard: HeldShard) -> "SpooledShard":
        with self._lock:
            place = self._file.seek(0, 2)
            pickle.dump(shard, self._file, pickle.HIGHEST_PROTOCOL)
            self._file.flush()
        return SpooledShard(self, place, shard.n)

    def load(self, place: int) -> HeldShard:
        task_progress("", None)
        with self._lock:
            self._file.seek(place)
            shard: HeldShard = pickle.load(self._file)
        return shard


@dataclass(frozen=True, eq=False)
class SpooledShard(DecodedShard):
    spool: _Spool
    place: int
    n: int

    def parts(self) -> Iterator[Part]:
        return self.spool.load(self.place).parts()


def group_on_disk(
    pieces: Sequence[tuple[Shard, int]], buckets: int, progress: Progress
) -> tuple[list[Shard], Counter[Event]]:
    """Shards from each (piece, number of its file), and what decoding and grouping counted."""
    threads = min(core_count(), MOST_THREADS)
    settings: dict[str, Any] = {
        "threads": threads,
        "memory_limit": f"{MEGABYTES_PER_THREAD * max(2, threads)}MiB",
        "autoinstall_known_extensions": False,
    }
    try:
        with (
            tempfile.TemporaryDirectory(prefix="vcsample-") as folder,
            duckdb.connect(Path(folder) / "rows.duckdb", config=settings) as database,
        ):
            decoded = _fill(database, pieces, buckets, progress)
            shards, grouped = _sort(database, buckets, progress)
    except (duckdb.IOException, duckdb.OutOfMemoryException, duckdb.FatalException, OSError) as e:
        raise DataError(
            f"The rows cannot be grouped into baskets in {tempfile.gettempdir()}: {e}. "
            "Set TMPDIR to a folder with room for a copy of the data."
        ) from e
    return shards, decoded + grouped


def _fill(
    database: Any, pieces: Sequence[tuple[Shard, int]], buckets: int, progress: Progress
) -> Counter[Event]:
    lock = Lock()

    def insert(task: tuple[Shard, int]) -> Counter[Event]:
        events = Counter[Event]()
        for part in task[0].parts():
            events.update(part.events)
            table = purchases(part, task[1], buckets)
            with lock:
                task_progress("", None)
                database.from_arrow(table).insert_into("purchases")
        return events

    database.from_arrow(PURCHASES.empty_table()).create("purchases")
    return sum(map_tasks(insert, pieces, None, progress, "Reading the rows"), Counter())


def _sort(database: Any, buckets: int, progress: Progress) -> tuple[list[Shard], Counter[Event]]:
    spool, events, stopped = _Spool(), Counter[Event](), Signal()
    shards: list[Shard] = []

    def work() -> None:
        query = database.sql("SELECT * FROM purchases ORDER BY bucket")
        for table in _each_bucket(query.to_arrow_reader(ROWS_PER_BATCH)):
            if stopped.is_set():
                return
            shard = group(table)
            events.update(shard.part.events)
            shards.append(spool.add(shard))

    with ThreadPoolExecutor(1, "vcsample-grouping") as pool:
        future = pool.submit(work)
        try:
            while not wait([future], REPORT_SECONDS).done:
                progress("Grouping the rows into baskets", len(shards) / buckets)
        finally:
            stopped.set()
            while not future.done():  # An interrupt that comes before the query starts is lost.
                database.interrupt()
                wait([future], REPORT_SECONDS)
        future.result()
    return shards, events


def _each_bucket(batches: Any) -> Iterator[Any]:
    waiting: list[Any] = []
    current = 0
    for batch in batches:
        buckets = np.asarray(batch["bucket"])
        if (np.diff(buckets, prepend=current) < 0).any():  # It would split baskets silently.
            raise DataError("DuckDB gave sorted rows out of order. Install another version of it.")
        numbers, starts, sizes = np.unique(buckets, return_index=True, return_counts=True)
        for number, start, size in zip(numbers, starts, sizes, strict=True):
            if waiting and number != current:
                yield pa.Table.from_batches(waiting)
                waiting = []
            current = number
            waiting.append(batch.slice(start, size))
    if waiting:
        yield pa.Table.from_batches(waiting)
