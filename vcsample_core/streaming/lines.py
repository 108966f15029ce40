"""Kernels that find and copy the lines of a block of text. They never read an item.

`text` is a buffer with at least `MASK_BYTES` bytes to spare after the `size` that matter.
"""

import numpy as np
from numpy.typing import NDArray

from vcsample_core.data.arrays import Flags, Integers
from vcsample_core.mining.intrinsics import popcount
from vcsample_core.runtime.compiled import kernel
from vcsample_core.streaming.byte_masks import MASK_BYTES, between, lowest_bit

Bytes = NDArray[np.uint8]

TAB, LF, CR, SPACE, QUOTE, BACKSLASH, ZERO, NINE, PARENTHESIS = b'\t\n\r "\\09('
BLANK, COMMENT = 1, 2


@kernel
def find_lines(
    text: Bytes, size: int, kinds: Bytes, breaks: Bytes, runs: bool, found: Integers
) -> tuple[int, int, int]:
    """Fill `found` with each basket's (start, end, most items); count baskets, blanks, comments.

    `breaks` are the (low, high) ranges of the bytes that may part two items. The most items are
    the runs of other bytes or, without `runs`, the breaks with the line's end.
    """
    baskets = blanks = comments = start = marks = marks_at_start = 0
    after_break = 1
    for base in range(0, size, MASK_BYTES):
        line_ends = between(text, base, LF, LF) | between(text, base, CR, CR)
        marked = line_ends
        for index in range(len(breaks)):
            marked |= between(text, base, breaks[index, 0], breaks[index, 1])
        if runs:
            marked, after_break = ~marked & (marked << 1 | after_break), marked >> 63 & 1
        if size - base < MASK_BYTES:
            line_ends &= (1 << size - base) - 1
        while line_ends:
            up_to_end = line_ends ^ (line_ends - 1)
            end, marks_at_end = base + lowest_bit(line_ends), marks + popcount(marked & up_to_end)
            line_ends &= line_ends - 1
            first = start
            if start == end:
                blanks += not (end > 0 and text[end] == LF and text[end - 1] == CR)
            elif kinds[text[start]] & COMMENT:
                comments += 1
            else:
                while first < end and kinds[text[first]] & BLANK:
                    first += 1
                found[0, baskets], found[1, baskets] = start, end
                found[2, baskets] = marks_at_end - marks_at_start
                baskets += first < end
                blanks += first == end
            start, marks_at_start = end + 1, marks_at_end
        marks += popcount(marked)
    return baskets, blanks, comments


@kernel
def copy_lines(text: Bytes, starts: Integers, ends: Integers) -> Bytes:
    copied = np.empty((ends - starts).sum() + len(starts), np.uint8)
    written = 0
    for line in range(len(starts)):
        source, target = text[starts[line] : ends[line]], copied[written:]
        for position in range(len(source)):
            target[position] = source[position]
        target[len(source)] = LF
        written += len(source) + 1
    return copied


@kernel
def holds_any(text: Bytes, size: int, ranges: Bytes) -> bool:
    """Whether any byte lies in one of the (low, high) `ranges`."""
    for index in range(len(ranges)):
        low, high, seen = ranges[index, 0], ranges[index, 1], 0
        for base in range(0, size - size % MASK_BYTES, MASK_BYTES):
            seen |= between(text, base, low, high)
        if (
            seen
            or between(text, size - size % MASK_BYTES, low, high) & (1 << size % MASK_BYTES) - 1
        ):
            return True
    return False


@kernel
def checksum(text: Bytes) -> int:
    """The sum of the bytes, which is the same however the text is cut into blocks."""
    total = 0
    for start in range(0, len(text), 256):
        some, subtotal = text[start : start + 256], np.uint16(0)  # Narrow sums fill wide vectors.
        for position in range(len(some)):
            subtotal = np.uint16(subtotal + some[position])
        total += int(subtotal)
    return total


@kernel
def doubtful_lines(
    text: Bytes, starts: Integers, ends: Integers, separator: int, width: int, heading: Bytes,
    totals: bool,
) -> Flags:  # fmt: skip
    """The lines that only decoding can show to be one sound basket each.

    Such a line may leave a quote open, lack `width` cells (unless that is 0), begin as the
    header's `heading` does, or begin with a word where `totals` would stand in place of an id.
    """
    doubtful = np.zeros(len(starts), np.bool_)
    for index in range(len(starts)):
        line = text[starts[index] : ends[index]]
        cells, quoted, last_quote, first_cell = 1, False, -1, len(line)
        for position in range(len(line)):
            if line[position] == QUOTE:
                quoted, last_quote = not quoted, position
            elif line[position] == separator and not quoted:
                cells, first_cell = cells + 1, min(first_cell, position)
        before_quote = line[last_quote - 1] if last_quote > 0 else SPACE
        may_open = before_quote == separator or before_quote in (TAB, SPACE, QUOTE, BACKSLASH)
        doubtful[index] = (
            quoted
            or (last_quote >= 0 and may_open)
            or (width > 0 and cells != width)
            or (len(heading) > 0 and _may_begin_with(line, heading))
            or (totals and not _is_numbered(line[:first_cell]))
        )
    return doubtful


@kernel
def _may_begin_with(line: Bytes, heading: Bytes) -> bool:
    """In any letter case, and after any spaces or quotes. Beyond ASCII, anything may match."""
    matched = 0
    for byte in line:
        if matched == len(heading) or byte >= 128 or heading[matched] >= 128:
            return True
        if byte | 32 == heading[matched] | 32:
            matched += 1
        elif byte not in (TAB, SPACE, QUOTE):
            return False
    return matched == len(heading)


@kernel
def _is_numbered(cell: Bytes) -> bool:
    numbered = False
    for byte in cell:
        if byte == PARENTHESIS:
            return False
        numbered |= ZERO <= byte <= NINE
    return numbered
