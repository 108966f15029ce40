"""About how many baskets the certified method would draw, from one small pilot."""

from functools import partial

import numpy as np

from vcsample_core.data.goal import MAX_BASKETS, Goal
from vcsample_core.methods.certified.choose import propose_test, with_best_pilot
from vcsample_core.methods.certified.forecast import Forecast
from vcsample_core.methods.certified.pilot import CannotSample, Pilot, TooManyBaskets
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
    goal = goal.for_baskets(n // copies)
    population, ceiling = Population(n, replicated=copies > 1), min(n, LARGEST_PILOT)
    draw = partial(stand_in.draw, rng=rng, progress=progress)
    job = Job(stand_in, goal, rng, progress=progress)
    pilot = Pilot(job, population, draw, ceiling, MOST_ITEMSETS)
    try:
        forecast = Forecast(goal, population, pilot.candidates())
    except CannotSample as obstacle:
        return n if isinstance(obstacle, TooManyBaskets) and ceiling == n else None
    budget = round_budget(goal.delta, 1)
    first = propose_test(forecast, pilot.size, budget)
    total = min(n, with_best_pilot(forecast, first, budget, progress).total)
    return total if total < MAX_BASKETS else None
