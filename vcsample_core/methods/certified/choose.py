"""Choose the next test from the baskets drawn so far, so that the total drawn is small."""

from typing import NamedTuple

import numpy as np

from vcsample_core.data.goal import MAX_BASKETS
from vcsample_core.methods.certified.claims import Forecast
from vcsample_core.methods.certified.judge import Design
from vcsample_core.methods.certified.pilot import TEST_PER_PILOT, Pilot
from vcsample_core.methods.certified.shares import Claims, smallest_test, split_budget
from vcsample_core.runtime.progress import Progress

MOST_ENLARGEMENTS = 2
WORTH_A_DRAW = 0.96  # A draw may be a pass over a large file, so it must save 4% of the baskets.
WORTH_A_LOOK = 1.2  # A forecast this far past the size of the data may still prove too gloomy.


class Plan(NamedTuple):
    pilot_size: int
    test_size: int
    claims: list[Claims]

    @property
    def total(self) -> int:
        return self.pilot_size + self.test_size


def choose_design(pilot: Pilot, budget: float, least: int | None) -> Design:
    """`least` is the size that a test after a failed one must reach, and None in round one."""
    job = pilot.job
    for enlargements in range(MOST_ENLARGEMENTS + 1):
        survey = pilot.survey(least)
        job.progress("Planning the test", None)
        forecast = Forecast(job.goal, survey)
        plan = plan_test(forecast, pilot.size, budget, least)
        if least or enlargements == MOST_ENLARGEMENTS:
            break
        best = plan_with_best_pilot(forecast, plan, budget, job.progress)
        saves = best.total < WORTH_A_DRAW * plan.total or plan.total >= pilot.ceiling
        if best is plan or not saves:
            break
        if best.total >= WORTH_A_LOOK * pilot.ceiling:
            plan = best
            break
        pilot.draw(best.pilot_size - pilot.size)
    pilot.check_room_for(plan.total)

    outside, itemsets, *rules = split_budget(plan.claims, budget, plan.test_size)
    return Design(
        test_size=plan.test_size,
        family=survey.family,
        splits=survey.splits,
        itemset_shares=itemsets[forecast.itemsets.group_of],
        rule_shares=rules[0][forecast.rules.group_of] if forecast.rules else np.zeros(0),
        outside_share=float(outside[0]),
    )


def plan_test(forecast: Forecast, pilot_size: int, budget: float, least: int | None = None) -> Plan:
    """The smallest test that is likely to pass after a pilot of this size."""

    def plan_assuming(test_size: int, least: int) -> Plan:
        plans = (
            Plan(pilot_size, smallest_test(claims, budget, least), claims)
            for claims in forecast.options(pilot_size, test_size)
        )
        return min(plans, key=lambda plan: plan.test_size)

    if least:
        return plan_assuming(least, least)
    plan = plan_assuming(TEST_PER_PILOT * pilot_size, pilot_size)
    if plan.test_size >= 0.75 * TEST_PER_PILOT * pilot_size:
        return plan
    # So small a test strays further from the pilot than was assumed.
    return plan_assuming(plan.test_size, plan.test_size)


def plan_with_best_pilot(forecast: Forecast, plan: Plan, budget: float, progress: Progress) -> Plan:
    """A larger pilot leaves fewer surprises to allow for, which may save more than it costs."""
    pilot_size = 2 * plan.pilot_size
    while 3 * pilot_size < plan.total:
        progress("Planning the test", None)
        larger = plan_test(forecast, pilot_size, budget)
        plan = larger if larger.total < plan.total else plan
        pilot_size = max(2 * pilot_size, plan.total // 256 if larger.total < MAX_BASKETS else 0)
    return plan
