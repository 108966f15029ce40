"""Each task's sample, and the thresholds at which that sample is mined."""

from bisect import bisect_left
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import count

from vcsample_core.data.errors import SettingError
from vcsample_core.data.goal import Goal, whole_number
from vcsample_core.data.messages import Setting
from vcsample_core.data.thresholds import as_typed
from vcsample_core.sizing.formulas import absolute_sample_size, phi, relative_sample_size

PILOT_ACCURACY = 0.05


@dataclass(frozen=True)
class SizedSample:
    """A sample, with the numbers that size it. `p` is None for an absolute one."""

    d: int
    accuracy: float
    delta: float
    constant: float
    p: float | None = None

    @property
    def size(self) -> int:
        if self.p is None:
            return absolute_sample_size(self.d, self.accuracy, self.delta, self.constant)
        return relative_sample_size(self.d, self.p, self.accuracy, self.delta, self.constant)


def plan_sample(goal: Goal, d: int, kth_frequency: float | None = None) -> SizedSample:
    """Relative top-K is sized from `kth_frequency`, or from θ as a guess of it."""
    if goal.min_count is not None:
        raise SettingError(
            *(Setting("min_count"), " needs the number of baskets. Give "),
            *(Setting("theta"), " in its place."),
        )
    d = whole_number("The d-index", d)
    epsilon, theta = goal.epsilon, goal.theta
    eta = float(sample_accuracy(goal))
    match goal.task, goal.error:
        case "itemsets" | "top-k", "absolute":
            return SizedSample(d, eta, goal.delta, goal.c)
        case "itemsets", "relative":
            return SizedSample(
                d, eta, goal.delta, goal.c_relative, theta * (2 - epsilon) / (2 + epsilon)
            )
        case "top-k", "relative":
            p = (1 - epsilon) * (kth_frequency or theta)
            return SizedSample(d, eta, goal.delta / 2, goal.c_relative, p)
        case _:
            return SizedSample(d, eta, goal.delta, goal.c_relative, float(_ratio(goal)) * theta)


def required_size(goal: Goal, d: int, kth_frequency: float | None = None) -> int:
    """The baskets that the `vc` method draws for `goal` from data of d-index `d`.

    For relative top-K this is the second sample, given the K-th highest frequency or θ as a guess.

    >>> required_size(Goal("rules", error="relative"), d=58)
    71974479
    """
    return plan_sample(goal, d, kth_frequency).size


def plan_pilot(goal: Goal, d: int, attempt: int) -> SizedSample:
    """Relative top-K's pilots, from attempt 1. Together they spend the other half of δ."""
    return SizedSample(
        d, PILOT_ACCURACY / 2 ** (attempt - 1), goal.delta / 2 ** (attempt + 1), goal.c
    )


def kth_floor(pilot: SizedSample, pilot_kth: float) -> float | None:
    """L ≤ f_K, once a pilot's K-th frequency stands clear of its error."""
    return pilot_kth - pilot.accuracy if pilot_kth >= 3 * pilot.accuracy else None


@dataclass(frozen=True)
class Draws:
    """All that a run is expected to draw. Its pilots would put `kth_floor` under f_K."""

    sample: SizedSample
    pilots: int = 0
    kth_floor: float | None = None

    @property
    def total(self) -> int:
        return self.pilots + self.sample.size


def forecast_draws(goal: Goal, d: int, kth_frequency: float | None = None) -> Draws:
    """For relative top-K, as if each pilot found `kth_frequency`, or θ as a guess of it.

    >>> forecast_draws(Goal(), d=58).total
    1206052
    """
    if not goal.needs_pilot:
        return Draws(plan_sample(goal, d))
    drawn, attempts = 0, count(1)
    while True:
        pilot = plan_pilot(goal, d, next(attempts))
        drawn += pilot.size
        if floor := kth_floor(pilot, kth_frequency or goal.theta):
            return Draws(plan_sample(goal, d, floor), drawn, floor)


def sample_accuracy(goal: Goal) -> Fraction:
    """The error allowed to the sample's own frequencies: α if absolute, η if relative."""
    epsilon = goal.epsilon
    match goal.task, goal.error:
        case "itemsets", _:
            return as_typed(epsilon) / 2
        case "top-k", "absolute":
            return as_typed(epsilon) / 4
        case _, "relative":
            return Fraction(epsilon / phi(epsilon))
        case _:
            x = min(1, epsilon / max(goal.theta, goal.gamma))
            return Fraction(min(x / phi(x), epsilon / (2 - epsilon)))


def frequency_threshold(goal: Goal) -> Fraction:
    """The frequency at which a sample is mined for itemsets or rules."""
    theta, accuracy = as_typed(goal.theta), sample_accuracy(goal)
    if goal.task == "itemsets" and not goal.relative:
        return theta - accuracy
    return (1 - accuracy) * theta


def confidence_threshold(goal: Goal) -> Fraction:
    return _ratio(goal) * as_typed(goal.gamma)


def top_k_threshold(goal: Goal, sample_kth: Fraction) -> Fraction:
    """The frequency at which a sample is mined, given its own K-th highest."""
    return _ratio(goal) * sample_kth if goal.relative else sample_kth - as_typed(goal.epsilon) / 2


def sampling_obstacle(goal: Goal) -> str | None:
    """Why no sample can be mined for `goal`, if none can."""
    if goal.task == "top-k" or frequency_threshold(goal) > 0:
        return None
    return (
        f"Accuracy ε = {goal.epsilon:g} is at least twice θ = {goal.theta:g}, so a sample would be "
        f"mined at frequency 0 and every itemset would pass. Use ε below {2 * goal.theta:g}, such "
        f"as {goal.theta / 2:g}, or use relative error."
    )


def doubt_about_d(d: int, longest: int | None) -> str | None:
    """Why a d-index that was typed cannot be right, if it cannot."""
    if longest is None or d <= longest:
        return None
    return (
        f"Is the d-index really {d:,}? It cannot exceed the longest basket, {longest:,}. "
        f"The size is for d = {d:,} all the same."
    )


def check_can_sample(goal: Goal) -> None:
    if obstacle := sampling_obstacle(goal):
        raise SettingError(obstacle)


def smallest_epsilon(
    goal: Goal, d: int, budget: int, kth_frequency: float | None = None
) -> float | None:
    """The smallest ε of three significant digits whose sample fits in `budget` baskets, if any.

    >>> smallest_epsilon(Goal(), d=58, budget=1_206_052)
    0.01
    """

    def fits(epsilon: float) -> bool:
        return required_size(replace(goal, epsilon=epsilon), d, kth_frequency) <= budget

    # Every size falls as ε grows to ½. Beyond that, relative top-K's rises again.
    ladder = _epsilon_ladder()
    first = bisect_left(ladder, True, hi=ladder.index(0.5), key=fits)
    return next(filter(fits, ladder[first:]), None)


def affordable_epsilon(
    goal: Goal, d: int, budget: int, kth_frequency: float | None = None
) -> float | None:
    """`smallest_epsilon`, for a budget that must pay for the pilots too."""
    draws = forecast_draws(goal, d, kth_frequency)
    return smallest_epsilon(goal, d, budget - draws.pilots, draws.kth_floor)


@cache
def _epsilon_ladder() -> list[float]:
    return [float(f"{digits}e{power}") for power in range(-10, -2) for digits in range(100, 1000)]


def _ratio(goal: Goal) -> Fraction:
    """r = (1 − η)/(1 + η), the most that a ratio of two sample frequencies can shrink."""
    eta = sample_accuracy(goal)
    return (1 - eta) / (1 + eta)
