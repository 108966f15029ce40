"""Itemsets as they are found: a short record of steps, from which `spell` writes them all out.

A step is three numbers: an earlier itemset, an item and a count. It adds that itemset with the
item. A count of `DOUBLE` instead repeats every itemset from that one on, with the item and each
one's own count. Itemsets are numbered in the order in which steps add them.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from vcsample_core.data.arrays import Codes, Integers
from vcsample_core.mining.intrinsics import spend, unsigned
from vcsample_core.mining.jobs import PAID_TOGETHER
from vcsample_core.mining.vectors import LANES, insert
from vcsample_core.runtime.compiled import kernel

Tree = Integers
END, ITEMSETS, ENTRIES = range(3)  # Totals, which stand in the place of a first step.
STEP = 3
EMPTY = -1  # The number of the empty itemset.
DOUBLE = 0


def new_tree() -> Tree:
    tree = np.empty(256 * STEP, np.int64)
    tree[:STEP] = STEP, 0, 0
    return tree


@kernel
def enlarged(array: NDArray[Any], size: int) -> NDArray[Any]:
    """A copy with room for twice `size` values."""
    larger = np.empty(2 * size, array.dtype)
    for index in range(len(array)):
        larger[unsigned(index)] = array[unsigned(index)]
    return larger


@kernel
def add_step(
    tree: Tree, source: int, item: int, count: int, itemsets: int, entries: int, budget: Integers
) -> None:
    """Add a step that makes so many `itemsets`, of so many `entries` in all. There must be room."""
    end, before = tree[END], tree[ITEMSETS]
    tree[unsigned(end)], tree[unsigned(end + 1)], tree[unsigned(end + 2)] = source, item, count
    tree[END], tree[ITEMSETS] = end + STEP, before + itemsets
    tree[ENTRIES] += entries
    owed = ((before + itemsets) & -PAID_TOGETHER) - (before & -PAID_TOGETHER)
    if owed:
        spend(budget, owed)


@kernel
def spell(
    tree: Tree, codes: Codes, unit: int, items: Codes, offsets: Integers, counts: Integers
) -> None:
    """Write each itemset in ascending order of code, from `items[offsets[0]]` on."""
    size, end = 0, offsets[0]
    last_vector = end + tree[ENTRIES] - LANES  # Another thread writes what comes after.
    for step in range(STEP, tree[END], STEP):
        first, count = tree[unsigned(step)], tree[unsigned(step + 2)] * unit
        code = codes[unsigned(tree[unsigned(step + 1)])]
        for source in range(first, size if count == DOUBLE else first + 1):
            start = offsets[unsigned(max(source, 0))]
            length = offsets[unsigned(source + 1)] - start
            if length < LANES and end <= last_vector:
                insert(items, start, length, code, end)
            else:
                carried = code
                for place in range(length):
                    held = items[unsigned(start + place)]
                    items[unsigned(end + place)], carried = min(held, carried), max(held, carried)
                items[unsigned(end + length)] = carried
            counts[unsigned(size)] = counts[unsigned(source)] if count == DOUBLE else count
            size, end = size + 1, end + length + 1
            offsets[unsigned(size)] = end
