"""Shards: the parts of the data that one task reads, a block of baskets at a time."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Protocol

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.data.rows import Rows
from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.notes import Event

# Sixteen shards keep a few workers evenly busy, and what travels the same up to 2 GB of data.
USUAL_SHARDS = 16
SMALLEST_SHARD = 2**21
LARGEST_SHARD = 2**27


class Shard(Protocol):
    """Picklable, and the same on every pass: it raises `DataError` if its data has changed."""

    @property
    def n(self) -> int: ...

    def parts(self) -> Iterator[Part]:
        """Every basket, in order."""

    def at(self, places: Integers) -> Iterator[Part]:
        """The baskets at these ascending places, each weighted by how often its place is given."""

    def long_rows(self, shortest: int | None) -> Iterator[Part]:
        """Some baskets that seem the longest, or any others that may have `shortest` items."""

    @property
    def unseen_length(self) -> int:
        """The most items that a basket can have if `long_rows(None)` leaves it out."""


class DecodedShard(ABC):
    """For a shard that knows no quicker way to some of its baskets than to decode them all."""

    @abstractmethod
    def parts(self) -> Iterator[Part]: ...

    def at(self, places: Integers) -> Iterator[Part]:
        passed = 0
        for part in self.parts():
            here, passed = places_within(places, passed, part.n), passed + part.n
            if part.weights is not None:
                here = np.searchsorted(np.cumsum(part.weights), here, side="right")
            if len(here):
                rows, times = tallied(here)
                yield replace(take_rows(part, rows), weights=times)

    def long_rows(self, shortest: int | None) -> Iterator[Part]:
        return self.parts() if shortest is None else iter(())

    @property
    def unseen_length(self) -> int:
        return 0


class Count(NamedTuple):
    """`n` baskets in so many `rows`, which differ only where a column holds weights."""

    n: int
    rows: int
    events: Counter[Event]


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

    def at(self, places: Integers) -> Iterator[Part]:
        for shard, own in split_places(self.shards, places):
            yield from shard.at(own)

    def long_rows(self, shortest: int | None) -> Iterator[Part]:
        for shard in self.shards:
            yield from shard.long_rows(shortest)

    @property
    def unseen_length(self) -> int:
        return max(shard.unseen_length for shard in self.shards)


@dataclass(frozen=True, eq=False)
class LazyShard(DecodedShard):
    """A shard that Dask makes when it is needed, or holds on a worker. `lazy` is a `Delayed`."""

    lazy: Any
    n: int

    def parts(self) -> Iterator[Part]:
        shard: Shard = self.lazy.compute(scheduler="synchronous")
        return shard.parts()

    def in_graph(self, others: tuple[object, ...]) -> Any:
        """`(shard, *others)` as a task's argument, so that the task runs where the shard is."""
        import dask

        return dask.delayed(_together)(self.lazy, *others)


def _together(*values: object) -> tuple[object, ...]:
    return values


def shard_bytes(total: int) -> int:
    """How much one task reads."""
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


def count_parts(parts: Iterator[Part]) -> Count:
    n, rows, events = 0, 0, Counter[Event]()
    for part in parts:
        n, rows = n + part.n, rows + len(part)
        events.update(part.events)
    return Count(n, rows, events)


def split_places(shards: Sequence[Shard], places: Integers) -> Iterator[tuple[Shard, Integers]]:
    """Each shard that has some of these ascending places, with its own, counted from its start."""
    passed = 0
    for shard in shards:
        if len(own := places_within(places, passed, shard.n)):
            yield shard, own
        passed += shard.n


def places_within(places: Integers, start: int, size: int) -> Integers:
    return places[places.searchsorted(start) : places.searchsorted(start + size)] - start


def tallied(ascending: Integers) -> tuple[Integers, Integers]:
    """The distinct values, and how often each comes.

    >>> [values.tolist() for values in tallied(np.array([2, 2, 5]))]
    [[2, 5], [2, 1]]
    """
    is_edge = np.ones(len(ascending) + 1, np.bool_)
    np.not_equal(ascending[1:], ascending[:-1], out=is_edge[1:-1])
    edges = is_edge.nonzero()[0]
    return ascending[edges[:-1]], edges[1:] - edges[:-1]


def take_rows(part: Part, rows: Integers) -> Part:
    """These rows, with only the spellings that they use."""
    codes, offsets = Rows(part.codes, part.offsets).gather(rows)
    uses = np.bincount(codes, minlength=len(part.spellings))
    used = np.flatnonzero(uses)
    renumbered = (np.cumsum(uses > 0) - 1).astype(np.int32)
    spellings = tuple(part.spellings[code] for code in used.tolist())
    weights = None if part.weights is None else part.weights[rows]
    return Part(renumbered[codes], offsets, spellings, uses[used], Counter(), weights=weights)
