"""The compiler's processes: one for each core while there is work, and none soon after."""

import atexit
import os
import pickle
import sys
from collections import OrderedDict
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from threading import Condition, Event, Thread
from weakref import WeakSet

from vcsample_core.runtime.cores import core_count
from vcsample_core.runtime.kernels import store

MOST_WORKERS = 4  # Each takes about 200 MB, and a job needs only about ten kernels.
IDLE_SECONDS = 2.0  # A job asks for its kernels one by one, and a new worker takes half a second.
START = f"import sys; sys.path[:] = sys.argv[2:]; import {__package__}.compiler as c; c.serve()"
ROOT = Path(__file__).parents[3]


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
        atexit.register(self._end)
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self.forget)

    def forget(self) -> None:
        """A forked process has none of its parent's threads."""
        self._changed = Condition()
        self._orders: dict[str, Order] = {}
        self._waiting: OrderedDict[str, Order] = OrderedDict()
        self._threads = 0
        self._running: WeakSet[_Worker] = WeakSet()

    def _end(self) -> None:
        """The system would kill them too, but in many containers nobody would collect them."""
        with self._changed:
            self._waiting.clear()
            for worker in self._running:
                worker.process.kill()
                worker.process.wait()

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

    def _start(self) -> "_Worker":
        with self._changed:
            self._running.add(worker := _Worker())
        return worker

    def _serve(self) -> None:
        worker = None
        while order := self._next():
            try:
                with store.claimed(order.name):
                    order.code = store.load(order.name)
                    if not order.code:
                        worker = worker or self._start()
                        worker.fill(order)
            except Exception as error:
                order.failure = f"The compiler's process failed: {error!r}"
                if worker:
                    worker.stop()
                worker = None
            finally:
                order.done.set()
        if worker:
            worker.stop()


class _Worker:
    """The system kills it when the thread that started it ends, however that comes about."""

    def __init__(self) -> None:
        import subprocess

        if getattr(sys, "frozen", False) or "python" not in Path(sys.executable or "").name:
            raise OSError("This program has no Python interpreter to start.")
        # Settings meant for the user's own numba code must not shape what is cached.
        kept = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
        ours = {"NUMBA_BOUNDSCHECK": checks_bounds(), "NUMBA_DISABLE_INTEL_SVML": "1"}
        reading, writing = os.pipe()  # Not its output, on which a site's start-up code may print.
        self.answers = os.fdopen(reading, "rb")
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-c", START, str(writing), *map(str, [*sys.path, ROOT])],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                pass_fds=[writing],
                env=kept | ours | {"OPENBLAS_NUM_THREADS": "1", "PYTHONWARNINGS": "ignore"},
                process_group=0,  # Ctrl-C in a notebook stops the wait, not the compiler.
            )
        except OSError:
            self.answers.close()
            raise
        finally:
            os.close(writing)

    def fill(self, order: Order) -> None:
        assert self.process.stdin
        pickle.dump((order.name, *order.request), self.process.stdin)
        self.process.stdin.flush()
        order.code, order.failure = pickle.load(self.answers)
        if order.code:
            store.save(order.name, order.code)

    def stop(self) -> None:
        with suppress(OSError), self.answers, self.process:
            self.process.kill()


def checks_bounds() -> str:
    return os.environ.get("NUMBA_BOUNDSCHECK", "0")
