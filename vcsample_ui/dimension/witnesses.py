"""The items that prove an anti-chain: for two baskets, one that each has and the other lacks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vcsample_core.data.arrays import Flags, Integers
from vcsample_core.data.baskets import Baskets


@dataclass(frozen=True, eq=False)
class Witnesses:
    """`held[b, i]` says whether basket `b` holds `labels[i]`.

    The items come rarest first. A rare one tells its basket from many others at once, so a few
    of them prove the whole anti-chain.
    """

    held: Flags
    labels: tuple[str, ...]

    @classmethod
    def of(cls, baskets: Baskets) -> "Witnesses":
        codes, columns, counts = np.unique(baskets.items, return_inverse=True, return_counts=True)
        held = np.zeros((len(baskets), len(codes)), np.bool_)
        held[np.repeat(np.arange(len(baskets)), baskets.lengths), columns] = True
        order = np.argsort(counts, kind="stable")
        return cls(held[:, order], tuple(baskets.labels[code] for code in codes[order]))

    def only_in(self, one: int, other: int) -> Integers:
        """The items of `one` that `other` lacks. The first is the witness."""
        return np.flatnonzero(self.held[one] & ~self.held[other])

    def shared(self, one: int, other: int) -> Integers:
        return np.flatnonzero(self.held[one] & self.held[other])

    @cached_property
    def proof(self) -> Integers:
        """The witnesses of every pair, basket by basket."""
        found: dict[int, None] = {}
        for row, holds in enumerate(self.held):
            own = np.flatnonzero(holds)
            firsts = np.delete(self.held[:, own].argmin(axis=1), row)
            found |= dict.fromkeys(own[np.unique(firsts)].tolist())
        return np.array(list(found), np.int64)
