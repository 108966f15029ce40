"""The findings of Riondato and Upfal's experiments, measured again.

python -m benchmarks.paper [quality] [speed]
"""

import sys
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from statistics import fmean

from benchmarks.common import machine, print_table, public_file
from vcsample_core.data.goal import ERROR_KINDS, TASKS, ErrorKind, Goal, Task
from vcsample_core.methods.exact import exact_patterns
from vcsample_core.methods.run import run
from vcsample_core.mining.patterns import Patterns
from vcsample_core.mining.warm import warm_up
from vcsample_core.reading.options import ReadOptions
from vcsample_core.sizing.plan import required_size
from vcsample_core.sources.source import Source
from vcsample_core.study.design import Design
from vcsample_core.study.timing import time_dimension
from vcsample_core.study.trials import Trial, run_trials
from vcsample_core.workflow.dataset import EXAMPLE_PREFIX, open_dataset

RUNS = 3  # As in the paper.
C_RELATIVE = 0.5  # The paper's, which gives smaller samples than our default.
GENERATED = "example:quest-10000000"
# θ and γ: the paper's θ = 0.02 where the data has patterns there, and not millions of them.
THRESHOLDS = {
    "retail.dat": (0.02, 0.5),
    "bms-webview-1.dat": (0.01, 0.25),
    "T10I4D100K.dat": (0.01, 0.5),
    "groceries.csv": (0.02, 0.25),
    "mushroom.dat": (0.4, 0.9),
    "chess.dat": (0.9, 0.9),
    "example:complete-journey": (0.02, 0.5),
    GENERATED: (0.02, 0.5),
}
TIMED_THETAS = (0.02, 0.04)


@cache
def load(name: str) -> tuple[Source, float | None]:
    """The data, and the seconds that its d-index took."""
    path = name if name.startswith(EXAMPLE_PREFIX) else str(public_file(name))
    source = open_dataset(path, ReadOptions()).source
    return source, time_dimension(source)


def goal_for(name: str, task: Task, error: ErrorKind) -> Goal:
    theta, gamma = THRESHOLDS[name]
    return Goal(task, error=error, theta=theta, gamma=gamma, c_relative=C_RELATIVE)


def at_the_bound(source: Source, d: int, goal: Goal, exact: Patterns) -> list[Trial]:
    """Relative top-K is sized from the true K-th frequency, which a pilot would understate."""
    kth = float(exact.frequencies.min()) if goal.needs_pilot else None
    return list(run_trials(source, Design(goal, (required_size(goal, d, kth),), RUNS), exact))


def quality_rows() -> Iterator[list[object]]:
    for name in THRESHOLDS:
        source, _ = load(name)
        d = source.dimension().d_index
        # The other tasks' samples of the generated data take minutes to check.
        tasks = TASKS[:1] if name == GENERATED else TASKS
        exact = {task: exact_patterns(source, goal_for(name, task, "absolute")) for task in tasks}
        for error in ERROR_KINDS:
            goals = [goal_for(name, task, error) for task in tasks]
            studies = [at_the_bound(source, d, goal, exact[goal.task]) for goal in goals]
            trials, epsilon = [trial for study in studies for trial in study], goals[0].epsilon
            yield [
                name.removeprefix(EXAMPLE_PREFIX).partition(".")[0],
                f"{goals[0].theta}, {goals[0].gamma}",
                error,
                f"{sum(trial.close for trial in trials)} of {len(trials)}",
                f"{min(measured(trials, 'recall')):.3f}",
                joined(f"{fmean(measured(study, 'precision')):.2f}" for study in studies),
                joined(
                    f"{epsilon / max(measured(study, 'largest_frequency_error')):.0f}"
                    for study in studies
                ),
                joined(
                    f"{epsilon / fmean(measured(study, 'mean_frequency_error')):.0f}"
                    for study in studies
                ),
            ]


def speed_rows() -> Iterator[list[object]]:
    source, _ = load(GENERATED)
    for theta in TIMED_THETAS:
        goals = [replace(goal_for(GENERATED, "itemsets", e), theta=theta) for e in ERROR_KINDS]
        exact = run(source, goals[0], method="exact").seconds["mine"]
        for goal in goals:
            cells = []
            for method in ("vc", "certified"):
                result = run(source, goal, method=method, seed=0)
                seconds = result.seconds["mine"]
                cells += [f"{result.sample_size:,}", f"{seconds:.2f} s", f"{exact / seconds:.1f}"]
            yield [theta, goal.error, f"{exact:.2f} s", *cells]


def measured(trials: list[Trial], measure: str) -> list[float]:
    values = [getattr(trial, measure) for trial in trials]
    if None in values:
        sys.exit(f"A run has no {measure}, so its thresholds need another look: {trials}")
    return values


def joined(cells: Iterable[str]) -> str:
    return " / ".join(cells)


def main(parts: list[str]) -> None:
    if unknown := set(parts) - {"quality", "speed"}:
        sys.exit(f"Choose quality or speed, not {', '.join(sorted(unknown))}.")
    print(machine(), end="\n\n")
    warm_up()
    if "quality" in parts:
        print("Where a cell has three figures, they are for itemsets / top-50 / rules.\n")
        header = ["Data", "θ, γ", "Error", "ε-close", "Least recall", "Precision"]
        print_table([*header, "ε ÷ largest error", "ε ÷ mean error"], quality_rows())
    if "speed" in parts:
        print(f"\n{GENERATED}, whose d-index took {load(GENERATED)[1]:.2f} s more.\n")
        methods = [
            title
            for name in ("VC", "Certified")
            for title in (f"{name} sample", "Time", "Speed-up")
        ]
        print_table(["θ", "Error", "Exact", *methods], speed_rows())


if __name__ == "__main__":
    main(sys.argv[1:] or ["quality", "speed"])
