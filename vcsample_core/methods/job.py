"""What every method is given, and what it gives back."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from vcsample_core.data.goal import DEFAULT_MAX_PATTERNS, Goal
from vcsample_core.mining.miner import Miner
from vcsample_core.mining.patterns import Patterns
from vcsample_core.results.proofs import Intervals, Round, Verification
from vcsample_core.results.result import Focus
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sizing.majority import DEFAULT_SAMPLES
from vcsample_core.sources.source import Source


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
    focus: Focus | None = None  # Exact mining searches only for such patterns.

    @property
    def miner(self) -> Miner:
        return Miner(self.engine, self.goal.max_length, self.max_patterns, self.progress)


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
    focus: Focus | None = None
