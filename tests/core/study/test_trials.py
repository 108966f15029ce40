from dataclasses import replace
from itertools import islice, product

import numpy as np
import pytest

from tests import brute_force
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import Cancelled, SettingError
from vcsample_core.data.goal import ERROR_KINDS, MAX_BASKETS, TASKS, Goal
from vcsample_core.data.rows import rows_from_lists
from vcsample_core.dimension.index import dimension_of
from vcsample_core.methods.exact import exact_patterns
from vcsample_core.methods.run import run
from vcsample_core.sizing.plan import required_size
from vcsample_core.sources.memory import MemorySource
from vcsample_core.study import truth
from vcsample_core.study.design import Design, default_sizes, size_ladder
from vcsample_core.study.trials import run_trials

CHANCES = dict(zip("abcdef", [0.8, 0.6, 0.5, 0.35, 0.2, 0.1], strict=True))
RNG = np.random.default_rng(0)
LISTS = [[item for item, chance in CHANCES.items() if RNG.random() < chance] for _ in range(200)]
SHOP = Baskets.from_lists(LISTS)
SIX_TASKS = [
    Goal(task, error=error, epsilon=0.1, theta=0.15, k=8)
    for task, error in product(TASKS, ERROR_KINDS)
]


def study(goal, sizes, baskets=SHOP, **options):
    source = MemorySource(baskets)
    return list(run_trials(source, Design(goal, sizes, **options), exact_patterns(source, goal)))


def by_hand(goal, size, seed):
    """The measures of the sample that `mine` draws with this seed, by plain counting."""
    patterns = run(MemorySource(SHOP), goal, sample_size=size, seed=seed).patterns
    found, counts = brute_force.as_dict(patterns), brute_force.all_counts(LISTS)
    exact = {
        "itemsets": brute_force.frequent(LISTS, goal.theta),
        "top-k": brute_force.top_k(LISTS, goal.k),
        "rules": brute_force.rules(LISTS, goal.theta, goal.gamma),
    }[goal.task]
    wholes = [key[0] | key[1] if goal.task == "rules" else key for key in found]
    true_counts = np.array([counts[whole] for whole in wholes])
    pairs = {"frequency": (np.array(list(found.values())) / size, true_counts / len(LISTS))}
    if goal.task == "rules":
        pairs["confidence"] = (patterns.confidences, true_counts / [counts[a] for a, _ in found])
    shared = len(found.keys() & exact.keys())
    measures = {
        "count": len(found),
        "precision": shared / len(found),
        "recall": shared / len(exact),
    }
    for name, (estimates, truths) in pairs.items():
        errors = abs(estimates - truths) / (truths if goal.relative else 1)
        measures |= {f"largest_{name}_error": errors.max(), f"mean_{name}_error": errors.mean()}
    return measures


@pytest.mark.parametrize("goal", SIX_TASKS, ids=lambda goal: f"{goal.task}-{goal.error}")
class TestEachTask:
    def test_measures_agree_with_plain_counting(self, goal):
        trials = study(goal, (30, 5000), runs=3)
        assert [trial.sample_size for trial in trials] == [30, 5000] * 3
        for trial in trials:
            expected = by_hand(goal, trial.sample_size, trial.seed)
            assert {name: getattr(trial, name) for name in expected} == pytest.approx(expected)
            assert (trial.mean_confidence_error is None) == (goal.task != "rules")

    def test_one_basket_is_too_few_and_the_bound_is_enough(self, goal):
        required = required_size(goal, dimension_of(SHOP).d_index)
        assert required > SHOP.n
        for trial in study(goal, (1, required, MAX_BASKETS), runs=8):
            assert trial.close == (trial.sample_size > 1)


def test_a_sample_with_too_many_patterns_is_recorded_and_the_study_goes_on():
    long_baskets = Baskets.from_lists([0, *range(start, start + 12)] for start in range(1, 999, 12))
    small, large = study(Goal(theta=0.1), (5, 10_000), long_baskets, runs=1, max_patterns=1000)
    assert "more than 1,000 patterns" in small.failure
    assert (small.close, small.count, small.recall) == (False, None, None)
    assert (large.close, large.count, large.failure) == (True, 1, None)


