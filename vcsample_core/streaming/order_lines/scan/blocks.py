"""Blocks of text and of Arrow columns, and the recipe that reads them the quick way if it can."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any, cast

import numpy as np

from vcsample_core.data.arrays import Codes, Flags, Integers
from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.decode.plan import Plan
from vcsample_core.reading.decode.recipe import BLOCK_BYTES, Recipe
from vcsample_core.reading.formats import scanner
from vcsample_core.reading.formats.arrow_types import arrow_columns, plain_array
from vcsample_core.reading.formats.cells import Cells
from vcsample_core.reading.formats.delimited import Delimited, Scan, unquote
from vcsample_core.reading.formats.scanner import QUOTE, Bytes
from vcsample_core.reading.formats.tables import arrow_cells
from vcsample_core.reading.notes import Event
from vcsample_core.runtime.compiled import kernel
from vcsample_core.streaming.order_lines import rules
from vcsample_core.streaming.order_lines.scan.keys import Prints, span_prints
from vcsample_core.streaming.order_lines.scan.lines import Coded, Lines, Unusual, quick_lines


def can_be_quick(recipe: Recipe) -> bool:
    plan = recipe.plan
    known_header = not plan.header or any(plan.header[plan.item or 0 :][:1])
    return rules.is_simple(plan) and known_header and isinstance(recipe.syntax, Delimited | None)


def quickened(recipe: Recipe) -> Recipe:
    """A recipe for the same rows. Most of its parts are `Lines`, if that can be done."""
    if not can_be_quick(recipe):
        return recipe
    syntax = recipe.syntax and _QuickSyntax(cast(Delimited, recipe.syntax), recipe.plan)
    return _QuickRecipe(**vars(recipe) | {"syntax": syntax})


class _QuickRecipe(Recipe):
    def decode_stream(self, stream: IO[bytes], block_bytes: int = BLOCK_BYTES) -> Iterator[Part]:
        return super().decode_stream(stream, BLOCK_BYTES)

    def decode_table(self, table: Any, first_row: int = 1) -> Part:
        with suppress(Unusual):
            return arrow_lines(dict(enumerate(arrow_columns(table))), self.plan)
        return super().decode_table(table, first_row)

    def decode_cells(self, cells: Cells | Lines) -> Part:
        return cells if isinstance(cells, Lines) else super().decode_cells(cells)


@dataclass(frozen=True)
class _QuickSyntax:
    """In place of the cells of an ordinary block, it gives their `Lines`."""

    syntax: Delimited
    plan: Plan

    def scan(
        self, text: bytes, first_line: int = 1, final: bool = True, skipped: Sequence[int] = ()
    ) -> Scan:
        with suppress(Unusual, UnicodeDecodeError):
            block = _TextBlock(text, self.syntax, self.plan, final)
            lines = quick_lines(block, self.plan, block.events)
            return Scan(cast(Cells, lines), block.used, block.lines)
        return self.syntax.scan(text, first_line, final, skipped)


class _TextBlock:
    def __init__(self, text: bytes, syntax: Delimited, plan: Plan, final: bool) -> None:
        self._text, self._bytes = text, np.frombuffer(text, np.uint8)
        skipped = np.zeros(len(plan.names), np.bool_)
        skipped[list(plan.unused)] = True
        starts, ends, columns, rows, totals = scanner.cut(
            self._bytes, syntax.kinds(), syntax.separator == " ", skipped, final
        )
        count, _, self.used, self.lines, blank, comments, folded, open_quote = totals.tolist()
        self.events = Counter({Event.BLANK_ROW: blank, Event.COMMENT: comments})
        self.events[Event.FOLDED_ROW] = folded
        self._place = (np.cumsum(~skipped) - 1).astype(np.int32)
        self._starts, self._ends, self._filled, fits = _by_column(
            starts, ends, columns, rows[:count], self._place, plan.full_rows
        )
        if open_quote or not (fits and count):
            raise Unusual
        if 0 not in plan.keys and not text.isascii():
            text[: self.used].decode()  # Not all of the first column is looked at.

    def coded(self, column: int, rows: Flags | None = None) -> Coded:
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

    def prints(self, column: int) -> tuple[Prints, Flags]:
        return span_prints(self._bytes, *_inside_quotes(self._bytes, *self._spans(column)))

    def may_be_totals(self) -> Flags:
        last = self._bytes[_inside_quotes(self._bytes, *self._spans(0))[1] - 1]
        return cast(Flags, (last < ord("0")) | (last > ord("9")))

    def are_blank(self, rows: Flags) -> int:
        return int(np.count_nonzero(rows & ~self._filled))

    def _spans(self, column: int) -> tuple[Codes, Codes]:
        return self._starts[self._place[column]], self._ends[self._place[column]]


def arrow_lines(columns: Mapping[int, tuple[Any, Any]], plan: Plan) -> Lines:
    """From the field and the values of each column that the plan uses."""
    return quick_lines(_ArrowBlock(columns, plan), plan, Counter())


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

    def prints(self, column: int) -> tuple[Prints, Flags]:
        import pyarrow as pa

        field, array = self.columns[column]
        is_text = field.type in (pa.string(), pa.large_string())
        has_meaning = b"ARROW:extension:name" in (field.metadata or {})
        if has_meaning or not (is_text or pa.types.is_integer(field.type)):
            return np.zeros((len(array), 2), np.uint64), np.zeros(len(array), np.bool_)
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


@kernel
def _by_column(
    starts: Codes, ends: Codes, columns: Codes, rows: Integers, places: Codes, full_rows: bool
) -> tuple[Codes, Codes, Flags, bool]:
    """The spans that `scanner.cut` found, which rows are filled, and whether their widths fit."""
    shape = (places[-1] + 1, len(rows))
    first, last = np.zeros(shape, np.int32), np.zeros(shape, np.int32)
    filled = np.empty(len(rows), np.bool_)
    cell = 0
    for row in range(len(rows)):
        filled[row] = rows[row, 3] > 0
        if full_rows and filled[row] and rows[row, 1] < len(places):
            return first, last, filled, False
        while cell < rows[row, 0]:
            if columns[cell] >= len(places):
                return first, last, filled, False
            if filled[row]:
                place = places[columns[cell]]
                first[place, row], last[place, row] = starts[cell], ends[cell]
            cell += 1
    return first, last, filled, True


@kernel
def _inside_quotes(text: Bytes, starts: Codes, ends: Codes) -> tuple[Codes, Codes]:
    first, last = np.empty_like(starts), np.empty_like(ends)
    for row in range(len(starts)):
        start, end = starts[row], ends[row]
        quoted = end - start > 1 and text[start] == QUOTE and text[end - 1] == QUOTE
        first[row], last[row] = start + quoted, end - quoted
    return first, last
