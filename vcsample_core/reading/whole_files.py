"""The formats that can only be read whole: workbooks, JSON documents and pasted text."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from vcsample_core.data.errors import DataError
from vcsample_core.data.messages import Note, Setting
from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.detect.head import (
    is_table_of_text,
    json_recipe,
    raw_lines,
    read_head,
    table_cells_recipe,
    text_recipe,
)
from vcsample_core.reading.detect.question import NoRows, Question
from vcsample_core.reading.formats import markdown
from vcsample_core.reading.formats.cells import Cells
from vcsample_core.reading.formats.encoding import decoded_lines, encoding_notes, find_encoding
from vcsample_core.reading.formats.excel import Workbook
from vcsample_core.reading.formats.json_text import document_records, json_kind, line_records
from vcsample_core.reading.notes import count_of, listed, settings
from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.spelling import label_key
from vcsample_core.runtime.progress import Progress


class Sheet(NamedTuple):
    name: str
    recipe: Recipe
    cells: Cells


class Whole(NamedTuple):
    """`cells` are those below any titles and header."""

    recipe: Recipe
    cells: Cells
    sheets: tuple[str, ...] = ()
    read_together: tuple[Sheet, ...] = ()
    """The sheets that make one dataset, if there are several. `cells` are then of only one."""


def whole_parts(recipe: Recipe, cells: Cells, read_together: Sequence[Sheet]) -> Iterator[Part]:
    if not read_together:
        yield recipe.decode_cells(cells)
    for name, own, held in read_together:
        own = replace(own, plan=replace(own.plan, ranges=recipe.plan.ranges))
        try:
            yield replace(own.decode_cells(held), begins_sheet=True)
        except DataError as error:
            raise _in_sheet(name, error) from None


def text_document(
    content: bytes, name: str, options: ReadOptions, like: Recipe | None, progress: Progress
) -> Whole:
    """Text for which `text_recipe` gives None."""
    encoding, mark = find_encoding(content, options.encoding)
    lines = decoded_lines(content[mark:], encoding, final=True)
    raw_rows = raw_lines(lines)
    notes = encoding_notes(encoding, lines, guessed=not (mark or options.encoding))
    if markdown.has_fence(lines):
        lines, said = markdown.unfenced(lines)
        notes += said
    progress("Reading", None)
    if is_table_of_text(lines, options):
        table = markdown.drawn_table(lines, options.header is not False)
        recipe = table_cells_recipe(table, options, like, "|")
        cells = table.cells
    elif kind := json_kind(lines, name):
        records, said = document_records(lines) if kind == "document" else (line_records(lines), [])
        progress("Reading", None)
        recipe, cells = json_recipe(records, options, like)
        notes += said
    else:
        recipe, cells = _fenced_rows("".join(lines).encode(), name, options, like)
    resolved = replace(recipe.options, encoding=encoding)
    recipe = replace(recipe, options=resolved, notes=(*recipe.notes, *notes), raw_rows=raw_rows)
    return Whole(recipe, _below_header(recipe, cells))


def _fenced_rows(
    text: bytes, name: str, options: ReadOptions, like: Recipe | None
) -> tuple[Recipe, Cells]:
    fence_and_above = len(text) - len(text := text.lstrip(b"\n"))
    recipe = text_recipe(read_head(io.BytesIO(text)), name, replace(options, encoding=None), like)
    if not (recipe and recipe.syntax):
        raise DataError("A code fence or a drawn table stands among the rows. Remove it.")
    first_line = fence_and_above + recipe.skip_lines + 1
    return recipe, recipe.syntax.scan(text[recipe.skip_bytes :], first_line).cells


def workbook(
    content: bytes, name: str, options: ReadOptions, like: Recipe | None, progress: Progress
) -> Whole:
    book = Workbook(content, name, progress)
    guess = book.commonest if options.all_sheets else book.likeliest
    chosen = book.find(options.sheet) if options.sheet else guess()
    try:
        lead = _sheet(book, chosen, options, like)
    except NoRows:
        raise NoRows(
            f"The sheet {listed([chosen])} has no rows of items. Choose among "
            f"{listed(book.sheets)} with ",
            settings("sheet"),
        ) from None
    if options.all_sheets:
        return _all_sheets(book, lead, options)
    notes = []
    if not options.sheet and (others := [one for one in book.visible if one != chosen]):
        said = f"Read the sheet {listed([chosen])}, not {listed(others)}. Choose with "
        notes.append(Note(said, Setting("sheet"), ", or use ", Setting("all_sheets", True), "."))
    notes += [] if options.sheet else _hidden_notes(book)
    resolved = replace(lead.recipe.options, sheet=chosen)
    recipe = replace(lead.recipe, options=resolved, notes=(*lead.recipe.notes, *notes))
    return Whole(recipe, lead.cells, book.sheets)


def _all_sheets(book: Workbook, lead: Sheet, options: ReadOptions) -> Whole:
    sheets, passed, notes = [], [], list(lead.recipe.notes)
    for name in book.visible:
        try:
            if name == lead.name:
                sheets.append(lead)
            elif not book.is_stray(name) and _has_shape(book, name, lead):
                sheets.append(_sheet(book, name, options, lead.recipe))
                notes += book.table(name).notes
            else:
                passed.append(name)
        except NoRows:
            passed.append(name)
        except DataError as error:
            raise _in_sheet(name, error) from None
    names = listed([sheet.name for sheet in sheets])
    read = f"Read {count_of(len(sheets), 'sheet')} as one dataset: {names}."
    notes.append(Note(read, routine=True))
    if passed:
        notes.append(
            f"Passed over {count_of(len(passed), 'sheet')} with no rows of the same shape as "
            f"{listed([lead.name])}: {listed(passed)}."
        )
    recipe = replace(lead.recipe, notes=(*dict.fromkeys(notes), *_hidden_notes(book)))
    return Whole(recipe, lead.cells, book.sheets, tuple(sheets))


def _has_shape(book: Workbook, name: str, lead: Sheet) -> bool:
    """Whether it has the lead's header or, where there is none, any of its items."""
    plan = lead.recipe.plan
    if not lead.recipe.options.header or plan.transposed:
        theirs = map(label_key, book.table(name).cells.texts)
        return not set(map(label_key, lead.cells.texts)).isdisjoint(theirs)
    ours = set(map(label_key, plan.header or plan.names)) - {""}
    return any(
        row == ours or (plan.layout == "baskets" and len(row) > 1 and (row < ours or ours < row))
        for row in book.top_rows(name)
    )


def _sheet(book: Workbook, name: str, options: ReadOptions, like: Recipe | None) -> Sheet:
    table = book.table(name)
    recipe = table_cells_recipe(table, options, like)
    return Sheet(name, recipe, _below_header(recipe, table.cells))


def _hidden_notes(book: Workbook) -> list[Note]:
    hidden = [sheet for sheet in book.sheets if sheet not in book.visible]
    said = f"Passed over {count_of(len(hidden), 'hidden sheet')}: {listed(hidden)}. Read one with "
    return [Note(said, Setting("sheet"), ".")] if hidden else []


def _in_sheet(name: str, error: DataError) -> DataError:
    if isinstance(error, Question):
        return error
    return DataError(f"In the sheet {listed([name])}: ", *error.parts)


def _below_header(recipe: Recipe, cells: Cells) -> Cells:
    return cells.keep_rows(cells.lines > recipe.skip_lines)
