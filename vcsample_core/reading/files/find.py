"""Finding the files to read: in a folder, in an archive, or behind compression."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO, Any

from vcsample_core.data.errors import DataError
from vcsample_core.reading import limits
from vcsample_core.reading.notes import count_of, listed
from vcsample_core.runtime.progress import Progress

_SIGNATURES = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8P)",
    "xz": rb"\xfd7zXZ\0",
    "zip": rb"PK(\x03\x04|\x05\x06)",
    "parquet": rb"PAR1[\0-\x08\x15]",
    "excel": rb"\xd0\xcf\x11\xe0",
    "foreign": rb"%PDF-|\x89PNG|\xff\xd8\xff|Rar!\x1a|7z\xbc\xaf|\x28\xb5\x2f\xfd|SQLite format 3\0"
    rb"|(?i:\s*<(\?xml|!doctype|html))|(?s:.{257}ustar)",
}
UNPACKERS: dict[str, Callable[[IO[bytes]], Any]] = {
    "gzip": gzip.open,
    "bzip2": bz2.open,
    "xz": lzma.open,
}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_NOT_DATA = re.compile(
    r"(readme|licen[cs]e|changelog)(\..*)?|thumbs\.db|desktop\.ini|.*\.(md|pdf|crc|names|png|jpe?g)"
)
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, NotImplementedError)


@dataclass(frozen=True)
class File:
    """Something that can be read from its start any number of times."""

    name: str
    size: int
    open: Callable[[], IO[bytes]]
    kind: str = ""


def kind_of(head: bytes) -> str:
    """ "text", or the format that these first bytes mark. A new workbook is a "zip"."""
    return next((kind for kind, mark in _SIGNATURES.items() if re.match(mark, head)), "text")


def file_of_bytes(content: bytes, name: str) -> File:
    return File(name, len(content), partial(io.BytesIO, content))


def file_of_path(path: Path, name: str) -> File:
    return File(name, path.stat().st_size, lambda: path.open("rb"))


def read_limited(stream: IO[bytes], name: str) -> bytes:
    content = io.BytesIO()
    while block := stream.read(2**22):
        check_upload(content.tell() + content.write(block), name)
    return content.getvalue()


def check_upload(size: int, name: str) -> None:
    if size > limits.MAX_UPLOAD_BYTES:
        raise DataError(
            f"{name} is larger than the limit of {limits.MAX_UPLOAD_BYTES / 2**30:g} GB for data "
            "that is handed over in memory. Save it as a file, and give its path."
        )


def folder_files(folder: Path) -> tuple[list[Path], list[str]]:
    """The data files in and below a folder, in order of name, and notes on the others."""
    root = folder.resolve()
    files: dict[Path, Path] = {}
    passed, links = [], []

    def fail(error: OSError) -> None:
        raise error

    for parent, folders, names in os.walk(folder, onerror=fail):
        folders[:] = sorted(name for name in folders if not is_hidden(name))
        links += [name for name in folders if Path(parent, name).is_symlink()]
        for name in sorted(names):
            path = Path(parent, name)
            target = Path(os.path.realpath(path))
            if not target.is_relative_to(root):
                links.append(name)
            elif is_data(name) and target.is_file() and target not in files:
                files[target] = path
            elif not is_hidden(name):
                passed.append(name)
    notes = passed_over(passed)
    if links:
        notes.append(f"Did not follow {count_of(len(links), 'link')}: {listed(links)}.")
    return list(files.values()), notes


def unpack(file: File, notes: list[str], progress: Progress, depth: int = 0) -> list[File]:
    """The file itself, with its kind, or the files packed inside it."""
    if not depth:
        check_was_written(file.name, file.size)
    with reading(file.name), file.open() as stream:
        kind = kind_of(stream.read(512))
    if kind == "foreign" or (depth >= 2 and kind in UNPACKERS) or depth > 2:
        raise DataError(
            f"{listed([file.name])} is in a format that is not read, or is packed too many times. "
            "Unpack it, or export the baskets as CSV, Excel, Parquet or JSON."
        )
    if kind in UNPACKERS:
        opener = partial(_open_packed, file, kind)
        size = 0
        with reading(file.name), opener() as stream:  # The size that it declares proves nothing.
            while block := stream.read(2**22):
                size += len(block)
                _check_unpacked(size, file.name)
                progress("Unpacking", None)
        return unpack(File(file.name, size, opener), notes, progress, depth + 1)
    if kind != "zip":
        return [File(file.name, file.size, file.open, kind)]
    with reading(file.name), file.open() as stream, zipfile.ZipFile(stream) as archive:
        members = sorted(archive.infolist(), key=lambda member: member.filename)
    _check_unpacked(sum(member.file_size for member in members), file.name)
    if _WORKBOOK_PARTS.intersection(member.filename for member in members):
        return [File(file.name, file.size, file.open, "excel")]
    if any(member.flag_bits & 1 for member in members):
        raise DataError(f"{listed([file.name])} is locked with a password. Unpack it first.")
    shown = [
        m for m in members if not m.is_dir() and not any(map(is_hidden, m.filename.split("/")))
    ]
    data = [member for member in shown if is_data(member.filename.rpartition("/")[2])]
    notes += passed_over([member.filename for member in shown if member not in data])
    files: list[File] = []
    for member in data:
        packed = File(member.filename, member.file_size, partial(_open_member, file, member))
        files += unpack(packed, notes, progress, depth + 1)
        _check_unpacked(sum(inner.size for inner in files), file.name)
    return files


def check_was_written(name: str, size: int) -> None:
    """Empty text is a file with no rows. In these formats, even that takes some bytes."""
    if not size and name.lower().endswith((".gz", ".bz2", ".xz", ".zip", ".parquet", ".xlsx")):
        raise damaged(name, ValueError("it has no bytes at all"))


@contextmanager
def reading(name: str) -> Iterator[None]:
    """Turn the system's and the unpackers' complaints into the core's own error."""
    try:
        yield
    except DataError:
        raise
    except (*_DAMAGE, UnicodeError, OverflowError) as error:
        if isinstance(error, OSError) and error.filename is not None:
            raise DataError(
                f"Cannot read {error.filename!r}: {error.strerror}. Check the path and its "
                "permissions."
            ) from None
        raise damaged(name, error) from None


