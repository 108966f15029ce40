"""The part of some rows that comes before an item, in one flat array.

Rows are short, so a loop over each would mostly wait for its own end to be mispredicted. A `pair`
holds a row's number in its high half and one of the row's items in its low half.
"""

import numpy as np

from vcsample_core.data.arrays import Codes, Integers
from vcsample_core.mining.intrinsics import int64, prefetch, unsigned
from vcsample_core.mining.vectors import LANES, copy_below
from vcsample_core.runtime.compiled import kernel

HALF = 32
ITEM = (1 << HALF) - 1
AHEAD = 8  # Rows are fetched this many turns early: scattered rows keep a scan waiting.


@kernel
def project(
    items: Codes, offsets: Integers, weights: Integers, rows: Codes, below: int, tally: Integers
) -> Integers:
    """The pairs of the items before `below`, which all `rows` hold. Each is added to `tally`."""
    starts, most = np.zeros(len(rows) + AHEAD, np.int64), 0
    for index in range(len(rows)):
        row = rows[unsigned(index)]
        starts[unsigned(index)] = start = offsets[unsigned(row)]
        most += min(below, offsets[unsigned(row + 1)] - start)
    pairs, size = np.empty(most + LANES, np.int64), 0
    for index in range(len(rows)):
        row, start, copied = int64(rows[unsigned(index)]), starts[unsigned(index)], LANES
        prefetch(items, starts[unsigned(index + AHEAD)])
        prefetch(items, starts[unsigned(index + AHEAD)] + LANES - 1)
        prefetch(weights, row)
        while copied == LANES:
            copied = copy_below(items, start, below, row << HALF, pairs, size)
            start, size = start + LANES, size + copied
    for index in range(size):
        pair = pairs[unsigned(index)]
        tally[unsigned(pair & ITEM)] += weights[unsigned(pair >> HALF)]
    return pairs[:size]


@kernel
def deliver(
    pairs: Integers, weights: Integers, columns: Codes, width: int
) -> tuple[Codes, Integers, Codes, Integers]:
    """Which rows hold each of `width` items, among the rows that hold two or more. Spoils `pairs`.

    An item's list is number `columns[item] - 1`, and 0 there leaves the item out. The answer is the
    lists, where each starts, and the rows and weights that the lists' values index.
    """
    size = 0
    for index in range(len(pairs)):
        pair = pairs[unsigned(index)]
        column = columns[unsigned(pair & ITEM)]
        pairs[unsigned(size)] = pair & ~ITEM | column
        size += column > 0  # A branch here would be mispredicted, and so would those below.
    rows, starts = np.empty(size // 2 + 1, np.int32), np.zeros(width + 2, np.int64)
    taken, kept, follows = 0, 0, False
    for index in range(size):
        pair, following = pairs[unsigned(index)], pairs[unsigned(min(index + 1, size - 1))]
        leads = (following >> HALF == pair >> HALF) & (following != pair)
        rows[unsigned(kept)], pairs[unsigned(taken)] = pair >> HALF, kept << HALF | pair & ITEM
        starts[unsigned((pair & ITEM) + 1)] += leads | follows
        taken, kept, follows = taken + (leads | follows), kept + (follows > leads), leads
    for column in range(1, width + 1):
        starts[unsigned(column + 1)] += starts[unsigned(column)]
    holders, own_weights = np.empty(taken, np.int32), np.empty(kept, np.int64)
    for index in range(taken):
        pair = pairs[unsigned(index)]
        place = starts[unsigned(pair & ITEM)]
        holders[unsigned(place)], starts[unsigned(pair & ITEM)] = pair >> HALF, place + 1
    for index in range(kept):
        own_weights[unsigned(index)] = weights[unsigned(rows[unsigned(index)])]
    return holders, starts[:-1], rows, own_weights
