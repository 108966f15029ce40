"""Counting given itemsets, each among the baskets that hold its rarest item: its anchor."""

from dataclasses import replace
from threading import Lock

import numpy as np

from vcsample_core.data.arrays import Codes, Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.rows import Rows
from vcsample_core.mining.bitsets import pack
from vcsample_core.mining.intrinsics import int64, is_spent, unsigned
from vcsample_core.mining.jobs import new_budget, run_jobs
from vcsample_core.mining.projection import ITEM, deliver, project
from vcsample_core.mining.ranked import rank_baskets, take_census, usual
from vcsample_core.mining.vectors import intersect
from vcsample_core.runtime.compiled import compile_ahead, kernel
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
        rows = rank_baskets(replace(census, blocks=[block], brief=True), ranks, len(codes), silent)
        found = count_block(
            rows.items, rows.offsets, rows.weights, rows.holders, rows.starts,
            others, other_offsets, anchor_starts, budget,
        )  # fmt: skip
        with lock:
            np.add(totals, found, out=totals)

    compile_ahead(*KERNELS)
    # Every block goes through all the itemsets, so it should not be much smaller than they are.
    census = take_census(baskets, progress, smallest_block=len(itemsets))
    items, offsets = usual(itemsets.items), usual(itemsets.offsets)
    counts, open_rows, wanted = settle(items, offsets, census.counts, baskets.n)
    if not len(open_rows):
        return counts
    progress(STAGE, 0.0)
    codes, ranks = census.ranking(np.flatnonzero(wanted))
    order, others, other_offsets, anchor_starts = group(
        items, offsets, open_rows, ranks, len(codes)
    )
    totals, lock, budget = np.zeros(len(order), np.int64), Lock(), new_budget()
    brief = census.brief and len(baskets.items) * len(items) <= BRIEF_PRODUCT
    run_jobs(count, census.blocks, budget, STAGE, progress, brief=brief)
    counts[order] = totals * census.unit
    return counts


@kernel
def settle(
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
def group(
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
def count_block(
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
    """A tally of an anchor's rows counts all its pairs, and bitsets count its longer itemsets."""
    width = len(anchor_starts) - 1
    counts = np.zeros(len(other_offsets) - 1, np.int64)
    tally, columns = np.zeros(width, np.int64), np.zeros(width, np.int32)
    for anchor in range(width):
        first, last = anchor_starts[anchor], anchor_starts[anchor + 1]
        rows = holders[holder_starts[anchor] : holder_starts[anchor + 1]]
        if first == last or not len(rows):
            continue
        wanted = other_offsets[first : last + 1]
        spare = _number_columns(others, wanted, columns)
        for start in range(0, len(rows), ROWS_PER_PACK):
            if is_spent(budget):
                return counts
            pairs = project(
                items, offsets, weights, rows[start : start + ROWS_PER_PACK], anchor, tally
            )
            for index in range(first, last):
                if other_offsets[index + 1] - other_offsets[index] == 1:
                    counts[index] += tally[others[other_offsets[index]]]
            for index in range(min(anchor, len(pairs))):
                tally[
                    unsigned(index if anchor <= len(pairs) else pairs[unsigned(index)] & ITEM)
                ] = 0
            if spare:
                lists, starts, _, kept = deliver(pairs, weights, columns, spare)
                bits, shifts = pack(lists, starts, kept, int64(1), budget)
                _count_longer(others, wanted, columns, bits, shifts, spare, counts[first:], budget)
        for item in others[wanted[0] : wanted[-1]]:
            columns[item] = 0
    return counts


@kernel
def _number_columns(others: Codes, offsets: Integers, columns: Codes) -> int:
    """Number, from 1, the items of the rows that have more than one. Say how many there are."""
    count = 0
    for row in range(len(offsets) - 1):
        start, end = offsets[row], offsets[row + 1]
        for position in range(start, end if end - start > 1 else start):
            if not columns[others[position]]:
                count += 1
                columns[others[position]] = count
    return count


@kernel
def _count_longer(
    others: Codes,
    offsets: Integers,
    columns: Codes,
    bits: Integers,
    shifts: Integers,
    spare: int,
    counts: Integers,
    budget: Integers,
) -> None:
    for row in range(len(offsets) - 1):
        if is_spent(budget):
            break
        so_far, count = int64(columns[unsigned(others[unsigned(offsets[row])])] - 1), 0
        for position in range(offsets[row] + 1, offsets[row + 1]):
            column = columns[unsigned(others[unsigned(position)])] - 1
            so_far, count = spare, intersect(bits, so_far, column, spare, shifts)
        counts[row] += count


KERNELS = count_block, group, settle
