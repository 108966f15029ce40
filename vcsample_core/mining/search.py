"""The search for frequent itemsets: which strategy starts it, and how threads share it."""

import math
from collections.abc import Callable
from itertools import accumulate
from typing import TypeVar

import numpy as np

from vcsample_core.data.arrays import Codes, Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.mining.bitsets import bitsets_pay, pack, search_bitsets
from vcsample_core.mining.jobs import new_budget, run_jobs
from vcsample_core.mining.lists import search_lists
from vcsample_core.mining.patterns import Itemsets
from vcsample_core.mining.ranked import STAGE, Census, rank_baskets, transpose
from vcsample_core.mining.tree import ROOT, Tree, new_tree, spell
from vcsample_core.runtime.progress import Progress

# How readily bitsets replace lists. At the root they span every basket, so less readily there.
ROOT_PREFERENCE = 6.0
INNER_PREFERENCE = 64.0
SHARES = 24
# Work up to these sizes stays on the calling thread: entries searched, found and copied.
BRIEF_SEARCH = 1 << 14
BRIEF_PATTERNS = 1 << 13
BRIEF_COPY = 1 << 20
LONGEST = 2**31 - 1

Prepared = TypeVar("Prepared")
Strategy = Callable[[int, int, Integers], tuple[Tree, int]]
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
        self.brief = len(self.rows.items) <= BRIEF_SEARCH
        self.holders: tuple[Codes, Integers] | None = None

    def itemsets(self, min_count: int, limit: int) -> Itemsets | None:
        """The itemsets in at least `min_count` baskets, or None if there are over `limit`."""
        least = -(-min_count // self.unit)
        item_counts = self.item_counts[: np.count_nonzero(self.item_counts >= least)]
        if len(item_counts) > limit:
            return None
        total = max(1, self.baskets.n // self.unit)
        mean_length, threshold = float(item_counts.sum(dtype=float)) / total, least / total
        if bitsets_pay(len(item_counts), len(self.rows), mean_length, threshold, ROOT_PREFERENCE):
            strategy = self._by_bitsets(item_counts, least)
        else:
            strategy = self._by_lists(item_counts, least)
        if self.brief:
            # Few baskets can hold a vast answer, and only a search on threads can be cancelled.
            found = self._run(strategy, 1, min(limit, BRIEF_PATTERNS), brief=True)
            if found is not None or limit <= BRIEF_PATTERNS:
                return found
        return self._run(strategy, SHARES, limit, brief=False)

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
        rows, width = self.rows, len(item_counts)
        members = np.arange(width)
        every_row = np.arange(len(rows), dtype=np.int32)
        columns = np.arange(1, width + 1, dtype=np.int32)
        bits, shifts = self._prepare(
            pack, rows.items, rows.offsets, rows.weights, every_row, width, columns, width
        )
        return lambda first, step, budget: search_bitsets(
            new_tree(), ROOT + 1, ROOT, members, item_counts, bits, shifts,
            first, step, least, self.max_length, budget,
        )  # fmt: skip

    def _by_lists(self, item_counts: Integers, least: int) -> Strategy:
        rows = self.rows
        if self.holders is None:
            self.holders = self._prepare(transpose, rows.items, rows.offsets, len(self.codes))
        holders, starts = self.holders
        return lambda first, step, budget: search_lists(
            new_tree(), rows.items, rows.offsets, rows.weights, holders, starts, item_counts,
            first, step, least, self.max_length, INNER_PREFERENCE, budget,
        )  # fmt: skip

    def _prepare(self, step: Callable[..., Prepared], *arguments: object) -> Prepared:
        def work(budget: Integers) -> Prepared:
            return step(*arguments, budget)

        budget = new_budget()
        brief = len(self.rows.items) <= BRIEF_COPY
        return run_jobs(work, [budget], budget, STAGE, self.progress, brief=brief)[0]

    def _run(self, strategy: Strategy, shares: int, limit: int, *, brief: bool) -> Itemsets | None:
        def search(first: int) -> Tree:
            tree, size = strategy(first, shares, budget)
            return tree[:size]

        budget = new_budget(limit)
        trees = run_jobs(search, range(shares), budget, "Mining", self.progress, brief=brief)
        if sum(len(tree) - 1 for tree in trees) > limit:
            return None
        return self._spell(trees)

    def _spell(self, trees: list[Tree]) -> Itemsets:
        def write(share: int) -> None:
            rows = slice(first_rows[share], first_rows[share + 1])
            spell(trees[share], self.codes, items, first_items[share], offsets[rows], counts[rows])

        first_rows = [0, *accumulate(len(tree) - 1 for tree in trees)]
        first_items = [0, *accumulate(int(tree["length"].sum()) for tree in trees)]
        items, counts = np.empty(first_items[-1], np.int32), np.empty(first_rows[-1], np.int64)
        offsets = np.empty(len(counts) + 1, np.int64)
        offsets[-1] = len(items)
        brief = len(items) <= BRIEF_COPY
        run_jobs(
            write,
            range(len(trees)),
            new_budget(),
            "Listing the itemsets",
            self.progress,
            brief=brief,
        )
        counts *= self.unit
        return Itemsets(items, offsets, counts, self.baskets.n, self.baskets.labels)
