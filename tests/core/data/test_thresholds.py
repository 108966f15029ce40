import json
import pickle
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import vcsample
from vcsample import Goal, SettingError
from vcsample_core.data.thresholds import lowest_meeting, min_count

SEVEN = [["a", "b"]] * 5 + [["a"]] * 2
totals = st.integers(1, 50) | st.integers(1, 10**15)


@given(st.data(), totals)
def test_a_computed_share_is_met_by_its_own_count(data, total):
    count = data.draw(st.integers(1, total))
    assert min_count(count / total, total) == min_count(Fraction(count, total), total) == count


@given(st.floats(1e-15, 1), totals, totals)
def test_a_float_is_met_by_what_rounds_to_it(share, one, other):
    part, total = sorted([one, other])
    least = -(-lowest_meeting(share, total) * part // 1)
    assert (least - 1) / part < share <= least / part


@pytest.mark.parametrize("share", [5 / 7, Fraction(5, 7)])
@pytest.mark.parametrize("how", [{"method": "exact"}, {"sample_size": 3, "verify": True}])
def test_five_of_seven_meet_theta_and_gamma(share, how):
    assert len(vcsample.mine(SEVEN, Goal(theta=share), **how)) == 3
    assert len(vcsample.mine(SEVEN, Goal("rules", theta=share, gamma=share), **how)) == 2


def test_a_fraction_is_taken_exactly_even_after_pickling():
    goal = pickle.loads(pickle.dumps(Goal(theta=Fraction(5, 7) + Fraction(1, 10**30))))
    assert len(vcsample.mine(SEVEN, goal)) == 1
    assert json.dumps(goal.theta) == json.dumps(5 / 7)


@pytest.mark.parametrize("copies", [1, 1000])
def test_a_minimum_count_is_of_real_baskets(copies):
    found = [vcsample.mine(SEVEN, Goal(min_count=least), replicate=copies) for least in (5, 6)]
    assert list(map(len, found)) == [3, 1]


def test_a_minimum_count_that_cannot_apply_is_refused():
    for misfit in ({"theta": 0.1}, {"task": "top-k"}):
        with pytest.raises(SettingError, match="min_count"):
            Goal(min_count=2, **misfit)
    with pytest.raises(SettingError, match="there are 7"):
        vcsample.mine(SEVEN, Goal(min_count=8))


def test_groceries_at_ten_baskets(public_data):
    data = vcsample.read(public_data / "benchmarks" / "groceries.csv")
    for goal in (Goal(theta=10 / 9835), Goal(min_count=10)):
        assert len(vcsample.mine(data, goal, method="exact")) == 13_492
