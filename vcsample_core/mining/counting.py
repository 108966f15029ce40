"""Counting given itemsets."""

import numpy as np

from vcsample_core.arrays import Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.rows import Rows
from vcsample_core.progress import Progress, silent


def count_itemsets(baskets: Baskets, itemsets: Rows, progress: Progress = silent) -> Integers:
    """How many baskets hold each itemset."""
    order = np.argsort(baskets.items, kind="stable")
    holders = np.repeat(np.arange(len(baskets)), baskets.lengths)[order]
    starts = np.searchsorted(baskets.items[order], np.arange(itemsets.items.max(initial=0) + 2))
    counts = np.zeros(len(itemsets), np.int64)
    for index in range(len(itemsets)):
        progress("Counting itemsets", index / len(itemsets))
        lists = [holders[starts[item] : starts[item + 1]] for item in itemsets.row(index)]
        rows = lists[0] if lists else np.arange(len(baskets))
        for other in lists[1:]:
            rows = rows[np.isin(rows, other, kind="table")]
        counts[index] = baskets.weights[rows].sum()
    return counts
