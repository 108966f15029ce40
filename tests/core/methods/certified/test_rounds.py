from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import hard_cases
from benchmarks.validity import run_once
from tests import brute_force
from tests.core.methods.certified.sources import PassOnlySource
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import Cancelled, LimitError
from vcsample_core.data.goal import ERROR_KINDS, TASKS, Goal
from vcsample_core.methods.certified import rounds
from vcsample_core.methods.certified.estimate import estimate_size
from vcsample_core.methods.certified.rounds import round_budget, solve
from vcsample_core.methods.exact import exact_patterns
from vcsample_core.methods.job import Job
from vcsample_core.methods.lattice import has_all_subsets
from vcsample_core.methods.verify import verify
from vcsample_core.mining.miner import ENGINES
from vcsample_core.mining.patterns import family_of
from vcsample_core.results.comparison import compare
from vcsample_core.sources.generate import quest_baskets
from vcsample_core.sources.memory import MemorySource


def job_for(source, goal, seed=0, **options):
    return Job(source, goal, np.random.default_rng(seed), **options)


@pytest.fixture(scope="module")
def shop():
    return quest_baskets(3000, np.random.default_rng(0)).replicate(10**6)


@given(
    brute_force.small_datasets,
    st.builds(
        Goal,
        st.sampled_from(TASKS),
        error=st.sampled_from(ERROR_KINDS),
        epsilon=st.sampled_from([0.001, 0.05, 0.5, 0.999]),
        delta=st.sampled_from([1e-15, 1e-6]),
        theta=st.sampled_from([0.001, 0.25, 0.5, 1]),
        gamma=st.sampled_from([0.001, 0.75, 1]),
        k=st.sampled_from([1, 3, 20]),
        max_length=st.sampled_from([None, 1, 2]),
    ),
    st.sampled_from([(10**13, 10**13), (10**13, 1), (10**5, 1), (300, 1)]),
)
@pytest.mark.filterwarnings("error")
def test_every_corner_keeps_the_promise_and_samples_large_data(lists, goal, size):
    weight, copies = size
    baskets = Baskets.from_lists(lists).replicate(weight)
    outcome = solve(job_for(MemorySource(baskets, copies), goal))
    too_few = goal.task == "top-k" and len(brute_force.all_counts(lists, goal.max_length)) < goal.k
    assert outcome.exact == too_few or weight < 10**13
    assert outcome.sample_size <= baskets.n
    truth = compare(
        outcome.patterns, goal, MemorySource(baskets), exact_patterns(MemorySource(baskets), goal)
    )
    assert truth.close
    assert has_all_subsets(family_of(outcome.patterns)).all()
    if not outcome.exact:
        assert (outcome.intervals.frequency_low <= truth.true_frequencies).all()
        assert (outcome.intervals.frequency_high >= truth.true_frequencies).all()
        assert truth.in_exact[outcome.intervals.certain].all()


def test_all_rounds_together_spend_no_more_than_delta():
    assert 0.0999 < sum(round_budget(0.1, number) for number in range(1, 1000)) <= 0.1


@pytest.mark.parametrize("task", TASKS)
def test_each_round_stays_in_its_budget_and_all_draws_are_counted(task):
    outcome = run_once(hard_cases.missed_by_the_pilot(task, "absolute"), seed=0)
    first, second, *_ = outcome.rounds
    for number, spent in enumerate(outcome.rounds, start=1):
        total = spent.delta_itemsets + spent.delta_rules + spent.delta_outside
        assert 0.999 < total / round_budget(0.1, number) <= 1
        assert (spent.delta_rules > 0) == (task == "rules")
    assert [spent.passed for spent in outcome.rounds].index(True) == len(outcome.rounds) - 1 > 0
    assert second.test_size > first.test_size
    assert second.pilot_size == first.pilot_size + first.test_size
    assert outcome.sample_size == outcome.rounds[-1].pilot_size + outcome.rounds[-1].test_size


