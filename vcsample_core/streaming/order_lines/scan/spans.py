"""Where the used cells of a block of delimited text lie, a column at a time."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from vcsample_core.data.arrays import Codes, Flags, Integers
from vcsample_core.reading.formats import scanner
from vcsample_core.reading.formats.delimited import Delimited
from vcsample_core.reading.formats.scanner import BLANK, COMMENT, CR, LF, QUOTE, Bytes
from vcsample_core.reading.notes import Event
from vcsample_core.runtime.compiled import kernel
from vcsample_core.streaming.byte_masks import MASK_BYTES, between, lowest_bit
from vcsample_core.streaming.order_lines.scan.lines import Unusual


class Spans(NamedTuple):
    """`starts` and `ends` have a line for each column that is not skipped, in order."""

    starts: Codes
    ends: Codes
    filled: Flags
    used_bytes: int
    lines: int
    events: Counter[Event]


def find_spans(
    text: bytes, syntax: Delimited, skipped: Flags, full_rows: bool, final: bool
) -> Spans:
    places, kinds = np.where(skipped, -1, np.cumsum(~skipped) - 1).astype(np.int32), syntax.kinds()
    used, wanted = text.rfind(b"\n") + 1, int(np.count_nonzero(~skipped))
    if syntax.separator != " " and not syntax.brackets and (used == len(text) or not final):
        padded = np.frombuffer(text + bytes(MASK_BYTES), np.uint8)
        starts, ends, count = _even_rows(padded, used, ord(syntax.separator), kinds, places, wanted)
        if count:
            filled = np.ones(count, np.bool_)
            return Spans(starts[:, :count], ends[:, :count], filled, used, count, Counter())
    starts, ends, columns, rows, totals = scanner.cut(
        np.frombuffer(text, np.uint8), kinds, syntax.separator == " ", skipped, final
    )
    count, _, used, lines, blank, comments, folded, open_quote = totals.tolist()
    starts, ends, filled, fits = _by_column(
        starts, ends, columns, rows[:count], places, wanted, full_rows
    )
    if open_quote or not (fits and count):
        raise Unusual
    events = Counter({Event.BLANK_ROW: blank, Event.COMMENT: comments, Event.FOLDED_ROW: folded})
    return Spans(starts, ends, filled, used, lines, events)


@kernel
def _even_rows(
    text: Bytes, size: int, separator: int, kinds: Bytes, places: Codes, wanted: int
) -> tuple[Codes, Codes, int]:
    """Several times faster than `scanner.cut`, since it visits only the cells' ends.

    It finds no row unless every line has all its cells, and quotes only wrap whole cells.
    """
    shape = (wanted, size // len(places) + 1)
    starts, ends = np.empty(shape, np.int32), np.empty(shape, np.int32)
    row = column = start = strays = 0
    for base in range(0, size, MASK_BYTES):
        inside = -1 if size - base >= MASK_BYTES else (1 << (size - base)) - 1
        strays += _bits(_equal(text, base, QUOTE) & inside) + _bits(_equal(text, base, CR) & inside)
        line_ends = _equal(text, base, LF) & inside
        stops = line_ends | (_equal(text, base, separator) & inside)
        while stops:
            stop = base + lowest_bit(stops)
            is_last = column == len(places) - 1
            if (line_ends & stops & -stops != 0) != is_last:
                return starts, ends, 0
            opens = text[np.uint64(start)] == QUOTE
            if column == 0 and kinds[text[start + opens]] & (BLANK | COMMENT):
                return starts, ends, 0
            end = stop - (is_last and text[stop - 1] == CR)
            wrapped = opens and end - start > 1 and text[end - 1] == QUOTE
            strays -= stop - end + 2 * wrapped
            if places[column] >= 0:
                place = np.uint64(places[column]), np.uint64(row)
                starts[place], ends[place] = start, end
            row, column = row + is_last, 0 if is_last else column + 1
            start, stops = stop + 1, stops & (stops - 1)
    return starts, ends, 0 if strays else row


@kernel
def _equal(text: Bytes, base: int, byte: int) -> int:
    return int(between(text, base, np.uint8(byte), np.uint8(byte)))


@kernel
def _bits(mask: int) -> int:
    count = 0
    while mask:
        count, mask = count + 1, mask & (mask - 1)
    return count


@kernel
def _by_column(
    starts: Codes,
    ends: Codes,
    columns: Codes,
    rows: Integers,
    places: Codes,
    wanted: int,
    full_rows: bool,
) -> tuple[Codes, Codes, Flags, bool]:
    """The spans that `scanner.cut` found, which rows are filled, and whether their widths fit."""
    shape = (wanted, len(rows))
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
def inside_quotes(text: Bytes, starts: Codes, ends: Codes) -> tuple[Codes, Codes]:
    first, last = np.empty_like(starts), np.empty_like(ends)
    for row in range(len(starts)):
        start, end = starts[row], ends[row]
        quoted = end - start > 1 and text[start] == QUOTE and text[end - 1] == QUOTE
        first[row], last[row] = start + quoted, end - quoted
    return first, last
