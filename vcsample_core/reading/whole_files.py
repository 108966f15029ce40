"""The formats that can only be read whole: workbooks and JSON documents."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple, TypeVar

from vcsample_core.data.errors import DataError
from vcsample_core.data.messages import Note, Setting
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.detect.grid import cells_recipe
from vcsample_core.reading.detect.question import NoRows
from vcsample_core.reading.formats.cells import Cells, cells_from_grid
from vcsample_core.reading.formats.encoding import find_encoding
from vcsample_core.reading.formats.excel import sheet_cells
from vcsample_core.reading.formats.json_text import document_records, records_cells
from vcsample_core.reading.formats.tables import text_of
from vcsample_core.reading.notes import listed
from vcsample_core.reading.options import ReadOptions
from vcsample_core.runtime.progress import Progress

Thing = TypeVar("Thing")


class Whole(NamedTuple):
    """`cells` are those below any titles and header."""

    recipe: Recipe
    cells: Cells
    sheets: tuple[str, ...] = ()


def json_document(
    content: bytes, name: str, options: ReadOptions, like: Recipe | None, progress: Progress
) -> Whole:
    encoding, mark = find_encoding(content, options.encoding)
    try:
        text = content[mark:].decode(encoding)
    except UnicodeError as error:
        raise DataError(
            f"This is not {encoding} text: {error}. Set ", Setting("encoding"), "."
        ) from None
    records = _reporting(enumerate(document_records(text), 1), progress)
    names: tuple[str, ...] | None
    if (
        options.layout in ("long", "onehot", "table")
        and text.lstrip("[ \r\n\t")[:1] != "{"
        and (text.lstrip()[:1] == "[")
    ):
        rows = (row if isinstance(row, list | tuple) else [row] for _, row in records)
        cells, names = cells_from_grid([text_of(value) for value in row] for row in rows), None
    else:
        cells, names = records_cells(records)
    recipe = cells_recipe(cells, names, options, like)
    raw_rows = tuple(line[:1000] for line in text[:100_000].splitlines()[:20])
    return _whole(replace(recipe, raw_rows=raw_rows), cells)


def workbook(
    content: bytes, name: str, options: ReadOptions, like: Recipe | None, progress: Progress
) -> Whole:
    cells, sheet, sheets = sheet_cells(content, name, options.sheet, progress)
    others = [other for other in sheets if other != sheet]
    try:
        recipe = cells_recipe(cells, None, options, like)
    except NoRows:
        raise NoRows(
            f"The sheet {listed([sheet])} has no rows of items. ",
            f"Choose among {listed(sheets)} with ",
            Setting("sheet"),
            ".",
        ) from None
    notes = recipe.notes
    if others and not options.sheet:
        read = f"Read the sheet {listed([sheet])}, not {listed(others)}."
        notes += (Note(f"{read} Choose with ", Setting("sheet"), "."),)
    recipe = replace(recipe, options=replace(recipe.options, sheet=sheet), notes=notes)
    return _whole(recipe, cells)._replace(sheets=sheets)


def _whole(recipe: Recipe, cells: Cells) -> Whole:
    return Whole(recipe, cells.keep_rows(cells.lines > recipe.skip_lines))


def _reporting(things: Iterable[Thing], progress: Progress) -> Iterator[Thing]:
    for number, thing in enumerate(things):
        if number % 5000 == 0:
            progress("Reading", None)
        yield thing
