"""Baskets made ready to search: items by rank, unwanted items dropped, equal baskets merged."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from vcsample_core.data.arrays import Codes, Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.rows import offsets_of
from vcsample_core.mining.intrinsics import int64, unsigned
from vcsample_core.mining.jobs import Answer, new_budget, run_jobs
from vcsample_core.mining.vectors import LANES
from vcsample_core.runtime.compiled import kernel
from vcsample_core.runtime.progress import Progress

Value = TypeVar("Value", bound=np.generic)

# Sizes are in entries: an entry is one item of one row.
BRIEF_ENTRIES = 1 << 18
LARGEST_BLOCK = 1 << 21
BLOCKS = 16
STAGE = "Preparing the baskets"


@dataclass(frozen=True, eq=False)
class Census:
    """The baskets in blocks, and each item's count. Every weight is a multiple of `unit`."""

    blocks: list[Baskets]
    counts: Integers
    unit: int
    brief: bool

    def ranking(self, wanted: Integers) -> tuple[Codes, Codes]:
        """The `wanted` codes from the commonest down, and each code's place there, or -1."""
        codes = wanted[np.argsort(-self.counts[wanted], kind="stable")].astype(np.int32)
        ranks = np.full(len(self.counts), -1, np.int32)
        ranks[codes] = np.arange(len(codes), dtype=np.int32)
        return codes, ranks


def take_census(baskets: Baskets, progress: Progress, smallest_block: int = 0) -> Census:
    def count(block: Baskets) -> tuple[Integers, int]:
        return count_items(block.items, block.offsets, block.weights, len(block.labels))

    blocks = _split(baskets, max(smallest_block, BRIEF_ENTRIES, len(baskets.labels)))
    brief = len(baskets.items) <= BRIEF_ENTRIES
    counts, units = zip(
        *run_jobs(count, blocks, new_budget(), STAGE, progress, brief=brief), strict=True
    )
    return Census(blocks, sum(counts[1:], counts[0]), math.gcd(*units) or 1, brief)


@dataclass(frozen=True, eq=False)
class Ranked:
    """Distinct rows of two or more ranks, each ascending, with weights in units.

    The rows that hold rank `r` are `holders[starts[r]:starts[r + 1]]`. Unused room may follow a
    row, so it is read only as far as a rank that it is known to hold. `LANES` follow the last.
    """

    items: Codes
    offsets: Integers
    weights: Integers
    holders: Codes
    starts: Integers


