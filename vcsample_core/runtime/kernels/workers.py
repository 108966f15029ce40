"""The compiler's processes: one for each core while there is work, and none soon after."""

import atexit
import os
import pickle
import subprocess
import sys
from collections import OrderedDict
from contextlib import suppress
from dataclasses import dataclass, field
from threading import Condition, Event, Thread

from vcsample_core.runtime.cores import core_count
from vcsample_core.runtime.kernels import store

MOST_WORKERS = 4  # Each takes about 200 MB, and a job needs only about ten kernels.
IDLE_SECONDS = 5.0
START = f"import sys; sys.path[:] = sys.argv[1:]; import {__package__}.compiler as c; c.serve()"


@dataclass
class Order:
    """Once it is `done`, either `code` is the pickled machine code, or `failure` says why not."""

    name: str
    request: tuple[object, ...]
    code: bytes | None = None
    failure: str = ""
    done: Event = field(default_factory=Event)


class Workers:
    def __init__(self) -> None:
        self.forget()
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self.forget)

    def forget(self) -> None:
        """A forked process has none of its parent's threads."""
        self._changed = Condition()
        self._orders: dict[str, Order] = {}
        self._waiting: OrderedDict[str, Order] = OrderedDict()
        self._threads = 0

    @property
    def unfinished(self) -> int:
        with self._changed:
            return sum(not order.done.is_set() for order in self._orders.values())

    def order(self, name: str, request: tuple[object, ...], *, urgent: bool) -> Order:
        """Have a kernel compiled, once. An `urgent` one goes before all that are waiting."""
        with self._changed:
            if name not in self._orders:
                self._orders[name] = self._waiting[name] = Order(name, request)
            if urgent and name in self._waiting:
                self._waiting.move_to_end(name, last=False)
            if self._threads < min(self.unfinished, core_count(), MOST_WORKERS):
                Thread(target=self._serve, name="vcsample-compiler", daemon=True).start()
                self._threads += 1
            self._changed.notify()
            return self._orders[name]

    def _next(self) -> Order | None:
        with self._changed:
            if self._changed.wait_for(lambda: self._waiting, IDLE_SECONDS):
                return self._waiting.popitem(last=False)[1]
            self._threads -= 1
            return None

    def _serve(self) -> None:
        worker = None
        while order := self._next():
            try:
                worker = worker or _Worker()
                order.code, order.failure = worker.ask(order)
                if order.code:
                    store.save(order.name, order.code)
            except Exception as error:
                order.failure = f"The compiler's process failed: {error!r}"
                if worker:
                    worker.stop()
                worker = None
            order.done.set()
        if worker:
            worker.stop()


class _Worker:
    def __init__(self) -> None:
        if getattr(sys, "frozen", False):
            raise OSError("A frozen program has no interpreter to start.")
        # Settings meant for the user's own numba code must not shape what is cached.
        kept = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
        self.process = subprocess.Popen(
            [sys.executable, "-c", START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=kept | {"NUMBA_BOUNDSCHECK": checks_bounds(), "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C in a notebook stops the wait, and not the compiler.
        )
        atexit.register(self.process.kill)

    def ask(self, order: Order) -> tuple[bytes | None, str]:
        assert self.process.stdin
        assert self.process.stdout
        pickle.dump((order.name, *order.request), self.process.stdin)
        self.process.stdin.flush()
        code, failure = pickle.load(self.process.stdout)
        return code, failure

    def stop(self) -> None:
        atexit.unregister(self.process.kill)
        with suppress(OSError), self.process:
            self.process.kill()


def checks_bounds() -> str:
    return os.environ.get("NUMBA_BOUNDSCHECK", "0")
