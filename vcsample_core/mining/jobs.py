"""Running kernels on every core, while the calling thread reports progress and can stop them."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import TypeVar

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.runtime.cores import core_count
from vcsample_core.runtime.progress import REPORT_SECONDS, Progress

Task = TypeVar("Task")
Answer = TypeVar("Answer")

UNLIMITED = 2**62
PAID_TOGETHER = 64  # Kernels pay for patterns in batches, so that threads seldom meet.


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
    # A pool for each call: callers never queue behind one another, and a fork inherits no pool.
    with ThreadPoolExecutor(core_count(), "vcsample-miner") as pool:
        try:
            futures = [pool.submit(work, task) for task in tasks]
            while True:
                done, waiting = wait(futures, REPORT_SECONDS, FIRST_EXCEPTION)
                for future in done:
                    future.result()
                if not waiting:
                    return [future.result() for future in futures]
                progress(stage, len(done) / len(futures))
        except BaseException:
            budget[0] = -1
            pool.shutdown(cancel_futures=True)
            raise
