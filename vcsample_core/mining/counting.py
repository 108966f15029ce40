"""Counting given itemsets, each among the baskets that hold its rarest item: its anchor."""

from threading import Lock

import numpy as np

from vcsample_core.data.arrays import Codes, Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.rows import Rows
from vcsample_core.mining.bitsets import intersect, pack
from vcsample_core.mining.intrinsics import int64, is_spent
from vcsample_core.mining.jobs import new_budget, run_jobs
from vcsample_core.mining.lists import tally_items
from vcsample_core.mining.ranked import rank_block, take_census, transpose, usual
from vcsample_core.runtime.compiled import kernel
from vcsample_core.runtime.progress import Progress, silent

STAGE = "Counting itemsets"
BRIEF_PRODUCT = 1 << 28  # Of the baskets' entries and the itemsets'.
ROWS_PER_PACK = 8192  # Bitsets this short stay in the cache, and small however many there are.


def count_itemsets(baskets: Baskets, itemsets: Rows, progress: Progress = silent) -> Integers:
    """How many baskets hold each itemset. A code beyond the baskets' labels is in none.

    >>> from vcsample_core.data.rows import rows_from_lists
    >>> baskets = Baskets.from_lists([["a", "b"], ["a"], []])
    >>> count_itemsets(baskets, rows_from_lists([[0], [0, 1], [], [0, 9]])).tolist()
    [2, 1, 3, 0]
    """

    def count(block: Baskets) -> None:
        rows = rank_block(block, ranks, len(codes), census.unit, budget)
        holders, starts = transpose(rows.items, rows.offsets, len(codes), budget)
        found = _count_block(
            rows.items, rows.offsets, rows.weights, holders, starts,
            others, other_offsets, anchor_starts, budget,
        )  # fmt: skip
        with lock:
            np.add(totals, found, out=totals)

    # Every block goes through all the itemsets, so it should not be much smaller than they are.
    census = take_census(baskets, progress, smallest_block=len(itemsets))
    items, offsets = usual(itemsets.items), usual(itemsets.offsets)
    counts, open_rows, wanted = _settle(items, offsets, census.counts, baskets.n)
    if not len(open_rows):
        return counts
    progress(STAGE, 0.0)
    codes, ranks = census.ranking(np.flatnonzero(wanted))
    order, others, other_offsets, anchor_starts = _group(
        items, offsets, open_rows, ranks, len(codes)
    )
    totals, lock, budget = np.zeros(len(order), np.int64), Lock(), new_budget()
    brief = census.brief and len(baskets.items) * len(items) <= BRIEF_PRODUCT
    run_jobs(count, census.blocks, budget, STAGE, progress, brief=brief)
    counts[order] = totals * census.unit
    return counts


@kernel
def _settle(
    items: Codes, offsets: Integers, item_counts: Integers, n: int
) -> tuple[Integers, Integers, Integers]:
    """The counts that single items settle, the itemsets left open, and a mark on their items."""
    counts, open_rows = np.zeros(len(offsets) - 1, np.int64), np.zeros(len(offsets) - 1, np.int64)
    wanted, opened = np.zeros(len(item_counts), np.int64), 0
    for row in range(len(counts)):
        start, end, rarest = offsets[row], offsets[row + 1], n
        for position in range(start, end):
            item = items[position]
            rarest = min(rarest, item_counts[item] if item < len(item_counts) else 0)
        if end - start < 2 or rarest == 0:
            counts[row] = rarest
            continue
        open_rows[opened] = row
        opened += 1
        for position in range(start, end):
            wanted[items[position]] = 1
    return counts, open_rows[:opened], wanted


@kernel
def _group(
    items: Codes, offsets: Integers, rows: Integers, ranks: Codes, width: int
) -> tuple[Integers, Codes, Integers, Integers]:
    """The `rows` in order of anchor, their other ranks as rows, and where each anchor's start."""
    anchors, starts = np.zeros(len(rows), np.int64), np.zeros(width + 2, np.int64)
    for index, row in enumerate(rows):
        for position in range(offsets[row], offsets[row + 1]):
            anchors[index] = max(anchors[index], ranks[items[position]])
        starts[anchors[index] + 2] += 1
    for anchor in range(width):
        starts[anchor + 2] += starts[anchor + 1]
    order = np.zeros(len(rows), np.int64)
    for index, row in enumerate(rows):
        order[starts[anchors[index] + 1]] = row
        starts[anchors[index] + 1] += 1
    others, other_offsets = np.empty(len(items), np.int32), np.zeros(len(rows) + 1, np.int64)
    end = 0
    for anchor in range(width):
        for index in range(starts[anchor], starts[anchor + 1]):
            for position in range(offsets[order[index]], offsets[order[index] + 1]):
                rank = ranks[items[position]]
                others[end] = rank
                end += rank != anchor
            other_offsets[index + 1] = end
    return order, others, other_offsets, starts[:-1]


@kernel
def _count_block(
    items: Codes,
    offsets: Integers,
    weights: Integers,
    holders: Codes,
    holder_starts: Integers,
    others: Codes,
    other_offsets: Integers,
    anchor_starts: Integers,
    budget: Integers,
) -> Integers:
    """One scan of an anchor's rows counts all its pairs, and bitsets count its longer itemsets."""
    width = len(anchor_starts) - 1
    counts = np.zeros(len(other_offsets) - 1, np.int64)
    tally, seen = np.zeros(width, np.int64), np.zeros(width, np.int64)
    columns, longer = np.zeros(width, np.int32), np.empty(len(counts), np.int64)
    for anchor in range(width):
        rows = holders[holder_starts[anchor] : holder_starts[anchor + 1]]
        if anchor_starts[anchor] == anchor_starts[anchor + 1] or not len(rows) or is_spent(budget):
            continue
        distinct = tally_items(items, offsets, weights, rows, anchor, tally, seen)
        longer_count = column_count = int64(0)
        for index in range(anchor_starts[anchor], anchor_starts[anchor + 1]):
            start, end = other_offsets[index], other_offsets[index + 1]
            if end - start == 1:
                counts[index] = tally[others[start]]
                continue
            longer[longer_count] = index
            longer_count += 1
            for position in range(start, end):
                if not columns[others[position]]:
                    column_count += 1
                    columns[others[position]] = column_count
        for first in range(0, len(rows) if longer_count else 0, ROWS_PER_PACK):
            some = rows[first : first + ROWS_PER_PACK]
            spare = column_count
            bits, shifts = pack(items, offsets, weights, some, anchor, columns, spare + 1, budget)
            for index in longer[:longer_count]:
                if is_spent(budget):
                    break
                so_far, count = int64(columns[others[other_offsets[index]]] - 1), 0
                for position in range(other_offsets[index] + 1, other_offsets[index + 1]):
                    count = intersect(bits, so_far, columns[others[position]] - 1, spare, shifts)
                    so_far = spare
                counts[index] += count
        for item in seen[:distinct]:
            tally[item] = 0
        for index in longer[:longer_count]:
            for item in others[other_offsets[index] : other_offsets[index + 1]]:
                columns[item] = 0
    return counts
