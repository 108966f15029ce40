"""One snapshot of a database, which threads take turns to query and can stop querying."""

import threading
import weakref
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any, Protocol, TypeVar

from vcsample_core.runtime.progress import REPORT_SECONDS, Progress
from vcsample_core.streaming.order_lines.engine import Grouped
from vcsample_core.streaming.order_lines.sql.dialects import Dialect, Kind
from vcsample_core.streaming.order_lines.sql.statement import Values

Answer = TypeVar("Answer")
Row = Sequence[Any]
Tick = Callable[[], None]
"""Called several times a second while a query runs. What it raises stops the query."""

STOP_SECONDS = 5
IDLE_SECONDS = 600.0
LOCKING_IDLE_SECONDS = 30.0  # For a reader that makes writers wait.


class Link(Protocol):
    """A connection, inside a read-only transaction. Its faults are `DatabaseError`s."""

    @property
    def dialect(self) -> Dialect | None:
        """None for a database that is only asked for its rows."""

    @property
    def idle_seconds(self) -> float | None:
        """How long an unused snapshot is held. None where there is no snapshot to let go of."""

    def tables(self) -> dict[str, str]:
        """Each table's and view's name for people, and for SQL."""

    def head(self, select: str, count: int, tick: Tick) -> tuple[list[str], list[Row]]:
        """The columns' names, and the first rows."""

    def kinds(self, select: str, columns: Sequence[int], tick: Tick) -> list[Kind]: ...

    def rows(self, sql: str, values: Values, tick: Tick, many: bool) -> Iterator[list[Row]]:
        """In batches. If there may be `many`, they are not all held at once."""

    def baskets(self, sql: str, values: Values, tick: Tick, many: bool) -> Iterator[Grouped]:
        """As `rows`, for a query of the dialect's `gather` alone."""

    def close(self) -> None: ...


class Database(Protocol):
    @property
    def can_be_held(self) -> bool:
        """Whether a connection to it can be kept, and used by other threads."""

    def connect(self, tick: Tick) -> Link: ...

    def unchanged(self) -> AbstractContextManager[None]:
        """Around each turn, for data that no snapshot protects."""


class Session:
    """A snapshot holds up a database's own work, so it ends when idle, failed or unreachable."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._held = _Held()
        weakref.finalize(self, self._held.let_go)

    @contextmanager
    def turn(
        self, progress: Progress, stage: str
    ) -> Generator[tuple[Link, Tick, bool], None, None]:
        """The link, the tick for its queries, and whether the snapshot is a new one."""
        held = self._held

        def tick() -> None:
            progress(stage, None)

        tick()
        while not held.lock.acquire(timeout=REPORT_SECONDS):
            tick()
        try:
            held.stop_timer()
            is_new = held.link is None
            with self._database.unchanged():
                held.link = held.link or self._database.connect(tick)
                idle_seconds = held.link.idle_seconds
                yield held.link, tick, is_new and idle_seconds is not None
            if idle_seconds is not None:
                held.start_timer(idle_seconds)
        except BaseException:
            held.let_go()
            raise
        finally:
            held.lock.release()

    def close(self) -> None:
        self._held.let_go()


class _Held:
    """Apart from its session, so that a waiting timer does not keep the session alive."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.link: Link | None = None
        self._timer: threading.Timer | None = None

    def start_timer(self, seconds: float) -> None:
        self._timer = threading.Timer(seconds, self._time_out)
        self._timer.daemon = True
        self._timer.start()

    def stop_timer(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = None

    def _time_out(self) -> None:
        with self.lock:
            if self._timer is threading.current_thread():
                self.let_go()

    def let_go(self) -> None:
        self.stop_timer()
        link, self.link = self.link, None
        if link:
            with suppress(Exception):  # The connection may be lost already.
                link.close()


def watched(work: Callable[[], Answer], tick: Tick, cancel: Callable[[], None] | None) -> Answer:
    """Do blocking `work` on another thread, so that this one can report, and hear Ctrl-C."""
    future: Future[Answer] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    try:
        threading.Thread(target=run, name="vcsample-query", daemon=True).start()
        while not wait([future], REPORT_SECONDS).done:
            tick()
    finally:
        # A request to cancel that comes before its query is lost, so it is repeated.
        for _ in range(round(STOP_SECONDS / REPORT_SECONDS)):
            if future.done() or cancel is None:
                break
            with suppress(Exception):
                cancel()
            wait([future], REPORT_SECONDS)
    return future.result()
