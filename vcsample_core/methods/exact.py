"""The exact answer, on all of the data."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import LimitError
from vcsample_core.data.goal import DEFAULT_MAX_PATTERNS, Goal
from vcsample_core.data.thresholds import lowest_meeting, min_count
from vcsample_core.methods.focused import focused_patterns
from vcsample_core.methods.job import Job, Outcome
from vcsample_core.methods.verify import solve_in_passes
from vcsample_core.mining.miner import Miner
from vcsample_core.mining.patterns import Patterns
from vcsample_core.results.result import Focus
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sources.source import Source


def mine_all(baskets: Baskets, goal: Goal, miner: Miner) -> Patterns:
    """The goal's patterns in `baskets`, at the goal's own thresholds."""
    if goal.task == "top-k":
        return miner.top_k(baskets, goal.k)
    itemsets = miner.itemsets(baskets, min_count(goal.theta, baskets.n))
    return (
        miner.rules(itemsets, lowest_meeting(goal.gamma, baskets.n))
        if goal.task == "rules"
        else itemsets
    )


def solve_exactly(job: Job) -> Outcome:
    """Given a focus, narrow the search where the whole one is dear or finds too much."""
    if job.focus is None:
        return _solve_whole(job)
    if job.source.cheap_passes:
        with suppress(LimitError):
            return _solve_whole(job)
    patterns = focused_patterns(job, job.focus, _solve_whole)
    return Outcome(patterns, job.source.n, exact=True, focus=job.focus)


def _solve_whole(job: Job) -> Outcome:
    goal, source = job.goal, job.source
    least = 1 if goal.task == "top-k" else min_count(goal.theta, source.n)
    baskets = source.whole(least, job.progress)
    if baskets is None:
        return solve_in_passes(job)
    return Outcome(mine_all(baskets, goal, job.miner), source.n, exact=True)


def exact_patterns(
    source: Source,
    goal: Goal,
    max_patterns: int = DEFAULT_MAX_PATTERNS,
    progress: Progress = silent,
    focus: Focus | None = None,
) -> Patterns:
    # On streamed data the generator only picks where the search starts, not what it finds.
    job = Job(source, goal, np.random.default_rng(0), "native", max_patterns, progress)
    return focused_patterns(job, focus, _solve_whole) if focus else _solve_whole(job).patterns


def fall_back(job: Job, reason: str) -> Outcome:
    """Solve exactly where a method cannot sample, and say why."""
    outcome = solve_exactly(job)
    note = f"{reason} The whole dataset was mined instead, so the result is exact."
    return replace(outcome, notes=(note, *outcome.notes))


solve = solve_exactly
