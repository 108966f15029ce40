"""The miner: frequent itemsets, top-K itemsets and rules."""

import heapq
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

import numpy as np

from vcsample_core.data.baskets import Baskets
from vcsample_core.data.rows import rows_from_lists
from vcsample_core.errors import LimitError
from vcsample_core.goal import DEFAULT_MAX_PATTERNS
from vcsample_core.mining.patterns import Itemsets, Rules
from vcsample_core.progress import Progress, silent

ENGINES = ("native", "fpgrowth", "apriori")


@dataclass(frozen=True)
class Miner:
    engine: str = "native"
    max_length: int | None = None
    max_patterns: int = DEFAULT_MAX_PATTERNS
    progress: Progress = silent

    def itemsets(self, baskets: Baskets, min_count: int) -> Itemsets:
        return self._search(baskets, max(1, min_count), None)

    def top_k(self, baskets: Baskets, k: int) -> Itemsets:
        return self._search(baskets, 1, k)

    def rules(self, itemsets: Itemsets, min_confidence: Fraction) -> Rules:
        index = {tuple(itemsets.row(row).tolist()): row for row in range(len(itemsets))}
        counts = itemsets.counts.tolist()
        found = []
        for whole, row in index.items():
            self.progress("Finding rules", row / len(index))
            for length in range(1, len(whole)):
                for left in combinations(whole, length):
                    if counts[row] >= min_confidence * counts[index[left]]:
                        right = tuple(item for item in whole if item not in left)
                        found.append((row, index[left], index[right]))
            self._check(len(found))
        return Rules(itemsets, *np.array(found, np.int64).reshape(-1, 3).T.copy())

    def _check(self, size: int) -> None:
        if size > self.max_patterns:
            raise LimitError(
                f"The answer has more than {self.max_patterns:,} patterns. "
                "Raise θ or γ, lower K, set --max-length, or raise --max-patterns."
            )

    def _search(self, baskets: Baskets, least: int, k: int | None) -> Itemsets:
        found: list[tuple[int, ...]] = []
        counts: list[int] = []
        waiting: list[tuple[int, tuple[int, ...], Baskets]] = [(-baskets.n, (), baskets)]
        while waiting and -waiting[0][0] >= least:
            self.progress("Mining", None)
            negated, itemset, holders = heapq.heappop(waiting)
            if itemset:
                found.append(itemset)
                counts.append(-negated)
                self._check(len(found))
                least = -negated if len(found) == k else least
                places = np.flatnonzero(holders.items == itemset[-1])
                holders = holders.take(np.searchsorted(holders.offsets, places, "right") - 1)
            if len(itemset) != self.max_length:
                item_counts = holders.item_counts()
                for item in np.flatnonzero(item_counts >= least).tolist():
                    if not itemset or item > itemset[-1]:
                        entry = (-int(item_counts[item]), (*itemset, item), holders)
                        heapq.heappush(waiting, entry)
        rows = rows_from_lists(found)
        totals = np.array(counts, np.int64)
        return Itemsets(rows.items, rows.offsets, totals, baskets.n, baskets.labels)
