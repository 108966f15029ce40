"""The baskets behind a pattern."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.rows import Rows
from vcsample_core.mining.patterns import Patterns, Rules


class Behind(NamedTuple):
    """Rows of the baskets. An exception holds a rule's left side, but not all of its right."""

    supporting: Integers
    exceptions: Integers


def items_held(rows: Rows, codes: Sequence[int]) -> Integers:
    """How many of the items each row holds."""
    entries = np.flatnonzero(np.isin(rows.items, codes, kind="sort"))
    return np.bincount(np.searchsorted(rows.offsets, entries, "right") - 1, minlength=len(rows))


def baskets_behind(baskets: Baskets, patterns: Patterns, index: int) -> Behind:
    def holding(codes: list[int]) -> Integers:
        return np.flatnonzero(items_held(baskets, codes) == len(codes))

    if not isinstance(patterns, Rules):
        return Behind(holding(patterns.row(index).tolist()), np.empty(0, np.int64))
    family = patterns.itemsets
    with_left = holding(family.row(patterns.antecedent[index]).tolist())
    right = family.row(patterns.consequent[index]).tolist()
    follows = items_held(baskets.take(with_left), right) == len(right)
    return Behind(with_left[follows], with_left[~follows])
