"""Opening one file of any format: its recipe, and its parts."""

import io
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from vcsample_core.data.errors import DataError
from vcsample_core.reading import limits
from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.detect.grid import NoRows, cells_recipe
from vcsample_core.reading.detect.head import read_head, table_recipe, text_recipe
from vcsample_core.reading.files.find import File, damaged
from vcsample_core.reading.formats.cells import Cells, cells_from_grid
from vcsample_core.reading.formats.encoding import find_encoding
from vcsample_core.reading.formats.excel import sheet_cells
from vcsample_core.reading.formats.json_text import (
    JsonLines,
    document_records,
    parsed_lines,
    records_cells,
)
from vcsample_core.reading.formats.tables import text_of
from vcsample_core.reading.notes import listed
from vcsample_core.reading.options import ReadOptions
from vcsample_core.runtime.progress import Progress

Thing = TypeVar("Thing")


@dataclass(frozen=True)
class Opened:
    recipe: Recipe
    parts: Iterable[Part]
    sheets: tuple[str, ...] = ()


def open_file(file: File, options: ReadOptions, like: Recipe | None, progress: Progress) -> Opened:
    """`progress` is told the share of this file that is done."""
    return _FORMATS[file.kind](file, options, like, progress)


def _text(file: File, options: ReadOptions, like: Recipe | None, progress: Progress) -> Opened:
    with file.open() as stream:
        head = read_head(stream)
    recipe = text_recipe(head, file.name, options, like)
    if recipe is None or isinstance(recipe.syntax, JsonLines):
        return _json(file, options, like, progress, recipe is not None)

    def parts() -> Iterator[Part]:
        with file.open() as stream:
            for part in recipe.decode_stream(stream):
                progress("Reading", stream.tell() / max(file.size, 1))
                yield part

    return Opened(recipe, parts())


def _json(
    file: File, options: ReadOptions, like: Recipe | None, progress: Progress, lines: bool
) -> Opened:
    """Read whole, since a later record may bring a field that the first ones lack."""
    with file.open() as stream:
        content = stream.read()
    encoding, mark = find_encoding(content, options.encoding)
    try:
        text = content[mark:].decode(encoding)
    except UnicodeError as error:
        raise DataError(f"This is not {encoding} text: {error}. Set --encoding.") from None
    if lines:
        numbered = parsed_lines(io.StringIO(text, newline=None))
    else:
        numbered = enumerate(document_records(text), 1)
    records = _reporting(numbered, progress)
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


def _excel(file: File, options: ReadOptions, like: Recipe | None, progress: Progress) -> Opened:
    with file.open() as stream:
        cells, sheet, sheets = sheet_cells(stream.read(), file.name, options.sheet, progress)
    others = [other for other in sheets if other != sheet]
    try:
        recipe = cells_recipe(cells, None, options, like)
    except NoRows:
        raise NoRows(
            f"The sheet {listed([sheet])} has no rows of items. Choose among {listed(sheets)} "
            "with --sheet."
        ) from None
    notes = recipe.notes
    if others and not options.sheet:
        notes += (f"Read the sheet {listed([sheet])}, not {listed(others)}. Choose with --sheet.",)
    recipe = replace(recipe, options=replace(recipe.options, sheet=sheet), notes=notes)
    return replace(_whole(recipe, cells), sheets=sheets)


def _parquet(file: File, options: ReadOptions, like: Recipe | None, progress: Progress) -> Opened:
    import pyarrow as pa
    import pyarrow.parquet as pq

    def batches() -> Iterator[tuple[Any, int]]:
        with file.open() as stream:
            try:
                parquet = pq.ParquetFile(stream, page_checksum_verification=True)
                size = max(2000, min(2**17, 2**23 // max(len(parquet.schema_arrow), 1)))
                for batch in parquet.iter_batches(size, use_threads=False):
                    batch.validate(full=True)
                    yield batch, parquet.metadata.num_rows
            except (pa.ArrowException, OSError, ValueError) as error:
                raise damaged(file.name, error) from None

    first = next(batches(), None)
    if first is None:
        raise NoRows("The Parquet file has no rows. Give at least one basket that holds an item.")
    recipe = table_recipe(first[0], options, like)

    def parts() -> Iterator[Part]:
        done = cells = 0
        for batch, total in batches():
            part = recipe.decode_table(batch, done + 1)
            done, cells = done + batch.num_rows, cells + len(part.codes)
            if max(done, cells) > limits.MAX_UNPACKED_BYTES // 2:
                raise DataError("The Parquet file is too large to load. Stream it instead.")
            progress("Reading", done / total)
            yield part

    return Opened(recipe, parts())


_FORMATS: dict[str, Callable[[File, ReadOptions, Recipe | None, Progress], Opened]] = {
    "text": _text,
    "excel": _excel,
    "parquet": _parquet,
}


def _whole(recipe: Recipe, cells: Cells) -> Opened:
    return Opened(recipe, [recipe.decode_cells(cells.keep_rows(cells.lines > recipe.skip_lines))])


def _reporting(things: Iterable[Thing], progress: Progress) -> Iterator[Thing]:
    for number, thing in enumerate(things):
        if number % 5000 == 0:
            progress("Reading", None)
        yield thing