def damaged(name: str, error: BaseException) -> DataError:
    return DataError(
        f"{listed([name])} is damaged or cut short ({str(error).strip():.120}). Download or "
        "export it again."
    )


class _Layered(io.BufferedReader):
    """An unpacking stream that closes the file below it too."""

    def __init__(self, stream: Any, below: IO[bytes]) -> None:
        super().__init__(stream)
        self._below = below

    def close(self) -> None:
        super().close()
        self._below.close()


def _open_packed(file: File, kind: str) -> IO[bytes]:
    below = file.open()
    return _Layered(UNPACKERS[kind](below), below)


def _open_member(file: File, member: zipfile.ZipInfo) -> IO[bytes]:
    below = file.open()
    try:
        return _Layered(zipfile.ZipFile(below).open(member), below)
    except ValueError as error:  # An offset that points outside the archive.
        raise damaged(file.name, error) from None


def _check_unpacked(size: int, name: str) -> None:
    if size > limits.MAX_UNPACKED_BYTES:
        raise DataError(
            f"{listed([name])} unpacks to more than the limit of "
            f"{limits.MAX_UNPACKED_BYTES / 2**30:g} GB. Unpack it first, and give the path."
        )


def is_hidden(name: str) -> bool:
    return name not in (".", "..") and name.startswith((".", "_", "~$"))


def is_data(name: str) -> bool:
    return not is_hidden(name) and not _NOT_DATA.fullmatch(name.lower())


def passed_over(names: list[str]) -> list[str]:
    return [f"Passed over {count_of(len(names), 'file')}: {listed(names)}."] if names else []
