"""The search on dense baskets, where an itemset's baskets are the set bits of a row of words."""

import numpy as np

from vcsample_core.data.arrays import Codes, Integers
from vcsample_core.mining.intrinsics import int64, is_spent, popcount, unsigned
from vcsample_core.mining.tree import DOUBLE, END, ENTRIES, ITEMSETS, Tree, add_step, enlarged
from vcsample_core.mining.vectors import WORDS, intersect
from vcsample_core.runtime.compiled import kernel

WIDEST = 1024
THIN = 0.01  # Below this share of its baskets, an itemset leaves most words of a bitset empty.
SHORT = 2048  # Up to this many rows, that does not matter.
DEEPEST = 66  # The search is d levels deep only after it has found about 2^d itemsets.

# What the search keeps to come back to a level: its first slot and its next, the itemset that it
# extends, and how many entries and perfect extensions there were before its last slot was taken.
FIRST, NEXT, PARENT, EARLIER_ENTRIES, EARLIER_PERFECT = range(5)


@kernel
def bitsets_pay(
    width: int, rows: int, mean_length: float, threshold: float, preference: float
) -> bool:
    """Whether intersecting every pair of `width` items beats scanning the pairs in each row.

    Lists shrink as itemsets grow and bitsets do not, so they cost more when the `threshold`, as a
    share of these baskets, is low enough to let the search go on among nearly empty words.
    """
    waste = max(1.0, min(THIN / threshold, rows / SHORT))
    by_bitsets = width * width * (rows / 64 + 8) * waste * waste
    by_lists = rows * mean_length * (mean_length + 4)
    return width <= WIDEST and by_bitsets < preference * by_lists


@kernel
def pack(
    holders: Codes, starts: Integers, weights: Integers, spare: int, budget: Integers
) -> tuple[Integers, Integers]:
    """A bitset for each list `holders[starts[i]:starts[i + 1]]` of rows, and some to `spare`.

    Also the `shifts` that weigh their words. A bit of word `w` stands for `2**shifts[w]` baskets,
    so a row of weight 5 gets one bit of 1 and one of 4.
    """
    cursors, firsts = np.zeros(64, np.int64), np.zeros(len(weights) + 1, np.int64)
    for row in range(len(weights)):
        weight = weights[unsigned(row)]
        firsts[unsigned(row + 1)] = firsts[unsigned(row)] + popcount(weight)
        while weight:
            cursors[unsigned(popcount((weight & -weight) - 1))] += 1
            weight &= weight - 1
    words = 0
    for shift in range(64):
        words, cursors[shift] = words + ((cursors[shift] + 63) >> 6), words << 6
    words = (words + WORDS - 1) & -WORDS
    shifts, places = np.zeros(words, np.int64), np.empty(firsts[len(weights)], np.int64)
    taken = 0
    for weight in weights:
        while weight:
            shift = popcount((weight & -weight) - 1)
            place = cursors[unsigned(shift)]
            places[unsigned(taken)], cursors[unsigned(shift)] = place, place + 1
            shifts[unsigned(place >> 6)] = shift
            taken, weight = taken + 1, weight & (weight - 1)
    bits = np.zeros((len(starts) - 1 + spare) * words, np.int64)
    for column in range(len(starts) - 1):
        for position in range(starts[column], 0 if is_spent(budget) else starts[column + 1]):
            row = holders[unsigned(position)]
            index = firsts[unsigned(row)]
            while index < firsts[unsigned(row + 1)]:
                place = places[unsigned(index)]
                bits[unsigned(column * words + (place >> 6))] |= 1 << (place & 63)
                index += 1
    return bits, shifts


@kernel
def search_bitsets(
    tree: Tree,
    parent: int,
    length: int,
    members: Integers,
    counts: Integers,
    bits: Integers,
    shifts: Integers,
    first: int,
    step: int,
    min_count: int,
    max_length: int,
    budget: Integers,
) -> Tree:
    """Add every itemset that extends `parent`, of `length` items, by `members[first::step]` and by
    earlier members.

    `members`, `counts` and `bits` are a stack of slots, and the extensions of a slot go on top.
    Full arrays are copied before they are written to, so threads can share those passed in.
    """
    width = len(members)
    levels, perfect = np.empty((DEEPEST, 5), np.int64), np.empty(width, np.int64)
    depth = bottom = perfect_count = 0
    slot, top = first, width
    while (depth or slot < top) and not is_spent(budget):
        if tree[END] == len(tree):
            tree = enlarged(tree, len(tree))
        if top + slot - bottom > len(members):
            members, counts = enlarged(members, top), enlarged(counts, top)
            bits = enlarged(bits, top * len(shifts))
        # A loop that can replace an array spends half its time on counting references to it.
        while tree[END] < len(tree) and top + slot - bottom <= len(members):
            level, above = unsigned(depth), unsigned(depth - 1)
            if is_spent(budget) or (slot >= top and not depth):
                break
            if slot < top:
                levels[level, FIRST], levels[level, NEXT] = bottom, slot + (1 if depth else step)
                levels[level, PARENT], levels[level, EARLIER_ENTRIES] = parent, tree[ENTRIES]
                levels[level, EARLIER_PERFECT] = perfect_count
                member, count, depth = members[unsigned(slot)], counts[unsigned(slot)], depth + 1
                add_step(tree, parent, member, count, int64(1), length + depth, budget)
                room, parent, end = max_length - length - depth, tree[ITEMSETS] - 1, top
                for other in range(bottom, slot if room else bottom):
                    shared = intersect(bits, slot, other, end, shifts)
                    member = members[unsigned(other)]
                    # Doubling adds to every itemset below, so none of them may reach the limit.
                    is_perfect = (shared == count) & (room >= slot - bottom)
                    perfect[unsigned(perfect_count)] = member
                    members[unsigned(end)], counts[unsigned(end)] = member, shared
                    perfect_count += is_perfect
                    end += (shared >= min_count) - is_perfect
                bottom, slot, top = top, top, end
            elif perfect_count > levels[above, EARLIER_PERFECT]:
                perfect_count -= 1
                itemsets = tree[ITEMSETS] - parent
                entries = tree[ENTRIES] - levels[above, EARLIER_ENTRIES] + itemsets
                member = perfect[unsigned(perfect_count)]
                add_step(tree, parent, member, int64(DOUBLE), itemsets, entries, budget)
            else:
                bottom, slot, top = levels[above, FIRST], levels[above, NEXT], bottom
                depth, parent = depth - 1, levels[above, PARENT]
    return tree
