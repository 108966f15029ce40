"""The smallest test whose claims fit in a budget, and the share that each claim then needs."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from vcsample_core.data.arrays import Floats, Integers
from vcsample_core.data.goal import MAX_BASKETS

# How far a test's estimate may be from the pilot's, in standard errors, and the chance of more.
SURPRISES = np.arange(1, 6.6, 0.25)
CHANCES = ndtr(-SURPRISES)
RETRY_RISK = 0.2  # Summed over claims that mostly fail together, so rounds fail less often.
EVEN_PART = 0.02  # Of the budget, spread evenly so that no share underflows.


@dataclass(frozen=True, eq=False)
class Claims:
    """Groups of alike intervals. `room[g, s]` is group g's least room up to surprise s."""

    room: Floats
    members: Integers
    lost: Floats  # Baskets of the test that counting in whole numbers takes away.

    def costs(self, test_size: float, budget: float) -> Floats:
        """The part of the budget that one member of each group needs.

        The same part of the risk of a retry goes with it, which sets the surprise to allow for.
        """
        trials = np.maximum(test_size - self.lost, 1e-9)[:, None]
        needed = 2 * ndtr(-np.sqrt(2 * trials * self.room)) / (budget * (1 - EVEN_PART))
        return np.asarray(np.maximum(needed, CHANCES / RETRY_RISK).min(axis=1))


def smallest_test(claims: list[Claims], budget: float, least: int) -> int:
    """The size at which all claims fit, to a few parts in 1,000; MAX_BASKETS if none will do."""

    def fits(size: float) -> bool:
        return sum(float(part.costs(size, budget) @ part.members) for part in claims) <= 1

    if least >= MAX_BASKETS or fits(least):
        return least
    low, high = float(least), float(MAX_BASKETS)
    while high > 1.003 * low:
        middle = min(math.sqrt(low * high), 8 * low)
        low, high = (low, middle) if fits(middle) else (middle, high)
    return math.ceil(high)


def split_budget(claims: list[Claims], budget: float, test_size: int) -> list[Floats]:
    """The share of one member of each group. Over all members they sum to just under `budget`."""
    costs = [part.costs(test_size, budget) for part in claims]
    total = sum(float(cost @ part.members) for cost, part in zip(costs, claims, strict=True))
    even = EVEN_PART / sum(int(part.members.sum()) for part in claims)
    spent = budget * (1 - 1e-9)  # So that rounding cannot carry the sum past the budget.
    return [spent * ((1 - EVEN_PART) * cost / total + even) for cost in costs]