def rank_baskets(census: Census, ranks: Codes, width: int, progress: Progress) -> Ranked:
    """Equal baskets are merged only within a block."""

    def merge(block: int) -> tuple[Integers, Integers, Integers]:
        rows = census.blocks[block]
        return merge_ranked(
            rows.items, rows.offsets, rows.weights, ranks, width, items, places[block]
        )

    def arrange(block: int) -> None:
        arrange_block(items, bounds[block], first_rows[block], cursors[block], holders)

    def on_blocks(work: Callable[[int], Answer]) -> list[Answer]:
        blocks = range(len(census.blocks))
        return run_jobs(work, blocks, new_budget(), STAGE, progress, brief=census.brief)

    places = [0, *accumulate(int(rows.offsets[-1] - rows.offsets[0]) for rows in census.blocks)]
    items = np.empty(places[-1] + LANES, np.int32)  # What is never written takes no memory.
    bounds, weights, sizes = zip(*on_blocks(merge), strict=True)
    first_rows, starts = [0, *accumulate(map(len, weights))], offsets_of(sum(sizes[1:], sizes[0]))
    cursors = list(accumulate(sizes[:-1], initial=starts[:-1]))
    holders = np.empty(starts[-1], np.int32)
    on_blocks(arrange)
    offsets = np.concatenate([*(block[:-1] for block in bounds), bounds[-1][-1:]])
    return Ranked(items, offsets, np.concatenate(weights) // census.unit, holders, starts)


def usual(array: NDArray[Value]) -> NDArray[Value]:
    """Kernels would be compiled again for a strided array."""
    return np.ascontiguousarray(array)


def _split(baskets: Baskets, smallest: int) -> list[Baskets]:
    """Blocks that depend on the data alone, so that every machine gives the same order."""
    items, offsets, weights = usual(baskets.items), usual(baskets.offsets), usual(baskets.weights)
    size = max(min(len(items) // BLOCKS + 1, LARGEST_BLOCK), smallest)
    count = 1 if len(items) <= size else 2 * math.ceil(len(items) / size / 2)  # Even, for balance.
    cuts = offsets.searchsorted([len(items) * cut // count for cut in range(1, count)]).tolist()
    return [
        Baskets(items, offsets[start : end + 1], weights[start:end], baskets.labels)
        for start, end in pairwise([0, *cuts, len(baskets)])
    ]


@kernel
def item_key(item: int) -> int:
    """A row's key is the XOR of its items' keys. That of -1, which is no item, is 0."""
    mixed = (item + 1) * 0x2545F4914F6CDD1D
    mixed = (mixed ^ (mixed >> 31)) * 0x5851F42D4C957F2D
    return mixed ^ (mixed >> 29)


@kernel
def arrange_block(
    items: Codes, offsets: Integers, first_row: int, starts: Integers, holders: Codes
) -> None:
    """List the rows that hold each rank from its `starts` on, then write the rows from the lists.

    That sorts every row, several times faster than comparing items would.
    """
    ends, cursors = np.empty(len(starts), np.int64), np.empty(len(offsets), np.int64)
    for rank in range(len(starts)):
        ends[unsigned(rank)] = starts[unsigned(rank)]
    for row in range(len(offsets) - 1):
        cursors[unsigned(row)] = start = offsets[unsigned(row)]
        for position in range(start, offsets[unsigned(row + 1)]):
            held = unsigned(items[unsigned(position)])
            place = ends[held]
            holders[unsigned(place)], ends[held] = first_row + row, place + 1
    for rank in range(len(starts)):
        for position in range(starts[unsigned(rank)], ends[unsigned(rank)]):
            holder = unsigned(holders[unsigned(position)] - first_row)
            place = cursors[holder]
            items[unsigned(place)], cursors[holder] = rank, place + 1


@kernel
def count_items(
    items: Codes, offsets: Integers, weights: Integers, width: int
) -> tuple[Integers, int]:
    counts = np.zeros(width, np.int64)
    unit = first = 0
    for row in range(len(weights)):
        weight = weights[row]
        # Rows of one weight are counted as one: the end of each would be mispredicted.
        if row + 1 < len(weights) and weights[row + 1] == weight:
            continue
        for position in range(offsets[first], offsets[row + 1]):
            counts[unsigned(items[unsigned(position)])] += weight
        first = row + 1
        while unit != 1 and weight != unit and weight:  # Euclid's algorithm.
            unit, weight = weight, unit % weight
    return counts, unit


@kernel
def merge_ranked(
    items: Codes,
    offsets: Integers,
    weights: Integers,
    ranks: Codes,
    width: int,
    kept: Codes,
    place: int,
) -> tuple[Integers, Integers, Integers]:
    """Write the distinct rows of two or more ranked items to `kept[place:]`, as unsorted ranks.

    The answer is their offsets, their weights, and how many of them hold each of the `width` ranks.
    """
    ends, totals = np.zeros(len(offsets), np.int64), np.zeros(len(weights), np.int64)
    keys, slots = np.zeros(len(weights), np.int64), 4
    while slots < 3 * min(len(weights), (offsets[-1] - offsets[0]) // 2):
        slots *= 2
    table = np.zeros(slots, np.int32)  # Open addressing. It holds a row's number, plus one.
    size, ends[0] = 0, place
    for row in range(len(weights)):
        start = end = ends[size]
        key = 0
        for position in range(offsets[row], offsets[row + 1]):
            rank = ranks[unsigned(items[unsigned(position)])]
            kept[unsigned(end)] = rank
            end += rank >= 0  # A branch here would be mispredicted.
            key ^= item_key(int64(rank))
        if end - start < 2:
            continue
        slot = key & (slots - 1)
        while table[slot]:
            other = table[slot] - 1
            if keys[other] == key and ends[other + 1] - ends[other] == end - start:
                position, shift = start, ends[other] - start
                while position < end and kept[position] == kept[position + shift]:
                    position += 1
                if position == end:
                    break
            slot = (slot + 1) & (slots - 1)
        if not table[slot]:
            table[slot], keys[size], ends[size + 1] = size + 1, key, end
            size += 1
        totals[table[slot] - 1] += weights[row]
    sizes = np.zeros(width, np.int64)
    for position in range(place, ends[size]):
        sizes[unsigned(kept[unsigned(position)])] += 1
    return ends[: size + 1], totals[:size], sizes
