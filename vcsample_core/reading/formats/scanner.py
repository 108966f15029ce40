"""The compiled kernels that cut UTF-8 text into cells and give equal cells one code."""

import numpy as np
from numpy.typing import NDArray

from vcsample_core.data.arrays import Codes, Flags, Integers
from vcsample_core.runtime.compiled import kernel

Bytes = NDArray[np.uint8]

TAB, LF, CR, SPACE, QUOTE = b'\t\n\r "'

# What a byte is to the scanner, as bits.
ENDS_CELL, ENDS_LINE, BLANK, COMMENT, OPENS = 1, 2, 4, 8, 16

# Places in the array of totals that `cut` fills.
ROWS, CELLS, USED, LINES, BLANK_LINES, COMMENT_LINES, FOLDED_ROWS, OPEN_QUOTE = range(8)


@kernel
def cut(
    text: Bytes, kinds: Bytes, collapse: bool, skipped: Flags, final: bool
) -> tuple[Codes, Codes, Codes, Integers, Integers]:
    """Each cell's start, end and column; each row's (end, width, line, filled); the totals.

    With `collapse`, a run of separators is one. Unless the text is `final`, it stops before a
    row whose end is not in sight. It also stops before a row with a quote that never closes.
    """
    size = len(text)
    starts = np.empty(size // 2 + 1, np.int32)
    ends, columns = np.empty_like(starts), np.empty_like(starts)
    line_ends = 0
    for position in range(size):
        line_ends += (text[position] == LF) | (text[position] == CR)
    rows = np.empty((line_ends + 1, 4), np.int64)
    totals = np.zeros(8, np.int64)
    position = 0
    while position < size:
        row_start, count, column, folds = position, totals[CELLS], 0, 0
        comment = kinds[text[position]] & COMMENT
        while comment and position < size and not kinds[text[position]] & ENDS_LINE:
            position += 1
        while not comment:
            start = position
            if position < size and kinds[text[position]] & OPENS:
                position = _enclosed_end(text, kinds, start)
                if position < 0:
                    totals[OPEN_QUOTE] = final or position == -2
                    return starts, ends, columns, rows, totals
                for inside in range(start, position):
                    folds += text[inside] == LF or (text[inside] == CR and text[inside + 1] != LF)
            while position < size and not kinds[text[position]] & ENDS_CELL:
                position += 1
            if position > start and not (column < len(skipped) and skipped[column]):
                starts[count], ends[count], columns[count] = start, position, column
                count += 1
            column += position > start or not collapse
            if position == size or kinds[text[position]] & ENDS_LINE:
                break
            position += 1
        if not final and (position == size or (position == size - 1 and text[position] == CR)):
            break
        while row_start < position and kinds[text[row_start]] & BLANK:
            row_start += 1
        if comment:
            totals[COMMENT_LINES] += 1
        elif row_start == position and (column <= 1 or collapse):
            totals[BLANK_LINES] += 1
        else:
            row = totals[ROWS]
            rows[row, 0], rows[row, 1], rows[row, 2] = count, column, totals[LINES]
            rows[row, 3] = row_start < position
            totals[ROWS], totals[CELLS] = row + 1, count
            totals[FOLDED_ROWS] += folds > 0
        both = position + 1 < size and text[position] == CR and text[position + 1] == LF
        position = min(position + 1 + both, size)
        totals[LINES] += 1 + folds
        totals[USED] = position
    return starts, ends, columns, rows, totals


@kernel
def _enclosed_end(text: Bytes, kinds: Bytes, start: int) -> int:
    """Just past the quote or bracket that closes this cell, or `start` if it is a plain cell.

    -1 if the text ends inside the quotes, and -2 if they run into a later row's cell.
    """
    size, position = len(text), start
    while position < size and text[position] == SPACE and not kinds[SPACE] & ENDS_CELL:
        position += 1
    if position == size or text[position] == SPACE or not kinds[text[position]] & OPENS:
        return start
    if text[position] != QUOTE:
        closer, end = text[position] + (1 if text[position] == ord("(") else 2), start
        while position < size and not kinds[text[position]] & ENDS_LINE:
            position += 1
            if text[position - 1] == closer:
                end = position
        return end
    folded = False
    position += 1
    while position < size:
        if text[position] != QUOTE:
            folded |= text[position] == LF or text[position] == CR
            position += 1
        elif position + 1 < size and text[position + 1] == QUOTE:
            position += 2
        else:
            after = position + 1
            while after < size and text[after] == SPACE and not kinds[SPACE] & ENDS_CELL:
                after += 1
            if after == size or kinds[text[after]] & ENDS_CELL:
                return position + 1
            if folded:
                return -2
            if text[position - 1] != ord("\\"):
                return start
            position += 1
    return -1


@kernel
def intern(text: Bytes, starts: Codes, ends: Codes, bits: int) -> tuple[Codes, Codes, bool]:
    """A code for each cell, the first cell with each code, and whether 2**bits slots sufficed."""
    mask = (1 << bits) - 1
    keys, slots = np.zeros(mask + 1, np.uint64), np.empty(mask + 1, np.int32)
    codes, firsts = np.empty(len(starts), np.int32), np.empty(mask // 2 + 1, np.int32)
    distinct = 0
    for cell in range(len(starts)):
        start, length = starts[cell], ends[cell] - starts[cell]
        key = np.uint64(1)
        if length < 8:  # The key is the bytes themselves, so equal keys are equal cells.
            word, key = np.uint64(0), key << np.uint64(8 * length)
            if start + 8 <= len(text):  # A loop of fixed length compiles to one load.
                for byte in range(8):
                    word |= np.uint64(text[np.uint64(start + byte)]) << np.uint64(8 * byte)
            else:
                for byte in range(length):
                    word |= np.uint64(text[start + byte]) << np.uint64(8 * byte)
            key |= word & (key - np.uint64(1))
        else:
            for position in range(start, start + length):
                key = (key ^ np.uint64(text[position])) * np.uint64(0x100000001B3)
            key |= np.uint64(1 << 63)
        slot = np.int64((key * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(64 - bits))
        while keys[slot]:
            if keys[slot] == key:
                if length < 8:
                    break
                other = firsts[slots[slot]]
                if ends[other] - starts[other] == length:
                    same = 0
                    while same < length and text[start + same] == text[starts[other] + same]:
                        same += 1
                    if same == length:
                        break
            slot = (slot + 1) & mask
        if not keys[slot]:
            if distinct == len(firsts):
                return codes, firsts, False
            keys[slot], slots[slot], firsts[distinct] = key, distinct, cell
            distinct += 1
        codes[cell] = slots[slot]
    return codes, firsts[:distinct], True
