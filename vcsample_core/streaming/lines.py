"""Kernels that find and copy the lines of a block of text. They never read an item.

`text` is a buffer with at least `MASK_BYTES` bytes to spare after the `size` that matter.
"""

import numpy as np
from numpy.typing import NDArray

from vcsample_core.data.arrays import Codes, Flags
from vcsample_core.mining.intrinsics import popcount, unsigned
from vcsample_core.runtime.compiled import kernel
from vcsample_core.streaming.byte_masks import MASK_BYTES, between, lowest_bit

Bytes = NDArray[np.uint8]

TAB, LF, CR, SPACE, QUOTE, BACKSLASH, ZERO, NINE, PARENTHESIS = b'\t\n\r "\\09('
BLANK, COMMENT = 1, 2


@kernel
def find_ends(text: Bytes, size: int, breaks: Bytes, runs: bool, ends: Codes, marks: Codes) -> int:
    """Note where each CR or LF is, and how many items may come up to it; count them.

    `breaks` are pairs of bytes: the lowest and highest of a range that may part two items. The
    most items are the runs of other bytes or, without `runs`, the breaks with the line's end.
    """
    found = marks_so_far = 0
    after_break = 1
    for base in range(0, size, MASK_BYTES):
        line_ends = between(text, base, LF, LF) | between(text, base, CR, CR)
        marked = line_ends
        for index in range(len(breaks) // 2):
            low, high = breaks[unsigned(2 * index)], breaks[unsigned(2 * index + 1)]
            marked |= between(text, base, low, high)
        if runs:
            marked, after_break = ~marked & (marked << 1 | after_break), marked >> 63 & 1
        if size - base < MASK_BYTES:
            line_ends &= (1 << size - base) - 1
        slot, found = found, found + popcount(line_ends)
        while True:  # Writing three, needed or not, is cheaper than a branch that goes either way.
            for _ in range(3):
                ends[unsigned(slot)] = base + lowest_bit(line_ends)
                marks[unsigned(slot)] = marks_so_far + popcount(
                    marked & (line_ends ^ line_ends - 1)
                )
                slot, line_ends = slot + 1, line_ends & line_ends - 1
            if not line_ends:
                break
        marks_so_far += popcount(marked)
    return found


@kernel
def keep_baskets(
    text: Bytes, kinds: Bytes, starts: Codes, ends: Codes, marks: Codes
) -> tuple[int, int, int]:
    """Keep the baskets' lines, with the most items of each. Count baskets, blanks and comments."""
    baskets = blanks = comments = start = marks_before = 0
    for line in range(len(ends)):
        end, marks_up_to, first = ends[line], marks[line], start
        if start == end:
            blanks += not (end > 0 and text[end] == LF and text[end - 1] == CR)
        elif kinds[text[unsigned(start)]] & COMMENT:
            comments += 1
        else:
            while first < end and kinds[text[unsigned(first)]] & BLANK:
                first += 1
            slot = unsigned(baskets)
            starts[slot], ends[slot], marks[slot] = start, end, marks_up_to - marks_before
            baskets += first < end
            blanks += first == end
        start, marks_before = end + 1, marks_up_to
    return baskets, blanks, comments


@kernel
def copy_lines(text: Bytes, starts: Codes, ends: Codes, size: int) -> Bytes:
    """The lines, each ended by LF, which come to `size` bytes."""
    copied = np.empty(size, np.uint8)
    written = 0
    for line in range(len(starts)):
        source, target = text[starts[line] : ends[line]], copied[written:]
        for position in range(len(source)):
            target[position] = source[position]
        target[len(source)] = LF
        written += len(source) + 1
    return copied


@kernel
def doubtful_lines(
    text: Bytes, starts: Codes, ends: Codes, separator: int, width: int, heading: Bytes,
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