def test_a_kth_frequency_under_half_of_epsilon_is_recorded():
    singles = Baskets.from_lists([item] for item in range(10))
    small, large = study(Goal("top-k", k=5), (2, 100_000), singles, runs=1)
    assert "no more than ε/2" in small.failure
    assert (small.close, large.close) == (False, True)


@pytest.mark.parametrize(
    "goal", [Goal(theta=0.001, epsilon=0.001), Goal("top-k", error="relative")]
)
def test_an_empty_result_has_no_error_and_no_precision(goal):
    (trial,) = study(goal, (1,), Baskets.from_lists([["a"], *[[]] * 999]), runs=1)
    assert (trial.count, trial.recall, trial.close) == (0, 0, False)
    assert trial.precision is trial.largest_frequency_error is trial.failure is None


def test_an_empty_exact_result_has_no_recall():
    (trial,) = study(Goal(theta=0.99), (1000,), runs=1)
    assert (trial.count, trial.recall, trial.close) == (0, None, True)


def test_runs_differ_and_depend_only_on_seed_size_and_number():
    goal = SIX_TASKS[0]
    trials = study(goal, (50, 500), runs=3)
    assert len({trial.mean_frequency_error for trial in trials}) == 6
    assert study(goal, (500,), runs=2) == [trials[1], trials[3]]
    assert not {t.seed for t in study(goal, (50, 500), seed=1)} & {t.seed for t in trials}


def test_a_cancelled_study_resumes_to_the_same_runs():
    design, kept = Design(SIX_TASKS[0], (50, 500), runs=3), []
    exact = exact_patterns(MemorySource(SHOP), design.goal)

    def cancel_halfway(stage, done):
        if done >= 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        kept.extend(run_trials(MemorySource(SHOP), design, exact, cancel_halfway))
    assert kept == list(islice(run_trials(MemorySource(SHOP), design, exact), 3))
    kept.extend(run_trials(MemorySource(SHOP), design, exact, skip=3))
    assert kept == list(run_trials(MemorySource(SHOP), design, exact))


@pytest.mark.parametrize(("room", "counted"), [(100, [2, 1]), (2, [2, 1, 1])])
def test_an_itemset_is_counted_once_while_there_is_room(monkeypatch, room, counted):
    asked, tally = [], MemorySource.tally

    def watched(self, itemsets, *rest):
        asked.append(len(itemsets))
        return tally(self, itemsets, *rest)

    monkeypatch.setattr(truth, "MOST_REMEMBERED", room)
    monkeypatch.setattr(MemorySource, "tally", watched)
    remembering = truth.Remembering(MemorySource(SHOP))
    for codes in ([[0], [0, 1]], [[2], [0]], [[0, 1]], [[0, 1], [2], [0]], []):
        rows = rows_from_lists(codes)
        assert (
            remembering.tally(rows).itemsets.tolist()
            == tally(MemorySource(SHOP), rows).itemsets.tolist()
        )
    assert asked == counted


@pytest.mark.parametrize("top", [1, 2, 7, 99, 3001, 1_186_052, MAX_BASKETS])
def test_the_ladder_rises_to_its_top(top):
    sizes = size_ladder(top)
    assert sizes == tuple(sorted(set(sizes)))
    assert 1 <= sizes[0] <= max(1, top / 2000)
    assert sizes[-1] == top


def test_default_sizes_pass_the_data_in_memory_but_not_what_a_stream_could_hold():
    class Stream:
        n, cheap_passes = 10**9, False

    assert default_sizes(MemorySource(SHOP), 10**8)[-1] == 10**8
    assert default_sizes(MemorySource(SHOP), 10**30)[-1] == MAX_BASKETS
    assert default_sizes(Stream(), 10**8)[-1] == 10**7


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sizes": ()}, "from 1 to 100"),
        ({"sizes": tuple(range(1, 102))}, "from 1 to 100"),
        ({"sizes": (0,)}, "sample size is 0"),
        ({"sizes": (1.5,)}, "whole number"),
        ({"runs": 1001}, "from 1 to 1,000"),
        ({"seed": -1}, "seed"),
        ({"goal": Goal(epsilon=0.05)}, "Use ε below 0.04"),
    ],
)
def test_a_bad_design_is_refused(change, message):
    with pytest.raises(SettingError, match=message):
        replace(Design(Goal(), (10,)), **change)