@pytest.mark.parametrize("copies", [1, 1000])
@pytest.mark.parametrize("task", TASKS)
def test_the_test_is_one_fresh_draw_made_after_its_design(shop, task, copies, monkeypatch):
    source, draws_at_design = PassOnlySource(shop, copies), []
    choose_design = rounds.choose_design

    def watched(*arguments):
        design = choose_design(*arguments)
        draws_at_design.append(len(source.draws))
        return design

    monkeypatch.setattr(rounds, "choose_design", watched)
    outcome = solve(job_for(source, Goal(task, epsilon=0.02)))
    assert draws_at_design[-1] == len(source.draws) - 1
    assert outcome.rounds[-1].test_size == source.draws[-1]
    assert outcome.rounds[-1].pilot_size == sum(source.draws[:-1])
    assert source.decks == (copies == 1)
    assert outcome.sample_size == sum(source.draws)
    assert len(source.draws) <= 3 + len(outcome.rounds)
    assert not source.tallies
    assert outcome.patterns.labels == source.labels


@pytest.mark.parametrize("engine", ENGINES)
def test_the_seed_decides_the_result_and_the_engine_does_not(shop, engine):
    goal = Goal(theta=0.04, epsilon=0.02)
    native, other = (
        solve(job_for(MemorySource(shop), goal)),
        solve(job_for(MemorySource(shop), goal, engine=engine)),
    )
    assert brute_force.as_dict(other.patterns) == brute_force.as_dict(native.patterns) != {}


def test_an_empty_result_is_certified_from_few_baskets(shop):
    outcome = solve(job_for(MemorySource(shop), Goal(theta=0.5)))
    assert (len(outcome.patterns), outcome.exact) == (0, False)
    assert (
        outcome.sample_size < solve(job_for(MemorySource(shop), Goal(theta=0.05))).sample_size / 3
    )


def test_replicated_data_is_sampled_until_the_draws_would_reach_it():
    baskets, goal = Baskets.from_lists([["a"], []]), Goal(theta=0.1, epsilon=0.02)
    needed = solve(job_for(MemorySource(baskets.replicate(10**6)), goal)).sample_size
    assert not solve(job_for(MemorySource(baskets).replicate(round(0.53 * needed)), goal)).exact
    outcome = solve(job_for(small := MemorySource(baskets).replicate(round(0.4 * needed)), goal))
    assert (outcome.exact, outcome.sample_size, outcome.intervals) == (True, small.n, None)
    assert "the result is exact" in outcome.notes[0]


def test_real_data_is_sampled_far_below_that_until_no_basket_would_be_left():
    baskets, goal = Baskets.from_lists([["a"], []]), Goal(theta=0.1, epsilon=0.02)
    outcome = solve(job_for(MemorySource(baskets.replicate(500)), goal))
    assert (outcome.exact, 500 < outcome.sample_size < 1000) == (False, True)
    for weight, asked in ((500, Goal(theta=0.1, epsilon=0.0005)), (100, goal)):
        outcome = solve(job_for(MemorySource(baskets.replicate(weight)), asked))
        assert (outcome.exact, outcome.sample_size) == (True, 2 * weight)
        assert f"would have to draw all {2 * weight:,} baskets" in outcome.notes[0]


