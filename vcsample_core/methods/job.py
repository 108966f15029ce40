"""What every method is given, and what it gives back."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vcsample_core.arrays import Flags, Floats, Integers
from vcsample_core.data.source import Source
from vcsample_core.goal import DEFAULT_MAX_PATTERNS, Goal
from vcsample_core.mining.miner import Miner
from vcsample_core.mining.patterns import Patterns
from vcsample_core.progress import Progress, silent
from vcsample_core.sizing.majority import DEFAULT_SAMPLES


@dataclass(frozen=True)
class Job:
    source: Source
    goal: Goal
    rng: np.random.Generator
    engine: str = "native"
    max_patterns: int = DEFAULT_MAX_PATTERNS
    progress: Progress = silent
    samples: int = DEFAULT_SAMPLES
    client: Any = None  # A distributed.Client, whose package is optional.

    @property
    def miner(self) -> Miner:
        return Miner(self.engine, self.goal.max_length, self.max_patterns, self.progress)


@dataclass(frozen=True, eq=False)
class Intervals:
    """Limits for each pattern, which all hold together with probability at least 1 − δ."""

    frequency_low: Floats
    frequency_high: Floats
    certain: Flags
    confidence_low: Floats | None = None
    confidence_high: Floats | None = None

    def take(self, chosen: Integers | Flags) -> "Intervals":
        columns = {name: part[chosen] for name, part in vars(self).items() if part is not None}
        return replace(self, **columns)


@dataclass(frozen=True)
class Round:
    """One test of the certified method, and how its share of δ was spent."""

    test_size: int
    family_size: int
    delta_itemsets: float
    delta_rules: float
    delta_outside: float
    passed: bool
    pilot_size: int = 0  # Every basket drawn before this test, earlier tests included.


@dataclass(frozen=True)
class Verification:
    """The proof that a result is exact: no itemset of the last border reached the threshold."""

    passes: int
    border_size: int


@dataclass(frozen=True, eq=False)
class Outcome:
    """`sample_size` is every basket drawn, pilots included; it is n when all the data was mined."""

    patterns: Patterns
    sample_size: int
    exact: bool = False
    notes: tuple[str, ...] = ()
    intervals: Intervals | None = None
    rounds: tuple[Round, ...] = ()
    verification: Verification | None = None
