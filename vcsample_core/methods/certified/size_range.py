"""What the certified method would draw, by formula alone, for planning with no data."""

import math
from collections.abc import Callable
from statistics import NormalDist

from vcsample_core.data.goal import Goal
from vcsample_core.methods.certified.population import SKEW, Population

FEW, MANY = 5, 10_000  # Patterns that are hard to judge.
PILOT_PART = 0.25  # Of the test.
ASSUMPTIONS = (
    f"The low end assumes {FEW} patterns near the thresholds (if rules, with an antecedent in half "
    f"of the baskets), and the high end {MANY:,} at the frequency and confidence hardest to judge."
)


def size_range(goal: Goal, n: int, kth_frequency: float | None = None) -> tuple[int, int]:
    """A low and a high estimate for `n` real baskets, to two digits and at most `n`.

    Top-K takes `kth_frequency` as its threshold, or θ without one.

    >>> size_range(Goal(theta=0.02, epsilon=0.01), 10**9)
    (5300, 61000)
    """
    goal = goal.for_baskets(n)
    threshold = (goal.task == "top-k" and kth_frequency) or goal.theta
    # A pattern must be dropped or kept, which halves its tolerance. An unknown f_K halves it again.
    parts = 4 if goal.task == "top-k" else 2

    def trials(rate: float, parts: int, among: float = 1) -> float:
        """Baskets that bring a standard error down to a part of the rate's tolerance."""
        gap = min(rate, goal.epsilon * (rate if goal.relative else 1)) / parts
        gap = max(gap - SKEW / (among * n), gap / 1e6)
        return max(rate * (1 - rate), gap / 2) / gap**2 / among

    easiest = trials(threshold, parts)
    hardest = max(easiest, trials(max(threshold, 0.5), 1))
    if goal.task == "rules":
        easiest = max(easiest, trials(goal.gamma, 1, among=0.5))
        hardest = max(hardest, easiest, trials(goal.gamma, 2, min(1, goal.theta / goal.gamma)))
    return _total(goal, n, easiest, FEW, math.floor), _total(goal, n, hardest, MANY, math.ceil)


def _total(goal: Goal, n: int, trials: float, patterns: int, whole: Callable[[float], int]) -> int:
    worth = trials * NormalDist().inv_cdf(goal.delta / patterns / 2) ** 2
    total = Population(n).test_size(0, (1 + PILOT_PART) * worth)
    unit = int(10 ** max(0, len(str(total)) - 2))
    return n if total >= n else min(n, whole(total / unit) * unit)
