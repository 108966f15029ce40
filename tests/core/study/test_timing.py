import pytest

from tests import brute_force
from tests.core.study.test_trials import LISTS, SHOP
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.goal import Goal
from vcsample_core.dimension.index import dimension_of
from vcsample_core.sizing.plan import required_size
from vcsample_core.sources import memory
from vcsample_core.sources.memory import MemorySource
from vcsample_core.study.timing import (
    Timing,
    run_timings,
    speed_up,
    timing_remarks,
    timing_schedule,
)

LARGE = Baskets.from_lists(LISTS * 250)


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        (Goal(theta=1), [1]),
        (Goal(theta=0.9), [1, 0.97, 0.93, 0.9]),
        (Goal(theta=0.9941), [1, 0.9941]),
        (Goal("top-k", k=1), [1]),
        (Goal("top-k", k=50), [3, 8, 20, 50]),
    ],
)
def test_thresholds_end_at_the_goal_and_are_never_harder(goal, expected):
    assert [value for value, method in timing_schedule(goal) if method == "exact"] == expected


def test_each_method_runs_at_each_threshold_and_the_d_index_is_found_once(monkeypatch):
    goal, found, measure = Goal(epsilon=0.05, theta=0.2), [], memory.dimension_of
    monkeypatch.setattr(memory, "dimension_of", lambda *args: found.append(1) or measure(*args))
    timings = list(run_timings(MemorySource(LARGE), goal))
    assert len(found) == 1
    assert [(timing.threshold, timing.method) for timing in timings] == timing_schedule(goal)
    for timing in timings:
        assert timing.exact == (timing.method == "exact") == (timing.sample_size == LARGE.n)
        assert (timing.d_index_seconds is not None) == (timing.method == "vc")
        if timing.exact:
            assert timing.count == len(brute_force.frequent(LISTS, timing.threshold))
    assert timings[1].sample_size == required_size(goal, dimension_of(SHOP).d_index)


def test_a_method_that_mined_everything_has_no_speed_up():
    goal = Goal("top-k")
    timings = list(run_timings(MemorySource(SHOP), goal))
    assert {speed_up(timing, timings) for timing in timings} == {None}
    assert timing_remarks(timings, goal)[0].startswith(
        "VC bound, at K = 3, 8, 20, 50: it could not"
    )


def test_a_speed_up_is_against_the_exact_time_at_the_same_threshold():
    timings = [Timing(0.1, "exact", 6, exact=True), Timing(0.2, "exact", 3, exact=True)]
    assert speed_up(Timing(0.1, "vc", 2, exact=False), timings) == 3


def test_a_refused_run_is_recorded():
    goal = Goal(epsilon=0.3, theta=0.1)
    timings = list(run_timings(MemorySource(LARGE), goal))
    assert [(t.threshold, t.method) for t in timings if t.failure] == [(0.1, "vc")]
    assert any("at least twice θ" in remark for remark in timing_remarks(timings, goal))
