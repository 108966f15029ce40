"""The folder of compiled kernels. Processes share it, and an entry is either whole or absent."""

import hashlib
import os
import sys
from contextlib import suppress
from pathlib import Path

CHECK_BYTES = hashlib.sha256().digest_size


def folder() -> Path:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen) / "vcsample"
    if chosen := os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME"):
        return Path(chosen) / "vcsample"
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "vcsample"


def load(name: str) -> bytes | None:
    """What was saved under `name`, or None if it is missing or damaged."""
    try:
        saved = (folder() / name).read_bytes()
    except (OSError, RuntimeError):  # The second, for a user with no home.
        return None
    check, content = saved[:CHECK_BYTES], saved[CHECK_BYTES:]
    return content if check == _check(name, content) else None


def save(name: str, content: bytes) -> None:
    """Where nothing can be written, the next process compiles again."""
    with suppress(OSError, RuntimeError):
        folder().mkdir(0o700, parents=True, exist_ok=True)
        draft = folder() / f"{name}.{os.urandom(8).hex()}"
        try:
            draft.write_bytes(_check(name, content) + content)
            draft.replace(folder() / name)
        finally:
            draft.unlink(missing_ok=True)


def _check(name: str, content: bytes) -> bytes:
    return hashlib.sha256(name.encode() + content).digest()
