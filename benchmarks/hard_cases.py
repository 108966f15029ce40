"""Data built to break a sampling method: many patterns exactly where a promise changes sides."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from vcsample_core.data.baskets import Baskets
from vcsample_core.data.goal import ErrorKind, Goal, Task, as_typed
from vcsample_core.methods.certified.tolerance import allowance
from vcsample_core.sources.generate import tight_family

N = 10**12


@dataclass(frozen=True)
class Case:
    name: str
    baskets: Baskets
    goal: Goal
    misleading: Baskets | None = None  # If given, the first pilot is drawn from these instead.


def weighted(rows: Iterable[tuple[Iterable[object], int]]) -> Baskets:
    """Each basket so many times, and empty ones to make N in all."""
    baskets, weights = zip(*rows, strict=True)
    assert sum(weights) < N
    return replace(
        Baskets.from_lists([*baskets, []]), weights=np.array([*weights, N - sum(weights)])
    )


def times(frequency: float) -> int:
    return round(as_typed(frequency) * N)


def goal_for(task: Task, error: ErrorKind, theta: float, k: int, gamma: float = 0.5) -> Goal:
    epsilon = 0.1 if error == "relative" else 0.01
    return Goal(task, error=error, epsilon=epsilon, theta=theta, k=k, gamma=gamma)


def on_the_threshold(task: Task, error: ErrorKind) -> Case:
    """24 pairs exactly on θ, and so tied at rank K, each with a rule exactly on γ."""
    pairs = [([f"a{index}", f"b{index}"], times(0.02)) for index in range(24)]
    singles = [([f"a{index}"], times(0.02)) for index in range(24)]
    return Case("on θ, γ and rank K", weighted(pairs + singles), goal_for(task, error, 0.02, 30))


def just_too_low(task: Task, error: ErrorKind) -> Case:
    """Pairs and rules one basket short of being allowed, halfway there, and on the thresholds."""
    goal = goal_for(task, error, 0.02, k=16)
    gap, weakest = allowance(goal, goal.theta), goal.gamma - allowance(goal, goal.gamma)
    counts = [times(0.02)] * 2 + [times(0.02 - gap / 2)] * 8 + [times(0.02 - gap) - 1] * 24
    rows = [([f"a{index}", f"b{index}"], count) for index, count in enumerate(counts)]
    for index in range(4):
        rows.append(([f"c{index}", f"d{index}"], times(0.05 * weakest) - 1))
        rows.append(([f"c{index}"], times(0.05 * (1 - weakest)) + 1))
    return Case("just under θ − ε and γ − ε", weighted(rows), goal)


def fair_coins(task: Task, error: ErrorKind) -> Case:
    """Ten independent items at ½, where variance is greatest: 45 pairs on θ, 90 rules on γ."""
    lists = [basket for length in range(11) for basket in combinations(range(10), length)]
    baskets = Baskets.from_lists(lists).replicate(10**9)
    return Case("ten fair coins", baskets, goal_for(task, error, 0.25, k=20))


def tight(task: Task, error: ErrorKind) -> Case:
    """Frequencies are tenths, so 168 itemsets are on θ = 6/10 and many rules on γ = 6/8."""
    goal = goal_for(task, error, 0.6, k=50, gamma=0.75)
    return Case("the tight family, d = 9", tight_family(9).replicate(10**11), goal)


def missed_by_the_pilot(task: Task, error: ErrorKind) -> Case:
    """An item exactly on θ and at rank K, with a rule of its own, that the pilot never sees."""
    rows = [(["a", "b"], times(0.3)), (["c"], times(0.1))]
    whole = weighted([*rows, (["a", "hidden"], times(0.1))])
    without = weighted([*rows, (["a"], times(0.1))])
    return Case("a frequent item missed", whole, goal_for(task, error, 0.1, k=4), without)


HARD_CASES: tuple[Callable[[Task, ErrorKind], Case], ...] = (
    on_the_threshold,
    just_too_low,
    fair_coins,
    tight,
    missed_by_the_pilot,
)
