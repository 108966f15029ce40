"""The d-bound, and the few long baskets that decide every dimension."""

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.data.baskets import Baskets

FIRST_LOOK = 5_000


def d_bound(distinct_lengths: Integers, item_count: int | None) -> int:
    """The largest q with q distinct baskets of at least q items, leaving out one that has them all.

    >>> d_bound(np.array([4, 2, 2, 1]), item_count=4)
    2
    """
    descending = np.sort(distinct_lengths[distinct_lengths != item_count])[::-1]
    return max(1, int(np.count_nonzero(descending > np.arange(len(descending)))))


def keep_long_baskets(baskets: Baskets) -> tuple[Baskets, int]:
    """The distinct baskets that can decide the dimension, and the least length that still can.

    Distinct baskets of one length are an anti-chain, which puts a floor under the d-index. Shorter
    baskets cannot matter, so the summaries of any parts of a dataset can be joined and summarised
    again, and end with the dimension of the whole.
    """
    if len(baskets) > 10 * FIRST_LOOK:  # Merging is slow, and the longest few set a floor already.
        all_lengths = baskets.lengths
        longest = baskets.take(np.argpartition(all_lengths, -FIRST_LOOK)[-FIRST_LOOK:])
        baskets = baskets.take(all_lengths >= _floor(longest.merged().lengths))
    distinct = baskets.merged()
    lengths = distinct.lengths
    floor = _floor(lengths)
    kept = lengths > floor
    kept[np.flatnonzero(lengths == floor)[: floor + 1]] = True
    return distinct.take(kept), floor


def _floor(distinct_lengths: Integers) -> int:
    of_length = np.bincount(distinct_lengths, minlength=1)
    return max(1, int(np.minimum(of_length, np.arange(len(of_length))).max()))
