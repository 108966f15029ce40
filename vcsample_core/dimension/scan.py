"""The d-bound's one pass, a basket at a time: Algorithm 1 of Riondato and Upfal, started empty.

This form is for watching. It needs the number of items beforehand, which `bound.py` does not.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from vcsample_core.data.baskets import Baskets

Verdict = Literal["raises q", "swapped in", "too short", "already kept", "holds every item"]


@dataclass(frozen=True)
class ScanStep:
    """The state after reading `row`. `kept` is q rows of at least q items, longest first."""

    row: int
    verdict: Verdict
    kept: tuple[int, ...]
    dropped: int | None = None

    @property
    def q(self) -> int:
        return len(self.kept)

    @property
    def d_bound(self) -> int:
        """The d-bound if the data ended here. It is reported as at least 1."""
        return max(1, self.q)


def scan(baskets: Baskets, item_count: int) -> Iterator[ScanStep]:
    """One step for each row, in order.

    >>> toy = Baskets.from_lists([list("abcd"), list("ab"), list("ac"), list("d")])
    >>> [(step.verdict, step.q) for step in scan(toy, item_count=4)]
    [('holds every item', 0), ('raises q', 1), ('raises q', 2), ('too short', 2)]
    """
    lengths = baskets.lengths.tolist()
    kept: tuple[int, ...] = ()
    for row, length in enumerate(lengths):
        q = len(kept)
        if length == item_count:
            yield ScanStep(row, "holds every item", kept)
        elif length <= q:
            yield ScanStep(row, "too short", kept)
        elif any(np.array_equal(baskets.row(row), baskets.row(other)) for other in kept):
            yield ScanStep(row, "already kept", kept)
        else:
            ranked = tuple(sorted((*kept, row), key=lambda index: -lengths[index]))
            if lengths[ranked[-1]] > q:
                kept = ranked
                yield ScanStep(row, "raises q", kept)
            else:
                kept = ranked[:-1]
                yield ScanStep(row, "swapped in", kept, dropped=ranked[-1])
