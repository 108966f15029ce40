"""What is asked of whatever holds the order lines."""

from collections import Counter
from collections.abc import Generator
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from vcsample_core.data.arrays import Codes, Flags, Integers
from vcsample_core.reading.notes import Event
from vcsample_core.runtime.progress import Progress

COUNTING = "Counting the baskets"
DRAWING = "Drawing the sample"
LONGEST = "Finding the longest baskets"
GROUPING = "Grouping the rows into baskets"


@dataclass(frozen=True)
class Census:
    """What the first pass finds.

    Each of the `n` baskets has one of the `slots`, which are numbered from 0. The others are empty.
    """

    n: int
    slots: int
    rows: int
    spellings: tuple[str, ...]
    uses: tuple[int, ...]
    """How many rows that belong to a basket have each spelling."""
    events: Counter[Event]
    heaviest: int = 1
    """The most baskets that one key stands for."""


class Grouped(NamedTuple):
    """Basket `i` has the census's spellings `codes[offsets[i]:offsets[i + 1]]`, in any order."""

    codes: Codes
    offsets: Integers
    weights: Integers | None = None


class Engine(Protocol):
    """It serves any number of threads, and raises `DataError` once its rows have changed."""

    @property
    def census(self) -> Census: ...

    def at(self, slots: Integers, progress: Progress) -> Grouped:
        """A basket for each of these ascending slots that has one, always in the same order."""

    def longest(self, count: int, progress: Progress) -> Grouped:
        """The `count` baskets with the most rows, or all if there are fewer."""

    def every(self, kept: Flags, progress: Progress) -> Generator[Grouped, None, None]:
        """Each basket's `kept` spellings, in batches. A basket with none may be left out."""
