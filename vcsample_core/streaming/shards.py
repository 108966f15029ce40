"""Shards: the parts of the data that one task reads, a block of baskets at a time."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.data.rows import Rows
from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.notes import Event

# Sixteen shards keep a few workers evenly busy, and what travels the same up to 2 GB of data.
USUAL_SHARDS = 16
SMALLEST_SHARD = 2**21
LARGEST_SHARD = 2**27


@dataclass(frozen=True, eq=False)
class Choice:
    """Ascending places among a block's baskets, and how many times each is wanted."""

    rows: Integers
    weights: Integers


Choose = Callable[[Integers, Integers | None], Choice]
"""Picks from a block, given the most items that each of its rows can have, and any weights."""


class Shard(Protocol):
    """Picklable, and the same on every pass: it raises `DataError` if its data has changed."""

    @property
    def n(self) -> int: ...

    def parts(self) -> Iterator[Part]:
        """Every basket, in order."""

    def picked(self, choose: Choose) -> Iterator[tuple[Part, Integers]]:
        """The chosen baskets and their weights. `choose` is offered each basket exactly once."""


@dataclass(frozen=True, eq=False)
class Bundle:
    """Small shards that are read by one task."""

    shards: tuple[Shard, ...]

    @property
    def n(self) -> int:
        return sum(shard.n for shard in self.shards)

    def parts(self) -> Iterator[Part]:
        for shard in self.shards:
            yield from shard.parts()

    def picked(self, choose: Choose) -> Iterator[tuple[Part, Integers]]:
        for shard in self.shards:
            yield from shard.picked(choose)


@dataclass(frozen=True, eq=False)
class LazyShard:
    """A shard that Dask makes when it is needed, or holds on a worker. `lazy` is a `Delayed`."""

    lazy: Any
    n: int

    def parts(self) -> Iterator[Part]:
        return self._made().parts()

    def picked(self, choose: Choose) -> Iterator[tuple[Part, Integers]]:
        return self._made().picked(choose)

    def in_graph(self, others: tuple[object, ...]) -> Any:
        """`(shard, *others)` as a task's argument, so that the task runs where the shard is."""
        import dask

        return dask.delayed(_together)(self.lazy, *others)

    def _made(self) -> Shard:
        shard: Shard = self.lazy.compute(scheduler="synchronous")
        return shard


def _together(*values: object) -> tuple[object, ...]:
    return values


def shard_bytes(total: int) -> int:
    """How much one task reads. It depends on the data alone, so a seed's draws do too."""
    return min(max(-(-total // USUAL_SHARDS), SMALLEST_SHARD), LARGEST_SHARD)


def bundle(shards: Sequence[Shard], sizes: Sequence[int]) -> list[Shard]:
    """Neighbours joined, so that a folder of small files is not a task for each."""
    enough = shard_bytes(sum(sizes))
    groups: list[list[Shard]] = []
    filled = enough
    for shard, size in zip(shards, sizes, strict=True):
        if filled + size / 2 > enough:
            groups.append([])
            filled = 0
        groups[-1].append(shard)
        filled += size
    return [Bundle(tuple(group)) for group in groups]


def count_parts(parts: Iterator[Part]) -> tuple[int, Counter[Event]]:
    n, events = 0, Counter[Event]()
    for part in parts:
        n += part.n
        events.update(part.events)
    return n, events


def pick_decoded(part: Part, choose: Choose) -> Iterator[tuple[Part, Integers]]:
    """`Shard.picked` for baskets that are decoded already."""
    if len(part):
        choice = choose(np.diff(part.offsets), part.weights)
        if len(choice.rows):
            yield take_rows(part, choice.rows), choice.weights


def take_rows(part: Part, rows: Integers) -> Part:
    """These rows, with only the spellings that they use."""
    codes, offsets = Rows(part.codes, part.offsets).gather(rows)
    uses = np.bincount(codes, minlength=len(part.spellings))
    used = np.flatnonzero(uses)
    renumbered = (np.cumsum(uses > 0) - 1).astype(np.int32)
    spellings = tuple(part.spellings[code] for code in used.tolist())
    weights = None if part.weights is None else part.weights[rows]
    return Part(renumbered[codes], offsets, spellings, uses[used], Counter(), weights=weights)
