"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from vcsample_core.data.errors import DataError, VcsampleError
from vcsample_core.reading import limits
from vcsample_core.reading.files.find import damaged
from vcsample_core.reading.formats.cells import Cells, cells_from_grid
from vcsample_core.reading.formats.tables import text_of
from vcsample_core.reading.notes import listed
from vcsample_core.runtime.progress import Progress

_FEW_ROWS = 20


def sheet_cells(
    content: bytes, name: str, wanted: str | None, progress: Progress
) -> tuple[Cells, str, tuple[str, ...]]:
    """The cells of one sheet, its name, and the names of all the sheets."""
    from python_calamine import CalamineError, CalamineWorkbook

    _check_extent(content, progress)
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = tuple(workbook.sheet_names)
        sheet = (
            workbook.get_sheet_by_name(_find(sheets, wanted)) if wanted else _likeliest(workbook)
        )
        grid = sheet.to_python(skip_empty_area=True)
    except (CalamineError, ValueError, OverflowError) as error:
        raise (error if isinstance(error, VcsampleError) else damaged(name, error)) from None

    def rows() -> Iterator[list[str]]:
        for number, row in enumerate(grid):
            if number % 2000 == 0:
                progress("Reading", number / len(grid))
            yield [text_of(value) for value in row]

    first_line = sheet.start[0] + 1 if sheet.start else 1
    return cells_from_grid(rows(), first_line), sheet.name, sheets


def _find(sheets: tuple[str, ...], wanted: str) -> str:
    for sheet in sheets:
        if sheet.strip().casefold() == wanted.strip().casefold():
            return sheet
    if wanted.isdecimal() and 1 <= int(wanted) <= len(sheets):
        return sheets[int(wanted) - 1]
    raise DataError(
        f"There is no sheet {listed([wanted])}. Set --sheet to one of {listed(sheets, 20)}."
    )


def _likeliest(workbook: Any) -> Any:
    """The first sheet, unless it is a cover note beside a far longer one."""
    best = workbook.get_sheet_by_index(0)
    for name in workbook.sheet_names[1:]:
        if best.height >= _FEW_ROWS:
            break
        sheet = workbook.get_sheet_by_name(name)
        if sheet.height > (3 if best.width == 1 else 10) * best.height or (
            best.width == 1 < sheet.width and sheet.height > best.height
        ):
            best = sheet
    return best


def _check_extent(content: bytes, progress: Progress) -> None:
    """One stray cell far from the rest would make the whole grid take memory."""
    if not content.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for member in archive.namelist():
            if not re.fullmatch(r"xl/worksheets/[^/]+\.xml", member):
                continue
            rows = columns = 0
            with archive.open(member) as stream:
                tail = b""
                while block := stream.read(2**22):
                    progress("Reading", None)
                    found = re.findall(rb' r="([A-Z]{1,3})(\d{1,9})"[^>/]*>', tail + block)
                    tail = block[-100:]
                    rows = max([rows, *(int(row) for _, row in found[-1:])])
                    columns = max([columns, *map(_column_number, {at for at, _ in found})])
            if rows * columns > limits.MAX_SHEET_CELLS:
                raise DataError(
                    f"A sheet spans {rows:,} rows and {columns:,} columns, and the limit is "
                    f"{limits.MAX_SHEET_CELLS:,} cells. Delete stray cells, or save it as CSV."
                )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
