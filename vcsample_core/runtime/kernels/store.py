"""The folder of compiled kernels. Processes share it, and an entry is either whole or absent."""

import hashlib
import os
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

CHECK_BYTES = hashlib.sha256().digest_size
PATIENCE_SECONDS = 30.0  # The process that has claimed an entry may have been suspended.
UNUSABLE = OSError, RuntimeError  # The second, for a user with no home.


def folder() -> Path:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen) / "vcsample"
    if chosen := os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME"):
        return Path(chosen) / "vcsample"
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "vcsample"


def name(function: str, *key: object) -> str:
    return f"{function}_{hashlib.sha256(repr(key).encode()).hexdigest()[:32]}"


def load(name: str) -> bytes | None:
    """What was saved under `name`, or None if it is missing or damaged."""
    try:
        saved = (folder() / name).read_bytes()
    except UNUSABLE:
        return None
    check, content = saved[:CHECK_BYTES], saved[CHECK_BYTES:]
    return content if check == _check(name, content) else None


def save(name: str, content: bytes) -> None:
    """Where nothing can be written, the next process compiles again."""
    try:
        draft = _writable(f"{name}.{os.urandom(8).hex()}")
        try:
            draft.write_bytes(_check(name, content) + content)
            draft.replace(folder() / name)
        finally:
            draft.unlink(missing_ok=True)
    except UNUSABLE as error:
        _report_once(getattr(error, "strerror", None) or "There is no home folder")


@contextmanager
def claimed(name: str) -> Iterator[None]:
    """Wait while another process makes this entry, so that many at once compile it only once."""
    with ExitStack() as stack:
        with suppress(*UNUSABLE):
            path = _writable(f"{name}.lock")
            lock = stack.enter_context(path.open("wb"))
            stack.callback(_remove, path)
            deadline = time.monotonic() + PATIENCE_SECONDS
            while not _locked(lock.fileno()) and time.monotonic() < deadline:
                time.sleep(0.05)
        yield


def _locked(descriptor: int) -> bool:
    """This kind of lock ends with its process, and a fork does not inherit it."""
    try:
        os.lockf(descriptor, os.F_TLOCK, 0)
    except (BlockingIOError, PermissionError):
        return False
    return True


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _writable(name: str) -> Path:
    folder().mkdir(0o700, parents=True, exist_ok=True)
    return folder() / name


def _check(name: str, content: bytes) -> bytes:
    return hashlib.sha256(name.encode() + content).digest()


@cache
def _report_once(reason: str) -> None:
    import logging

    logging.getLogger("vcsample").warning(
        "Note: Compiled code cannot be kept (%s), so every run will compile it again. "
        "Set NUMBA_CACHE_DIR to a folder that can be written to.",
        reason,
    )
