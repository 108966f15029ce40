"""Unpacking: from a stored file to the text, Parquet or Excel files that it is or holds."""

import io
import struct
import zipfile
from dataclasses import dataclass, replace
from typing import IO, Any, cast

from vcsample_core.reading.files import signatures
from vcsample_core.reading.files.compression import PACKINGS
from vcsample_core.reading.files.faults import FileFault, check_unpacked, damaged, plain_faults
from vcsample_core.reading.files.file import File
from vcsample_core.reading.files.folders import Found, data_among
from vcsample_core.reading.files.stores import InMemory, Store
from vcsample_core.reading.notes import listed

MOST_LAYERS = 2

_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_DOCUMENTS = {
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "Index/Document.iwa": "a Numbers or Pages document",
}
_NEVER_EMPTY = (".gz", ".bz2", ".xz", ".zip", ".parquet", ".xlsx")
_METHODS = {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA}
_OTHER_METHODS = {9: "Deflate64", 93: "Zstandard", 95: "xz", 98: "PPMd"}
_MEMBER_HEADER = struct.Struct("<4s22xHH")


@dataclass(frozen=True)
class InZip:
    archive: Store
    member: zipfile.ZipInfo

    @property
    def is_shared(self) -> bool:
        return self.archive.is_shared

    def open(self, end: int | None = None) -> IO[bytes]:
        """Straight at the member, as `ZipFile` would read the list of all of them each time."""
        start = self.member.header_offset
        below = self.archive.open(start + _MEMBER_HEADER.size + self.member.compress_size)
        try:
            below.seek(start)
            mark, *lengths = _MEMBER_HEADER.unpack(below.read(_MEMBER_HEADER.size))
            if mark != b"PK\3\4":
                raise ValueError(mark)
            below.seek(sum(lengths), io.SEEK_CUR)
        except (ValueError, struct.error):
            below.close()
            raise zipfile.BadZipFile("a member is not where the archive says") from None
        return cast(IO[bytes], zipfile.ZipExtFile(cast(Any, below), "r", self.member, None, True))

    def has_changed(self) -> bool:
        return self.archive.has_changed()


def unpack(file: File, depth: int = 0) -> Found:
    """The file itself, with its kind, or the files that are packed inside it."""
    if not file.size and file.name.lower().endswith(_NEVER_EMPTY):
        raise damaged(file.name, ValueError("it has no bytes at all"))
    with plain_faults(file.name), file.stream() as stream:
        kind = signatures.kind_of(stream.read(signatures.HEAD_BYTES))
    if kind in signatures.NOT_READ:
        raise _not_read(file, kind)
    if kind in signatures.STAND_INS:
        raise FileFault(f"{listed([file.name])} is only {kind}. Give the file that it stands for.")
    if depth > MOST_LAYERS or (depth == MOST_LAYERS and kind in PACKINGS):
        raise FileFault(f"{listed([file.name])} is packed too many times. Unpack it first.")
    if kind in PACKINGS:
        return unpack(replace(file, packings=(*file.packings, kind)), depth + 1)
    if kind == "zip":
        with plain_faults(file.name):
            return _unzip(file, depth)
    return Found([replace(file, kind=kind)], [])


def _not_read(file: File, kind: str) -> FileFault:
    packed = "archive" in kind or "compressed" in kind
    remedy = "Unpack it first" if packed else "Export the baskets as CSV, Excel, Parquet or JSON"
    return FileFault(f"{listed([file.name])} is {kind}, a format that is not read here. {remedy}.")


def _unzip(file: File, depth: int) -> Found:
    store = InMemory(file.content()) if file.is_packed else file.store
    with store.open() as stream, zipfile.ZipFile(stream) as archive:
        members = archive.infolist()
    if _WORKBOOK_PARTS.intersection(member.filename for member in members):
        check_unpacked(sum(member.file_size for member in members), file.name)
        return Found([replace(file, kind="excel")], [])
    if kind := next(filter(None, (_DOCUMENTS.get(member.filename) for member in members)), None):
        raise _not_read(file, kind)
    if depth:  # Archives inside it are held in memory.
        check_unpacked(sum(member.file_size for member in members), file.name)
    # Some Windows programs write backslashes.
    named = [(member.filename.replace("\\", "/"), member) for member in members]
    inside = [
        File(name, member.file_size, InZip(store, member), file.partitions, in_archive=True)
        for name, member in named
        if not name.endswith("/")
    ]
    if len({inner.name for inner in inside}) < len(inside):
        raise FileFault(f"{listed([file.name])} holds two files of one name. Unpack it first.")
    _check_readable(members, file.name)
    data, notes = data_among(inside)
    found, held = Found([], notes), 0
    for inner in data:
        unpacked = unpack(inner, depth + 1)
        found.extend(unpacked)
        held += inner.size * any(one.store is not inner.store for one in unpacked.files)
        check_unpacked(held, file.name)
    return found


def _check_readable(members: list[zipfile.ZipInfo], name: str) -> None:
    for member in members:
        if member.flag_bits & 1:
            raise FileFault(f"{listed([name])} is locked with a password. Unpack it first.")
        if member.compress_type not in _METHODS:
            method = _OTHER_METHODS.get(member.compress_type, f"method {member.compress_type}")
            raise FileFault(
                f"{listed([name])} is a zip archive packed with {method}, which is not read. "
                "Unpack it first, as with 7-Zip or Windows Explorer."
            )
