"""The `vc` and `parma` methods keep their promises, in runs that really sample."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import binom, chisquare

from tests.brute_force import as_dict
from vcsample import Goal, SettingError, required_size
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.goal import ERROR_KINDS, TASKS
from vcsample_core.methods.exact import exact_patterns
from vcsample_core.methods.job import Job
from vcsample_core.methods.parma import solve as solve_by_parma
from vcsample_core.methods.run import run
from vcsample_core.results.comparison import compare
from vcsample_core.sizing.plan import plan_pilot
from vcsample_core.sources.memory import MemorySource

RUNS = 100
GOALS = [
    Goal(task, error=error, epsilon=0.05 if error == "absolute" else 0.2, theta=0.2, k=8, gamma=0.5)
    for task in TASKS
    for error in ERROR_KINDS
]
PARMA_GOALS = [goal for goal in GOALS if goal.task != "top-k"]


def name(goal):
    return f"{goal.task}-{goal.error}"


@pytest.fixture(scope="module")
def small():
    """Twenty baskets, so that many patterns sit exactly on θ, on γ and at rank K."""
    held = np.random.default_rng(0).random((20, 7)) < 0.5
    return Baskets.from_lists(map(np.flatnonzero, held))


def failures(data, goal, **how):
    exact, failed = exact_patterns(MemorySource(data), goal), 0
    assert len(exact) >= 8
    for seed in range(RUNS):
        result = run(MemorySource(data), goal, seed=seed, **how)
        assert not result.exact
        assert result.sample_size < data.n
        failed += not compare(result.patterns, goal, MemorySource(data), exact).close
    return failed


@pytest.mark.parametrize("goal", GOALS, ids=name)
def test_vc_is_close_at_the_promised_rate(small, goal):
    assert failures(small.replicate(10**8), goal) <= binom.isf(0.001, RUNS, goal.delta)


@pytest.mark.parametrize("goal", PARMA_GOALS, ids=name)
def test_parma_is_close_at_the_promised_rate(small, goal):
    failed = failures(small.replicate(10**8), goal, method="parma", samples=3)
    assert failed <= binom.isf(0.001, RUNS, goal.delta)


@pytest.mark.parametrize("goal", GOALS, ids=name)
def test_a_sample_far_too_small_is_caught(small, goal):
    assert failures(small.replicate(10**8), goal, sample_size=15) > RUNS / 2


class Spoiled:
    """A source whose first draws come from other data."""

    def __init__(self, good, bad, bad_draws):
        self.n, self.labels, self.dimension = good.n, good.labels, MemorySource(good).dimension
        self.sources = iter([bad] * bad_draws + [good] * 9)

    def draw(self, *arguments):
        return next(self.sources).draw(*arguments)


@pytest.mark.parametrize("goal", PARMA_GOALS, ids=name)
@pytest.mark.parametrize(("bad_draws", "close"), [(2, True), (3, False)])
def test_parma_is_unmoved_by_a_minority_of_bad_samples(small, goal, bad_draws, close):
    source = Spoiled(small.replicate(10**8), small.take(np.arange(2)), bad_draws)
    outcome = solve_by_parma(Job(source, goal, np.random.default_rng(0), samples=5))
    assert (
        compare(
            outcome.patterns, goal, MemorySource(small), exact_patterns(MemorySource(small), goal)
        ).close
        is close
    )


@pytest.mark.parametrize("size", [50, 100_000], ids=["few", "many"])
def test_draws_are_uniform_over_weighted_baskets(size):
    weights = np.arange(1, 101)
    data = replace(Baskets.from_lists([item] for item in range(100)), weights=weights)
    rng = np.random.default_rng(0)
    drawn = sum(data.draw(size, rng).item_counts() for _ in range(100_000 // size))
    assert chisquare(drawn, weights / weights.sum() * 100_000).pvalue > 0.001


def test_the_exact_fallback_starts_where_the_draws_reach_n():
    goal = Goal(epsilon=0.2, theta=0.5)
    size = required_size(goal, 1)
    assert run(MemorySource(Baskets.from_lists([["a"]] * size)), goal).exact
    assert not run(MemorySource(Baskets.from_lists([["a"]] * (size + 1))), goal).exact


def test_pilots_count_toward_the_sample():
    goal = Goal("top-k", error="relative", k=1)
    result = run(MemorySource(Baskets.from_lists([["a"]]).replicate(10**9)), goal)
    assert result.sample_size == plan_pilot(goal, 1, 1).size + required_size(goal, 1, 0.95)


@pytest.mark.parametrize("error", ERROR_KINDS)
def test_top_k_with_fewer_than_k_itemsets_is_solved_exactly(error):
    data = Baskets.from_lists([["a", "b"]]).replicate(10**9)
    result = run(MemorySource(data), Goal("top-k", error=error, k=5))
    assert (result.exact, len(result)) == (True, 3)
    assert "exact" in result.notes[0]


def test_epsilon_of_twice_theta_is_refused_only_when_sampling(small):
    goal = Goal(epsilon=0.2, theta=0.1)
    assert run(MemorySource(small), goal).exact
    with pytest.raises(SettingError, match=r"Use ε below 0\.2"):
        run(MemorySource(small.replicate(10**6)), goal)


def test_one_absolute_sample_serves_every_theta(small):
    data = small.replicate(10**6)
    low, high = (
        as_dict(run(MemorySource(data), Goal(theta=at), seed=3).patterns) for at in (0.1, 0.3)
    )
    assert high.items() < low.items()


def test_the_seed_decides_the_result(small):
    one, again, other = (
        run(MemorySource(small.replicate(10**6)), Goal(), seed=seed) for seed in (1, 1, 2)
    )
    assert as_dict(one.patterns) == as_dict(again.patterns) != as_dict(other.patterns)
