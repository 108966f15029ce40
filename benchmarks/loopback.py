"""A real `dask scheduler` and `dask worker` processes on 127.0.0.1, for benchmarks and tests."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

START_SECONDS = 120
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class Cluster:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.address = ""
        self.processes: list[subprocess.Popen[bytes]] = []

    def start_scheduler(self) -> None:
        card = self.folder / "scheduler.json"
        scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", str(card))
        deadline = time.monotonic() + START_SECONDS
        while not (card.exists() and card.read_text().rstrip().endswith("}")):
            if scheduler.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError((self.folder / "log").read_text())
            time.sleep(0.05)
        self.address = json.loads(card.read_text())["address"]

    def start_worker(self, core: int | None = None) -> subprocess.Popen[bytes]:
        """One thread, and no nanny to bring it back. With `core`, it can use no other."""
        place = ("--local-directory", str(self.folder))
        worker = self._start("worker", self.address, "--nthreads", "1", "--no-nanny", *place)
        if core is not None:
            os.sched_setaffinity(worker.pid, {core})
        return worker

    def _start(self, *arguments: str) -> subprocess.Popen[bytes]:
        paths = [str(Path(__file__).parent.parent), os.environ.get("PYTHONPATH")]
        settings = {"PYTHONPATH": os.pathsep.join(filter(None, paths)), "TMPDIR": str(self.folder)}
        with (self.folder / "log").open("ab") as log:
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
            process = subprocess.Popen(command, stdout=log, stderr=log, env=os.environ | settings)
        self.processes.append(process)
        return process


@contextmanager
def loopback_cluster() -> Iterator[Cluster]:
    """A scheduler with no worker yet."""
    with tempfile.TemporaryDirectory(prefix="dask-cluster-") as folder:
        cluster = Cluster(Path(folder))
        try:
            cluster.start_scheduler()
            yield cluster
        finally:
            for process in cluster.processes:
                process.kill()
                process.wait()
