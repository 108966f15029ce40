"""Blocks of text and of Arrow columns, and the recipe that reads them the quick way if it can."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import IO, Any, cast

import numpy as np

from vcsample_core.data.arrays import Codes, Flags
from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.decode.plan import Plan
from vcsample_core.reading.decode.recipe import BLOCK_BYTES, Recipe
from vcsample_core.reading.formats import scanner
from vcsample_core.reading.formats.arrow_types import arrow_columns, plain_array
from vcsample_core.reading.formats.cells import Cells
from vcsample_core.reading.formats.delimited import Delimited, Scan, unquote
from vcsample_core.reading.formats.tables import arrow_cells
from vcsample_core.reading.open_file import OpenFile
from vcsample_core.reading.partitions import WithValues
from vcsample_core.streaming.order_lines import rules
from vcsample_core.streaming.order_lines.scan.keys import Prints, span_prints, text_prints
from vcsample_core.streaming.order_lines.scan.lines import Coded, Lines, QuickReader, Unusual
from vcsample_core.streaming.order_lines.scan.spans import find_spans, inside_quotes


def can_be_quick(recipe: Recipe) -> bool:
    plan = recipe.plan
    known_header = not plan.header or any(plan.header[plan.item or 0 :][:1])
    known_syntax = isinstance(_unwrapped(recipe.syntax)[0], Delimited | None)
    return rules.is_simple(plan) and known_header and known_syntax


def quickened(files: Sequence[OpenFile]) -> list[OpenFile]:
    """The same files. Most of their parts are `Lines`, if that can be done."""
    reader_of = cache(lambda plan, _: QuickReader(plan))  # Files of one kind share their verdicts.

    def quick(recipe: Recipe) -> Recipe:
        reader = reader_of(recipe.plan, recipe.syntax is None)
        syntax = recipe.syntax and _QuickSyntax(recipe.syntax, reader)
        return replace(_QuickRecipe(**vars(recipe), reader=reader), syntax=syntax)

    return [
        replace(one, recipe=quick(one.recipe)) if can_be_quick(one.recipe) else one for one in files
    ]


@dataclass(frozen=True, kw_only=True)
class _QuickRecipe(Recipe):
    reader: QuickReader

    def decode_stream(self, stream: IO[bytes], block_bytes: int = BLOCK_BYTES) -> Iterator[Part]:
        return super().decode_stream(stream, BLOCK_BYTES)

    def decode_table(self, table: Any, first_row: int = 1) -> Any:
        with suppress(Unusual):
            return arrow_lines(dict(enumerate(arrow_columns(table))), self.reader)
        return super().decode_table(table, first_row)

    def decode_cells(self, cells: Cells | Lines) -> Any:
        return cells if isinstance(cells, Lines) else super().decode_cells(cells)


@dataclass(frozen=True)
class _QuickSyntax:
    """In place of the cells of an ordinary block, it gives their `Lines`."""

    syntax: Any
    reader: QuickReader

    def scan(
        self, text: bytes, first_line: int = 1, final: bool = True, skipped: Sequence[int] = ()
    ) -> Any:
        with suppress(Unusual, UnicodeDecodeError):
            block = _TextBlock(text, *_unwrapped(self.syntax), self.reader.plan, final)
            lines = self.reader.lines(block, block.spans.events)
            return Scan(cast(Cells, lines), block.spans.used_bytes, block.spans.lines)
        return self.syntax.scan(text, first_line, final, skipped)


def _unwrapped(syntax: Any) -> tuple[Any, tuple[str, ...]]:
    """A file's own syntax, and the values that its folders' names add to every row."""
    return (syntax.syntax, syntax.values) if isinstance(syntax, WithValues) else (syntax, ())


class _TextBlock:
    def __init__(
        self, text: bytes, syntax: Delimited, values: tuple[str, ...], plan: Plan, final: bool
    ) -> None:
        self._text, self._bytes = text, np.frombuffer(text, np.uint8)
        width = len(plan.names) - len(values)
        self._constants = dict(enumerate(values, width))
        skipped = np.isin(np.arange(width), plan.unused)
        self.spans = find_spans(text, syntax, skipped, plan.full_rows, final)
        self._place, self._filled = np.cumsum(~skipped) - 1, self.spans.filled
        if 0 not in plan.keys and not text.isascii():
            text[: self.spans.used_bytes].decode()  # Not all of the first column is looked at.

    def coded(self, column: int, rows: Flags | None = None) -> Coded:
        if column in self._constants:
            count = len(self._filled) if rows is None else np.count_nonzero(rows)
            return Coded(np.zeros(count, np.int32), [self._constants[column]])
        starts, ends = self._spans(column)
        if rows is not None:
            starts, ends = starts[rows], ends[rows]
        bits, enough = 8, False
        while not enough:
            bits += 4 if bits < 20 else 2
            codes, firsts, enough = scanner.intern(self._bytes, starts, ends, bits)
        spans = zip(starts[firsts].tolist(), ends[firsts].tolist(), strict=True)
        cells = [self._text[start:end].decode() for start, end in spans]
        return Coded(codes, [unquote(cell) if '"' in cell else cell for cell in cells])

    def cell_prints(self, column: int) -> Prints:
        if column in self._constants:
            raise Unusual
        return span_prints(self._bytes, *self._spans(column))[0]

    def prints(self, column: int) -> tuple[Prints, Flags]:
        if column in self._constants:
            return _none_plain(len(self._filled))
        return span_prints(self._bytes, *inside_quotes(self._bytes, *self._spans(column)))

    def may_be_totals(self) -> Flags:
        last = self._bytes[inside_quotes(self._bytes, *self._spans(0))[1] - 1]
        return np.asarray((last < ord("0")) | (last > ord("9")))

    def are_blank(self, rows: Flags) -> int:
        return int(np.count_nonzero(rows & ~self._filled))

    def _spans(self, column: int) -> tuple[Codes, Codes]:
        return self.spans.starts[self._place[column]], self.spans.ends[self._place[column]]


def arrow_lines(columns: Mapping[int, tuple[Any, Any]], reader: QuickReader) -> Lines:
    """From the field and the values of each column that the plan uses."""
    return reader.lines(_ArrowBlock(columns, reader.plan), Counter())


def _none_plain(rows: int) -> tuple[Prints, Flags]:
    return np.zeros((rows, 2), np.uint64), np.zeros(rows, np.bool_)


@dataclass(frozen=True)
class _ArrowBlock:
    columns: Mapping[int, tuple[Any, Any]]
    plan: Plan

    def coded(self, column: int, rows: Flags | None = None) -> Coded:
        import pyarrow as pa

        field, array = self.columns[column]
        array = array if rows is None else array.filter(rows)
        alone = Plan("long", keys=(0,) * (column in self.plan.keys))
        cells = arrow_cells(pa.table([array], schema=pa.schema([field])), alone)
        if cells.lists or cells.unreadable:
            raise Unusual
        codes = np.full(len(array), len(cells.texts), np.int32)
        codes[np.diff(cells.offsets) > 0] = cells.codes
        return Coded(codes, [*cells.texts, ""])

    def cell_prints(self, column: int) -> Prints:
        if self._is_written_plainly(column):
            return self.prints(column)[0]
        cells = self.coded(column)
        return text_prints(cells.texts).take(cells.codes, axis=0)

    def prints(self, column: int) -> tuple[Prints, Flags]:
        import pyarrow as pa

        array = self.columns[column][1]
        if not self._is_written_plainly(column):
            return _none_plain(len(array))
        texts = plain_array(array).cast(pa.string()).fill_null("")
        _, offsets, text = texts.buffers()
        ends = np.frombuffer(offsets, np.int32)[texts.offset :][: len(texts) + 1].copy()
        return span_prints(np.frombuffer(bytes(text or b""), np.uint8), ends[:-1], ends[1:])

    def may_be_totals(self) -> Flags:
        return ~self.prints(0)[1]

    def are_blank(self, rows: Flags) -> int:
        blank = np.ones(np.count_nonzero(rows), np.bool_)
        for column in set(self.columns).difference(self.plan.unused):
            cells = self.coded(column, rows)
            blank &= cells.codes == len(cells.texts) - 1
        return int(np.count_nonzero(blank))

    def _is_written_plainly(self, column: int) -> bool:
        """Whether Arrow's own text for these values is ours."""
        import pyarrow as pa

        field = self.columns[column][0]
        kind = field.type.value_type if pa.types.is_dictionary(field.type) else field.type
        has_meaning = b"ARROW:extension:name" in (field.metadata or {})
        is_text = kind in (pa.string(), pa.large_string())
        return not has_meaning and (is_text or pa.types.is_integer(kind))
