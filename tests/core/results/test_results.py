from dataclasses import replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import vcsample
from tests import brute_force
from tests.brute_force import as_dict, small_datasets
from vcsample import Goal
from vcsample_core.data.baskets import Baskets
from vcsample_core.methods.exact import exact_patterns
from vcsample_core.results.comparison import compare
from vcsample_core.results.summary import result_summary
from vcsample_core.sources.memory import MemorySource

shares = st.sampled_from([0.1, 0.25, 0.5, 1])
TEN = Baskets.from_lists([["a", "b"]] * 4 + [["a"]] * 4 + [["c"], []])


@given(small_datasets, shares, shares, st.integers(1, 9), st.none() | st.integers(1, 3))
def test_exact_results_agree_with_brute_force(lists, theta, gamma, k, max_length):
    def found(task):
        goal = Goal(task, theta=theta, gamma=gamma, k=k, max_length=max_length)
        return as_dict(vcsample.mine(lists, goal, method="exact").patterns)

    assert found("itemsets") == brute_force.frequent(lists, theta, max_length)
    assert found("top-k") == brute_force.top_k(lists, k, max_length)
    assert found("rules") == brute_force.rules(lists, theta, gamma, max_length)


def test_patterns_exactly_on_a_threshold_are_in():
    assert len(vcsample.mine([["a"]] * 7 + [[]] * 18, Goal(theta=0.28))) == 1
    assert len(vcsample.mine([["a", "b"]] * 3 + [["a"]], Goal("rules", gamma=0.75))) == 2


@given(small_datasets, st.sampled_from(["itemsets", "rules"]))
def test_the_order_depends_on_the_patterns_alone(lists, task):
    backwards = [basket[::-1] for basket in lists[::-1]]
    one, other = (
        result_summary(vcsample.mine(data, Goal(task)))[task] for data in (lists, backwards)
    )
    assert one == other
    assert [row["frequency"] for row in one] == sorted(
        (row["frequency"] for row in one), reverse=True
    )


def broken(patterns, goal):
    return {
        promise.name
        for promise in compare(
            patterns, goal, MemorySource(TEN), exact_patterns(MemorySource(TEN), goal)
        ).promises
        if not promise.kept
    }


def test_each_itemset_promise_can_break():
    goal = Goal(theta=0.4, epsilon=0.1)
    exact = exact_patterns(MemorySource(TEN), goal)
    assert broken(exact, goal) == set()
    assert broken(exact.take(np.arange(1, 3)), goal) == {"Complete"}
    assert broken(exact_patterns(MemorySource(TEN), Goal(theta=0.1)), goal) == {"No rare pattern"}
    assert broken(replace(exact, counts=exact.counts + 2), goal) == {"Frequencies"}


def test_an_error_of_exactly_epsilon_keeps_the_promise():
    goal = Goal(theta=0.2, epsilon=0.1)
    everything = exact_patterns(MemorySource(TEN), Goal(theta=0.1))
    off_by_epsilon = replace(everything, counts=everything.counts - 1)
    found = compare(
        off_by_epsilon, goal, MemorySource(TEN), exact_patterns(MemorySource(TEN), goal)
    )
    assert (found.close, found.precision, found.recall) == (True, 0.75, 1)
    assert broken(off_by_epsilon, replace(goal, error="relative")) == {
        "Frequencies",
        "No rare pattern",
    }


def test_each_rule_promise_can_break():
    goal = Goal("rules", theta=0.4, gamma=0.9, epsilon=0.1)
    both_ways = exact_patterns(MemorySource(TEN), replace(goal, gamma=0.5))
    assert broken(both_ways, goal) == {"No weak rule"}
    assert broken(both_ways.take(both_ways.confidences < 1), goal) == {"No weak rule", "Complete"}
    family = both_ways.itemsets
    shifted = replace(
        both_ways, itemsets=replace(family, counts=family.counts - (family.lengths == 2))
    )
    assert broken(shifted, replace(goal, gamma=0.5)) == {"Confidences"}
