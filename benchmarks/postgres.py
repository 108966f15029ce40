"""A PostgreSQL server of one's own, on the loopback address, and a meter for what it sends."""

import os
import select
import shutil
import socket
import subprocess
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HOST = "127.0.0.1"
OWNER, OWNERS_PASSWORD = "owner", "owners-password"
UNPRIVILEGED = "nobody"  # The server refuses to run as root.


def programs() -> Path | None:
    """The folder of PostgreSQL's server programs, if they are installed."""
    on_path = shutil.which("initdb")
    found = [*Path("/usr/lib/postgresql").glob("*/bin/initdb"), *map(Path, filter(None, [on_path]))]
    return found[-1].resolve().parent if found else None


@dataclass(frozen=True)
class Server:
    port: int

    def url(self, user: str = OWNER, password: str = OWNERS_PASSWORD, port: int = 0) -> str:
        return f"postgresql://{user}:{password}@{HOST}:{port or self.port}/postgres"

    def connect(self) -> Any:
        import psycopg

        return psycopg.connect(self.url(), autocommit=True)


@contextmanager
def postgres_server() -> Iterator[Server]:
    """With the settings that it comes with, except that it does not wait for the disk."""
    folder, user = programs(), UNPRIVILEGED if os.geteuid() == 0 else None
    assert folder is not None, "PostgreSQL is not installed."
    with tempfile.TemporaryDirectory(prefix="vcsample-postgres-") as home:
        Path(home, "password").write_text(OWNERS_PASSWORD)
        if user:
            shutil.chown(home, user)

        def run(program: str, *arguments: str) -> None:
            command = [str(folder / program), "-D", "data", *arguments]
            subprocess.run(command, cwd=home, user=user, check=True, stdout=subprocess.DEVNULL)

        login = ("-U", OWNER, "--pwfile", "password", "-A", "scram-sha-256")
        run("initdb", *login, "-E", "UTF8", "--locale", "C", "--no-sync")
        with socket.create_server((HOST, 0)) as probe:
            port = probe.getsockname()[1]
        settings = f"-h {HOST} -p {port} -c unix_socket_directories= -c fsync=off"
        run("pg_ctl", "start", "--wait", "-l", "log", "-o", settings)
        try:
            yield Server(port)
        finally:
            run("pg_ctl", "stop", "--wait", "-m", "immediate")


class Meter:
    """Passes connections on to the server, and counts the bytes that go either way."""

    def __init__(self, server: Server) -> None:
        self.bytes = 0
        self._server = server
        self._listener = socket.create_server((HOST, 0))
        self.port: int = self._listener.getsockname()[1]
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self) -> None:
        with suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self) -> None:
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                threading.Thread(target=self._relay, args=[client], daemon=True).start()

    def _relay(self, client: socket.socket) -> None:
        with (
            suppress(OSError),
            client,
            socket.create_connection((HOST, self._server.port)) as server,
        ):
            while True:
                for ready in select.select([client, server], [], [])[0]:
                    if not (block := ready.recv(2**20)):
                        return
                    self.bytes += len(block)
                    (server if ready is client else client).sendall(block)
