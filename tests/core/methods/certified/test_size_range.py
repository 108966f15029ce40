from itertools import product

import numpy as np
import pytest

from benchmarks import hard_cases
from vcsample_core.data.goal import ERROR_KINDS, MAX_BASKETS, TASKS, Goal
from vcsample_core.methods.certified.rounds import solve
from vcsample_core.methods.certified.size_range import size_range
from vcsample_core.methods.job import Job
from vcsample_core.sources.memory import MemorySource


@pytest.mark.parametrize("n", [50_000, 10**9])
@pytest.mark.parametrize("error", ERROR_KINDS)
@pytest.mark.parametrize("task", TASKS)
def test_a_run_on_data_that_fits_the_assumptions_is_in_the_range(task, error, n):
    case = hard_cases.on_the_threshold(task, error, n)
    first = solve(Job(MemorySource(case.baskets), case.goal, np.random.default_rng(0))).rounds[0]
    low, high = size_range(case.goal, n, kth_frequency=0.02)
    assert low <= first.pilot_size + first.test_size <= high


def test_every_corner_gives_an_ordered_range_within_the_data():
    shares = [1e-15, 0.02, 0.999]
    corners = product(TASKS, ERROR_KINDS, shares, shares, [*shares, 1], [1e-15, 1])
    for task, error, epsilon, delta, theta, gamma in corners:
        goal = Goal(task, error=error, epsilon=epsilon, delta=delta, theta=theta, gamma=gamma)
        for n in (1, 9835, MAX_BASKETS):
            low, high = size_range(goal, n)
            assert 1 <= low <= high <= n


def test_a_minimum_count_and_a_kth_frequency_stand_in_for_theta():
    goal = Goal(theta=0.005)
    assert size_range(Goal(min_count=5000), 10**6) == size_range(goal, 10**6)
    assert size_range(goal, 10**6, kth_frequency=0.3) == size_range(goal, 10**6)
    top = Goal("top-k", theta=0.005)
    assert size_range(Goal("top-k"), 10**6, kth_frequency=0.005) == size_range(top, 10**6)
