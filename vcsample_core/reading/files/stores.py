"""Where a file's bytes are kept: on a disk, in memory, or in a temporary copy."""

import io
import tempfile
import weakref
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from threading import Lock
from typing import IO, Any, Protocol, cast

FIRST_FETCH, LARGEST_FETCH = 2**12, 2**23


class Store(Protocol):
    @property
    def is_shared(self) -> bool:
        """Whether the workers of a cluster can read it too."""

    def open(self, end: int | None = None) -> IO[bytes]:
        """The stored bytes. None from `end` on are fetched before they are read."""

    def has_changed(self) -> bool: ...


@dataclass(frozen=True)
class OnDisk:
    """`path` is absolute, so that a worker finds the same file."""

    path: Path
    size: int
    modified: int
    is_shared = True

    @classmethod
    def at(cls, path: Path) -> "OnDisk":
        status = path.stat()
        return cls(path.absolute(), status.st_size, status.st_mtime_ns)

    def open(self, end: int | None = None) -> IO[bytes]:
        return self.path.open("rb")

    def has_changed(self) -> bool:
        return self != OnDisk.at(self.path)


@dataclass(frozen=True)
class InMemory:
    content: bytes = field(repr=False)
    is_shared = False

    def open(self, end: int | None = None) -> IO[bytes]:
        return io.BytesIO(self.content)

    def has_changed(self) -> bool:
        return False


class TemporaryCopy:
    """A file with no name, which the system removes however the process ends."""

    is_shared = False

    def __init__(self) -> None:
        self._file, self._lock = tempfile.TemporaryFile(prefix="vcsample-"), Lock()  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self.size = 0

    def append(self, block: bytes | memoryview) -> None:
        self.size += self._file.write(block)
        self._file.flush()

    def open(self, end: int | None = None) -> IO[bytes]:
        return open_ranges(self._fetch, self.size, 0)

    def has_changed(self) -> bool:
        return False

    def _fetch(self, start: int, end: int) -> bytes:
        with self._lock:
            self._file.seek(start)
            return self._file.read(end - start)


def open_ranges(fetch: Callable[[int, int], bytes], size: int, end: int | None) -> IO[bytes]:
    """A stream over `fetch(start, end)`. It fetches ahead, up to `end`, while read in order."""
    return cast(IO[bytes], _Ranges(fetch, size, size if end is None else end))


class _Ranges(io.RawIOBase):
    def __init__(self, fetch: Callable[[int, int], bytes], size: int, end: int) -> None:
        self._fetch, self._size, self._end = fetch, size, end
        self._position = self._held_from = 0
        self._held = memoryview(b"")

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = 0) -> int:
        position = offset + (0, self._position, self._size)[whence]
        if position < 0:
            raise OSError("it points to a place before its start")
        self._position = position
        return position

    def readinto(self, buffer: Any) -> int:
        wanted, filled = min(len(buffer), self._size - self._position), 0
        while filled < wanted:
            if not 0 <= self._position - self._held_from < len(self._held):
                self._hold(wanted - filled)
            piece = self._held[self._position - self._held_from :][: wanted - filled]
            buffer[filled : filled + len(piece)] = piece
            filled, self._position = filled + len(piece), self._position + len(piece)
        return filled

    def _hold(self, needed: int) -> None:
        start = self._position
        in_order = start == self._held_from + len(self._held)
        ahead = min(max(2 * len(self._held) * in_order, FIRST_FETCH), LARGEST_FETCH)
        end = max(start + needed, min(start + ahead, self._end))
        self._held, self._held_from = memoryview(self._fetch(start, end)), start
        if len(self._held) != end - start:
            raise EOFError("it has fewer bytes than its stated size")
