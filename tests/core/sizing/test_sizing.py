import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import rel_entr
from scipy.stats import binom

from vcsample import Goal, SettingError, required_size
from vcsample_core.data.goal import ERROR_KINDS, TASKS
from vcsample_core.data.thresholds import min_count
from vcsample_core.results.promise import basis
from vcsample_core.sizing import plan
from vcsample_core.sizing.earlier_bounds import toivonen_size
from vcsample_core.sizing.formulas import shortfall_divergence
from vcsample_core.sizing.majority import risk_per_sample, size_per_sample

below_one = st.floats(1e-15, 1, exclude_max=True)
up_to_one = st.floats(1e-15, 1)
goals = st.builds(
    Goal,
    st.sampled_from(TASKS),
    error=st.sampled_from(ERROR_KINDS),
    epsilon=below_one,
    delta=below_one,
    theta=up_to_one,
    gamma=up_to_one,
)


@pytest.mark.parametrize(
    ("goal", "d", "size"),
    [
        (Goal(), 58, 1_206_052),
        (Goal("top-k"), 58, 4_824_207),
        (Goal(error="relative"), 58, 19_520_250),
        (Goal(error="relative", c_relative=0.5), 58, 9_760_125),
        (Goal("top-k", error="relative"), 58, 74_542_296),
        (Goal("rules", error="relative"), 58, 71_974_479),
        (Goal("rules", epsilon=0.05, gamma=0.25), 58, 18_586_215),
        (Goal(error="relative", epsilon=0.1, theta=0.1), 1, 37_267),
        (Goal(error="relative", theta=0.05, delta=0.05, c_relative=0.5), 50, 2_611_938),
    ],
)
def test_check_values(goal, d, size):
    assert required_size(goal, d) == size


def test_toivonen_bound():
    assert toivonen_size(Goal(), 100) == math.ceil(20_000 * math.log(2**100 * 20))


@given(goals)
def test_every_accepted_goal_has_a_size_that_grows_with_d(goal):
    assert 1 <= required_size(goal, 1) <= required_size(goal, 1000)


@given(goals)
def test_absolute_rules_keep_every_confidence_within_epsilon(goal):
    eta = plan.sample_accuracy(replace(goal, task="rules", error="absolute"))
    assert 2 * eta / (1 + eta) <= goal.epsilon * (1 + 1e-12)


@pytest.mark.parametrize(("p", "eta"), [(0.02, 0.025), (0.9, 0.3), (0.5, 5e-6)])
def test_divergence_agrees_with_scipy(p, eta):
    low = (1 - eta) * p
    expected = rel_entr(low, p) + rel_entr(1 - low, 1 - p)
    assert shortfall_divergence(p, eta) == pytest.approx(expected, rel=1e-4, abs=0)


def test_thresholds_are_the_decimals_that_were_typed():
    assert plan.frequency_threshold(Goal(theta=0.3, epsilon=0.2)) == Fraction(1, 5)
    assert min_count(Goal(theta=np.float32(0.1)).theta, 10) == 1
    assert min_count(0.07, 100) == 7


@pytest.mark.parametrize("task", TASKS)
@pytest.mark.parametrize("error", ERROR_KINDS)
def test_smallest_epsilon_fits_and_a_smaller_one_does_not(task, error):
    goal = Goal(task, error=error)
    epsilon = plan.smallest_epsilon(goal, 58, 3_000_000)
    assert required_size(replace(goal, epsilon=epsilon), 58) <= 3_000_000
    assert required_size(replace(goal, epsilon=epsilon * 0.99), 58) > 3_000_000
    assert plan.smallest_epsilon(goal, 58, 10) is None


def test_pilots_and_second_sample_spend_at_most_delta():
    goal = Goal("top-k", error="relative")
    pilots = sum(plan.plan_pilot(goal, 5, attempt).delta for attempt in range(1, 40))
    assert pilots + plan.plan_sample(goal, 5).delta == pytest.approx(goal.delta)


@pytest.mark.parametrize("samples", [1, 3, 5, 21])
def test_parma_risk_is_the_largest_that_keeps_the_promise(samples):
    risk = risk_per_sample(samples, 0.1)
    assert binom.sf(samples // 2, samples, 1 - risk) == pytest.approx(0.9)
    assert risk_per_sample(samples, 0.8) == 0.5


def test_parma_refuses_even_samples_and_top_k():
    with pytest.raises(SettingError, match="Use 3 or 5"):
        size_per_sample(Goal(), 5, 4)
    with pytest.raises(SettingError, match="top-K"):
        size_per_sample(Goal("top-k"), 5, 5)


@pytest.mark.parametrize(
    "bad",
    [
        {"epsilon": 0},
        {"epsilon": 1},
        {"delta": float("nan")},
        {"theta": 1.01},
        {"theta": "0.1"},
        {"theta": 1e-300},
        {"gamma": -1},
        {"k": 0},
        {"k": 2.5},
        {"max_length": 0},
        {"c": float("inf")},
        {"task": "topk"},
        {"error": "both"},
    ],
)
def test_a_bad_goal_is_refused_with_a_remedy(bad):
    with pytest.raises(SettingError, match=r"Give|Choose"):
        Goal(**bad)


def test_the_papers_constant_comes_with_a_warning():
    assert "known to break" in basis(Goal(error="relative", c_relative=0.5), "vc")
    assert "known to break" not in basis(Goal(error="relative"), "vc")
