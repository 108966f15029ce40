"""Baskets that the certified method draws, from data as it is and from replicated data.

The floor is the smallest plain sample that turns out ε-close in 90% of runs. Only someone who
knew the answer could choose it. Nothing here depends on timing.
"""

import argparse
import math
import statistics
import sys
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from benchmarks.common import print_table, public_file
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.goal import Goal
from vcsample_core.data.rows import Rows
from vcsample_core.methods import vc
from vcsample_core.methods.certified import rounds
from vcsample_core.methods.certified.estimate import estimate_size
from vcsample_core.methods.certified.size_range import size_range
from vcsample_core.methods.certified.tolerance import allowance
from vcsample_core.methods.exact import exact_patterns
from vcsample_core.methods.job import Job
from vcsample_core.mining.miner import Miner
from vcsample_core.mining.patterns import Itemsets, Patterns
from vcsample_core.reading.read import read_path
from vcsample_core.results.comparison import compare
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sources.examples import load_example
from vcsample_core.sources.memory import MemorySource
from vcsample_core.sources.source import Tally

SEEDS = 20
REPLICATION = 1000

Case = tuple[str, Goal, int | None]  # The data, the goal and a target for the median, if any.

REAL_CASES: list[Case] = [
    ("groceries.csv", Goal(), 6_700),
    ("retail.dat", Goal(), 14_000),
    ("retail.dat", Goal(error="relative", epsilon=0.1), 70_000),
    ("retail.dat", Goal("top-k"), 36_000),
    ("T10I4D100K.dat", Goal("top-k", error="relative", epsilon=0.1), 95_000),
    ("mushroom.dat", Goal(theta=0.3), 8_000),
    ("retail.dat", Goal("rules", epsilon=0.05), 88_161),
    ("retail.dat", Goal("rules", error="relative", epsilon=0.1), None),
    ("complete-journey", Goal(), None),
]
REPLICATED_CASES: list[Case] = [
    ("retail.dat", Goal(), 23_000),
    ("complete-journey", Goal(), 23_000),
    ("groceries.csv", Goal(), 20_000),
    ("bms-webview-1.dat", Goal(), 20_000),
    ("mushroom.dat", Goal(theta=0.3), 170_000),
    ("retail.dat", Goal(error="relative", epsilon=0.1), 260_000),
    ("retail.dat", Goal("top-k"), 80_000),
    ("retail.dat", Goal("rules", theta=0.03, epsilon=0.02), 250_000),
    ("T10I4D100K.dat", Goal(), None),
    ("chess.dat", Goal(theta=0.9), None),
    ("T10I4D100K.dat", Goal("top-k", error="relative", epsilon=0.1), None),
    ("groceries.csv", Goal("rules", error="relative", epsilon=0.1, gamma=0.25), None),
]


@cache
def load(name: str) -> MemorySource:
    if name == "complete-journey":
        return MemorySource(load_example(name).baskets.merged())
    return MemorySource(read_path(str(public_file(name))).baskets.merged())


def describe(goal: Goal) -> str:
    task = {
        "itemsets": f"itemsets, θ = {goal.theta}",
        "top-k": f"top-{goal.k}",
        "rules": f"rules, θ = {goal.theta}, γ = {goal.gamma}",
    }[goal.task]
    return f"{task}, {goal.error} {goal.epsilon}"


@dataclass(frozen=True, eq=False, repr=False)
class Counted(MemorySource):
    """Baskets that look their counts up, since the floor compares thousands of samples with them.

    An itemset that `known` lacks is too rare to be reported, so calling its count 0 does no harm.
    """

    known: Itemsets = field(kw_only=True)

    def tally(self, itemsets: Rows, progress: Progress = silent) -> Tally:
        counts = np.append(self.known.counts, 0)[self.known.find(itemsets)]
        return Tally(counts, np.zeros(0, np.int64))


def floor(baskets: Baskets, goal: Goal, exact: Patterns, near: float, runs: int) -> int:
    """Bisect to within 4% on the size of a sample that is mined at the VC method's thresholds."""
    threshold = exact.frequencies.min() if goal.task == "top-k" else goal.theta
    known = Miner().itemsets(baskets, int((threshold - allowance(goal, threshold)) * baskets.n))
    counted = Counted(baskets, known=known)

    def is_enough(size: int) -> bool:
        failures = 0
        for seed in range(runs):
            sampled = vc.solve_with_size(
                Job(MemorySource(baskets), goal, np.random.default_rng(seed)), size
            )
            failures += not compare(sampled.patterns, goal, counted, exact).close
            if failures > goal.delta * runs:
                return False
        return True

    low = high = near
    while not is_enough(round(high)):
        low, high = high, 2 * high
    while low == high or is_enough(round(low)):
        low, high = low / 2, low
    while high > 1.04 * low:
        middle = math.sqrt(low * high)
        low, high = (low, middle) if is_enough(round(middle)) else (middle, high)
    return int(float(f"{high:.2g}"))


def measure(case: Case, copies: int, floor_runs: int) -> tuple[dict[str, str], bool]:
    """A row of the table, and whether its median is within the target and the formula's range."""
    name, goal, target = case
    source = load(name).replicate(copies)
    exact = exact_patterns(source, goal)
    outcomes = [
        rounds.solve(Job(source, goal, np.random.default_rng(seed))) for seed in range(SEEDS)
    ]
    sizes = [outcome.sample_size for outcome in outcomes]
    median = statistics.median(sizes)
    rng = np.random.default_rng(SEEDS)
    estimate = estimate_size(load(name), goal, rng, n=source.n, copies=copies)
    low, high = size_range(goal, source.n, float(exact.frequencies.min()))
    close = sum(compare(outcome.patterns, goal, source, exact).close for outcome in outcomes)

    row = {
        "data": name.partition(".")[0],
        "goal": describe(goal),
        "median": f"{median:,.0f}",
        "target": f"{target:,}" if target else "",
    }
    if copies == 1:
        row["of n"] = f"{source.n:,} ({median / source.n:.0%})"
    else:
        # Without a limit on the data, so that the bound is shown even where it passes the data.
        bound = vc.solve(Job(source.replicate(copies), goal, np.random.default_rng(0))).sample_size
        row["`vc`"] = f"{bound:,} ({bound / median:,.0f}×)"
        if floor_runs:
            row["floor"] = f"{floor(source.baskets, goal, exact, median, floor_runs):,}"
    row |= {
        "largest": f"{max(sizes):,}",
        "forecast": f"{estimate:,}" if estimate else "",
        "range": f"{low:,}–{high:,}",
        "retried": str(sum(len(outcome.rounds) > 1 for outcome in outcomes)),
        "ε-close": str(close),
    }
    return row, low <= median <= min(high, target or high)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--floor-runs", type=int, default=200, help="0 leaves the floor out")
    floor_runs = parser.parse_args().floor_runs
    met: list[bool] = []
    print(f"{SEEDS} seeds, δ = 0.1, pilots included")
    for cases, copies in ((REAL_CASES, 1), (REPLICATED_CASES, REPLICATION)):
        print("\nThe data as it is\n" if copies == 1 else f"\nReplicated {copies:,} times\n")
        rows, within = zip(*(measure(case, copies, floor_runs) for case in cases), strict=True)
        print_table(list(rows[0]), (list(row.values()) for row in rows))
        met += within
    if not all(met):
        sys.exit("A median is above its target, or outside the formula's range.")


if __name__ == "__main__":
    main()
