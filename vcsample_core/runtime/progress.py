"""Progress reports, which are also where long work can be cancelled, and the time it took."""

import time
from collections.abc import Callable

Progress = Callable[[str, float | None], None]
"""Called with the stage's name and the share of it that is done, or None where that is unknown.

Work calls it from the thread that started the work, several times a second. Whatever it raises,
usually `Cancelled`, stops the work and reaches the caller.
"""

REPORT_SECONDS = 0.1  # Between reports while threads or workers are busy.


def silent(stage: str, done: float | None) -> None:
    """Report nothing, and never cancel."""


class Stopwatch:
    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}
        self._last_lap = time.perf_counter()

    def lap(self, stage: str) -> None:
        """Record the time since the last lap, or since the start."""
        start, self._last_lap = self._last_lap, time.perf_counter()
        self.seconds[stage] = self._last_lap - start
