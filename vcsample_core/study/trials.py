"""The runs of an error study: draw a sample, mine it as `vc` would, and compare with the truth."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast

import numpy as np

from vcsample_core.data.arrays import Floats
from vcsample_core.data.errors import LimitError, SettingError
from vcsample_core.methods.job import Job
from vcsample_core.methods.vc import solve_with_size
from vcsample_core.mining.patterns import Patterns
from vcsample_core.results.comparison import compare
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sources.source import Source
from vcsample_core.study.design import Design
from vcsample_core.study.truth import Remembering


@dataclass(frozen=True)
class Trial:
    """One sample. Errors are unsigned, over the patterns it reported, and of the goal's kind.

    A measure is None where there is nothing to take it over. A sample that could not be mined has
    a `failure` and no measure, and is not ε-close.
    """

    sample_size: int
    run: int
    seed: int
    close: bool = False
    count: int | None = None
    precision: float | None = None
    recall: float | None = None
    largest_frequency_error: float | None = None
    mean_frequency_error: float | None = None
    largest_confidence_error: float | None = None
    mean_confidence_error: float | None = None
    failure: str | None = None


def run_trials(
    source: Source, design: Design, exact: Patterns, progress: Progress = silent, skip: int = 0
) -> Iterator[Trial]:
    """Each run as it finishes. A study that was stopped resumes by skipping those it has."""
    remembering, schedule = cast(Source, Remembering(source)), design.schedule
    for place, (size, run) in enumerate(schedule[skip:], start=skip):
        stage = f"Run {run} of {design.runs}, a sample of {size:,}"
        report = step_of(progress, stage, place / len(schedule))
        yield _trial(remembering, design, size, run, exact, report)


def step_of(progress: Progress, stage: str, done: float) -> Progress:
    """Report one step of longer work, now and whenever the step itself reports."""
    progress(stage, done)
    return lambda _stage, _done: progress(stage, done)


def _trial(
    source: Source, design: Design, size: int, run: int, exact: Patterns, progress: Progress
) -> Trial:
    goal, seed = design.goal, design.seed_of(size, run)
    job = Job(source, goal, np.random.default_rng(seed), "native", design.max_patterns, progress)
    try:
        patterns = solve_with_size(job, size).patterns
    except LimitError as error:
        return Trial(size, run, seed, failure=str(error))
    except SettingError as error:  # The K-th frequency is within ε/2 of zero.
        return Trial(size, run, seed, failure=f"{error} The vc method would mine all the data.")
    comparison = compare(patterns, goal, source, exact, progress)
    return Trial(
        size,
        run,
        seed,
        comparison.close,
        len(patterns),
        comparison.precision if len(patterns) else None,
        comparison.recall if len(exact) else None,
        *_largest_and_mean(comparison.frequency_errors),
        *_largest_and_mean(comparison.confidence_errors),
    )


def _largest_and_mean(errors: Floats | None) -> tuple[float | None, float | None]:
    if errors is None or not len(errors):
        return None, None
    return float(np.abs(errors).max()), float(np.abs(errors).mean())
