"""Running kernels on every core, while the calling thread reports progress and can stop them."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from threading import Thread
from typing import TypeVar

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.runtime.cores import core_count
from vcsample_core.runtime.progress import REPORT_SECONDS, Progress

Task = TypeVar("Task")
Answer = TypeVar("Answer")

UNLIMITED = 2**50  # More patterns than any memory holds, and few enough that no total overflows.
PAID_TOGETHER = 256  # Kernels pay for patterns in batches, so that threads seldom meet.


def new_budget(patterns: int = UNLIMITED) -> Integers:
    """One cell that kernels share. They stop, with any answer at all, once it is negative."""
    return np.array([min(patterns, UNLIMITED)], np.int64)


def run_jobs(
    work: Callable[[Task], Answer],
    tasks: Sequence[Task],
    budget: Integers,
    stage: str,
    progress: Progress,
    *,
    brief: bool,
) -> list[Answer]:
    """Each task's answer, in order. Work that is known to be `brief` is not worth a thread."""
    progress(stage, 0.0)
    if brief:
        return [work(task) for task in tasks]
    waiting, answers, errors = deque(enumerate(tasks)), dict[int, Answer](), list[BaseException]()

    def serve() -> None:
        try:
            for index, task in _taken_from(waiting):
                answers[index] = work(task)
        except BaseException as error:
            errors.append(error)
            stop()

    def stop() -> None:
        waiting.clear()
        budget[0] = -1

    # Threads for each call: callers never queue behind one another, and a fork inherits no pool.
    # An executor's futures would take as long as a small job does.
    # As daemons, they do not hold up Ctrl-C while they wait for a kernel to be compiled.
    threads = [
        Thread(target=serve, name="vcsample-miner", daemon=True) for _ in tasks[: core_count()]
    ]
    try:
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join(REPORT_SECONDS)
            while thread.is_alive():
                progress(stage, len(answers) / len(tasks))
                thread.join(REPORT_SECONDS)
    except BaseException:
        stop()
        raise
    if errors:
        raise errors[0]
    return [answers[index] for index in range(len(tasks))]


def _taken_from(waiting: deque[Task]) -> Iterator[Task]:
    with suppress(IndexError):
        while True:
            yield waiting.popleft()
