"""What a study's runs add up to, size by size."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from statistics import fmean
from typing import NamedTuple

from vcsample_core.data.goal import Goal
from vcsample_core.data.thresholds import as_typed
from vcsample_core.results.promise import chance, counted, pattern_noun
from vcsample_core.study.trials import Trial


class Spread(NamedTuple):
    low: float
    mean: float
    high: float


@dataclass(frozen=True)
class Point:
    """The runs at one sample size."""

    size: int
    trials: tuple[Trial, ...]

    @property
    def close_runs(self) -> int:
        return sum(trial.close for trial in self.trials)

    def spread(self, measure: str) -> Spread | None:
        """Of a field of `Trial`, over the runs that have it."""
        values = [value for trial in self.trials if (value := getattr(trial, measure)) is not None]
        return Spread(min(values), fmean(values), max(values)) if values else None


def by_size(trials: Sequence[Trial]) -> list[Point]:
    sizes = sorted({trial.sample_size for trial in trials})
    return [Point(size, tuple(t for t in trials if t.sample_size == size)) for size in sizes]


def smallest_sufficient(points: Sequence[Point], goal: Goal) -> int | None:
    """The least size from which on, at every size tried, a share 1 − δ of the runs was ε-close."""
    smallest = None
    for point in reversed(points):
        if Fraction(point.close_runs, len(point.trials)) < 1 - as_typed(goal.delta):
            break
        smallest = point.size
    return smallest


def verdict(points: Sequence[Point], goal: Goal, required: int) -> str:
    smallest = smallest_sufficient(points, goal)
    if all(trial.failure for point in points for trial in point.trials):
        return "No sample could be mined with these settings."
    if smallest is None:
        return f"No size tried was enough. The VC bound asks for {counted(required, 'basket')}."
    or_fewer = ", the smallest size tried," if smallest == points[0].size else ""
    if all(trial.recall is None for point in points for trial in point.trials):
        return f"No {pattern_noun(goal)} reaches the thresholds, so there is little to study."
    if failed := [point.size for point in points if point.size < smallest]:
        or_fewer = f", though not one of {failed[-1]:,},"
    times = required / smallest
    more = f", {times:,.{0 if times >= 10 else 1}f} times as many" if times >= 1.05 else ""
    return (
        f"A sample of {counted(smallest, 'basket')}{or_fewer} would have done. "
        f"The VC bound asks for {required:,}{more}."
    )


def caveat(goal: Goal) -> str:
    return (
        f"A size would have done if at least {chance(goal)} of the runs kept every promise (were "
        "ε-close), there and at each larger size. That is hindsight on this data, not a guarantee."
    )


def remarks(points: Sequence[Point], goal: Goal, exact_count: int) -> list[str]:
    """Why some runs have no measures."""
    noun, said = pattern_noun(goal), []
    if not exact_count:
        lower = "θ or γ" if goal.task == "rules" else "θ"
        said.append(f"The exact result has no {noun}, so there is none to miss. Lower {lower}.")
    trials = [trial for point in points for trial in point.trials]
    if failed := [trial for trial in trials if trial.failure]:
        said.append(f"No result, so not ε-close, from {_which(failed)}. {failed[-1].failure}")
    if exact_count and (empty := [trial for trial in trials if trial.count == 0]):
        said.append(f"No {noun}, so no error to measure, from {_which(empty)}.")
    return said


def overview(points: Sequence[Point], goal: Goal) -> dict[str, list[object]]:
    """A table with a row for each size: the largest error of any run, and means of the rest."""

    def column(measure: str, part: str = "mean") -> list[object]:
        return [getattr(point.spread(measure), part, None) for point in points]

    columns: dict[str, list[object]] = {
        "Sample size": [point.size for point in points],
        "ε-close": [f"{point.close_runs} of {len(point.trials)}" for point in points],
        "Recall": column("recall"),
        "Precision": column("precision"),
        "Largest error": column("largest_frequency_error", "high"),
        "Mean error": column("mean_frequency_error"),
    }
    if goal.task == "rules":
        columns["Largest in confidence"] = column("largest_confidence_error", "high")
        columns["Mean in confidence"] = column("mean_confidence_error")
    return columns


def _which(trials: Sequence[Trial]) -> str:
    least, most = trials[0].sample_size, trials[-1].sample_size
    sizes = f"size {least:,}" if least == most else f"sizes from {least:,} to {most:,}"
    return f"{counted(len(trials), 'run')} at {sizes}"
