"""The order in which patterns are shown, which depends on nothing but the patterns."""

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.data.rows import tidy_rows
from vcsample_core.mining.patterns import Itemsets, Patterns


def display_order(patterns: Patterns) -> Integers:
    """Most frequent first, then most confident, then shortest, then by label."""
    if isinstance(patterns, Itemsets):
        return np.lexsort([*_label_keys(patterns), patterns.lengths, -patterns.counts])
    family = patterns.itemsets
    rank = np.argsort(np.lexsort([*_label_keys(family), family.lengths]))
    sides = [rank[patterns.consequent], rank[patterns.antecedent]]
    return np.lexsort([*sides, family.counts[patterns.antecedent], -patterns.counts])


def _label_keys(itemsets: Itemsets) -> list[Integers]:
    """Sort keys, least significant first, that each pack several of an itemset's labels."""
    used = np.flatnonzero(np.bincount(itemsets.items)).tolist()
    rank = np.zeros(len(itemsets.labels), np.int32)
    rank[sorted(used, key=itemsets.labels.__getitem__)] = np.arange(len(used))
    ranked = tidy_rows(rank[itemsets.items], itemsets.offsets)
    lengths, bits = ranked.lengths, max(1, len(used).bit_length())
    keys: list[Integers] = []
    for column in range(int(lengths.max(initial=0))):
        if column % (62 // bits) == 0:
            keys.insert(0, np.zeros(len(ranked), np.int64))
        keys[0] <<= bits
        keys[0][lengths > column] += ranked.items[ranked.offsets[:-1][lengths > column] + column]
    return keys
