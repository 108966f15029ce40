"""Baskets made ready to search: items by rank, unwanted items dropped, equal baskets merged."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from vcsample_core.data.arrays import Codes, Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.rows import join_rows
from vcsample_core.mining.intrinsics import int64, is_spent, prefetch, unsigned
from vcsample_core.mining.jobs import new_budget, run_jobs
from vcsample_core.runtime.compiled import kernel
from vcsample_core.runtime.progress import Progress

Value = TypeVar("Value", bound=np.generic)

# Sizes are in entries: an entry is one item of one row.
BRIEF_ENTRIES = 1 << 17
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
        return _count_items(block.items, block.offsets, block.weights, len(block.labels))

    blocks = _split(baskets, max(smallest_block, BRIEF_ENTRIES, len(baskets.labels)))
    brief = len(baskets.items) <= BRIEF_ENTRIES
    counts, units = zip(
        *run_jobs(count, blocks, new_budget(), STAGE, progress, brief=brief), strict=True
    )
    return Census(blocks, sum(counts[1:], counts[0]), math.gcd(*units) or 1, brief)


def rank_block(block: Baskets, ranks: Codes, width: int, unit: int, budget: Integers) -> Baskets:
    """The block's distinct rows of two or more ranks, each ascending, with weights in `unit`s."""
    items, offsets, weights = _merge_ranked(block.items, block.offsets, block.weights, ranks)
    # Transposing twice sorts every row, several times faster than comparing items would.
    holders, starts = transpose(items, offsets, width, budget)
    return Baskets(*transpose(holders, starts, len(weights), budget), weights // unit, ())


def rank_baskets(census: Census, ranks: Codes, width: int, progress: Progress) -> Baskets:
    def rank(block: Baskets) -> Baskets:
        return rank_block(block, ranks, width, census.unit, budget)

    budget = new_budget()
    blocks = run_jobs(rank, census.blocks, budget, STAGE, progress, brief=census.brief)
    if len(blocks) == 1:
        return blocks[0]
    rows = join_rows(blocks)
    weights = np.concatenate([block.weights for block in blocks])
    return Baskets(rows.items, rows.offsets, weights, ())


def usual(array: NDArray[Value]) -> NDArray[Value]:
    """A read-only or strided array is a new type to numba, which would compile everything again."""
    return array if array.flags.carray else array.copy()


def _split(baskets: Baskets, smallest: int) -> list[Baskets]:
    """Blocks that depend on the data alone, so that every machine gives the same order."""
    items, offsets, weights = usual(baskets.items), usual(baskets.offsets), usual(baskets.weights)
    size = max(min(len(items) // BLOCKS + 1, LARGEST_BLOCK), smallest)
    cuts = offsets.searchsorted(np.arange(size, len(items), size)).tolist()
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
def look_ahead(items: Codes, offsets: Integers, weights: Integers, rows: Codes, index: int) -> None:
    """Fetch the rows that follow `rows[index]`: scattered rows keep a scan waiting."""
    last = len(rows) - 1
    far, near = rows[unsigned(min(index + 16, last))], rows[unsigned(min(index + 8, last))]
    prefetch(offsets, far)
    prefetch(weights, far)
    prefetch(items, offsets[unsigned(near)])
    prefetch(items, offsets[unsigned(near)] + 12)


@kernel
def transpose(
    items: Codes, offsets: Integers, width: int, budget: Integers
) -> tuple[Codes, Integers]:
    """For each item below `width`, the rows that hold it, ascending: its occurrence list."""
    starts = np.zeros(width + 2, np.int64)
    for item in items:
        starts[unsigned(item + 2)] += 1
    for item in range(width):
        starts[item + 2] += starts[item + 1]
    holders = np.empty(len(items), np.int32)
    for row in range(len(offsets) - 1):
        if is_spent(budget):  # Leave lists that are safe to read: empty ones.
            return holders[:0], np.zeros(width + 1, np.int64)
        for position in range(offsets[row], offsets[row + 1]):
            cursor = unsigned(items[unsigned(position)] + 1)
            place = starts[cursor]
            holders[unsigned(place)], starts[cursor] = row, place + 1
    return holders, starts[:-1]


@kernel
def _count_items(
    items: Codes, offsets: Integers, weights: Integers, width: int
) -> tuple[Integers, int]:
    counts = np.zeros(width, np.int64)
    unit = 0
    for row in range(len(weights)):
        weight = weights[row]
        for position in range(offsets[row], offsets[row + 1]):
            counts[unsigned(items[unsigned(position)])] += weight
        while unit != 1 and weight != unit and weight:  # Euclid's algorithm.
            unit, weight = weight, unit % weight
    return counts, unit


@kernel
def _merge_ranked(
    items: Codes, offsets: Integers, weights: Integers, ranks: Codes
) -> tuple[Codes, Integers, Integers]:
    """The distinct rows of two or more ranked items, as ranks in the order of their codes."""
    kept = np.empty(offsets[-1] - offsets[0], np.int32)
    ends, totals = np.zeros(len(offsets), np.int64), np.zeros(len(weights), np.int64)
    keys, slots = np.zeros(len(weights), np.int64), 4
    while slots < 3 * min(len(weights), len(kept) // 2):
        slots *= 2
    table = np.zeros(slots, np.int32)  # Open addressing. It holds a row's number, plus one.
    size = 0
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
    return kept[: ends[size]], ends[: size + 1], totals[:size]
