"""Reach a running Dask cluster, or start one for a single run."""

import logging
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from vcsample_core.data.errors import SettingError
from vcsample_core.runtime.cores import core_count
from vcsample_core.streaming.runner import Client

CONNECT_SECONDS = 4


@contextmanager
def connect(address: str) -> Iterator[Client]:
    """A client of the scheduler at `address`, or of a new cluster on this machine for "local"."""
    try:
        import dask
        import distributed
    except ImportError as error:
        raise SettingError(
            "Running on a cluster needs Dask, which is not installed. "
            "Install it with: pip install 'vcsample[dask]'"
        ) from error
    from vcsample_core.streaming.remote import ClusterError

    if not address.strip():  # Dask would take this to mean a cluster of its own choosing.
        raise SettingError("The scheduler's address is empty. Give tcp://HOST:PORT, or local.")
    with ExitStack() as stack:
        target = address
        if address == "local":
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="vcsample-"))
            stack.enter_context(dask.config.set({"temporary-directory": folder}))
            target = stack.enter_context(
                distributed.LocalCluster(
                    n_workers=core_count(),
                    threads_per_worker=1,
                    host="127.0.0.1",
                    dashboard_address=None,
                    # Even with no dashboard, the scheduler serves its health over HTTP.
                    scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                    local_directory=folder,
                    silence_logs=logging.CRITICAL,
                )
            )
        try:
            client = distributed.Client(target, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise ClusterError(
                f"No Dask scheduler answers at {address}. Check that it is running, and give "
                "its address as tcp://HOST:PORT, or give local to start one for this run."
            ) from error
        stack.callback(client.close)
        yield client
