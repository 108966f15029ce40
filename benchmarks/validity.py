"""How often the certified method breaks its promise, on data built to make it do so.

Each share should be at most δ. A cell fails if a true share of δ would give so many failures less
than once in 1,000 times, or if too many runs gave up sampling. Nothing here depends on timing.
"""

import argparse
import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import astuple, dataclass, field, replace
from functools import partial
from itertools import product
from unittest.mock import patch

import numpy as np
from scipy.special import bdtrc

from benchmarks.common import print_table
from benchmarks.hard_cases import HARD_CASES, Case, N
from vcsample_core.data.arrays import Floats, Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.goal import ERROR_KINDS, TASKS
from vcsample_core.methods.certified import choose, rounds
from vcsample_core.methods.exact import exact_patterns
from vcsample_core.methods.job import Job, Outcome
from vcsample_core.results.comparison import compare
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sources.deck import WeightDeck, deal_weights
from vcsample_core.sources.memory import MemorySource

SIGNIFICANCE = 0.001
LEAST_SAMPLED = 0.9  # Of the runs. Near the whole of the data, a retry may have to mine exactly.
COPIES = 1000
PARTS = {"replicated": None, "a tenth": 0.1, "a half": 0.5, "nine tenths": 0.9}


@dataclass
class Record:
    """`drawn` sums the sampled runs' shares of the data. The other fields count runs."""

    delta: float
    runs: int
    sampled: int = 0
    drawn: float = 0
    retried: int = 0
    not_close: int = 0
    interval_missed: int = 0

    def fits_delta(self, failures: int) -> bool:
        return not failures or bool(bdtrc(failures - 1, self.sampled, self.delta) >= SIGNIFICANCE)

    @property
    def valid(self) -> bool:
        counts = (self.not_close, self.interval_missed)
        return self.sampled >= LEAST_SAMPLED * self.runs and all(map(self.fits_delta, counts))

    def cell(self) -> str:
        shares = f"{self.not_close / self.runs:.1%} / {self.interval_missed / self.runs:.1%}"
        return shares if self.valid else f"{shares} FAILS"


def pooled(records: list[Record]) -> Record:
    counts = zip(*(astuple(record)[1:] for record in records), strict=True)
    return Record(records[0].delta, *map(sum, counts))


@dataclass(eq=False)
class UnluckyDeck:
    """Its first deal misses a frequent item, as an honest one does far too seldom to test."""

    baskets: Baskets
    misleading: Integers
    rng: np.random.Generator
    rest: WeightDeck | None = None

    def deal(self, size: int, progress: Progress = silent) -> Baskets:
        if self.rest is not None:
            return self.rest.deal(size, progress)
        dealt = deal_weights(self.misleading, size, self.rng)
        left = self.baskets.weights - dealt
        assert left.min() >= 0
        self.rest = WeightDeck(replace(self.baskets, weights=left), self.rng)
        return replace(self.baskets, weights=dealt).take(dealt > 0)


@dataclass(frozen=True, eq=False)
class Unlucky(MemorySource):
    unlucky: UnluckyDeck = field(kw_only=True)

    def draw(self, size: int, rng: np.random.Generator, progress: Progress = silent) -> Baskets:
        return super().draw(size, rng) if self.unlucky.rest else self.unlucky.deal(size)

    def deck(self, rng: np.random.Generator) -> UnluckyDeck:
        return self.unlucky


def run_once(case: Case, seed: int, copies: int = 1) -> Outcome:
    """With `copies`, the case's baskets are taken to be so many copies of real ones."""
    rng = np.random.default_rng(seed)
    if case.misleading is None:
        return rounds.solve(Job(MemorySource(case.baskets, copies), case.goal, rng))
    source = Unlucky(case.baskets, copies, unlucky=UnluckyDeck(case.baskets, case.misleading, rng))
    with patch.object(choose, "MOST_ENLARGEMENTS", 0):
        return rounds.solve(Job(source, case.goal, rng))


def sized_for(part: float, build: Callable[[int], Case]) -> Case:
    """The case at a size of which a run draws about this part, found with seeds of its own."""
    case, tried = build(N), []
    for seed in range(10**6, 10**6 + 8):
        n = case.baskets.n
        drawn = min(run_once(case, seed + more).sample_size for more in (0, 100)) / n
        tried.append((abs(drawn - part), seed, case))
        if abs(drawn - part) < 0.02:
            break
        # The odds of a basket being drawn fall about as fast as n rises, and faster near the end.
        odds = drawn / max(1 - drawn, 0.02) * (1 - part) / part
        case = build(math.ceil(n * odds ** (1 if n > N / 2 else 1 - drawn / 2)))
    return min(tried)[2]


def check(case: Case, runs: int, copies: int = 1) -> Record:
    record, source = Record(case.goal.delta, runs), MemorySource(case.baskets)
    exact = exact_patterns(source, case.goal)
    for seed in range(runs):
        outcome = run_once(case, seed, copies)
        if outcome.exact or outcome.intervals is None:
            continue
        truth, limits = compare(outcome.patterns, case.goal, source, exact), outcome.intervals
        record.sampled += 1
        record.drawn += outcome.sample_size / source.n
        record.retried += len(outcome.rounds) > 1
        record.not_close += not truth.close
        record.interval_missed += _misses(
            limits.frequency_low, truth.true_frequencies, limits.frequency_high
        ) or _misses(limits.confidence_low, truth.true_confidences, limits.confidence_high)
    return record


def check_part(build: Callable[[int], Case], part: float | None, runs: int) -> Record:
    """Where a run draws this part of the real baskets; or with none, on replicated data."""
    return check(build(N), runs, COPIES) if part is None else check(sized_for(part, build), runs)


def _misses(low: Floats | None, truths: Floats | None, high: Floats | None) -> bool:
    if truths is None:
        return False
    assert low is not None
    assert high is not None
    return not ((low <= truths) & (truths <= high)).all()


def report(title: str, part: float | None, runs: int) -> bool:
    """Print one table, and say whether all of it is valid."""
    records: list[Record] = []
    totals: list[Record] = []

    def rows() -> Iterator[list[str]]:
        for task, error in product(TASKS, ERROR_KINDS):
            found = [check_part(partial(build, task, error), part, runs) for build in HARD_CASES]
            records.extend(found)
            totals.append(pooled(found))
            yield [f"{task}, {error}", *(record.cell() for record in [*found, totals[-1]])]

    print(f"\n{title.capitalize()}\n")
    names = [build("itemsets", "absolute", N).name for build in HARD_CASES]
    print_table(["task", *names, f"all {runs * len(names):,} runs"], rows())
    whole = pooled(records)
    drawn = [record.drawn / record.sampled for record in records if record.sampled]
    print(
        f"\nAll tasks: {whole.cell()}. {whole.sampled:,} of {whole.runs:,} runs sampled, and "
        f"{whole.retried:,} took a second round."
    )
    if part is not None:
        print(f"A cell's runs drew {min(drawn):.0%} to {max(drawn):.0%} of the data, on average.")
    return all(record.valid for record in [*records, *totals, whole])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=100, help="for each task, dataset and size")
    runs = parser.parse_args().runs
    print(f"{runs:,} runs a cell, δ = 0.1: not ε-close / with an interval that misses")
    valid = [report(title, part, runs) for title, part in PARTS.items()]
    if not all(valid):
        sys.exit("The promise was broken too often, or too few runs sampled.")


if __name__ == "__main__":
    main()
