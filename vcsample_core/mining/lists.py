"""The search on sparse baskets, where an itemset's baskets are a list of rows."""

import numpy as np

from vcsample_core.data.arrays import Codes, Integers
from vcsample_core.mining.bitsets import DEEPEST, WIDEST, bitsets_pay, pack, search_bitsets
from vcsample_core.mining.intrinsics import int64, is_spent, unsigned
from vcsample_core.mining.projection import ITEM, deliver, project
from vcsample_core.mining.tree import END, ITEMSETS, Tree, add_step, enlarged
from vcsample_core.runtime.compiled import kernel


@kernel
def search_lists(
    tree: Tree,
    parent: int,
    length: int,
    members: Integers,
    counts: Integers,
    holders: Codes,
    starts: Integers,
    first: int,
    step: int,
    min_count: int,
    max_length: int,
    budget: Integers,
    items: Codes,
    offsets: Integers,
    weights: Integers,
    tally: Integers,
    columns: Codes,
    preference: float,
) -> Tree:
    """Add every itemset that extends `parent`, of `length` items, by `members[first::step]` and by
    commoner items.

    The rows of member `i` are `holders[starts[i]:starts[i + 1]]`. `tally` and `columns` have a zero
    for each item, and are left so.
    """
    if length == DEEPEST:  # Its subsets alone are over any limit, and the stack is not endless.
        budget[0] = -1
        return tree
    for slot in range(first, len(members), step):
        if is_spent(budget):
            break
        if tree[END] == len(tree):
            tree = enlarged(tree, len(tree))
        node, below, count = tree[ITEMSETS], members[slot], counts[slot]
        add_step(tree, parent, below, count, int64(1), length + 1, budget)
        if length + 1 == max_length:
            continue
        pairs = project(
            items, offsets, weights, holders[starts[slot] : starts[slot + 1]], below, tally
        )
        found, found_counts = _take_frequent(pairs, below, tally, min_count)
        deeper = length + 2 < max_length and len(found) > 1
        for index in range(len(found)):
            columns[found[index]] = index + 1
        lists, ends, rows, kept = deliver(
            pairs[: len(pairs) * deeper], weights, columns, len(found)
        )
        for member in found:
            columns[member] = 0
        mean_length = len(lists) / (len(kept) + 1)
        if len(kept) and bitsets_pay(
            len(found), len(kept), mean_length, min_count / count, preference
        ):
            bits, shifts = pack(lists, ends, kept, int64(0), budget)
            tree = search_bitsets(
                tree, node, length + 1, found, found_counts, bits, shifts,
                int64(0), int64(1), min_count, max_length, budget,
            )  # fmt: skip
            continue
        for index in range(len(lists)):
            lists[unsigned(index)] = rows[unsigned(lists[unsigned(index)])]
        tree = search_lists(
            tree, node, length + 1, found, found_counts, lists, ends,
            int64(0), int64(1), min_count, max_length if len(kept) else length + 2, budget,
            items, offsets, weights, tally, columns, preference,
        )  # fmt: skip
    return tree


@kernel
def _take_frequent(
    pairs: Integers, below: int, tally: Integers, min_count: int
) -> tuple[Integers, Integers]:
    """The items that reach `min_count`, and their counts. This clears the tally."""
    visits, taken = min(below, len(pairs)), 0
    members, counts = np.empty(visits, np.int64), np.empty(visits, np.int64)
    for index in range(visits):
        item = index if visits == below else pairs[unsigned(index)] & ITEM
        count, tally[unsigned(item)] = tally[unsigned(item)], 0
        if count >= min_count:
            place = taken
            # Commonest first, which keeps a search by bitsets narrow.
            while taken < WIDEST and place and counts[place - 1] < count:
                members[place], counts[place] = members[place - 1], counts[place - 1]
                place -= 1
            members[place], counts[place] = item, count
            taken += 1
    return members[:taken], counts[:taken]
