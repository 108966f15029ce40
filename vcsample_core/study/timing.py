"""The time to sample and mine, beside the time to mine everything, at several thresholds."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from vcsample_core.data.errors import LimitError, SettingError
from vcsample_core.data.goal import DEFAULT_MAX_PATTERNS, Goal
from vcsample_core.dimension.index import dimension_of
from vcsample_core.methods.run import run
from vcsample_core.methods.table import METHODS
from vcsample_core.mining.warm import warm_up
from vcsample_core.results.promise import decimal
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sources.source import Source
from vcsample_core.study.trials import step_of

TIMED_METHODS = ("exact", "vc", "certified")
STEPS = 4
SPAN = 4


@dataclass(frozen=True)
class Timing:
    """One run at `threshold`: θ, or K for top-K. A method that is `exact` mined all the data.

    The d-index is found once for a dataset. Its time stands apart from `seconds`, as in the paper.
    """

    threshold: float
    method: str
    seconds: float | None = None
    sample_size: int | None = None
    exact: bool | None = None
    count: int | None = None
    d_index_seconds: float | None = None
    failure: str | None = None


def time_dimension(source: Source, progress: Progress = silent) -> float | None:
    """Make the source know its d-index. Where passes are cheap, time a fresh search for it."""
    source.dimension(progress)
    whole = source.whole(1, progress) if source.cheap_passes else None
    if whole is None:
        return None
    start = time.perf_counter()
    dimension_of(whole, progress)
    return time.perf_counter() - start


def threshold_symbol(goal: Goal) -> str:
    return "K" if goal.task == "top-k" else "θ"


def timing_schedule(goal: Goal) -> list[tuple[float, str]]:
    """Each (threshold, method), from easier thresholds to the goal's own, and none harder.

    >>> [theta for theta, method in timing_schedule(Goal(theta=0.02)) if method == "vc"]
    [0.08, 0.05, 0.032, 0.02]
    """
    if goal.task == "top-k":
        thresholds: list[float] = [round(k) for k in np.geomspace(goal.k / SPAN**2, goal.k, STEPS)]
        thresholds = [max(1, k) for k in thresholds[:-1]] + [goal.k]
    else:
        easier = np.geomspace(min(1, SPAN * goal.theta), goal.theta, STEPS)[:-1]
        thresholds = [max(goal.theta, float(f"{theta:.2g}")) for theta in easier] + [goal.theta]
    return [(value, method) for value in dict.fromkeys(thresholds) for method in TIMED_METHODS]


def run_timings(
    source: Source,
    goal: Goal,
    seed: int = 0,
    max_patterns: int = DEFAULT_MAX_PATTERNS,
    progress: Progress = silent,
    skip: int = 0,
) -> Iterator[Timing]:
    """Each method as `mine` runs it, so pilots and drawing count.

    `source` must not be replicated: repeats cost the exact miner nothing, so a ratio would mislead.
    """
    warm_up()
    d_index_seconds = time_dimension(source, progress)
    schedule = timing_schedule(goal)
    for place, (threshold, method) in enumerate(schedule[skip:], start=skip):
        stage = f"{METHODS[method].title}, at {threshold_symbol(goal)} = {decimal(threshold)}"
        report = step_of(progress, stage, place / len(schedule))
        top_k = goal.task == "top-k"
        moved = replace(goal, k=int(threshold)) if top_k else replace(goal, theta=threshold)
        try:
            result = run(
                source, moved, method=method, seed=seed, max_patterns=max_patterns, progress=report
            )
        except (LimitError, SettingError) as error:
            yield Timing(threshold, method, failure=str(error))
        else:
            seconds = result.seconds["mine"]
            apart = d_index_seconds if method == "vc" else None
            yield Timing(
                threshold, method, seconds, result.sample_size, result.exact, len(result), apart
            )


def streaming_cost(goal: Goal) -> str:
    runs = len(timing_schedule(goal))
    return f"The data is streamed, so each of the {runs} runs makes one or more passes over it."


def speed_up(timing: Timing, timings: Sequence[Timing]) -> float | None:
    """The exact time over this one, where this run did sample."""
    exact = {other.threshold: other.seconds for other in timings if other.method == "exact"}
    seconds = exact.get(timing.threshold)
    return seconds / timing.seconds if seconds and timing.seconds and not timing.exact else None


def what_is_timed(timings: Sequence[Timing]) -> str:
    seconds = next((timing.d_index_seconds for timing in timings if timing.d_index_seconds), None)
    took = f" and took {seconds:.2f} s" if seconds else ""
    return (
        "Each time is of one run, with its pilots, drawing and mining. The VC bound's leaves out "
        f"the d-index, which is found once for a dataset{took}."
    )


def timing_remarks(timings: Sequence[Timing], goal: Goal) -> list[str]:
    """Where a method failed, or did not sample."""
    said = []
    for method in TIMED_METHODS:
        own = [timing for timing in timings if timing.method == method]
        start = f"{METHODS[method].title}, at {threshold_symbol(goal)} ="
        if method != "exact" and (whole := [timing for timing in own if timing.exact]):
            said.append(f"{start} {_thresholds(whole)}: it could not sample, and mined it all.")
        if failed := [timing for timing in own if timing.failure]:
            said.append(f"{start} {_thresholds(failed)}: {failed[-1].failure}")
    return said


def _thresholds(timings: Sequence[Timing]) -> str:
    return ", ".join(decimal(timing.threshold) for timing in timings)
