"""About how many baskets the certified method would draw, from one small pilot."""

import numpy as np

from vcsample_core.data.goal import MAX_BASKETS, Goal
from vcsample_core.methods.certified.choose import plan_test, plan_with_best_pilot
from vcsample_core.methods.certified.claims import Forecast
from vcsample_core.methods.certified.pilot import CannotSample, Pilot
from vcsample_core.methods.certified.population import Population
from vcsample_core.methods.certified.rounds import round_budget
from vcsample_core.methods.job import Job
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sources.source import Source

LARGEST_PILOT = 400_000
MOST_ITEMSETS = 150_000


def estimate_size(
    stand_in: Source,
    goal: Goal,
    rng: np.random.Generator,
    progress: Progress = silent,
    *,
    n: int = MAX_BASKETS,
    copies: int = 1,
) -> int | None:
    """The total for `n` baskets like those of `stand_in`; `n` includes their `copies`.

    It is `n` where the method would not sample, and None where a quick pilot cannot tell.
    """
    pilot = Pilot(Job(stand_in, goal, rng, progress=progress), LARGEST_PILOT, MOST_ITEMSETS)
    try:
        forecast = Forecast(goal, pilot.survey())
    except CannotSample:
        return None
    budget = round_budget(goal.delta, 1)
    plan = plan_test(forecast, pilot.size, budget)
    total = plan_with_best_pilot(forecast, plan, budget, progress).total
    return min(n, Population(n, copies > 1).test_size(0, total)) if total < MAX_BASKETS else None
