import numpy as np
import pytest

from vcsample_core.data.baskets import Baskets
from vcsample_core.data.goal import ERROR_KINDS, TASKS, Goal
from vcsample_core.methods.run import run
from vcsample_core.sources.generate import quest_baskets
from vcsample_core.sources.memory import MemorySource
from vcsample_core.workflow.advice import can_be_mined, propose, readable_goal


@pytest.fixture(scope="module")
def shop():
    return quest_baskets(5000, np.random.default_rng(0))


def count(baskets, goal, **options):
    return len(run(MemorySource(baskets), goal, method="exact", **options))


@pytest.mark.parametrize("task", ["itemsets", "rules"])
@pytest.mark.parametrize("theta", [0.9, 1e-6])
def test_a_readable_goal_has_tens_to_hundreds_of_patterns(shop, task, theta):
    assert 50 <= count(shop, readable_goal(shop, Goal(task, theta=theta, gamma=1))) < 1000


@pytest.mark.parametrize("task", TASKS)
def test_it_keeps_within_a_low_limit(shop, task):
    goal = readable_goal(shop, Goal(task, theta=1e-6, k=500), max_patterns=600)
    assert count(shop, goal, max_patterns=600) > 0


@pytest.mark.parametrize("task", TASKS)
def test_patterns_are_shortened_where_no_threshold_helps(task):
    baskets = Baskets.from_lists([range(40)])
    goal = readable_goal(baskets, Goal(task))
    assert goal.max_length == 2
    assert count(baskets, goal) > 0


def test_one_repeated_basket_does_not_crowd_out_the_rest():
    pairs = [[f"left {number}", f"right {number}"] for number in range(20)]
    baskets = Baskets.from_lists([list("abcdefg")] * 10 + pairs * 4)
    goal = readable_goal(baskets, Goal(theta=0.5))
    assert (goal.max_length, count(baskets, goal)) == (2, 7 + 21 + 3 * 20)


@pytest.mark.parametrize("task", TASKS)
@pytest.mark.parametrize("error", ERROR_KINDS)
def test_a_proposal_samples_large_data_and_counts_small_data(task, error):
    small = Baskets.from_lists([list("abc"), list("ab"), list("cd"), list("a")] * 10)
    goal = Goal(task, error=error, delta=0.05)
    assert propose(small, goal, small.n).method == "exact"
    large = small.replicate(10**5)
    proposed, method = propose(large, goal, large.n)
    result = run(MemorySource(large), proposed, method=method, seed=0)
    assert (proposed.task, proposed.error, proposed.delta) == (task, error, 0.05)
    assert result.sample_size < large.n / 2


def test_toy_data_is_mined_in_full_and_no_useless_goal_is_offered():
    toy = Baskets.from_lists([["tea", "jam"], ["tea"], ["milk", "tea", "jam"]])
    assert count(toy, propose(toy, Goal(), toy.n).goal) == 7
    assert readable_goal(toy, Goal(), more_than=7) is None
    assert readable_goal(Baskets.from_lists([["tea"], ["jam"]]), Goal("rules")) is None


def test_a_proposed_k_reaches_beyond_single_items():
    baskets = Baskets.from_lists(
        [[item] for item in range(80)] * 9 + [[n, n + 1] for n in range(15)]
    )
    assert propose(baskets, Goal("top-k"), baskets.n).goal.k == 95


def test_a_sample_is_tried_at_its_lower_threshold():
    baskets = Baskets.from_lists([range(12)] + [["tea"]] * 9)
    goal = Goal(theta=0.12, epsilon=0.05)
    assert can_be_mined(baskets, goal, 100, sampled=False)
    assert not can_be_mined(baskets, goal, 100, sampled=True)
    assert not can_be_mined(baskets, Goal(theta=0.5, epsilon=0.99, c=1), 10**3, sampled=True)
