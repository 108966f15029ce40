"""Kernels that find and copy the lines of a block of text. They never read an item.

`text` is whole lines, in a buffer with at least `MASK_BYTES` bytes to spare after them. `firsts`
has a mask for every `MASK_BYTES` of it, of the bytes that begin a basket's line.
"""

import numpy as np
from numpy.typing import NDArray

from vcsample_core.data.arrays import Codes, Flags, Integers
from vcsample_core.mining.intrinsics import popcount, unsigned
from vcsample_core.runtime.compiled import kernel
from vcsample_core.streaming.byte_masks import MASK_BYTES, between, highest_bit, lowest_bit

Bytes = NDArray[np.uint8]

TAB, LF, CR, SPACE, QUOTE, BACKSLASH, PARENTHESIS = b'\t\n\r "\\('
ZERO, NINE, CAPITAL_A, SMALL_Z = b"09Az"
BLANK, COMMENT = 1, 2
SURE_STARTS = frozenset([*range(ZERO, NINE + 1), *range(CAPITAL_A, SMALL_Z + 1)])
"""A line that begins with one of these is taken for a basket, whatever its kind."""


@kernel
def mark_baskets(text: Bytes, size: int, kinds: Bytes, firsts: Integers) -> tuple[int, int, int]:
    """Fill `firsts`, and count the baskets, blank lines and comments in `size` bytes."""
    baskets = blanks = comments = after_cr = 0
    after_end = 1
    for word in range(len(firsts)):
        base = word * MASK_BYTES
        feeds, returns = between(text, base, LF, LF), between(text, base, CR, CR)
        ends = feeds | returns
        starts = (ends << 1 | after_end) & ~(feeds & (returns << 1 | after_cr))
        after_end, after_cr = ends >> 63 & 1, returns >> 63 & 1
        if size - base < MASK_BYTES:
            starts &= (1 << size - base) - 1
        blanks += popcount(starts & ends)
        starts &= ~ends
        sure = between(text, base, ZERO, NINE) | between(text, base, CAPITAL_A, SMALL_Z)
        unsure = starts & ~sure
        while unsure:
            position, bit = base + lowest_bit(unsure), unsure & -unsure
            unsure ^= bit
            if kinds[text[position]] & COMMENT:
                comments, starts = comments + 1, starts ^ bit
                continue
            quoted = False  # A quote that stays open begins a cell, which a later line ends.
            while kinds[text[position]] & BLANK:
                position, quoted = position + 1, quoted != (text[position] == QUOTE)
            if not quoted and (text[position] == LF or text[position] == CR):
                blanks, starts = blanks + 1, starts ^ bit
        firsts[word] = starts
        baskets += popcount(starts)
    return baskets, blanks, comments


@kernel
def locate(firsts: Integers, rows: Integers) -> Codes:
    """Where the baskets with these ascending numbers begin."""
    starts = np.empty(len(rows), np.int32)
    word = before = 0
    for index in range(len(rows)):
        while before + popcount(firsts[unsigned(word)]) <= rows[index]:
            before, word = before + popcount(firsts[unsigned(word)]), word + 1
        mask = firsts[word]
        for _ in range(rows[index] - before):
            mask &= mask - 1
        starts[index] = word * MASK_BYTES + lowest_bit(mask)
    return starts


@kernel
def long_lines(
    text: Bytes, size: int, firsts: Integers, breaks: Bytes, runs: bool, more_than: int
) -> tuple[Codes, Codes]:
    """Where the baskets that may have `more_than` so many items begin, and the most each has.

    `breaks` are pairs of bytes: the lowest and highest of a range that may part two items, as
    tabs and line ends may. The most items are the runs of other bytes, or else all the breaks.
    """
    starts = np.empty(size // (more_than + 1) + 1, np.int32)
    most_items = np.empty_like(starts)
    found, items, start, after_break = 0, 0, -1, 1
    for word in range(len(firsts)):
        base, later = word * MASK_BYTES, firsts[word]
        marked = between(text, base, TAB, CR)
        for index in range(len(breaks) // 2):
            low, high = breaks[unsigned(2 * index)], breaks[unsigned(2 * index + 1)]
            marked |= between(text, base, low, high)
        if runs:
            marked, after_break = ~marked & (marked << 1 | after_break), marked >> 63 & 1
        if size - base < MASK_BYTES:
            marked &= (1 << size - base) - 1
        while items + popcount(marked) > more_than and later:
            own = marked & (later & -later) - 1
            starts[found], most_items[found] = start, items + popcount(own)
            found += start >= 0 and most_items[found] > more_than
            start, items, marked = base + lowest_bit(later), 0, marked ^ own
            later &= later - 1
        # No other line that ends here is long. Arithmetic is quicker than a branch would be.
        last, goes_on = highest_bit(later | 1), int(later == 0)
        items = items * goes_on + popcount(marked & -1 << last)
        start = start * goes_on + (base + last) * (1 - goes_on)
    starts[found], most_items[found] = start, items
    found += start >= 0 and items > more_than
    return starts[:found], most_items[:found]


@kernel
def copy_lines(text: Bytes, size: int, starts: Codes) -> Bytes:
    """The lines that begin at these distinct places, each ended by LF."""
    copied = np.empty(size, np.uint8)
    written = 0
    for start in starts:
        source, target = text[start : _line_end(text, start)], copied[written:]
        for position in range(len(source)):
            target[position] = source[position]
        target[len(source)] = LF
        written += len(source) + 1
    return copied[:written]


@kernel
def _line_end(text: Bytes, start: int) -> int:
    base = np.int64(start)
    while True:
        ends = between(text, base, LF, LF) | between(text, base, CR, CR)
        if ends:
            return int(base + lowest_bit(ends))
        base += MASK_BYTES


@kernel
def holds_any(text: Bytes, wanted: Bytes) -> bool:
    """Three bytes are sought at a time, in a loop that compiles to vector instructions."""
    found, last = False, len(wanted) - 1
    for index in range(0, len(wanted), 3):
        one, two, three = wanted[index], wanted[min(index + 1, last)], wanted[min(index + 2, last)]
        for position in range(len(text)):
            found |= (text[position] == one) | (text[position] == two) | (text[position] == three)
    return found


@kernel
def doubtful_lines(
    text: Bytes, starts: Codes, separator: int, width: int, heading: Bytes, totals: bool
) -> Flags:
    """The lines that only decoding can show to be one sound basket each.

    Such a line may leave a quote open, lack `width` cells (unless that is 0), begin as the
    header's `heading` does, or begin with a word where `totals` would stand in place of an id.
    """
    doubtful = np.zeros(len(starts), np.bool_)
    for index in range(len(starts)):
        line = text[starts[index] : _line_end(text, starts[index])]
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
