"""The look-up from item codes to names."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from vcsample_core.data.errors import DataError
from vcsample_core.data.messages import Setting
from vcsample_core.reading.decode.labels import unnamed_label
from vcsample_core.reading.decode.layouts import FLOAT_END
from vcsample_core.reading.detect.header import MOST_TITLES
from vcsample_core.reading.detect.separators import guess_separator
from vcsample_core.reading.files.archives import unpack
from vcsample_core.reading.files.faults import plain_faults
from vcsample_core.reading.files.file import File
from vcsample_core.reading.formats import json_text, parquet
from vcsample_core.reading.formats.cells import Cells
from vcsample_core.reading.formats.delimited import Delimited
from vcsample_core.reading.formats.encoding import decoded_lines, encoding_notes, find_encoding
from vcsample_core.reading.formats.excel import Workbook
from vcsample_core.reading.formats.tables import arrow_cells, arrow_names
from vcsample_core.reading.notes import listed
from vcsample_core.reading.options import CodeNames, ReadOptions, Upload
from vcsample_core.reading.spelling import clean_label, label_key
from vcsample_core.runtime.progress import silent

Row = list[str]


def with_names(options: ReadOptions) -> ReadOptions:
    """The options with their look-up read, as a `Vocabulary` needs them."""
    if options.names is None:
        return replace(options, code_names=None)
    try:
        notes: list[str] = []
        with plain_faults(str(options.names)):
            rows = [list(map(clean_label, row)) for row in _rows(_file(options.names), notes)]
        names = _names(_pairs(_without_index(rows), options.name_column), options.keep_case)
    except DataError as error:
        raise DataError("In the look-up given as ", Setting("names"), ": ", *error.parts) from None
    return replace(options, code_names=CodeNames(names, tuple(notes)))


def _file(given: str | Upload) -> File:
    if isinstance(given, Upload):
        file = File.of_bytes(given.content, given.name)
    elif "://" in given or "\0" in given:
        raise DataError("It must be a file on this machine. Download it, and give its path.")
    else:
        with Path(given).expanduser().open("rb") as stream:
            file = File.of_pipe(stream, Path(given).name)
    found = unpack(file).files
    if len(found) != 1:
        raise DataError(f"The archive holds {len(found):,} data files. Give just one.")
    return found[0]


def _rows(file: File, notes: list[str]) -> list[Row]:
    """With any header as the first. As a code and its name, a header would do no harm."""
    if file.kind == "parquet":
        with file.seekable() as stream:
            batches = list(parquet.batches(stream, file.name))
        header = [arrow_names(batch) for batch in batches[:1]]
        return header + [row for batch in batches for row in _grid(arrow_cells(batch))]
    content = file.content()
    if file.kind == "excel":
        book = Workbook(content, file.name, silent)
        return _grid(book.table(book.likeliest()).cells)
    encoding, mark = find_encoding(content, None)
    lines = decoded_lines(content[mark:], encoding, final=True)
    notes += encoding_notes(encoding, lines, guessed=True, what="look-up") if not mark else []
    if kind := json_text.json_kind(lines, file.name):
        return _json_rows(lines, kind)
    separator = guess_separator([line.rstrip("\r\n") for line in lines[:2000]] or [""])[0]
    if separator == " " and not any("\t" in line for line in lines):
        return [line.split(maxsplit=1) for line in lines if line.strip()]
    cells = Delimited(separator.replace(" ", "\t")).scan("".join(lines).encode()).cells
    _check_widths(cells)
    return _grid(cells)


def _json_rows(lines: list[str], kind: str) -> list[Row]:
    records = json_text.line_records(lines) if kind == "lines" else None
    records = records or json_text.document_records(lines)[0]
    rows = json_text.are_rows(records, "table")
    cells, names, _ = json_text.records_table(records, None if rows else ())
    grid = [list(names or ())] * (not rows) + _grid(cells)
    is_one_object = len(records) == 1 and not rows  # {"300": "milk", "307": "bread"}
    return list(map(list, zip(*grid, strict=True))) if is_one_object else grid


def _grid(cells: Cells) -> list[Row]:
    return cells.keep_rows(cells.filled).rows(len(cells), 2**62)


def _check_widths(cells: Cells) -> None:
    """A separator inside a name would cut it short, and move the columns after it."""
    width = cells.widths[:2].max(initial=0) if cells.widths[:1].sum() < 2 else cells.widths[0]
    for cell in (cells.columns >= width).nonzero()[0][:1]:
        raise DataError(
            f"Line {cells.line_of(cell):,} has more cells than the {width:,} of the first. Put "
            "quotes around a name that holds the separator."
        )


def _without_index(rows: list[Row]) -> list[Row]:
    saved_by_pandas = rows and len(rows[0]) > 2 and rows[0][0] in ("", "Unnamed: 0")
    return [row[1:] for row in rows] if saved_by_pandas else rows


def _pairs(rows: list[Row], wanted: str | None) -> Iterator[tuple[str, str]]:
    column = 1 if wanted is None else _column(rows, wanted)
    return ((row[0], row[column]) for row in rows if column < len(row) and row[0] and row[column])


def _column(rows: list[Row], wanted: str) -> int:
    for row in rows[: MOST_TITLES + 1]:
        names = list(map(label_key, row))
        if len(set(names) - {""}) < 2:
            continue
        if label_key(wanted) in names:
            return names.index(label_key(wanted))
        if wanted.isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= len(row):
            return int(wanted) - 1
        raise DataError(
            f"There is no column {listed([wanted])}. Set ",
            Setting("name_column"),
            f" to one of {listed(row, 20)}.",
        )
    return 1


def _names(pairs: Iterator[tuple[str, str]], keep_case: bool) -> dict[str, str]:
    names: dict[str, str] = {}
    for code, name in pairs:
        known = names.setdefault(label_key(FLOAT_END.sub("", code), keep_case), name)
        if known != name and label_key(known) != label_key(name):
            raise DataError(
                f"The code {listed([code])} has two names, {listed([known, name])}. Keep one. "
                "The codes must be in the first column."
            )
    if not names:
        raise DataError("There is no name. Give codes in the first column, and names beside them.")
    # Else product 7, if it has no name, would become one item with aisle 7.
    return {name: unnamed_label(name) for name in names.values() if name.isdecimal()} | names
