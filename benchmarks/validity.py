"""How often the certified method breaks its promise, on data built to make it do so.

Each share should be at most δ. A cell fails if a true share of δ would give so many failures less
than once in 1,000 times, or if any run gave up sampling. Nothing here depends on timing.
"""

import argparse
import sys
from collections.abc import Iterator
from dataclasses import astuple, dataclass
from itertools import product
from typing import Any
from unittest.mock import patch

import numpy as np
from scipy.special import bdtrc

from benchmarks.common import print_table
from benchmarks.hard_cases import HARD_CASES, Case
from vcsample_core.data.arrays import Floats
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.goal import ERROR_KINDS, TASKS
from vcsample_core.methods.certified import choose, rounds
from vcsample_core.methods.exact import exact_patterns
from vcsample_core.methods.job import Job, Outcome
from vcsample_core.results.comparison import compare
from vcsample_core.sources.memory import MemorySource

SIGNIFICANCE = 0.001


@dataclass
class Record:
    """Each field but `delta` counts runs."""

    delta: float
    runs: int
    sampled: int = 0
    retried: int = 0
    not_close: int = 0
    interval_missed: int = 0

    def fits_delta(self, failures: int) -> bool:
        return not failures or bool(bdtrc(failures - 1, self.runs, self.delta) >= SIGNIFICANCE)

    @property
    def valid(self) -> bool:
        counts = (self.not_close, self.interval_missed)
        return self.sampled == self.runs and all(map(self.fits_delta, counts))

    def cell(self) -> str:
        shares = f"{self.not_close / self.runs:.1%} / {self.interval_missed / self.runs:.1%}"
        return shares if self.valid else f"{shares} FAILS"


def pooled(records: list[Record]) -> Record:
    counts = zip(*(astuple(record)[1:] for record in records), strict=True)
    return Record(records[0].delta, *map(sum, counts))


def run_once(case: Case, seed: int) -> Outcome:
    job = Job(MemorySource(case.baskets), case.goal, np.random.default_rng(seed))
    if case.misleading is None:
        return rounds.solve(job)
    # An honest pilot misses a frequent item far too seldom to test, so this one is made to.
    sources = iter([case.misleading])
    draw = Baskets.draw

    def draw_unluckily(baskets: Baskets, *arguments: Any) -> Baskets:
        return draw(next(sources, baskets), *arguments)

    with (
        patch.object(Baskets, "draw", draw_unluckily),
        patch.object(choose, "MOST_ENLARGEMENTS", 0),
    ):
        return rounds.solve(job)


def check(case: Case, runs: int) -> Record:
    record = Record(case.goal.delta, runs)
    exact = exact_patterns(MemorySource(case.baskets), case.goal)
    for seed in range(runs):
        outcome = run_once(case, seed)
        if outcome.exact or outcome.intervals is None:
            continue
        truth, limits = (
            compare(outcome.patterns, case.goal, MemorySource(case.baskets), exact),
            outcome.intervals,
        )
        record.sampled += 1
        record.retried += len(outcome.rounds) > 1
        record.not_close += not truth.close
        record.interval_missed += _misses(
            limits.frequency_low, truth.true_frequencies, limits.frequency_high
        ) or _misses(limits.confidence_low, truth.true_confidences, limits.confidence_high)
    return record


def _misses(low: Floats | None, truths: Floats | None, high: Floats | None) -> bool:
    if truths is None:
        return False
    assert low is not None
    assert high is not None
    return not ((low <= truths) & (truths <= high)).all()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=400, help="for each task on each dataset")
    runs = parser.parse_args().runs
    records: list[Record] = []
    totals: list[Record] = []

    def rows() -> Iterator[list[str]]:
        for task, error in product(TASKS, ERROR_KINDS):
            found = [check(build(task, error), runs) for build in HARD_CASES]
            records.extend(found)
            totals.append(pooled(found))
            yield [f"{task}, {error}", *(record.cell() for record in [*found, totals[-1]])]

    print(f"{runs:,} runs a dataset, δ = 0.1: not ε-close / with an interval that misses\n")
    names = [build("itemsets", "absolute").name for build in HARD_CASES]
    print_table(["task", *names, f"all {runs * len(names):,} runs"], rows())
    sampled = sum(record.sampled for record in records)
    print(f"\n{sampled:,} of {runs * len(records):,} runs sampled. Runs with a second round:")
    for index, name in enumerate(names):
        print(f"- {name}: {sum(record.retried for record in records[index :: len(names)]):,}")
    if not all(record.valid for record in records + totals):
        sys.exit("The promise was broken too often, or a run did not sample.")


if __name__ == "__main__":
    main()
