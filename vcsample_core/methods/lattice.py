"""A family of itemsets laid out by length, to find each member's subsets and what lies above."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from vcsample_core.data.arrays import Codes, Flags, Integers
from vcsample_core.data.rows import Rows
from vcsample_core.runtime.progress import Progress, silent

JOINS_AT_ONCE = 250_000


@dataclass(frozen=True, eq=False)
class _Level:
    """The itemsets of one length, one per row of `table`, in lexicographic order."""

    members: Integers  # Where each is in the family.
    table: Codes
    keys: Integers
    subsets: Integers  # Column j: where the itemset without its j-th item is in the level below.

    def find(self, prefixes: Integers, items: Codes) -> Integers:
        """Where each prefix from the level below, with one more item, is here; or -1."""
        keys = _keys(prefixes, items)
        places = np.minimum(np.searchsorted(self.keys, keys), len(self.keys) - 1)
        return np.where(self.keys[places] == keys, places, -1)


def has_all_subsets(family: Rows) -> Flags:
    """Which members have every non-empty subset in the family too."""
    whole = np.zeros(len(family), np.bool_)
    for level in _levels(family):
        whole[level.members] = True
    return whole


def extensions(
    family: Rows, fresh: Flags, max_length: int | None, progress: Progress = silent
) -> Iterator[Rows]:
    """The itemsets of two or more items whose proper subsets are all in `family`, in pieces.

    Those outside the family are its negative border, less the single items. An itemset is
    listed only if a `fresh` member is just one item short of it.
    """
    for length, level in enumerate(_levels(family), start=1):
        if length == max_length:
            return
        is_fresh = fresh[level.members]
        if not is_fresh.any():
            continue
        for first, second in _siblings(level):
            progress("Listing the border", None)
            added = level.table[second, -1]
            wanted = is_fresh[first] | is_fresh[second]
            for column in range(length - 1):
                subset = level.find(level.subsets[first, column], added)
                held = subset >= 0
                first, added, wanted = first[held], added[held], (wanted | is_fresh[subset])[held]
            table = np.column_stack([level.table[first[wanted]], added[wanted]])
            if len(table):
                yield Rows(table.ravel(), np.arange(len(table) + 1) * (length + 1))


def _levels(family: Rows) -> list[_Level]:
    """The levels from length 1 up, without any member that lacks a subset."""
    levels: list[_Level] = []
    lengths = family.lengths
    while True:
        length = len(levels) + 1
        members = np.flatnonzero(lengths == length)
        table = family.items[family.offsets[members, None] + np.arange(length)]
        prefixes = np.zeros(len(members), np.int64)
        for column, level in enumerate(levels):
            prefixes = level.find(prefixes, table[:, column])
        subsets = np.repeat(prefixes[:, None], length, axis=1)
        for column in range(length - 1):
            below = levels[-1]
            subsets[:, column] = below.find(below.subsets[prefixes, column], table[:, -1])
        whole = np.flatnonzero((subsets >= 0).all(axis=1))
        if not len(whole):
            return levels
        keys, order = np.unique(_keys(prefixes[whole], table[whole, -1]), return_index=True)
        chosen = whole[order]
        levels.append(_Level(members[chosen], table[chosen], keys, subsets[chosen]))


def _keys(prefixes: Integers, items: Codes) -> Integers:
    return prefixes * 2**31 + items.astype(np.int64)


def _siblings(level: _Level) -> Iterator[tuple[Integers, Integers]]:
    """Every pair of itemsets that differ in their last item only, the smaller one first."""
    prefixes = level.subsets[:, -1]
    later = np.searchsorted(prefixes, prefixes, side="right") - np.arange(len(prefixes)) - 1
    ends = np.cumsum(later)
    for start in range(0, int(ends[-1]), JOINS_AT_ONCE):
        pairs = np.arange(start, min(start + JOINS_AT_ONCE, int(ends[-1])))
        first = np.searchsorted(ends, pairs, side="right")
        yield first, first + ends[first] - pairs
