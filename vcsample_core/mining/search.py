"""The search for frequent itemsets: which strategy starts it, and how threads share it."""

import math
from collections.abc import Callable
from itertools import accumulate

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.mining.bitsets import bitsets_pay, pack, search_bitsets
from vcsample_core.mining.jobs import new_budget, run_jobs
from vcsample_core.mining.lists import search_lists
from vcsample_core.mining.patterns import Itemsets
from vcsample_core.mining.ranked import BRIEF_ENTRIES, STAGE, Census, rank_baskets
from vcsample_core.mining.tree import EMPTY, ENTRIES, ITEMSETS, Tree, new_tree, spell
from vcsample_core.runtime.compiled import compile_ahead, plain
from vcsample_core.runtime.progress import Progress

# How readily bitsets replace lists. At the root they span every basket, so less readily there.
ROOT_PREFERENCE = 6.0
INNER_PREFERENCE = 64.0
SHARES, FEWER_SHARES = 24, 8  # Starting a share takes as long as searching a small one does.
# Work up to these sizes stays on the calling thread: entries searched, itemsets found, entries
# packed into bitsets, and itemsets listed.
BRIEF_SEARCH = 1 << 14
BRIEF_PATTERNS = 1 << 13
BRIEF_PACKING = 1 << 20
BRIEF_LISTING = 1 << 15
LONGEST = 2**31 - 1

Strategy = Callable[[int, int, Integers], Tree]
"""Searches from the single items `first`, `first + step`, ..., on a budget."""


class Search:
    """Baskets made ready to be mined at `floor`, or at any higher count."""

    def __init__(
        self,
        baskets: Baskets,
        census: Census,
        floor: int,
        max_length: int | None,
        progress: Progress,
    ) -> None:
        self.baskets, self.unit, self.progress = baskets, census.unit, progress
        self.max_length = min(max_length or LONGEST, LONGEST)
        self.codes, ranks = census.ranking(np.flatnonzero(census.counts >= floor))
        self.item_counts = census.counts[self.codes] // self.unit
        if self.max_length == 1:  # Single items are counted already, so no row is needed.
            ranks.fill(-1)
        self.rows = rank_baskets(census, ranks, len(self.codes), progress)
        self.brief = len(self.rows.holders) <= BRIEF_SEARCH

    def itemsets(self, min_count: int, limit: int) -> Itemsets | None:
        """The itemsets in at least `min_count` baskets, or None if there are over `limit`."""
        least = -(-min_count // self.unit)
        item_counts = self.item_counts[: np.count_nonzero(self.item_counts >= least)]
        if len(item_counts) > limit:
            return None
        total = max(1, self.baskets.n // self.unit)
        mean_length, threshold = float(item_counts.sum(dtype=float)) / total, least / total
        shape = len(item_counts), len(self.rows.weights), mean_length, threshold
        if plain(bitsets_pay)(*shape, ROOT_PREFERENCE):
            strategy = self._by_bitsets(item_counts, least)
        else:
            strategy = self._by_lists(item_counts, least)
        if self.brief:
            # Few baskets can hold a vast answer, and only a search on threads can be cancelled.
            found = self._run(strategy, 1, min(limit, BRIEF_PATTERNS), brief=True)
            if found is not None or limit <= BRIEF_PATTERNS:
                return found
        shares = SHARES if len(self.rows.holders) > BRIEF_ENTRIES else FEWER_SHARES
        return self._run(strategy, shares, limit, brief=False)

    def top_k(self, k: int, floor: int, limit: int) -> Itemsets | None:
        """The K commonest itemsets and their ties, given that none is rarer than `floor`."""
        low, high = -(-floor // self.unit), int(self.item_counts.max(initial=0))
        modest = min(limit, 4 * k + 1000)
        if limit < k:  # Then either every itemset that occurs fits the limit, or nothing does.
            high = low
        trial = low
        while low < high:  # The K-th count, in units, lies between the two.
            # A trial that is too low overflows early, so every trial is cheap.
            found = self.itemsets(trial * self.unit, modest)
            if found is not None and (len(found) >= k or trial == low):
                break
            low, high = (trial, high) if found is None else (low, trial - 1)
            trial = max(low + 1, math.isqrt(low * high))
        else:
            found = self.itemsets(low * self.unit, limit)
        return None if found is None else found.take(found.counts >= found.kth_count(k))

    def _by_bitsets(self, item_counts: Integers, least: int) -> Strategy:
        def work(budget: Integers) -> tuple[Integers, Integers]:
            return pack(rows.holders, rows.starts[: len(members) + 1], rows.weights, 0, budget)

        compile_ahead(search_bitsets)
        rows, members, packing = self.rows, np.arange(len(item_counts)), new_budget()
        brief = len(rows.holders) <= BRIEF_PACKING
        [(bits, shifts)] = run_jobs(work, [packing], packing, STAGE, self.progress, brief=brief)
        return lambda first, step, budget: search_bitsets(
            new_tree(), EMPTY, 0, members, item_counts, bits, shifts,
            first, step, least, self.max_length, budget,
        )  # fmt: skip

    def _by_lists(self, item_counts: Integers, least: int) -> Strategy:
        rows, members = self.rows, np.arange(len(item_counts))
        return lambda first, step, budget: search_lists(
            new_tree(), EMPTY, 0, members, item_counts, rows.holders, rows.starts,
            first, step, least, self.max_length, budget, rows.items, rows.offsets, rows.weights,
            np.zeros(len(members), np.int64), np.zeros(len(members), np.int32), INNER_PREFERENCE,
        )  # fmt: skip

    def _run(self, strategy: Strategy, shares: int, limit: int, *, brief: bool) -> Itemsets | None:
        def search(first: int) -> Tree:
            return strategy(first, shares, budget)

        budget = new_budget(limit)
        trees = run_jobs(search, range(shares), budget, "Mining", self.progress, brief=brief)
        if budget[0] < 0 or sum(int(tree[ITEMSETS]) for tree in trees) > limit:
            return None
        return self._spell(trees)

    def _spell(self, trees: list[Tree]) -> Itemsets:
        def write(share: int) -> None:
            first = first_rows[share]
            spell(trees[share], self.codes, self.unit, items, offsets[first:], counts[first:])

        first_rows = [0, *accumulate(int(tree[ITEMSETS]) for tree in trees)]
        first_items = [0, *accumulate(int(tree[ENTRIES]) for tree in trees)]
        items, counts = np.empty(first_items[-1], np.int32), np.empty(first_rows[-1], np.int64)
        offsets = np.empty(len(counts) + 1, np.int64)
        offsets[first_rows] = first_items
        largest_first = sorted(range(len(trees)), key=lambda share: -trees[share][ENTRIES])
        stage, brief = "Listing the itemsets", len(counts) <= BRIEF_LISTING
        run_jobs(write, largest_first, new_budget(), stage, self.progress, brief=brief)
        return Itemsets(items, offsets, counts, self.baskets.n, self.baskets.labels)
