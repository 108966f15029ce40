"""Rows of item codes in flat arrays: the shape that baskets and itemsets share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from vcsample_core.data.arrays import Codes, Flags, Integers
from vcsample_core.runtime.compiled import kernel

SHORT_ROW = 48


@dataclass(frozen=True, eq=False, repr=False)
class Rows:
    """Row `i` is `items[offsets[i]:offsets[i + 1]]`, in strictly ascending order of code."""

    items: Codes
    offsets: Integers

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @property
    def lengths(self) -> Integers:
        return np.diff(self.offsets)

    def row(self, index: int) -> Codes:
        return self.items[self.offsets[index] : self.offsets[index + 1]]

    def gather(self, chosen: Integers | Flags) -> tuple[Codes, Integers]:
        """The `items` and `offsets` of the rows that an index array or a mask picks."""
        indices = np.flatnonzero(chosen) if chosen.dtype == np.bool_ else chosen.astype(np.int64)
        offsets = offsets_of(self.offsets[indices + 1] - self.offsets[indices])
        return _gather(self.items, self.offsets, indices, offsets), offsets

    def find(self, wanted: "Rows") -> Integers:
        """For each of the `wanted` rows, the index of the first equal row here, or -1."""
        return _find(self.items, self.offsets, wanted.items, wanted.offsets)


NO_ROWS = Rows(np.zeros(0, np.int32), np.zeros(1, np.int64))


def offsets_of(lengths: Integers) -> Integers:
    """Where each row starts, and where the last one ends.

    >>> offsets_of(np.array([2, 0, 3])).tolist()
    [0, 2, 2, 5]
    """
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=offsets[1:])
    return offsets


def tidy_rows(codes: Codes, offsets: Integers) -> Rows:
    """Sort each row, count a repeated code once, and leave out negative codes."""
    return Rows(*_tidy(np.array(codes, np.int32), np.ascontiguousarray(offsets, np.int64)))


def rows_from_lists(rows: Iterable[Sequence[int]]) -> Rows:
    listed = list(rows)
    lengths = np.array([len(row) for row in listed], np.int64)
    return tidy_rows(np.fromiter(chain.from_iterable(listed), np.int32), offsets_of(lengths))


def join_rows(parts: Sequence[Rows]) -> Rows:
    """One part after another. All of them must use the same item codes."""
    lengths = np.concatenate([part.lengths for part in parts])
    return Rows(np.concatenate([part.items for part in parts]), offsets_of(lengths))


@kernel
def _gather(items: Codes, offsets: Integers, indices: Integers, new_offsets: Integers) -> Codes:
    gathered = np.empty(new_offsets[-1], np.int32)
    for row in range(len(indices)):
        shift = offsets[indices[row]] - new_offsets[row]
        for position in range(new_offsets[row], new_offsets[row + 1]):
            gathered[position] = items[position + shift]
    return gathered


@kernel
def _tidy(codes: Codes, offsets: Integers) -> tuple[Codes, Integers]:
    new_offsets = np.zeros(len(offsets), np.int64)
    written = 0
    for row in range(len(offsets) - 1):
        start, end = offsets[row], offsets[row + 1]
        _sort(codes, start, end)
        previous = -1
        for position in range(start, end):
            if codes[position] > previous:
                previous = codes[position]
                codes[written] = previous
                written += 1
        new_offsets[row + 1] = written
    return codes[:written], new_offsets


@kernel
def _sort(codes: Codes, start: int, end: int) -> None:
    """Insertion sort, or Shell sort for a long row. numba's own sort allocates on every call."""
    if end - start <= SHORT_ROW:  # Twice as fast, since no branch depends on the codes.
        for position in range(start + 1, end):
            code = codes[np.uint64(position)]
            for slot in range(start, position):
                other = codes[np.uint64(slot)]
                codes[np.uint64(slot)], code = min(other, code), max(other, code)
            codes[np.uint64(position)] = code
        return
    gap = 1
    while gap * 12 < end - start:
        gap = 3 * gap + 1
    while gap:
        for position in range(start + gap, end):
            code, slot = codes[position], position
            while slot - gap >= start and codes[slot - gap] > code:
                codes[slot] = codes[slot - gap]
                slot -= gap
            codes[slot] = code
        gap //= 3


@kernel
def _find(items: Codes, offsets: Integers, wanted: Codes, wanted_offsets: Integers) -> Integers:
    size = 4
    while size < 2 * len(offsets):
        size *= 2
    table = np.full(size, -1, np.int64)
    for row in range(len(offsets) - 1):
        slot = _slot(table, items, offsets, items, offsets[row], offsets[row + 1])
        if table[slot] < 0:
            table[slot] = row
    found = np.empty(len(wanted_offsets) - 1, np.int64)
    for row in range(len(found)):
        start, end = wanted_offsets[row], wanted_offsets[row + 1]
        found[row] = table[_slot(table, items, offsets, wanted, start, end)]
    return found


@kernel
def _slot(
    table: Integers, items: Codes, offsets: Integers, key: Codes, start: int, end: int
) -> int:
    """The slot of the open-addressed `table` that holds `key[start:end]`, or the free one."""
    mixed = np.uint64(end - start)
    for position in range(start, end):
        mixed = (mixed + np.uint64(key[position] + 1)) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(29)
    slot = int(np.int64(mixed >> np.uint64(1))) & (len(table) - 1)
    while table[slot] >= 0:
        row = table[slot]
        if offsets[row + 1] - offsets[row] == end - start:
            position, shift = start, offsets[row] - start
            while position < end and items[position + shift] == key[position]:
                position += 1
            if position == end:
                break
        slot = (slot + 1) & (len(table) - 1)
    return slot


ROW_KERNELS = _tidy, _find, _gather
