"""Excel and OpenDocument workbooks."""

import io
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np

from vcsample_core.data.errors import DataError, VcsampleError
from vcsample_core.data.messages import Note, Setting
from vcsample_core.reading import limits
from vcsample_core.reading.files.faults import damaged
from vcsample_core.reading.formats.cells import Table, cells_from_grid
from vcsample_core.reading.formats.typed_values import text_of
from vcsample_core.reading.formats.xlsx_survey import SheetSurvey, survey_sheet
from vcsample_core.reading.notes import listed
from vcsample_core.reading.spelling import label_key
from vcsample_core.runtime.progress import Progress

_FEW_ROWS = 20
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_UNSEEN_ERRORS = Note(
    "In this format of workbook, a cell with an error such as #N/A reads as empty, and cannot be "
    "counted. Save it as .xlsx to have them counted."
)


class Workbook:
    """`sheets` are all that hold cells, and `visible` those that are not hidden."""

    def __init__(self, content: bytes, name: str, progress: Progress) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._content, self._name, self._progress = content, name, progress
        with self._reading():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        listing = [one for one in self._book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]
        self.sheets = tuple(one.name for one in listing)
        self.visible = [one.name for one in listing if one.visible == SheetVisibleEnum.Visible]
        self.visible = self.visible or list(self.sheets)
        if not self.sheets:
            raise DataError(f"{listed([name])} has no sheet of cells. Give one that holds baskets.")
        self.table, self._survey = cache(self._table), cache(self._surveyed)

    def find(self, wanted: str) -> str:
        """The sheet that the user means by a name, in any letter case, or by a number."""
        for sheet in self.sheets:
            if sheet.strip().casefold() == wanted.strip().casefold():
                return sheet
        if wanted.isdecimal() and 1 <= int(wanted) <= len(self.sheets):
            return self.sheets[int(wanted) - 1]
        raise DataError(
            f"There is no sheet {listed([wanted])}. Set ",
            Setting("sheet"),
            f" to one of {listed(self.sheets, 20)}.",
        )

    def likeliest(self) -> str:
        """The first visible sheet, unless it is a cover note beside a far longer one."""
        best, *others = self.visible
        for sheet in others:
            rows, width = self._size(best)
            if rows >= _FEW_ROWS:
                break
            other_rows, other_width = self._size(sheet)
            longer_by = 10 if width > 1 else 1 if other_width > 1 else 3
            if other_rows > longer_by * rows:
                best = sheet
        return best

    def commonest(self) -> str:
        """The first of the visible sheets that share a header, or else the likeliest."""
        alike = defaultdict(list)
        for sheet in self.visible:
            if not self.is_stray(sheet) and (headers := self.top_rows(sheet)):
                alike[next((row for row in headers if len(row) > 1), headers[0])].append(sheet)
        rows = {
            sheets[0]: sum(self._size(sheet)[0] for sheet in sheets)
            for sheets in alike.values()
            if len(sheets) > 1
        }
        best = max(rows, key=rows.__getitem__, default="")
        return best if rows.get(best, 0) >= _FEW_ROWS else self.likeliest()

    def top_rows(self, sheet: str) -> list[frozenset[str]]:
        """The labels in each of the rows that could be its header."""
        cells = self.table(sheet).cells
        rows = cells.keep_rows(cells.filled).rows(_FEW_ROWS, 10**6)
        return [frozenset(map(label_key, row)) - {""} for row in rows]

    def is_stray(self, sheet: str) -> bool:
        """Whether it has only a few rows, but too far apart to be read."""
        survey = self._survey(sheet)
        return bool(survey and survey.is_too_large and len(survey.rows) < _FEW_ROWS)

    def _size(self, sheet: str) -> tuple[int, int]:
        """The rows that hold something, and the cells of the usual one."""
        survey = self._survey(sheet)
        if survey and (survey.is_too_large or len(survey.rows) > 100 * _FEW_ROWS):
            return len(survey.rows), 1 if self.is_stray(sheet) else len(survey.columns)
        lengths = np.diff(self.table(sheet).cells.offsets)
        return int(np.count_nonzero(lengths)), int(lengths.max(initial=0))

    def _surveyed(self, sheet: str) -> SheetSurvey | None:
        with self._reading():
            return survey_sheet(self._content, sheet, self._progress)

    def _table(self, name: str) -> Table:
        survey = self._survey(name)
        if survey and survey.is_too_large:
            rows, columns = survey.span
            raise DataError(
                f"The sheet {listed([name])} spans {rows:,} rows and {columns:,} columns, and the "
                f"limit is {limits.MAX_SHEET_CELLS:,} cells. Delete stray cells, or save it as CSV."
            )
        with self._reading():
            sheet = self._book.get_sheet_by_name(name)
            grid = sheet.to_python(skip_empty_area=True)
        top, left = sheet.start or (0, 0)
        for (first, column), (last, _) in sheet.merged_cell_ranges or ():
            _fill_down(grid, first - top, last - top, column - left)

        def texts() -> Iterator[list[str]]:
            for number, row in enumerate(grid):
                if number % 2000 == 0:
                    self._progress("Reading", None)
                yield [text_of(value) for value in row]

        notes = survey.notes if survey else [_UNSEEN_ERRORS] * self._may_hold_errors()
        return Table(cells_from_grid(texts(), top + 1), None, tuple(notes))

    def _may_hold_errors(self) -> bool:
        if b"opendocument" not in self._content[:100]:
            return True
        with self._reading(), zipfile.ZipFile(io.BytesIO(self._content)) as archive:
            return b'value-type="error"' in archive.read("content.xml")

    @contextmanager
    def _reading(self) -> Iterator[None]:
        from python_calamine import CalamineError, PasswordError

        try:
            yield
        except VcsampleError:
            raise
        except OverflowError:
            raise DataError(
                f"{listed([self._name])} has a number that is too large for its format as a time. "
                "Format it as a number, or save the sheet as CSV."
            ) from None
        except (CalamineError, ValueError, SyntaxError, KeyError, zipfile.BadZipFile) as error:
            if isinstance(error, PasswordError) or self._is_encrypted():
                raise DataError(
                    f"{listed([self._name])} is locked with a password. Open it, and save a copy "
                    "without one."
                ) from None
            raise damaged(self._name, error) from None

    def _is_encrypted(self) -> bool:
        return _ENCRYPTED in self._content and not self._content.startswith(b"PK")


def _fill_down(grid: list[list[Any]], first: int, last: int, column: int) -> None:
    """A merged cell is saved in its first row, and shown beside all of them."""
    if 0 <= first < len(grid) and 0 <= column < len(grid[first]):
        for row in grid[first + 1 : last + 1]:
            if any(cell != "" for cell in row):
                row[column] = grid[first][column]
