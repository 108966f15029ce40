"""Exact mining of only the patterns that hold given items, so that a low θ stays within reach."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from typing import cast

import numpy as np

from vcsample_core.data.arrays import Codes, Integers
from vcsample_core.data.errors import TooManyPatterns
from vcsample_core.data.messages import Setting
from vcsample_core.data.rows import NO_ROWS, Rows, join_rows, offsets_of, rows_from_lists
from vcsample_core.data.thresholds import lowest_meeting, min_count
from vcsample_core.methods.job import Job, Outcome
from vcsample_core.mining.patterns import Itemsets, Patterns, Rules, family_of
from vcsample_core.results.condensed import without_each_item
from vcsample_core.results.items import codes_in_source
from vcsample_core.results.result import Focus
from vcsample_core.sources.given import Given, with_items
from vcsample_core.sources.source import Source

MOST_GIVEN = 4  # Rules need every subset of them, which doubles the counting for each.


def focused_patterns(job: Job, focus: Focus, solve: Callable[[Job], Outcome]) -> Patterns:
    """Every pattern that fits `focus`, and perhaps others. `solve` mines a job exactly."""
    goal = job.goal
    given = codes_in_source(focus.items[:MOST_GIVEN], job.source, False, job.progress)
    room = None if goal.max_length is None else goal.max_length - len(given)
    empty = rows_from_lists([[]])
    count = job.source.tally(with_items(empty, given), job.progress).itemsets
    if count[0] < min_count(goal.theta, job.source.n) or (room or 0) < 0:
        nothing = _counted(job, NO_ROWS, count[:0])
        return job.miner.rules(nothing, Fraction(1)) if goal.task == "rules" else nothing

    beside, counts = empty, count
    if room != 0:
        source = cast(Source, Given(job.source, given))
        wanted = replace(goal, task="itemsets", max_length=room)
        found = family_of(solve(replace(job, source=source, goal=wanted)).patterns)
        beside, counts = join_rows([empty, found]), np.append(count, found.counts)
    wholes = _counted(job, with_items(beside, given), counts)
    if goal.task != "rules":
        return wholes
    subsets = (part for size in range(len(given)) for part in combinations(given, size))
    others = join_rows([with_items(beside, list(part)) for part in subsets])
    others = Rows(*others.gather(others.lengths > 0))
    counts = np.append(counts, job.source.tally(others, job.progress).itemsets)
    family = _counted(job, join_rows([wholes, others]), counts)
    return _rules(job, family, len(wholes), given[: len(focus.right)])


def _counted(job: Job, rows: Rows, counts: Integers) -> Itemsets:
    return Itemsets(rows.items, rows.offsets, counts, job.source.n, job.source.labels)


def _rules(job: Job, family: Itemsets, wholes: int, right: list[int]) -> Rules:
    """Split the first `wholes` itemsets. Items move to the right while the confidence holds."""
    gamma = lowest_meeting(job.goal.gamma, family.total)
    needed = (-(-gamma.numerator * family.counts.astype(object) // gamma.denominator)).astype(int)
    subsets, lengths = without_each_item(family, job.progress), family.lengths
    whole = np.arange(wholes)
    left = family.find(_difference(family, whole, rows_from_lists([right]), np.zeros_like(whole)))
    column, found, total = np.zeros_like(whole), [], 0
    while len(whole):
        job.progress("Finding rules", None)
        holds = (left >= 0) & (family.counts[whole] >= needed[left])
        whole, left, column = whole[holds], left[holds], column[holds]
        found.append(np.stack([whole, left])[:, whole != left])
        total += found[-1].shape[1]
        if total > job.max_patterns:
            raise TooManyPatterns(
                f"More than {job.max_patterns:,} rules hold these items. Raise θ or γ, set ",
                *(Setting("max_length"), ", or raise ", Setting("max_patterns"), "."),
            )
        # Only items from `column` on may move, so that every split is met just once.
        choices = lengths[left] - column
        origin = np.repeat(np.arange(len(whole)), choices)
        column = column[origin] + np.arange(len(origin)) - offsets_of(choices)[origin]
        whole, left = whole[origin], subsets[family.offsets[left[origin]] + column]
    whole, left = np.concatenate(found, axis=1)
    return Rules(family, whole, left, family.find(_difference(family, whole, family, left)))


def _difference(rows: Rows, chosen: Integers, taken: Rows, which: Integers) -> Rows:
    """Each chosen row, less the items of the matching row of `taken`."""

    def entries(items: Codes, offsets: Integers) -> Integers:
        return (np.repeat(np.arange(len(chosen)), np.diff(offsets)) << 31) + items

    left = np.setdiff1d(entries(*rows.gather(chosen)), entries(*taken.gather(which)), True)
    lengths = np.bincount(left >> 31, minlength=len(chosen))
    return Rows((left & (2**31 - 1)).astype(np.int32), offsets_of(lengths))
