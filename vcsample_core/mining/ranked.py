"""Baskets made ready to search: items by rank, unwanted items dropped, equal baskets merged."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from vcsample_core.arrays import Codes, Integers
from vcsample_core.compiled import kernel
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.rows import join_rows
from vcsample_core.mining.intrinsics import is_spent
from vcsample_core.mining.jobs import new_budget, run_jobs
from vcsample_core.progress import Progress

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


def take_census(baskets: Baskets, progress: Progress) -> Census:
    def count(block: Baskets) -> tuple[Integers, int]:
        return _count_items(block.items, block.offsets, block.weights, len(block.labels))

    blocks = _split(baskets)
    brief = len(baskets.items) <= BRIEF_ENTRIES
    counts, units = zip(
        *run_jobs(count, blocks, new_budget(), STAGE, progress, brief=brief), strict=True
    )
    return Census(blocks, sum(counts[1:], counts[0]), math.gcd(*units) or 1, brief)


def rank_block(block: Baskets, ranks: Codes, width: int, unit: int, budget: Integers) -> Baskets:
    """The block's distinct rows of two or more ranks, each ascending, with weights in `unit`s."""
    items, offsets, weights = _keep_ranked(block.items, block.offsets, block.weights, ranks)
    merged = Baskets(items, offsets, weights // unit, ()).merged()
    # Transposing twice sorts every row, several times faster than comparing items would.
    holders, starts = transpose(merged.items, merged.offsets, width, budget)
    return Baskets(*transpose(holders, starts, len(merged), budget), merged.weights, ())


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


def _split(baskets: Baskets) -> list[Baskets]:
    """Blocks that depend on the data alone, so that every machine gives the same order."""
    items, offsets, weights = usual(baskets.items), usual(baskets.offsets), usual(baskets.weights)
    size = max(min(len(items) // BLOCKS + 1, LARGEST_BLOCK), BRIEF_ENTRIES, len(baskets.labels))
    cuts = offsets.searchsorted(np.arange(size, len(items), size)).tolist()
    return [
        Baskets(items, offsets[start : end + 1], weights[start:end], baskets.labels)
        for start, end in pairwise([0, *cuts, len(baskets)])
    ]


@kernel
def transpose(
    items: Codes, offsets: Integers, width: int, budget: Integers
) -> tuple[Codes, Integers]:
    """For each item below `width`, the rows that hold it, ascending: its occurrence list."""
    starts = np.zeros(width + 2, np.int64)
    for item in items:
        starts[item + 2] += 1
    for item in range(width):
        starts[item + 2] += starts[item + 1]
    holders = np.zeros(len(items), np.int32)
    for row in range(len(offsets) - 1):
        if is_spent(budget):  # Leave lists that are safe to read: empty ones.
            return holders[:0], np.zeros(width + 1, np.int64)
        for item in items[offsets[row] : offsets[row + 1]]:
            holders[starts[item + 1]] = row
            starts[item + 1] += 1
    return holders, starts[:-1]


@kernel
def _count_items(
    items: Codes, offsets: Integers, weights: Integers, width: int
) -> tuple[Integers, int]:
    counts = np.zeros(width, np.int64)
    unit = 0
    for row in range(len(weights)):
        weight = weights[row]
        for item in items[offsets[row] : offsets[row + 1]]:
            counts[item] += weight
        while unit != 1 and weight != unit and weight:  # Euclid's algorithm.
            unit, weight = weight, unit % weight
    return counts, unit


@kernel
def _keep_ranked(
    items: Codes, offsets: Integers, weights: Integers, ranks: Codes
) -> tuple[Codes, Integers, Integers]:
    kept = np.empty(offsets[-1] - offsets[0], np.int32)
    kept_offsets = np.zeros(len(offsets), np.int64)
    kept_weights = np.zeros(len(weights), np.int64)
    rows = 0
    for row in range(len(weights)):
        end = kept_offsets[rows]
        # Write always and advance sometimes: a branch here would be mispredicted.
        for item in items[offsets[row] : offsets[row + 1]]:
            kept[end] = ranks[item]
            end += ranks[item] >= 0
        kept_offsets[rows + 1] = end
        kept_weights[rows] = weights[row]
        rows += end - kept_offsets[rows] >= 2
    return kept[: kept_offsets[rows]], kept_offsets[: rows + 1], kept_weights[:rows]
