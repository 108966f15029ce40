from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vcsample
from tests import brute_force
from tests.core.methods.certified.sources import PassOnlySource
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import Cancelled, LimitError
from vcsample_core.data.goal import TASKS, Goal
from vcsample_core.data.rows import rows_from_lists
from vcsample_core.methods import lattice
from vcsample_core.methods import verify as verifying
from vcsample_core.methods.job import Job, Outcome
from vcsample_core.methods.verify import solve_in_passes, verify
from vcsample_core.mining.miner import Miner
from vcsample_core.mining.patterns import Itemsets
from vcsample_core.results.proofs import Round
from vcsample_core.sources.memory import MemorySource

goals = st.builds(
    Goal,
    st.sampled_from(TASKS),
    theta=st.sampled_from([0.05, 0.25, 0.5, 1]),
    gamma=st.sampled_from([0.1, 0.75, 1]),
    k=st.sampled_from([1, 2, 5, 20, 100]),
    max_length=st.sampled_from([None, 1, 2, 3]),
)
families = st.sets(st.frozensets(st.integers(0, 5), min_size=1, max_size=3), max_size=30)


def job_for(source, goal, **options):
    return Job(source, goal, np.random.default_rng(0), **options)


def start_from(family, baskets):
    """A sampled outcome with any itemsets at all, and with counts that are wrong."""
    rows = rows_from_lists(sorted(row) for row in family if max(row) < len(baskets.labels))
    counts = np.ones(len(rows), np.int64)
    return Outcome(Itemsets(rows.items, rows.offsets, counts, 1, baskets.labels), sample_size=1)


def expected(lists, goal):
    if goal.task == "top-k":
        return brute_force.top_k(lists, goal.k, goal.max_length)
    if goal.task == "rules":
        return brute_force.rules(lists, goal.theta, goal.gamma, goal.max_length)
    return brute_force.frequent(lists, goal.theta, goal.max_length)


@given(brute_force.small_datasets, goals, families, st.booleans())
def test_any_start_leads_to_the_exact_result(lists, goal, family, cramped):
    baskets = Baskets.from_lists(lists)
    source = PassOnlySource(baskets)
    with pytest.MonkeyPatch.context() as patch:
        if cramped:
            patch.setattr(verifying, "ITEMS_PER_PASS", 4)
            patch.setattr(verifying, "LOOK_AHEAD", 0)
            patch.setattr(lattice, "JOINS_AT_ONCE", 2)
        outcome = verify(job_for(source, goal), start_from(family, baskets))
    assert brute_force.as_dict(outcome.patterns) == expected(lists, goal)
    assert outcome.exact
    assert outcome.patterns.total == len(lists)
    assert outcome.verification.passes == len(source.tallies)


@given(brute_force.small_datasets, goals)
def test_solving_in_passes_is_exact(lists, goal):
    outcome = solve_in_passes(job_for(PassOnlySource(Baskets.from_lists(lists)), goal))
    assert brute_force.as_dict(outcome.patterns) == expected(lists, goal)
    assert (outcome.exact, outcome.sample_size) == (True, len(lists))


@given(brute_force.small_datasets, goals.filter(lambda goal: goal.task != "rules"))
def test_the_border_is_that_of_the_result(lists, goal):
    baskets = Baskets.from_lists(lists)
    inside = expected(lists, goal)
    border = [
        itemset
        for itemset in brute_force.subsets(baskets.labels, goal.max_length)
        if itemset not in inside
        and all(part in inside for part in brute_force.subsets(itemset) if part != itemset)
    ]
    outcome = verify(job_for(MemorySource(baskets), goal), start_from([], baskets))
    assert outcome.verification.border_size == len(border)


@given(brute_force.small_datasets, goals.filter(lambda goal: goal.task != "rules"), families)
def test_the_limit_stops_only_an_answer_that_passes_it(lists, goal, family):
    baskets = Baskets.from_lists(lists)
    size, start = len(expected(lists, goal)), start_from(family, baskets)
    assert (
        len(verify(job_for(MemorySource(baskets), goal, max_patterns=max(1, size)), start).patterns)
        == size
    )
    if size > 1:
        with pytest.raises(LimitError, match="max_patterns"):
            verify(job_for(MemorySource(baskets), goal, max_patterns=size - 1), start)


