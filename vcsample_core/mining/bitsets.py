"""The search on dense baskets, where an itemset's baskets are the set bits of a row of words."""

import numpy as np

from vcsample_core.data.arrays import Codes, Integers
from vcsample_core.mining.intrinsics import is_spent, popcount, unsigned
from vcsample_core.mining.ranked import look_ahead
from vcsample_core.mining.tree import Tree, enlarged, put_node
from vcsample_core.runtime.compiled import kernel

WIDEST = 1024
THIN = 0.01  # Below this share of its baskets, an itemset leaves most words of a bitset empty.
SHORT = 2048  # Up to this many rows, that does not matter.
DEEPEST = 66  # The search is d levels deep only after it has found about 2^d itemsets.


@kernel
def bitsets_pay(
    width: int, rows: int, mean_length: float, threshold: float, preference: float
) -> bool:
    """Whether intersecting every pair of `width` items beats scanning the pairs in each row.

    Lists shrink as itemsets grow and bitsets do not, so they cost more when the `threshold`, as a
    share of these baskets, is low enough to let the search go on among nearly empty words.
    """
    by_bitsets = (
        width * width * (rows / 64 + 8) * max(1.0, min(THIN / threshold, rows / SHORT)) ** 2
    )
    by_lists = rows * mean_length * (mean_length + 4)
    return width <= WIDEST and by_bitsets < preference * by_lists


@kernel
def pack(
    items: Codes,
    offsets: Integers,
    weights: Integers,
    rows: Codes,
    below: int,
    columns: Codes,
    width: int,
    budget: Integers,
) -> tuple[Integers, Integers]:
    """The bitsets over `rows` of the items under `below`, and the `shifts` that weigh their words.

    An item's bitset is number `columns[item] - 1`, and 0 there leaves the item out. A bit of word
    `w` stands for `2**shifts[w]` baskets, so a row of weight 5 gets one bit of 1 and one of 4.
    """
    places = np.zeros(64, np.int64)
    for row in rows:
        weight = weights[row]
        while weight:
            places[popcount((weight & -weight) - 1)] += 1
            weight &= weight - 1
    words = 0
    for shift in range(64):
        words += (places[shift] + 63) >> 6
    shifts = np.zeros(words, np.int64)
    word = 0
    for shift in range(64):
        needed, places[shift] = (places[shift] + 63) >> 6, word << 6
        for _ in range(needed):
            shifts[word] = shift
            word += 1
    bits = np.zeros((width + 1) * words, np.int64)
    for index in range(len(rows)):
        look_ahead(items, offsets, weights, rows, index)
        row = rows[index]
        weight = weights[row]
        while weight and not is_spent(budget):
            shift = popcount((weight & -weight) - 1)
            word, bit = places[shift] >> 6, 1 << (places[shift] & 63)
            places[shift] += 1
            weight &= weight - 1
            for position in range(offsets[row], offsets[row + 1]):
                item = items[unsigned(position)]
                if item >= below:
                    break
                bits[unsigned(columns[unsigned(item)] * words + word)] |= bit
    return bits[words:], shifts


@kernel
def intersect(bits: Integers, left: int, right: int, target: int, shifts: Integers) -> int:
    """Set bitset `target` to `left` AND `right`, and count its baskets."""
    words, count = len(shifts), 0
    for word in range(words):
        both = bits[unsigned(left * words + word)] & bits[unsigned(right * words + word)]
        bits[unsigned(target * words + word)] = both
        count += popcount(both) << shifts[word]
    return count


@kernel
def search_bitsets(
    tree: Tree,
    size: int,
    parent: int,
    members: Integers,
    counts: Integers,
    bits: Integers,
    shifts: Integers,
    first: int,
    step: int,
    min_count: int,
    max_length: int,
    budget: Integers,
) -> tuple[Tree, int]:
    """Add every itemset that extends `parent` by `members[first::step]` and by earlier members.

    `members`, `counts` and `bits` are a stack of slots. Each level of the search holds the slots
    `starts[depth]:starts[depth + 1]`, and its extensions go on top. Full arrays are copied before
    they are written to, so threads can share the ones passed in.
    """
    width = len(members)
    starts, cursors = np.zeros(DEEPEST, np.int64), np.zeros(DEEPEST, np.int64)
    nodes, perfect_starts = np.zeros(DEEPEST, np.int64), np.zeros(DEEPEST, np.int64)
    perfect = np.zeros(width, np.int64)
    depth = perfect_count = 0
    starts[1], cursors[0], nodes[0] = width, first, parent
    while depth >= 0 and not is_spent(budget):
        slot, top = cursors[depth], starts[depth + 1]
        if slot >= top:
            while perfect_count > perfect_starts[depth] and not is_spent(budget):
                perfect_count -= 1
                if 2 * size - nodes[depth] > len(tree):
                    tree = enlarged(tree, 2 * size - nodes[depth])
                size = _double(tree, size, nodes[depth], perfect[perfect_count], max_length, budget)
            depth -= 1
            continue
        cursors[depth] += 1 if depth else step
        if size == len(tree):
            tree = enlarged(tree, size)
        put_node(tree, size, nodes[depth], members[slot], counts[slot], budget)
        size += 1
        room = max_length - tree[size - 1]["length"]
        if room == 0 or slot == starts[depth]:
            continue
        needed = top + slot - starts[depth]
        if needed > len(members):
            members, counts = enlarged(members, needed), enlarged(counts, needed)
            bits = enlarged(bits, needed * len(shifts))
        depth += 1
        cursors[depth], nodes[depth], perfect_starts[depth] = top, size - 1, perfect_count
        for other in range(starts[depth - 1], slot):
            count = intersect(bits, slot, other, top, shifts)
            if count == counts[slot] and room > 1:
                perfect[perfect_count] = members[other]
                perfect_count += 1
            elif count >= min_count:
                members[top], counts[top] = members[other], count
                top += 1
        starts[depth + 1] = top
    return tree, size


@kernel
def _double(tree: Tree, size: int, first: int, item: int, max_length: int, budget: Integers) -> int:
    """Repeat the nodes from `first` on with one more item, which all of their baskets hold."""
    for node in range(first, size):
        if tree[node]["length"] < max_length:
            put_node(tree, size, node, item, tree[node]["count"], budget)
            size += 1
    return size
