"""A file wherever it is kept and however it is packed, which can be read any number of times."""

import io
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from typing import IO, Any, cast

from vcsample_core.data.errors import Cancelled, DataError
from vcsample_core.reading import limits
from vcsample_core.reading.files.compression import decompressed
from vcsample_core.reading.files.faults import changed, check_unpacked, in_file, plain_faults
from vcsample_core.reading.files.stores import InMemory, OnDisk, Store, TemporaryCopy
from vcsample_core.runtime.progress import Progress, silent

BLOCK_BYTES = 2**22
PACKED_GROWTH = 5  # A guess at how much larger a compressed or Parquet file is as text.

Watch = Callable[[bytes | memoryview, float], None]
"""Told of each block that is read, and of the share that is done. It may raise to stop."""


@dataclass(frozen=True)
class File:
    """`name` is safe to show, and `size` is that of the store's bytes."""

    name: str
    size: int
    store: Store = field(repr=False)
    partitions: tuple[tuple[str, str], ...] = ()
    """The columns and values that its folders are named for, as in store=1/."""
    kind: str = ""
    """Once unpacked: "text", "parquet" or "excel"."""
    packings: tuple[str, ...] = ()
    """Its compressions, the outermost first."""
    in_archive: bool = False

    @classmethod
    def of_bytes(cls, content: bytes, name: str) -> "File":
        check_upload(len(content), name)
        return cls(name, len(content), InMemory(content))

    @classmethod
    def of_pipe(cls, stream: IO[bytes], name: str) -> "File":
        content = io.BytesIO()
        while block := stream.read(BLOCK_BYTES):
            check_upload(content.tell() + content.write(block), name)
        return cls.of_bytes(content.getvalue(), name)

    @property
    def is_packed(self) -> bool:
        """Whether it can be read only from its start."""
        return bool(self.packings) or self.in_archive

    @property
    def is_at_hand(self) -> bool:
        """Whether a pass over its bytes needs neither the network nor unpacking."""
        return isinstance(self.store, OnDisk | TemporaryCopy) and not self.packings

    @property
    def local_path(self) -> str | None:
        """Where another program could open it."""
        plain = len(self.packings) <= (self.kind == "text")
        return str(self.store.path) if plain and isinstance(self.store, OnDisk) else None

    @property
    def text_bytes(self) -> int:
        return self.size * (PACKED_GROWTH if self.packings or self.kind != "text" else 1)

    @contextmanager
    def stream(
        self, start: int = 0, end: int | None = None, watch: Watch | None = None
    ) -> Iterator[IO[bytes]]:
        """The unpacked bytes from `start` to `end`, to be read in order."""
        with ExitStack() as stack:
            stream = stored = stack.enter_context(self.store.open(None if self.packings else end))
            for packing in self.packings:
                stream = stack.enter_context(decompressed(stream, packing))
            if self.packings:
                for passed in range(0, start, BLOCK_BYTES):
                    stream.read(min(BLOCK_BYTES, start - passed))
            else:
                stream.seek(start)
            first, last = (0, self.size) if self.packings else (start, end or self.size)

            def seen(block: bytes | memoryview) -> None:
                if watch:
                    watch(block, min((stored.tell() - first) / max(last - first, 1), 1.0))

            yield cast(IO[bytes], _Span(stream, None if end is None else end - start, seen))

    def content(self, progress: Progress = silent) -> bytes:
        content = io.BytesIO()
        with self.stream() as stream:
            while block := stream.read(BLOCK_BYTES):
                progress("Reading", None)
                content.write(block)
                check_unpacked(content.tell() * self.is_packed, self.name)
        return content.getvalue()

    def seekable(self, end: int | None = None) -> IO[bytes]:
        """The unpacked bytes, to be read in any order. None from `end` on are fetched ahead."""
        return io.BytesIO(self.content()) if self.is_packed else self.store.open(end)

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Around a pass over it: the file must not change, and every fault names it."""
        try:
            with plain_faults(self.name):
                self.check_unchanged()
                try:
                    yield
                except Cancelled:
                    raise
                except Exception:
                    self.check_unchanged()  # A change is the cause of whatever else went wrong.
                    raise
                self.check_unchanged()
        except DataError as error:
            raise in_file(self.name, error) from None

    def check_unchanged(self) -> None:
        if self.store.has_changed():
            raise changed(self.name)


def check_upload(size: int, name: str) -> None:
    if size > limits.MAX_UPLOAD_BYTES:
        raise DataError(
            f"{name!r:.80} is larger than the limit of {limits.MAX_UPLOAD_BYTES / 2**30:g} GB for "
            "data that is handed over in memory. Save it as a file, and give its path."
        )


class _Span:
    """The next `left` bytes of a stream, or all of them."""

    def __init__(
        self, stream: Any, left: int | None, seen: Callable[[bytes | memoryview], None]
    ) -> None:
        self._stream, self._left, self._seen = stream, left, seen

    def read(self, size: int = -1) -> bytes:
        if size < 0:
            return b"".join(iter(lambda: self.read(BLOCK_BYTES), b""))
        block: bytes = self._stream.read(size if self._left is None else min(size, self._left))
        self._passed(block)
        return block

    def readline(self, most: int) -> bytes:
        line: bytes = self._stream.readline(most if self._left is None else min(most, self._left))
        self._passed(line)
        return line

    def readinto(self, buffer: memoryview) -> int:
        size: int = self._stream.readinto(buffer[: self._left])
        self._passed(buffer[:size].toreadonly())
        return size

    def _passed(self, block: bytes | memoryview) -> None:
        if self._left is not None:
            self._left -= len(block)
        self._seen(block)
