"""The app as a process of its own, for the benchmarks and the browser tests."""

import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def serve(*flags: str, **process: Any) -> Iterator[tuple[int, int]]:
    """Run `vcsample app` on a free loopback port. Gives the port and the process's id."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "vcsample", "app", "--no-browser", "--port", str(port), *flags]
    server = subprocess.Popen(command, stdout=subprocess.DEVNULL, **process)
    try:
        while not _listens(port):
            if server.poll() is not None:
                raise RuntimeError("The server stopped before it listened.")
            time.sleep(0.2)
        yield port, server.pid
    finally:
        server.kill()
        server.wait()


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
