"""Compressed files, read to their very end.

A file may hold several streams. Python's bz2 and lzma stop without a word at a damaged later one.
"""

import bz2
import gzip
import io
import lzma
from collections.abc import Callable
from typing import IO, Any

try:
    from isal import igzip_lib
    from isal.isal_zlib import crc32
except ImportError:  # It is thrice as fast as zlib, but has no wheel for some processors.
    from zlib import crc32

    igzip_lib = None  # type: ignore[assignment]

__all__ = ["PACKINGS", "crc32", "decompressed"]

READ_BYTES = 2**17

_ISAL_ERROR: type[Exception] = getattr(igzip_lib, "IsalError", OSError)
_DECOMPRESSORS: dict[str, Callable[[], Any]] = {
    "gzip": lambda: igzip_lib.IgzipDecompressor(igzip_lib.DECOMP_GZIP),
    "bzip2": bz2.BZ2Decompressor,
    "xz": lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ),
}
PACKINGS = frozenset(_DECOMPRESSORS)


def decompressed(stream: IO[bytes], packing: str) -> Any:
    """A stream that can be read forward only."""
    if packing == "gzip" and igzip_lib is None:
        return gzip.open(stream)
    return io.BufferedReader(_Streams(stream, _DECOMPRESSORS[packing]))


class _Streams(io.RawIOBase):
    """One stream after another. Only zeros may stand between them, or after the last."""

    def __init__(self, below: IO[bytes], new_decompressor: Callable[[], Any]) -> None:
        self._below, self._new_decompressor = below, new_decompressor
        self._decompressor = new_decompressor()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while self._decompressor is not None:
            try:
                text = self._more(len(buffer))
            except _ISAL_ERROR as error:
                raise OSError(str(error)) from None
            if text:
                buffer[: len(text)] = text
                return len(text)
        return 0

    def _more(self, most: int) -> bytes:
        packed = b""
        if self._decompressor.eof:
            packed = self._decompressor.unused_data.lstrip(b"\0")
            while not packed and (block := self._below.read(READ_BYTES)):
                packed = block.lstrip(b"\0")
            self._decompressor = self._new_decompressor() if packed else None
        elif self._decompressor.needs_input and not (packed := self._below.read(READ_BYTES)):
            raise EOFError("it ends inside a compressed stream")
        return bytes(self._decompressor.decompress(packed, most)) if self._decompressor else b""
