"""Closed and maximal itemsets, and non-redundant rules.

Each is judged within a result, from its own counts. Of a sampled result they are properties of
the sample, and carry no guarantee.
"""

import numpy as np

from vcsample_core.data.arrays import Flags, Integers
from vcsample_core.data.rows import Rows, offsets_of
from vcsample_core.mining.patterns import Itemsets, Rules
from vcsample_core.runtime.progress import Progress, silent

STAGE = "Comparing the patterns"
RULES_AT_ONCE = 10_000


def is_closed(itemsets: Itemsets, progress: Progress = silent) -> Flags:
    """No larger itemset of the family is in as many baskets."""
    subsets = without_each_item(itemsets, progress)
    ties = itemsets.counts[subsets] <= np.repeat(itemsets.counts, itemsets.lengths)
    return _all_but(subsets[ties], len(itemsets))


def is_maximal(itemsets: Itemsets, progress: Progress = silent) -> Flags:
    """No larger itemset of the family holds it."""
    return _all_but(without_each_item(itemsets, progress), len(itemsets))


def is_non_redundant(rules: Rules, progress: Progress = silent) -> Flags:
    """No rule with the same right side, and only part of the left, is as confident."""
    family, confidences = rules.itemsets, rules.confidences
    lengths, subsets = family.lengths, without_each_item(family, progress)
    entries = (np.repeat(np.arange(len(family)), lengths) << 31) + family.items
    needed = np.ones(len(rules), np.bool_)
    for first in range(0, len(rules), RULES_AT_ONCE):
        progress(STAGE, first / len(rules))
        rule = np.arange(first, min(first + RULES_AT_ONCE, len(rules)))
        whole, left, column = rules.whole[rule], rules.antecedent[rule], np.zeros_like(rule)
        # Each step drops one more item, from `column` on, so that every part is met just once.
        while len(rule):
            choices = (lengths[left] - column) * (needed[rule] & (lengths[left] > 1))
            origin = np.repeat(np.arange(len(rule)), choices)
            column = column[origin] + np.arange(len(origin)) - offsets_of(choices)[origin]
            dropped = family.offsets[left[origin]] + column
            in_whole = np.searchsorted(entries, (whole[origin] << 31) + family.items[dropped])
            rule, whole, left = rule[origin], subsets[in_whole], subsets[dropped]
            simpler = family.counts[whole] / np.maximum(1, family.counts[left])
            needed[rule[simpler >= confidences[rule]]] = False
    return needed


def without_each_item(family: Rows, progress: Progress) -> Integers:
    """For each entry of `family.items`, where its itemset is without that item; or -1."""
    subsets, lengths = np.full(len(family.items), -1), family.lengths
    for column in range(int(lengths.max(initial=0))):
        progress(STAGE, None)
        rows = np.flatnonzero(lengths > column)
        items, offsets = family.gather(rows)
        shorter = Rows(np.delete(items, offsets[:-1] + column), offsets_of(lengths[rows] - 1))
        subsets[family.offsets[rows] + column] = family.find(shorter)
    return subsets


def _all_but(rows: Integers, size: int) -> Flags:
    return ~np.bincount(rows[rows >= 0], minlength=size).astype(np.bool_)
