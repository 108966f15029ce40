"""Which of the files in a folder or an archive are data, and what their folders' names say."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import PurePosixPath
from typing import NamedTuple
from urllib.parse import unquote

from vcsample_core.data.errors import DataError
from vcsample_core.data.messages import Note
from vcsample_core.reading.files.delta import LOG_FOLDER, current_files
from vcsample_core.reading.files.file import File
from vcsample_core.reading.notes import count_of, listed

# What Spark, Hadoop, macOS, Windows and Office leave beside data.
_MARKER = re.compile(
    r"_(success|(common_)?metadata|manifest|(committed|started)_\w+)(\.json)?|_spark_metadata"
    r"|.*\.crc|.*_\$folder\$|__macosx|\.ds_store|\._.*|thumbs\.db|desktop\.ini|~\$.*"
)
_NOT_DATA = re.compile(
    r"_?(read[ _-]?me([ _-].*)?|licen[cs]e|changelog)(\..*)?|.*\.(md|pdf|names|png|jpe?g)"
)
_PACKED = re.compile(r"\.(gz|bz2|xz)$")
_WORKING_FOLDERS = {"_temporary", "__pycache__", "_change_data"}
_OTHER_TABLES = {
    "Iceberg": r"(.*/)?metadata/[^/]*\.metadata\.json(\.gz)?",
    "Hudi": r"(.*/)?\.hoodie(/.*)?",
}
_NO_VALUE = "__HIVE_DEFAULT_PARTITION__"


class Found(NamedTuple):
    """Files to read, in order, and notes on those that were passed over."""

    files: list[File]
    notes: list[str]

    def extend(self, other: "Found") -> None:
        self.files.extend(other.files)
        self.notes.extend(other.notes)


def data_among(files: Iterable[File], unopened: Sequence[str] = ()) -> Found:
    """Names are paths below the folder, with slashes. `unopened` are what holds no file to read."""
    listing = sorted(files, key=lambda file: _walking_order(file.name))
    _refuse_other_tables([*(file.name for file in listing), *unopened])
    listing = [
        replace(file, partitions=(*file.partitions, *partitions_in(file.name))) for file in listing
    ]
    listing, notes = _without_deleted(listing)
    passed: dict[str, list[str]] = {"marker": [], "hidden": [], "other": []}
    for name in unopened:
        passed[_reason_to_pass(name) or "other"].append(name)
    kept = []
    for file in listing:
        if reason := _reason_to_pass(file.name):
            passed[reason].append(file.name)
        else:
            kept.append(file)
    return Found(kept, notes + _passed_over(**passed))


def stray_notes(names: Sequence[str]) -> list[str]:
    """Any text can be read as baskets, so a file unlike the others may be no data at all."""
    endings = [PurePosixPath(_PACKED.sub("", name.lower())).suffix for name in names]
    endings = [ending if ending[1:].isalpha() else "" for ending in endings]
    [(usual, _)] = Counter(endings).most_common(1)
    if not (strays := [name for name, one in zip(names, endings, strict=True) if one != usual]):
        return []
    return [
        f"Read files with different endings, among them {listed(strays)}. To leave some out, "
        f"give a wildcard, such as *{usual or '.csv'}."
    ]


def partitions_in(name: str) -> tuple[tuple[str, str], ...]:
    """
    >>> partitions_in("sales/year=2024/town=New%20York/part-0.csv")
    (('year', '2024'), ('town', 'New York'))
    """
    named = (folder.partition("=") for folder in name.split("/")[:-1])
    return tuple(
        (unquote(column), "" if value == _NO_VALUE else unquote(value))
        for column, equals, value in named
        if column and equals
    )


def is_hidden(name: str) -> bool:
    return name.startswith(".") and name not in (".", "..")


def _reason_to_pass(path: str) -> str | None:
    *folders, name = names = path.lower().split("/")
    if any(map(_MARKER.fullmatch, names)):
        return "marker"
    if any(map(is_hidden, names)):
        return "hidden"
    return "other" if _NOT_DATA.fullmatch(name) or _WORKING_FOLDERS.intersection(folders) else None


def _passed_over(marker: list[str], hidden: list[str], other: list[str]) -> list[str]:
    """Hidden names are not spelled out, since a server does not show them to its visitors."""
    notes: list[str] = []
    if other:
        notes.append(f"Passed over {count_of(len(other), 'file')}: {listed(other)}.")
    if hidden:
        notes.append(f"Passed over {count_of(len(hidden), 'hidden name')}, beginning with a dot.")
    if marker:
        count = count_of(len(marker), "system file")
        notes.append(Note(f"Passed over {count}, such as markers and checksums.", routine=True))
    return notes


def _without_deleted(files: list[File]) -> Found:
    """Each Delta table among them, with only the files that its log calls current."""
    notes: list[str] = []
    logged = (f"/{file.name}".rpartition(f"/{LOG_FOLDER}/") for file in files)
    for root in sorted({f"{above}/"[1:] for above, found, _ in logged if found}):
        table = {file.name.removeprefix(root): file for file in files if file.name.startswith(root)}
        current, note = current_files(table)
        files = [file for file in files if not file.name.startswith(root)] + current
        notes.append(note)
    return Found(files, notes)


def _refuse_other_tables(names: list[str]) -> None:
    for kind, pattern in _OTHER_TABLES.items():
        if any(map(re.compile(pattern).fullmatch, names)):
            raise DataError(
                f"This is an Apache {kind} table, whose folder also holds deleted rows. Export "
                "the table as Parquet or CSV, and give that."
            )


def _walking_order(name: str) -> tuple[list[str], str]:
    """A folder's own files come before its folders' files."""
    *folders, last = name.split("/")
    return folders, last
