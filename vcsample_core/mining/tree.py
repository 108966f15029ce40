"""Itemsets as they are found: each node is its parent's itemset with one more item."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from vcsample_core.data.arrays import Codes, Integers
from vcsample_core.mining.intrinsics import spend, unsigned
from vcsample_core.mining.jobs import PAID_TOGETHER
from vcsample_core.runtime.compiled import kernel

Tree = NDArray[np.void]
NODE = np.dtype([("parent", "i8"), ("count", "i8"), ("item", "i4"), ("length", "i4")], align=True)
ROOT = 0


def new_tree() -> Tree:
    """A tree that holds only the `ROOT`, which is the empty itemset."""
    return np.zeros(256, NODE)


@kernel
def enlarged(array: NDArray[Any], size: int) -> NDArray[Any]:
    """A copy with room for twice `size` values."""
    larger = np.empty(2 * size, array.dtype)
    for index in range(len(array)):
        larger[index] = array[index]
    return larger


@kernel
def put_node(tree: Tree, node: int, parent: int, item: int, count: int, budget: Integers) -> None:
    tree[node]["parent"] = parent
    tree[node]["count"] = count
    tree[node]["item"] = item
    tree[node]["length"] = tree[parent]["length"] + 1
    if node % PAID_TOGETHER == 0:
        spend(budget, PAID_TOGETHER)


@kernel
def spell(
    tree: Tree, codes: Codes, items: Codes, start: int, offsets: Integers, counts: Integers
) -> None:
    """Write out every node but the root, from `items[start]` on, in ascending order of code."""
    for node in range(1, len(tree)):
        inherited = tree[node]["length"] - 1
        source = offsets[tree[node]["parent"] - 1] if inherited else 0
        carried = codes[tree[node]["item"]]
        offsets[node - 1] = start
        for position in range(source, source + inherited):
            code = items[unsigned(position)]
            items[unsigned(start)] = min(code, carried)
            carried = max(code, carried)
            start += 1
        items[start] = carried
        start += 1
        counts[node - 1] = tree[node]["count"]
