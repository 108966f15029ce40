"""The search on sparse baskets, where an itemset's baskets are a list of rows."""

import numpy as np

from vcsample_core.data.arrays import Codes, Integers
from vcsample_core.mining.bitsets import WIDEST, bitsets_pay, pack, search_bitsets
from vcsample_core.mining.intrinsics import int64, is_spent, unsigned
from vcsample_core.mining.ranked import look_ahead
from vcsample_core.mining.tree import ROOT, Tree, enlarged, put_node
from vcsample_core.runtime.compiled import kernel


@kernel
def tally_items(
    items: Codes,
    offsets: Integers,
    weights: Integers,
    rows: Codes,
    below: int,
    tally: Integers,
    seen: Integers,
) -> int:
    """Count the items before `below`, which all `rows` hold. List them in `seen`; say how many."""
    distinct = 0
    for index in range(len(rows)):
        look_ahead(items, offsets, weights, rows, index)
        position, weight = offsets[unsigned(rows[index])], weights[unsigned(rows[index])]
        while items[unsigned(position)] < below:
            item = unsigned(items[unsigned(position)])
            seen[unsigned(distinct)] = item
            distinct += tally[item] == 0
            tally[item] += weight
            position += 1
    return distinct


@kernel
def search_lists(
    tree: Tree,
    items: Codes,
    offsets: Integers,
    weights: Integers,
    holders: Codes,
    holder_starts: Integers,
    item_counts: Integers,
    first: int,
    step: int,
    min_count: int,
    max_length: int,
    preference: float,
    budget: Integers,
) -> tuple[Tree, int]:
    """Add every itemset whose rarest item is one of `first`, `first + step` and so on.

    Nodes wait on the stack `waiting`, and `lists[ends[i]:ends[i + 1]]` are the rows of number `i`.
    """
    width = len(item_counts)
    tally, seen = np.zeros(width, np.int64), np.zeros(width, np.int64)
    columns, lists = np.zeros(width, np.int32), np.zeros(0, np.int32)
    waiting, ends = np.zeros(0, np.int64), np.zeros(1, np.int64)
    size, height, single = int64(ROOT + 1), 0, first
    while (height or single < width) and not is_spent(budget):
        if size + width > len(tree):
            tree = enlarged(tree, size + width)
        if height:
            height -= 1
            node, rows = waiting[height], lists[ends[height] : ends[height + 1]]
        else:
            node, rows = size, holders[holder_starts[single] : holder_starts[single + 1]]
            put_node(tree, node, int64(ROOT), single, item_counts[single], budget)
            size, single = size + 1, single + step
        below, room = int64(tree[node]["item"]), max_length - tree[node]["length"]
        distinct = tally_items(items, offsets, weights, rows, below, tally, seen)
        members, counts = _take_frequent(tally, seen[:distinct], min_count)
        mean_length = 0.0
        for index in range(len(members)):
            columns[members[index]] = index + 1
            mean_length += counts[index] / tree[node]["count"]
        deeper = room > 1 and len(members) > 1
        threshold = min_count / tree[node]["count"]
        if deeper and bitsets_pay(len(members), len(rows), mean_length, threshold, preference):
            bits, shifts = pack(items, offsets, weights, rows, below, columns, len(members), budget)
            tree, size = search_bitsets(
                tree, size, node, members, counts, bits, shifts,
                int64(0), int64(1), min_count, max_length, budget,
            )  # fmt: skip
        else:
            if deeper:
                if height + len(members) > len(waiting):
                    waiting = enlarged(waiting, height + len(members))
                    ends = enlarged(ends, height + len(members) + 1)
                new_ends = ends[height : height + len(members) + 1]
                lists = _deliver(items, offsets, rows, below, columns, lists, new_ends)
            for index in range(len(members)):
                put_node(tree, size, node, members[index], counts[index], budget)
                if deeper:
                    waiting[height] = size
                    height += 1
                size += 1
        for member in members:
            columns[member] = 0
    return tree, size


@kernel
def _take_frequent(tally: Integers, seen: Integers, min_count: int) -> tuple[Integers, Integers]:
    """The items that reach `min_count`, and their counts. This clears the tally."""
    width = 0
    for item in seen:
        width += tally[item] >= min_count
    members, counts = np.zeros(width, np.int64), np.zeros(width, np.int64)
    taken = 0
    for item in seen:
        if tally[item] >= min_count:
            place = taken
            # Commonest first, which keeps a search by bitsets narrow.
            while width <= WIDEST and place and counts[place - 1] < tally[item]:
                members[place], counts[place] = members[place - 1], counts[place - 1]
                place -= 1
            members[place], counts[place] = item, tally[item]
            taken += 1
        tally[item] = 0
    return members, counts


@kernel
def _deliver(
    items: Codes,
    offsets: Integers,
    rows: Codes,
    below: int,
    columns: Codes,
    lists: Codes,
    ends: Integers,
) -> Codes:
    """Put the rows that hold the item of column `c` in `lists[ends[c - 1]:ends[c]]`."""
    own_rows = np.empty(len(rows), np.int32)  # `rows` may be the part of `lists` that is replaced.
    sizes = np.zeros(len(ends), np.int64)
    for index in range(len(rows)):
        own_rows[index] = rows[index]
        position = offsets[rows[index]]
        while items[position] < below:
            sizes[columns[items[position]]] += 1
            position += 1
    end = ends[0]
    for column in range(1, len(ends)):
        ends[column] = end
        end += sizes[column]
    if end > len(lists):
        lists = enlarged(lists, end)
    for row in own_rows:
        position = offsets[row]
        while items[position] < below:
            column = columns[items[position]]
            if column:
                lists[ends[column]] = row
                ends[column] += 1
            position += 1
    return lists
