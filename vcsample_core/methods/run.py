"""One run: check the settings, solve the goal by a method, and put the patterns in order."""

from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np

from vcsample_core.data.errors import SettingError, TooManyPatterns
from vcsample_core.data.goal import (
    DEFAULT_MAX_PATTERNS,
    Goal,
    check_choice,
    checked_seed,
    whole_number,
)
from vcsample_core.methods import vc
from vcsample_core.methods.job import Job, Outcome
from vcsample_core.methods.table import METHODS
from vcsample_core.methods.verify import solve_in_passes
from vcsample_core.methods.verify import verify as verify_outcome
from vcsample_core.mining.miner import ENGINES
from vcsample_core.results.order import display_order
from vcsample_core.results.result import Focus, Result
from vcsample_core.runtime.progress import Progress, Stopwatch, silent
from vcsample_core.sizing.majority import DEFAULT_SAMPLES, check_samples
from vcsample_core.sources.source import Source


def run(
    source: Source,
    goal: Goal,
    *,
    method: str = "vc",
    engine: str = "native",
    seed: int | None = None,
    verify: bool = False,
    sample_size: int | None = None,
    samples: int = DEFAULT_SAMPLES,
    max_patterns: int = DEFAULT_MAX_PATTERNS,
    focus: Focus | None = None,
    client: Any = None,
    progress: Progress = silent,
) -> Result:
    check_choice("method", method, tuple(METHODS))
    check_choice("engine", engine, tuple(ENGINES))
    max_patterns = whole_number("The limit on patterns", max_patterns)
    seed = checked_seed(seed)
    if sample_size is not None and method != "vc":
        raise SettingError(
            f"The {method} method chooses its own sample size. Leave one of them out."
        )
    rng = np.random.default_rng(seed)
    job = Job(
        source, goal, rng, engine, max_patterns, progress, check_samples(samples), client, focus
    )
    solve = import_module(METHODS[method].module).solve

    watch = Stopwatch()
    if sample_size is None:
        outcome: Outcome = solve(job)
    else:
        try:
            outcome = vc.solve_with_size(job, whole_number("The sample size", sample_size))
        except (TooManyPatterns, vc.KthTooRare):
            if not verify:
                raise
            note = "The sample was too small to mine, so verifying began from a larger one."
            outcome = replace(solve_in_passes(job), notes=(note,))
    watch.lap("mine")
    if verify:
        outcome = verify_outcome(job, outcome)
        watch.lap("verify")
    order = display_order(outcome.patterns)
    watch.lap("sort")

    return Result(
        goal=goal,
        method=method,
        seed=seed,
        baskets=source.n,
        sample_size=outcome.sample_size,
        exact=outcome.exact,
        guaranteed=outcome.exact or sample_size is None,
        notes=outcome.notes,
        seconds=watch.seconds,
        rounds=outcome.rounds,
        verification=outcome.verification,
        patterns=outcome.patterns.take(order),
        intervals=outcome.intervals and outcome.intervals.take(order),
        copies=source.copies,
        focus=outcome.focus,
    )
