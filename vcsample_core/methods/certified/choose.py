"""Choose the next test from the baskets drawn so far, so that the total drawn is small."""

from typing import NamedTuple

import numpy as np

from vcsample_core.data.goal import MAX_BASKETS
from vcsample_core.methods.certified.forecast import Forecast, Strategy
from vcsample_core.methods.certified.judge import Design
from vcsample_core.methods.certified.pilot import TEST_PER_PILOT, Pilot
from vcsample_core.methods.certified.shares import least_worth, split_budget
from vcsample_core.runtime.progress import Progress

MOST_ENLARGEMENTS = 2
WORTH_A_DRAW = 0.96  # A draw may be a pass over a large file, so it must save 4% of the baskets.
WORTH_A_LOOK = 1.2  # A forecast this far past the size of the data may still prove too gloomy.


class Proposal(NamedTuple):
    pilot_size: int
    test_size: int
    test_worth: float
    strategy: Strategy

    @property
    def total(self) -> int:
        return self.pilot_size + self.test_size


def choose_design(pilot: Pilot, budget: float, least: float | None) -> tuple[Design, float]:
    """The design and its test's worth, which must reach `least` after a failed round."""
    job = pilot.job
    for enlargements in range(MOST_ENLARGEMENTS + 1):
        candidates = pilot.candidates(least)
        job.progress("Planning the test", None)
        forecast = Forecast(job.goal, pilot.population, candidates)
        proposal = propose_test(forecast, pilot.size, budget, least)
        if least or enlargements == MOST_ENLARGEMENTS:
            break
        best = with_best_pilot(forecast, proposal, budget, job.progress)
        saves = best.total < WORTH_A_DRAW * proposal.total or proposal.total >= pilot.ceiling
        if best is proposal or not saves:
            break
        if best.total >= WORTH_A_LOOK * pilot.ceiling:
            proposal = best
            break
        pilot.draw(best.pilot_size - pilot.size)
    pilot.check_fits(proposal.total)

    outside, itemsets, *rules = split_budget(proposal.strategy.claims, budget, proposal.test_worth)
    design = Design(
        population=pilot.population,
        test_size=proposal.test_size,
        family=candidates.family,
        outside_count=candidates.outside_count,
        splits=candidates.splits,
        itemset_shares=itemsets[forecast.itemsets.group_of],
        rule_shares=rules[0][forecast.rules.group_of] if forecast.rules else np.zeros(0),
        outside_share=float(outside[0]),
        counts_exceptions=proposal.strategy.counts_exceptions,
    )
    return design, proposal.test_worth


def propose_test(
    forecast: Forecast, pilot_size: int, budget: float, least: float | None = None
) -> Proposal:
    """The smallest test that is likely to pass after a pilot of this size."""
    population = forecast.population

    def assuming(test_worth: float, least: float) -> Proposal:
        worth, best = float(MAX_BASKETS), None
        for strategy in forecast.strategies(pilot_size, test_worth):
            needed = least_worth(strategy.claims, budget, least, worth)
            if best is None or needed < worth:
                worth, best = needed, strategy
        assert best is not None
        return Proposal(pilot_size, population.test_size(pilot_size, worth), worth, best)

    if least:
        return assuming(least, least)
    pilot_worth = population.pilot_worth(pilot_size)
    proposal = assuming(TEST_PER_PILOT * pilot_worth, pilot_worth)
    if proposal.test_worth >= 0.75 * TEST_PER_PILOT * pilot_worth:
        return proposal
    # So small a test drifts further from the pilot than was assumed.
    return assuming(proposal.test_worth, proposal.test_worth)


def with_best_pilot(
    forecast: Forecast, proposal: Proposal, budget: float, progress: Progress
) -> Proposal:
    """A larger pilot leaves less drift to allow for, which may save more than it costs."""
    pilot_size = 2 * proposal.pilot_size
    while 3 * pilot_size < proposal.total:
        progress("Planning the test", None)
        larger = propose_test(forecast, pilot_size, budget)
        proposal = larger if larger.total < proposal.total else proposal
        leap = proposal.total // 256 if larger.test_worth < MAX_BASKETS else 0
        pilot_size = max(2 * pilot_size, leap)
    return proposal
