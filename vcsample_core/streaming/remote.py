"""The runner's tasks on a Dask cluster, and its faults as errors that a user can act on."""

import pickle
import time
import uuid
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

import dask
import distributed
from distributed.protocol.pickle import dumps

from vcsample_core.data.errors import Cancelled, VcsampleError
from vcsample_core.runtime.progress import REPORT_SECONDS, Progress
from vcsample_core.streaming.runner import Answer, Argument, Client, run_task

WORKER_WAIT_SECONDS = 30.0
# A function of up to so many bytes goes with each task. Fetching it from a busy worker is slower.
LARGEST_COPIED = 2**19


class ClusterError(VcsampleError):
    """The cluster cannot be reached, or cannot do the work."""


def on_cluster(
    function: Callable[[Argument], Answer],
    arguments: Sequence[Argument],
    client: Client,
    progress: Progress,
    stage: str,
) -> Generator[Answer, None, None]:
    address = client.scheduler.address if client.scheduler else "its last address"
    lost = f"The scheduler at {address} was lost, or dropped the work. Check it, and run again."
    if client.status != "running":
        raise ClusterError(lost)
    futures: list[Any] = []
    try:
        futures = _submit(function, arguments, client)
        for index in range(len(futures)):
            _wait(futures, index, client, progress, stage)
            yield pickle.loads(futures[index].result())
            futures[index] = None  # Lets the worker forget the answer.
    except distributed.KilledWorker as error:
        raise ClusterError(
            f"Several workers of the cluster at {address} died on the same task. "
            "Look in their logs, and give them more memory if they ran out."
        ) from error
    except (CancelledError, distributed.comm.CommClosedError) as error:
        raise ClusterError(lost) from error
    except (ImportError, RuntimeError) as error:
        if not isinstance(error, ImportError) and "deserialization" not in str(error):
            raise
        raise ClusterError(
            f"The cluster at {address} cannot load the work. Install the same version of "
            "vcsample[dask] for its scheduler and for every worker."
        ) from error
    finally:
        if client.status == "running":
            with suppress(OSError, CancelledError):
                client.cancel([future for future in futures if future is not None])


def _submit(function: Callable[[Any], Any], arguments: Sequence[Any], client: Client) -> list[Any]:
    """Everything travels as bytes, which Dask neither searches for keys nor takes apart."""
    run = uuid.uuid4().hex
    shared = dumps(function)
    if len(shared) > LARGEST_COPIED:
        # A task and not scattered data, so that it can be made again after a worker dies.
        shared = dask.delayed(bytes)(shared, dask_key_name=f"function-{run}")
    tasks = []
    for index, argument in enumerate(arguments):
        sent = argument if dask.is_dask_collection(argument) else dumps(argument)
        # Answers are claimed in order, so any that came early would wait in a worker's memory.
        with dask.annotate(priority=-index):
            key = (f"vcsample-{run}", index)
            tasks.append(dask.delayed(_call)(shared, sent, dask_key_name=key))
    return list(client.compute(tasks, optimize_graph=False))


def _wait(futures: list[Any], index: int, client: Client, progress: Progress, stage: str) -> None:
    had_workers = time.monotonic()
    while True:
        done = index + sum(future.done() for future in futures[index:])
        progress(stage, done / len(futures))
        with suppress(TimeoutError):
            futures[index].exception(REPORT_SECONDS)
            return
        if time.monotonic() - had_workers > WORKER_WAIT_SECONDS:
            if not client.nthreads():
                raise ClusterError(
                    f"The cluster at {client.scheduler.address} has no worker. "
                    f"Start one with: dask worker {client.scheduler.address}"
                )
            had_workers = time.monotonic()


def _call(function: bytes, argument: Any) -> bytes:
    worker = distributed.get_worker()
    task = worker.state.tasks.get(worker.get_current_task())

    def stop_if_cancelled(stage: str, done: float | None) -> None:
        if task is not None and task.state == "cancelled":
            raise Cancelled("The run was stopped.")

    if isinstance(argument, bytes):
        argument = pickle.loads(argument)
    answer = run_task(pickle.loads(function), argument, stop_if_cancelled)
    return pickle.dumps(answer, pickle.HIGHEST_PROTOCOL)
