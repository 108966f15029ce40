"""One file of any format: its recipe, and its parts. Loading and streaming both read these."""

import codecs
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain
from typing import Any

from vcsample_core.data.errors import DataError
from vcsample_core.reading import limits
from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.detect.head import SAMPLE_ROWS, read_head, table_recipe, text_recipe
from vcsample_core.reading.detect.question import NoRows
from vcsample_core.reading.files.faults import plain_faults
from vcsample_core.reading.files.file import File
from vcsample_core.reading.formats import parquet
from vcsample_core.reading.formats.arrow_types import index_names
from vcsample_core.reading.formats.cells import Cells
from vcsample_core.reading.formats.encoding import late_encoding
from vcsample_core.reading.formats.json_text import JsonLines, line_records, records_table
from vcsample_core.reading.formats.tables import arrow_names
from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.whole_files import Sheet, text_document, whole_parts, workbook
from vcsample_core.runtime.progress import Progress, silent

Constants = tuple[tuple[str, str], ...]


@dataclass(frozen=True, eq=False)
class OpenFile:
    file: File
    recipe: Recipe
    cells: Cells | None = field(default=None, repr=False)
    """All of them, for a format that can only be read whole."""
    sheets: tuple[str, ...] = ()
    read_together: tuple[Sheet, ...] = field(default=(), repr=False)
    row_groups: tuple[int, ...] = ()
    """How many rows each group of a Parquet file has."""
    schema: tuple[str, ...] = ()
    """What a Parquet file must share with this one to be read by its recipe."""
    constants: Constants = ()
    """The columns and values, from its folders' names, that follow its own columns."""

    @property
    def can_stream(self) -> bool:
        return self.cells is None and self.recipe.can_be_cut

    def parts(
        self, progress: Progress = silent, unpacked: Callable[[int], None] | None = None
    ) -> Iterator[Part]:
        """`unpacked` is told of each number of bytes by which unpacking has made it grow."""
        count = unpacked or (lambda size: None)

        def watch(block: bytes | memoryview, done: float) -> None:
            count(len(block) * self.file.is_packed)
            progress("Reading", done)

        with self.file.reading():
            if self.cells is not None:
                yield from whole_parts(self.recipe, self.cells, self.read_together)
            elif self.file.kind == "parquet":
                for table, before in self.tables():
                    part = self.recipe.decode_table(table, before + 1)
                    count(2 * max(table.num_rows, len(part.codes)))  # At least so, as text.
                    progress("Reading", (before + table.num_rows) / sum(self.row_groups))
                    yield part
            else:
                with self.file.stream(watch=watch) as stream:
                    yield from self.recipe.decode_stream(stream)

    def tables(self, groups: Sequence[int] | None = None) -> Iterator[tuple[Any, int]]:
        """A Parquet file's batches, from some neighbouring row groups, and the rows before each."""
        import pyarrow as pa

        before = sum(self.row_groups[: groups[0]]) if groups else 0
        share = sum(self.row_groups[: groups[-1] + 1]) / sum(self.row_groups) if groups else 1
        with self.file.seekable(int(share * self.file.size)) as stream:
            batches = parquet.batches(stream, self.file.name, groups)
            if not self.recipe.can_be_cut:
                batches = iter([pa.Table.from_batches(batches)])
            for batch in batches:
                yield with_constants(batch, self.constants), before
                before += batch.num_rows


def open_file(
    file: File,
    options: ReadOptions,
    like: Recipe | None = None,
    progress: Progress = silent,
    thorough: bool = False,
) -> OpenFile:
    """Find the recipe from the file's head or, if `thorough`, by all of its text."""
    with plain_faults(file.name):
        if file.kind == "parquet":
            table = first_table(file)
            recipe = table_recipe(table, options, like)
            return OpenFile(file, recipe, row_groups=_row_groups(file), schema=_schema(table))
        if file.kind == "text":
            with file.stream() as stream:
                head = read_head(stream)
            if of_text := text_recipe(head, file.name, options, like):
                opened = OpenFile(file, of_text)
                return _by_all_text(opened, head, options, like, progress) if thorough else opened
        read_whole = workbook if file.kind == "excel" else text_document
        return OpenFile(
            file, *read_whole(file.content(progress), file.name, options, like, progress)
        )


def open_twin(file: File, lead: OpenFile) -> OpenFile | None:
    """A Parquet file with the columns of the `lead` needs no detection, as later rows need none."""
    values = dict(file.partitions)
    if file.kind != "parquet" or values.keys() != dict(lead.file.partitions).keys():
        return None
    with plain_faults(file.name):
        if _schema(first_table(file)) != lead.schema:
            return None
        constants = tuple((name, values[name]) for name, _ in lead.constants)
        return replace(lead, file=file, row_groups=_row_groups(file), constants=constants)


def first_table(file: File) -> Any:
    with file.seekable(0) as stream:
        first = next(parquet.batches(stream, file.name, most_rows=SAMPLE_ROWS), None)
    if first is None:
        raise NoRows("The Parquet file has no rows. Give at least one basket that holds an item.")
    return first


def with_constants(table: Any, constants: Constants) -> Any:
    import pyarrow as pa

    for name, value in constants:
        table = table.append_column(name, pa.repeat(value, table.num_rows))
    return table


def _row_groups(file: File) -> tuple[int, ...]:
    with file.seekable(0) as stream:
        return tuple(parquet.row_group_sizes(stream, file.name))


def _schema(table: Any) -> tuple[str, ...]:
    return (*map(str, table.schema), *arrow_names(table), *sorted(index_names(table)))


def _by_all_text(
    opened: OpenFile, head: bytes, options: ReadOptions, like: Recipe | None, progress: Progress
) -> OpenFile:
    """Detect again, knowing what the head does not show: a code page, or more JSON fields."""
    file, recipe, notes = opened.file, opened.recipe, list[str]()
    encoding = None
    if recipe.encoding == "utf-8" and not options.encoding:
        with file.stream() as stream:
            encoding, notes = late_encoding(stream, progress)
    if encoding:
        options = replace(options, encoding=encoding)
    if isinstance(recipe.syntax, JsonLines) and recipe.syntax.names:
        late = _lines_with_new_fields(opened, encoding or recipe.encoding, progress)
        head = head[: recipe.skip_bytes] + late + head[recipe.skip_bytes :]
    again = text_recipe(head, file.name, options, like) or recipe
    return OpenFile(file, replace(again, notes=(*again.notes, *notes), raw_rows=recipe.raw_rows))


def _lines_with_new_fields(opened: OpenFile, encoding: str, progress: Progress) -> bytes:
    assert isinstance(opened.recipe.syntax, JsonLines)
    known, found, rest = set(opened.recipe.syntax.names or ()), [], ""
    with opened.file.stream(opened.recipe.skip_bytes) as stream:
        blocks = codecs.iterdecode(iter(partial(stream.read, 2**18), b""), encoding, "replace")
        for block in chain(blocks, "\n"):
            progress("Finding the fields", None)
            *lines, rest = re.split(r"[\r\n]", rest + block)
            rest = rest[: limits.MAX_ROW_BYTES]
            if (fields := _fields(lines)) and fields <= known:
                continue
            for line in lines:
                if new := _fields([line]) - known:
                    known |= new
                    found.append(f"{line}\n")
    return "".join(found).encode(encoding)


def _fields(lines: list[str]) -> set[str]:
    try:
        return set(records_table(line_records(lines)).names or ())
    except DataError:  # Decoding will refuse the line, by its number.
        return set()
