"""The d-index, with the proofs that it is neither smaller nor larger."""

from dataclasses import dataclass, field

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import DataError
from vcsample_core.dimension.bound import d_bound, keep_long_baskets
from vcsample_core.dimension.containment import Containment
from vcsample_core.runtime.progress import Progress, silent


@dataclass(frozen=True, eq=False)
class Dimension:
    """`antichain` is d baskets of at least d items, none inside another.

    `chains` are at most d chains that hold every distinct basket of more than d items. An
    anti-chain takes at most one basket from each, so d + 1 is impossible.
    """

    d_index: int
    d_bound: int
    max_length: int
    antichain: Baskets = field(repr=False)
    chains: tuple[Baskets, ...] = field(repr=False)
    longest_lengths: Integers = field(repr=False)


def measure_dimension(
    baskets: Baskets, item_count: int | None, progress: Progress = silent
) -> Dimension:
    """Without `item_count`, only the d-bound can suffer: it may come out one too high."""
    progress("Finding the longest baskets", None)
    long, floor = keep_long_baskets(baskets)
    if not len(long):
        raise DataError("The data has no item. Give at least one basket that holds an item.")
    long = long.take(np.argsort(-long.lengths, kind="stable"))
    lengths = long.lengths
    order = Containment(long, progress)

    def at_least(length: int) -> int:
        return int(np.count_nonzero(lengths >= length))

    # Downward from the d-bound, in doubling steps and then by halving: the answer is usually near
    # the top, where there are few baskets to compare.
    bound = d_bound(lengths, item_count)
    reached, too_high, step = floor, bound + 1, 1
    while too_high - reached > 1:
        d = max(too_high - step, (reached + too_high) // 2)
        if len(order.widest_antichain(at_least(d))) >= d:
            reached = d
        else:
            too_high, step = d, 2 * step

    antichain = long.take(order.widest_antichain(at_least(reached))[:reached])
    chains = tuple(long.take(np.array(rows)) for rows in order.fewest_chains(at_least(reached + 1)))
    return Dimension(reached, bound, int(lengths[0]), antichain, chains, lengths)


def dimension_of(baskets: Baskets, progress: Progress = silent) -> Dimension:
    """For baskets that are a whole dataset, and so show how many items it has."""
    return measure_dimension(baskets, int(np.count_nonzero(np.bincount(baskets.items))), progress)
