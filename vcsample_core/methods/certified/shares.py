"""The smallest test whose claims fit in a budget, and the share that each claim then needs.

A test's `worth` is its size if drawn with replacement (see `population`).
"""

import math
from dataclasses import dataclass

import numpy as np

from vcsample_core.data.arrays import Floats, Integers
from vcsample_core.methods.certified.normal import normal_tail

# How far a test's estimate may drift from the pilot's, in standard errors, and the chance of more.
DRIFTS = np.arange(1, 6.6, 0.25)
DRIFT_CHANCES = normal_tail(DRIFTS)
RETRY_RISK = 0.2  # Summed over claims that mostly fail together, so rounds fail less often.
EVEN_PART = 0.02  # Of the budget, spread evenly so that no share underflows.


@dataclass(frozen=True, eq=False)
class Claims:
    """Groups of alike intervals. `divergence[g, d]` is group g's least up to drift d."""

    divergence: Floats
    members: Integers
    rounding_loss: Floats  # Baskets of the test that counting in whole numbers takes away.
    most_worth: float = math.inf  # What drawing all that is left would be worth to them.

    def costs(self, worth: float, budget: float) -> Floats:
        """The part of the budget that one member of each group needs.

        The same part of the risk of a retry goes with it, which sets the drift to allow for.
        """
        trials = np.maximum(worth / (1 + worth / self.most_worth) - self.rounding_loss, 1e-9)
        scores = np.sqrt(2 * trials[:, None] * self.divergence)
        needed = normal_tail(scores) * (2 / (budget * (1 - EVEN_PART)))
        return np.asarray(np.maximum(needed, DRIFT_CHANCES / RETRY_RISK).min(axis=1))


def least_worth(claims: list[Claims], budget: float, least: float, most: float) -> float:
    """The worth at which all claims fit, to a part in 1,000; `most` if that will not do."""

    def fits(worth: float) -> bool:
        return sum(float(part.costs(worth, budget) @ part.members) for part in claims) <= 1

    if least >= most or not fits(most):
        return most
    if fits(least):
        return least
    low, high = least, most
    while high > 1.001 * low:
        middle = min(math.sqrt(low * high), 8 * low)
        low, high = (low, middle) if fits(middle) else (middle, high)
    return high


def split_budget(claims: list[Claims], budget: float, worth: float) -> list[Floats]:
    """The share of one member of each group. Over all members they sum to just under `budget`."""
    costs = [part.costs(worth, budget) for part in claims]
    total = sum(float(cost @ part.members) for cost, part in zip(costs, claims, strict=True))
    even = EVEN_PART / sum(int(part.members.sum()) for part in claims)
    spent = budget * (1 - 1e-9)  # So that rounding cannot carry the sum past the budget.
    return [spent * ((1 - EVEN_PART) * cost / total + even) for cost in costs]
