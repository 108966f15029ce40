"""What an error study draws: which sizes, how often, and with which seeds."""

from dataclasses import dataclass

import numpy as np

from vcsample_core.data.errors import SettingError
from vcsample_core.data.goal import DEFAULT_MAX_PATTERNS, MAX_BASKETS, MAX_SEED, Goal, whole_number
from vcsample_core.sizing.plan import check_can_sample
from vcsample_core.sources.source import Source

DEFAULT_RUNS = 5
MOST_RUNS = 1000
MOST_SIZES = 100
RUN_SEEDS = 10**14  # A spreadsheet would round a longer one.
LADDER_STEPS = 8
LADDER_SPAN = 3000  # Wide enough that the smallest samples usually break the promise.
LARGEST_STREAMED_SAMPLE = 10_000_000


@dataclass(frozen=True)
class Design:
    """`runs` samples of each of the `sizes`, which are kept distinct and ascending."""

    goal: Goal
    sizes: tuple[int, ...]
    runs: int = DEFAULT_RUNS
    seed: int = 0
    max_patterns: int = DEFAULT_MAX_PATTERNS

    def __post_init__(self) -> None:
        check_can_sample(self.goal)
        sizes = sorted({whole_number("A sample size", size) for size in self.sizes})
        if not 1 <= len(sizes) <= MOST_SIZES:
            raise SettingError(f"There are {len(sizes):,} sizes. Give from 1 to {MOST_SIZES}.")
        object.__setattr__(self, "sizes", tuple(sizes))
        whole_number("The number of runs", self.runs, most=MOST_RUNS)
        whole_number("The seed", self.seed, 0, MAX_SEED)
        whole_number("The limit on patterns", self.max_patterns)

    @property
    def schedule(self) -> list[tuple[int, int]]:
        """Each (size, run). Every size has a run before any has two, so the curve comes early."""
        return [(size, run) for run in range(1, self.runs + 1) for size in self.sizes]

    def seed_of(self, size: int, run: int) -> int:
        """It depends on no other run, so a study can resume, and `mine` can repeat one run."""
        return int(np.random.default_rng([self.seed, size, run]).integers(RUN_SEEDS))


def size_ladder(top: int) -> tuple[int, ...]:
    """Round sizes, evenly spaced on a log axis, up to `top` itself.

    >>> size_ladder(1_206_052)
    (400, 1300, 4000, 12000, 39000, 120000, 380000, 1206052)
    """
    steps = np.geomspace(max(1, top / LADDER_SPAN), top, LADDER_STEPS)[:-1]
    return tuple(sorted({min(top, round(float(f"{step:.2g}"))) for step in steps} | {top}))


def default_sizes(source: Source, required: int) -> tuple[int, ...]:
    """Up to the size that the bound requires, where a sample that large fits in memory."""
    return size_ladder(min(required, largest_safe_size(source)))


def largest_safe_size(source: Source) -> int:
    """A sample is held in memory, and grows no larger than the data that it weights."""
    fits = source.cheap_passes or source.n <= LARGEST_STREAMED_SAMPLE
    return MAX_BASKETS if fits else LARGEST_STREAMED_SAMPLE


def streaming_cost(design: Design) -> str:
    return (
        f"The data is streamed, so each of the {len(design.schedule):,} draws is a pass over it. "
        "A check that meets new itemsets is one more, and the exact result takes a few. "
        "Fewer sizes or runs cost less."
    )