@given(families)
def test_a_member_is_whole_when_all_its_subsets_are_members(family):
    members = list(family)
    whole = lattice.has_all_subsets(rows_from_lists(map(sorted, members)))
    assert whole.tolist() == [set(brute_force.subsets(member)) <= family for member in members]


@pytest.fixture(scope="module")
def shop():
    holds = np.random.default_rng(1).random((4000, 12)) < np.linspace(0.8, 0.05, 12)
    return Baskets.from_lists(map(np.flatnonzero, holds)).merged().replicate(100)


@pytest.mark.parametrize("task", TASKS)
def test_a_good_sample_takes_one_pass_and_a_bad_one_more(shop, task):
    job, rng = job_for(MemorySource(shop), Goal(task, theta=0.1, k=100)), np.random.default_rng(2)
    good = Outcome(Miner().itemsets(shop.draw(5000, rng), 350), 5000)
    bad = Outcome(Miner().itemsets(shop.draw(10, rng), 5), 10)
    from_good, from_bad = verify(job, good), verify(job, bad)
    assert from_good.verification.passes == 1
    assert from_bad.verification.passes > 1
    assert brute_force.as_dict(from_good.patterns) == brute_force.as_dict(from_bad.patterns)


@pytest.mark.parametrize("task", TASKS)
def test_solving_in_passes_takes_one_draw_and_one_count(shop, task):
    source = PassOnlySource(shop)
    solve_in_passes(job_for(source, Goal(task, theta=0.1)))
    assert (len(source.draws), len(source.tallies)) == (1, 1)


def test_long_itemsets_do_not_cost_a_pass_for_each_length():
    baskets = Baskets.from_lists([range(13), range(13, 20), range(13)])
    outcome = verify(job_for(MemorySource(baskets), Goal(theta=0.5)), start_from([], baskets))
    assert (len(outcome.patterns), outcome.verification.passes) == (2**13 - 1, 2)


def test_a_crowd_of_ties_that_the_threshold_passes_is_never_paired():
    baskets = Baskets.from_lists([range(6)] * 2 + [[item] for item in range(6, 3000)])
    source = PassOnlySource(baskets)
    outcome = verify(job_for(source, Goal("top-k", k=50)), start_from([], baskets))
    assert len(outcome.patterns) == 63
    assert sum(source.tallies) < 100


def test_an_enormous_answer_is_refused_before_much_is_counted():
    source = PassOnlySource(Baskets.from_lists([range(100)] * 2))
    with pytest.raises(LimitError, match="more than 1,000 itemsets"):
        solve_in_passes(job_for(source, Goal(theta=0.5, max_length=5), max_patterns=1000))
    assert sum(source.tallies) < 10_000


def test_what_the_sample_recorded_is_kept(shop):
    rounds = (Round(10, 3, 0.08, 0, 0.01, passed=True),)
    pairs = combinations(range(3), 2)
    sampled = replace(start_from(pairs, shop), sample_size=12, notes=("A note.",), rounds=rounds)
    job = job_for(MemorySource(shop), Goal(theta=0.5))
    outcome = verify(job, sampled)
    assert (outcome.sample_size, outcome.notes, outcome.rounds) == (12, ("A note.",), rounds)
    assert verify(job, outcome) is outcome


def test_verifying_can_be_cancelled(shop):
    def cancel(stage, done):
        raise Cancelled

    with pytest.raises(Cancelled):
        verify(job_for(MemorySource(shop), Goal(), progress=cancel), start_from([[0], [1]], shop))


@pytest.mark.parametrize(
    "how",
    [
        {"sample_size": 3, "verify": True},
        {"replicate": 10**6},
        {"replicate": 10**6, "method": "parma"},
    ],
    ids=str,
)
def test_a_sample_with_too_many_patterns_still_leads_to_the_exact_result(how):
    """The long baskets are just too rare, and pass a sample's lowered threshold."""
    baskets = [["milk"]] * 55 + [[f"x{item}" for item in range(30)]] * 45
    goal = vcsample.Goal(theta=0.5, epsilon=0.4)
    results = [
        vcsample.mine(baskets, goal, max_patterns=1000, seed=seed, **how) for seed in range(5)
    ]
    assert all(r.exact and list(r.to_frame()["itemsets"]) == [{"milk"}] for r in results)
    assert any(result.notes for result in results)
