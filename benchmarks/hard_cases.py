"""Data built to break a sampling method: many patterns exactly where a promise changes sides."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.goal import ErrorKind, Goal, Task
from vcsample_core.data.thresholds import min_count
from vcsample_core.methods.certified.tolerance import allowance
from vcsample_core.sources.generate import tight_family

N = 10**12


@dataclass(frozen=True)
class Case:
    name: str
    baskets: Baskets
    goal: Goal
    misleading: Integers | None = None  # If given, the weights that the first pilot is drawn by.


def weighted(rows: Iterable[tuple[Iterable[object], int]], n: int = N) -> Baskets:
    """Each basket so many times, and empty ones to make `n` in all."""
    baskets, weights = zip(*rows, strict=True)
    assert sum(weights) < n
    return replace(
        Baskets.from_lists([*baskets, []]), weights=np.array([*weights, n - sum(weights)])
    )


def times(frequency: float, n: int) -> int:
    """The fewest of `n` baskets that reach a frequency, which may come out of a subtraction."""
    return min_count(round(frequency, 9), n)


def goal_for(task: Task, error: ErrorKind, theta: float, k: int, gamma: float = 0.5) -> Goal:
    epsilon = 0.1 if error == "relative" else 0.01
    return Goal(task, error=error, epsilon=epsilon, theta=theta, k=k, gamma=gamma)


def on_the_threshold(task: Task, error: ErrorKind, n: int = N) -> Case:
    """24 pairs exactly on θ, and so tied at rank K, each with a rule exactly on γ."""
    n -= n % 50
    pairs = [([f"a{index}", f"b{index}"], n // 50) for index in range(24)]
    singles = [([f"a{index}"], n // 50) for index in range(24)]
    return Case("on θ, γ and rank K", weighted(pairs + singles, n), goal_for(task, error, 0.02, 30))


def just_too_low(task: Task, error: ErrorKind, n: int = N) -> Case:
    """Pairs and rules one basket short of being allowed, halfway there, and on the thresholds."""
    n -= n % 100
    goal = goal_for(task, error, 0.02, k=16)
    gap, weakest = allowance(goal, goal.theta), goal.gamma - allowance(goal, goal.gamma)
    counts = [n // 50] * 2 + [times(0.02 - gap / 2, n)] * 8 + [times(0.02 - gap, n) - 1] * 24
    rows = [([f"a{index}", f"b{index}"], count) for index, count in enumerate(counts)]
    too_few = times(weakest, n // 20) - 1
    for index in range(4):
        rows += [([f"c{index}", f"d{index}"], too_few), ([f"c{index}"], n // 20 - too_few)]
    return Case("just under θ − ε and γ − ε", weighted(rows, n), goal)


def fair_coins(task: Task, error: ErrorKind, n: int = N) -> Case:
    """Ten independent items at ½, where variance is greatest: 45 pairs on θ, 90 rules on γ."""
    lists = [basket for length in range(11) for basket in combinations(range(10), length)]
    baskets = Baskets.from_lists(lists).replicate(max(1, round(n / len(lists))))
    return Case("ten fair coins", baskets, goal_for(task, error, 0.25, k=20))


def tight(task: Task, error: ErrorKind, n: int = N) -> Case:
    """Frequencies are tenths, so 168 itemsets are on θ = 6/10 and many rules on γ = 6/8."""
    goal = goal_for(task, error, 0.6, k=50, gamma=0.75)
    return Case("the tight family, d = 9", tight_family(9).replicate(n // 10), goal)


def missed_by_the_pilot(task: Task, error: ErrorKind, n: int = N) -> Case:
    """An item exactly on θ and at rank K, with a rule of its own, that the pilot never sees."""
    tenth = n // 10
    rows = [(["a", "hidden"], tenth), (["a"], 3 * tenth), (["a", "b"], 3 * tenth), (["c"], tenth)]
    baskets = weighted(rows, 10 * tenth)
    without = baskets.weights + np.array([-tenth, tenth, 0, 0, 0])
    return Case("a frequent item missed", baskets, goal_for(task, error, 0.1, k=4), without)


HARD_CASES: tuple[Callable[[Task, ErrorKind, int], Case], ...] = (
    on_the_threshold,
    just_too_low,
    fair_coins,
    tight,
    missed_by_the_pilot,
)
