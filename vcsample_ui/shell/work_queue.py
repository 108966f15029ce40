"""A first-come queue, so that a few heavy runs share the processor and the rest wait."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from vcsample_core.data.errors import LimitError

POLL_SECONDS = 0.2


class WorkQueue:
    def __init__(self, slots: int, most_waiting: int) -> None:
        self._slots, self._most_waiting = slots, most_waiting
        self._line: list[object] = []
        self._changed = threading.Condition()

    def __len__(self) -> int:
        return len(self._line)

    @contextmanager
    def turn(self, waiting: Callable[[int], None]) -> Iterator[Callable[[], None]]:
        """Calls `waiting` with the place in the queue, from 1. By raising, it leaves the queue.

        Gives a function that goes to the back of the queue, and waits for another turn.
        """
        ticket = object()

        def wait() -> None:
            while (place := self._place(ticket)) > 0:
                waiting(place)
                with self._changed:
                    self._changed.wait_for(lambda: self._place(ticket) <= 0, POLL_SECONDS)

        def make_way() -> None:
            with self._changed:
                self._line.remove(ticket)
                self._line.append(ticket)
                self._changed.notify_all()
            wait()

        with self._changed:
            if len(self._line) >= self._slots + self._most_waiting:
                raise LimitError("The server's queue is full. Try again in a minute.")
            self._line.append(ticket)
        try:
            wait()
            yield make_way
        finally:
            with self._changed:
                self._line.remove(ticket)
                self._changed.notify_all()

    def _place(self, ticket: object) -> int:
        with self._changed:
            return self._line.index(ticket) + 1 - self._slots
