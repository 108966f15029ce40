"""Rounds of choosing and testing, until one passes or the data is too small to sample."""

from dataclasses import replace
from functools import partial

from vcsample_core.methods.certified.choose import choose_design
from vcsample_core.methods.certified.judge import Design, judge
from vcsample_core.methods.certified.pilot import CannotSample, Pilot
from vcsample_core.methods.certified.population import Population
from vcsample_core.methods.exact import fall_back
from vcsample_core.methods.job import Job, Outcome
from vcsample_core.results.proofs import Round

FIRST_ROUND = 0.9  # Of δ. Tests are planned to pass, so later rounds are seldom needed.
GROWTH = 1.2
SURELY_FITS, NEVER_FITS = 10**6, 10**8  # Baskets, in memory.


def round_budget(delta: float, number: int) -> float:
    """δ_j. The later rounds' fractions, 1/2 + 1/6 + 1/12 + …, sum to 1.

    >>> [round(round_budget(0.1, number), 5) for number in (1, 2, 3)]
    [0.09, 0.005, 0.00167]
    """
    if number == 1:
        return delta * FIRST_ROUND
    return delta * (1 - FIRST_ROUND) / (number * (number - 1))


def solve(job: Job) -> Outcome:
    rounds: list[Round] = []
    try:
        outcome = _sample(job, rounds)
    except CannotSample as obstacle:
        reason = str(obstacle)
    else:
        if len(outcome.patterns) <= job.max_patterns:
            return outcome
        # Without the borderline patterns the answer may fit.
        reason = f"The certified result has more than {job.max_patterns:,} patterns."
    return replace(fall_back(job, reason), rounds=tuple(rounds))


def _sample(job: Job, rounds: list[Round]) -> Outcome:
    """Add to `rounds` until one passes."""
    pilot, least = _empty_pilot(job), None
    while True:
        design, worth = choose_design(pilot, round_budget(job.goal.delta, len(rounds) + 1), least)
        verdict = judge(job, design, pilot.draw(design.test_size))
        rounds.append(_record(design, passed=verdict is not None))
        if verdict is not None:
            patterns, intervals = verdict
            return Outcome(patterns, pilot.size, intervals=intervals, rounds=tuple(rounds))
        least = worth * GROWTH ** len(rounds)


def _empty_pilot(job: Job) -> Pilot:
    source = job.source
    population = Population(source.n, replicated=source.copies > 1)
    if population.replicated:
        draw = partial(source.draw, rng=job.rng, progress=job.progress)
        return Pilot(job, population, draw, ceiling=source.n)
    ceiling = source.n
    if not source.cheap_passes:  # A sample must fit in memory, and exact passes need not.
        ceiling = min(ceiling, max(ceiling // 2, SURELY_FITS), NEVER_FITS)
    deal = partial(source.deck(job.rng).deal, progress=job.progress)
    return Pilot(job, population, deal, ceiling)


def _record(design: Design, passed: bool) -> Round:
    return Round(
        test_size=design.test_size,
        family_size=len(design.family),
        delta_itemsets=float(design.itemset_shares.sum()),
        delta_rules=float(design.rule_shares.sum()),
        delta_outside=design.outside_share,
        passed=passed,
        pilot_size=design.family.total,
    )
