"""Run one function over many arguments, on this machine's cores or on a cluster."""

import threading
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextvars import ContextVar
from typing import Any, TypeVar

from vcsample_core.data.errors import Cancelled
from vcsample_core.runtime.cores import core_count
from vcsample_core.runtime.progress import REPORT_SECONDS, Progress, silent

Argument = TypeVar("Argument")
Answer = TypeVar("Answer")
Client = Any  # A `distributed.Client`. Dask is optional, so its types cannot be named.


_running_task: ContextVar[Progress] = ContextVar("running_task", default=silent)


def map_tasks(
    function: Callable[[Argument], Answer],
    arguments: Sequence[Argument],
    client: Client | None = None,
    progress: Progress = silent,
    stage: str = "Working",
) -> list[Answer]:
    """`function(argument)` for each argument, in order.

    On a cluster, both must be picklable. What all calls share belongs in a `functools.partial`,
    which, if large, travels once to each worker. A call may run twice if its worker dies, so give
    it a seed and not a shared generator. A long call reports to `task_progress`, to be stoppable.

    >>> map_tasks(abs, [-1, 2, -3])
    [1, 2, 3]
    """
    return list(each_answer(function, arguments, client, progress, stage))


def each_answer(
    function: Callable[[Argument], Answer],
    arguments: Sequence[Argument],
    client: Client | None,
    progress: Progress,
    stage: str,
) -> Generator[Answer, None, None]:
    """As `map_tasks`, one answer at a time, so that they need not all be held at once."""
    progress(stage, 0.0)
    if client is None:
        return _on_threads(function, arguments, progress, stage)
    from vcsample_core.streaming.remote import on_cluster

    return on_cluster(function, arguments, client, progress, stage)


def task_progress(stage: str, done: float | None) -> None:
    """The `Progress` to use inside a task. It raises `Cancelled` once the run has stopped."""
    _running_task.get()(stage, done)


def run_task(function: Callable[[Argument], Answer], argument: Argument, to: Progress) -> Answer:
    """Call `function`, with its `task_progress` going `to` the given callback."""
    token = _running_task.set(to)
    try:
        return function(argument)
    finally:
        _running_task.reset(token)


def _on_threads(
    function: Callable[[Argument], Answer],
    arguments: Sequence[Argument],
    progress: Progress,
    stage: str,
) -> Generator[Answer, None, None]:
    stopped = threading.Event()
    shares = [0.0] * len(arguments)

    def call(index: int) -> Answer:
        def report(_: str, done: float | None) -> None:
            if stopped.is_set():
                raise Cancelled("The run was stopped.")
            shares[index] = max(shares[index], min(1.0, done or 0.0))

        answer = run_task(function, arguments[index], report)
        shares[index] = 1.0
        return answer

    threads = core_count()
    pool = ThreadPoolExecutor(threads, "vcsample-task")
    started: deque[Future[Answer]] = deque()
    try:
        for index in range(len(arguments)):
            # Running only a little ahead keeps unclaimed answers from piling up.
            while len(started) < min(threads + 1 + threads // 4, len(arguments) - index):
                started.append(pool.submit(call, index + len(started)))
            while not wait([started[0]], REPORT_SECONDS).done:
                progress(stage, sum(shares) / len(shares))
            progress(stage, sum(shares) / len(shares))
            yield started.popleft().result()
    finally:
        stopped.set()
        pool.shutdown(cancel_futures=True)
