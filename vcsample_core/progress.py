"""Progress reports, which are also where long work can be cancelled, and the time it took."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Progress = Callable[[str, float | None], None]
"""Called with the stage's name and the share of it that is done, or None where that is unknown.

Work calls it from the thread that started the work, several times a second. Whatever it raises,
usually `Cancelled`, stops the work and reaches the caller.
"""


def silent(stage: str, done: float | None) -> None:
    """Report nothing, and never cancel."""


class Stopwatch:
    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}

    @contextmanager
    def timing(self, stage: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.seconds[stage] = time.perf_counter() - start