@pytest.mark.parametrize(
    ("n", "epsilon", "most"), [(4 * 10**6, 3e-4, 2 * 10**6), (10**12, 1e-5, 10**8)]
)
def test_too_much_of_a_large_file_is_not_drawn_into_memory(n, epsilon, most):
    baskets = Baskets.from_lists([["a"], []]).replicate(n // 2)
    goal, streamed = Goal(theta=0.1, epsilon=epsilon), PassOnlySource(baskets)
    assert most < solve(job_for(MemorySource(baskets), goal)).sample_size < n
    outcome = solve(job_for(streamed, goal))
    assert outcome.exact
    assert f"of the {n:,} baskets" in outcome.notes[0]
    assert sum(streamed.draws) < most


def test_a_pilot_with_an_enormous_family_grows():
    baskets = hard_cases.weighted([(["a"], 3 * 10**11), (range(40), 10**10)])
    outcome = solve(job_for(MemorySource(baskets), Goal(), max_patterns=1))
    assert not outcome.exact
    assert brute_force.as_dict(outcome.patterns).keys() == {frozenset("a")}


def test_an_enormous_family_just_under_the_threshold_is_mined_exactly():
    baskets = hard_cases.weighted([(["a"], 3 * 10**11), (range(40), 2 * 10**10 - 1)])
    outcome = solve(job_for(MemorySource(baskets), Goal()))
    assert (outcome.exact, len(outcome.patterns)) == (True, 1)
    assert "too many patterns" in outcome.notes[0]


def test_the_limit_on_patterns_fails_only_where_exact_mining_does():
    baskets = hard_cases.weighted([(list("ab"), 3 * 10**11), (list("cdef"), 2 * 10**10 - 1)])
    assert len(solve(job_for(MemorySource(baskets), Goal())).patterns) == 18
    outcome = solve(job_for(MemorySource(baskets), Goal(), max_patterns=3))
    assert (outcome.exact, len(outcome.patterns), len(outcome.rounds)) == (True, 3, 1)
    with pytest.raises(LimitError):
        solve(job_for(MemorySource(baskets), Goal(), max_patterns=2))


@pytest.mark.parametrize("task", TASKS)
def test_a_run_can_be_cancelled_at_every_stage(shop, task):
    stages = []
    job = job_for(
        MemorySource(shop), Goal(task, epsilon=0.02), progress=lambda stage, _: stages.append(stage)
    )
    solve(job)
    assert {"Drawing the sample", "Planning the test", "Finding the intervals"} <= set(stages)
    for last in set(stages):

        def cancel(stage, done, last=last):
            if stage == last:
                raise Cancelled

        with pytest.raises(Cancelled):
            solve(replace(job_for(MemorySource(shop), job.goal), progress=cancel))


@pytest.mark.parametrize("task", TASKS)
def test_a_certified_result_verifies_in_one_pass(shop, task):
    job = job_for(MemorySource(shop), Goal(task, epsilon=0.02, delta=0.001))
    outcome = verify(job, solve(job))
    assert (outcome.verification.passes, outcome.intervals) == (1, None)
    exact = exact_patterns(MemorySource(shop), job.goal)
    assert brute_force.as_dict(outcome.patterns) == brute_force.as_dict(exact)


@pytest.mark.parametrize(("weight", "copies"), [(10**6, 10**6), (10**6, 1), (10, 1)])
@pytest.mark.parametrize("error", ERROR_KINDS)
@pytest.mark.parametrize("task", TASKS)
def test_the_estimate_is_near_what_a_run_draws(shop, task, error, weight, copies):
    goal, once = Goal(task, error=error), replace(shop, weights=np.ones(len(shop), np.int64))
    source = MemorySource(once.replicate(weight), copies)
    rng = np.random.default_rng(1)
    estimate = estimate_size(MemorySource(once), goal, rng, n=source.n, copies=copies)
    assert estimate <= source.n
    first = solve(job_for(source, goal)).rounds[0]  # The estimate is of a run with no retry.
    assert 2 / 3 < estimate / (first.pilot_size + first.test_size) < 3 / 2


@pytest.mark.parametrize(
    "goal", [Goal("top-k", k=10), Goal(theta=1e-9), Goal(theta=0.5, epsilon=1e-12)]
)
def test_a_hopeless_goal_takes_all_of_small_data_and_has_no_estimate_on_unlimited_data(goal):
    source, rng = MemorySource(Baskets.from_lists([["a"], ["b"]])), np.random.default_rng(0)
    assert estimate_size(source, goal, rng) is None
    assert estimate_size(source, goal, rng, n=5000) == 5000
