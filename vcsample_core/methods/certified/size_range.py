"""What the certified method would draw, by formula alone, for planning with no data."""

from statistics import NormalDist

from vcsample_core.data.goal import Goal
from vcsample_core.methods.certified.population import Population

FEW, MANY = 5, 2000  # Patterns that are hard to judge.
PILOT_PART = 0.25  # Of the test.
ASSUMPTIONS = (
    f"The low end assumes {FEW} patterns near the frequency threshold, and the high end "
    f"{MANY:,} patterns at the frequency and confidence that are hardest to judge."
)


def size_range(goal: Goal, n: int, kth_frequency: float | None = None) -> tuple[int, int]:
    """A low and a high estimate for `n` real baskets, to two digits and at most `n`.

    Top-K takes `kth_frequency` as its threshold, or θ without one.

    >>> size_range(Goal(theta=0.02, epsilon=0.01), 10**9)
    (5300, 51000)
    """
    goal = goal.for_baskets(n)
    threshold = (goal.task == "top-k" and kth_frequency) or goal.theta
    # A pattern must be dropped or kept, which halves its tolerance. An unknown f_K halves it again.
    parts = 4 if goal.task == "top-k" else 2
    on_threshold = _trials(goal, threshold, parts)
    hardest = max(on_threshold, _trials(goal, max(threshold, 0.5), 1))
    if goal.task == "rules":
        antecedent = min(1, goal.theta / goal.gamma)
        hardest = max(hardest, _trials(goal, goal.gamma, parts) / antecedent)
    return _total(goal, n, on_threshold, FEW), _total(goal, n, hardest, MANY)


def _trials(goal: Goal, rate: float, parts: int) -> float:
    """How many trials bring a rate's standard error down to one of `parts` of its tolerance."""
    tolerance = min(rate, goal.epsilon * (rate if goal.relative else 1)) / parts
    return max(rate * (1 - rate), tolerance / 2) / tolerance**2


def _total(goal: Goal, n: int, trials: float, patterns: int) -> int:
    worth = trials * NormalDist().inv_cdf(goal.delta / patterns / 2) ** 2
    total = Population(n).test_size(0, (1 + PILOT_PART) * worth)
    return min(n, int(float(f"{total:.2g}")) if total < 0.9 * n else total)
