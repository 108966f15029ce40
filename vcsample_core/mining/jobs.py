"""Running kernels on every core, while the calling thread reports progress and can stop them."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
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
IDLE_SECONDS = (
    0.25  # A thread stays for a job's next step: a new one costs as much as a small step.
)

Inbox = SimpleQueue[tuple[Callable[[], None], SimpleQueue[None]]]
_idle: list[Inbox] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)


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

    busy, finished = min(len(tasks), core_count()), SimpleQueue[None]()
    try:
        for _ in range(busy):
            _hand_over(serve, finished)
        while busy:
            try:
                finished.get(timeout=REPORT_SECONDS)
                busy -= 1
            except Empty:
                progress(stage, len(answers) / len(tasks))
    except BaseException:
        stop()
        raise
    if errors:
        raise errors[0]
    return [answers[index] for index in range(len(tasks))]


def _hand_over(serve: Callable[[], None], finished: SimpleQueue[None]) -> None:
    """To an idle thread or a new one, so that callers never queue behind one another."""
    try:
        inbox = _idle.pop()
    except IndexError:
        inbox = SimpleQueue()
        # As a daemon, it does not hold up Ctrl-C while it waits for a kernel to be compiled.
        Thread(target=_attend, args=[inbox], name="vcsample-miner", daemon=True).start()
    inbox.put((serve, finished))


def _attend(inbox: Inbox) -> None:
    while True:
        try:
            serve, finished = inbox.get(timeout=IDLE_SECONDS)
        except Empty:
            with suppress(ValueError):  # A caller has just chosen this thread.
                _idle.remove(inbox)
                return
        else:
            serve()
            del serve  # It holds the job's arrays.
            _idle.append(inbox)
            finished.put(None)


def _taken_from(waiting: deque[Task]) -> Iterator[Task]:
    with suppress(IndexError):
        while True:
            yield waiting.popleft()
