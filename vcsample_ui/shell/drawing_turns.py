"""Pages draw their bodies one at a time, so that every visitor's sidebar comes first.

Python runs one thread at a time. Thirty pages drawn at once would all be late, and the sample size
with them. A turn needs no release: Streamlit runs a page in a thread that ends with it.
"""

import threading
import time
from collections.abc import Callable

LONGEST_TURN_SECONDS = 0.3  # Past this, a slow page holds up nobody.
POLL_SECONDS = 0.1


class DrawingTurns:
    def __init__(self) -> None:
        self._door = threading.Lock()
        self._holder: threading.Thread | None = None
        self._until = 0.0

    def take(self, checkpoint: Callable[[], object]) -> None:
        """Wait for the page that is being drawn. By raising, `checkpoint` gives up the wait."""
        self.end()
        while not self._door.acquire(timeout=POLL_SECONDS):
            checkpoint()
        try:
            while (holder := self._holder) and holder.is_alive() and time.monotonic() < self._until:
                holder.join(0.01)
            checkpoint()
            self._holder = threading.current_thread()
            self._until = time.monotonic() + LONGEST_TURN_SECONDS
        finally:
            self._door.release()

    def end(self) -> None:
        """For a page that goes on to wait, or to work that has a queue of its own."""
        if self._holder is threading.current_thread():
            self._holder = None


TURNS = DrawingTurns()
