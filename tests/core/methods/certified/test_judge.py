"""The decision on a given test, with no randomness."""

from fractions import Fraction

import numpy as np
import pytest

from tests.brute_force import as_dict
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.goal import Goal
from vcsample_core.methods.certified.judge import Design, judge
from vcsample_core.methods.certified.population import Population
from vcsample_core.methods.job import Job
from vcsample_core.mining.miner import Miner
from vcsample_core.sources.memory import MemorySource

UNLIMITED = Population(10**12, replicated=True)


def verdict(goal, family, counts, shares=None, population=UNLIMITED, known=1, outside_count=0):
    """Judge 10,000 baskets, given as {"ab": 300}. The pilot has `known` of each of `family`."""
    test = Baskets.from_lists([list(word) for word in [*counts, *family, ""]])
    weights = [*counts.values(), *[0] * len(family), 10_000 - sum(counts.values())]
    test = Baskets(test.items, test.offsets, np.array(weights), test.labels)
    pilot = Baskets(
        *test.gather(len(counts) + np.arange(len(family))), np.full(len(family), known), test.labels
    )
    test = test.take(test.weights > 0)
    itemsets = Miner().itemsets(pilot, 1)
    splits = Miner().rules(itemsets, Fraction(0)) if goal.task == "rules" else None
    words = ["".join(itemsets.names(index)) for index in range(len(itemsets))]
    itemset_shares = np.array([(shares or {}).get(word, 0.01) for word in words])
    all_shares = itemset_shares, np.full(len(splits or ()), 0.01), 0.01
    design = Design(population, 10_000, itemsets, outside_count, splits, *all_shares)
    return judge(Job(MemorySource(test), goal, np.random.default_rng(0)), design, test)


def certainty(result):
    patterns, intervals = result
    words = (
        "".join(sorted(key)) if isinstance(key, frozenset) else ">".join(map("".join, key))
        for key in as_dict(patterns)
    )
    return dict(zip(words, intervals.certain.tolist(), strict=True))


def test_patterns_are_certain_borderline_or_dropped():
    result = verdict(Goal(theta=0.1, epsilon=0.02), "abc", {"a": 1200, "b": 980, "c": 900})
    assert certainty(result) == {"a": True, "b": False}


@pytest.mark.parametrize(("count", "passes"), [(930, True), (931, False), (5000, False)])
def test_an_outsider_fails_the_round_once_its_limit_reaches_the_threshold(count, passes):
    # Binomial(10,000, 0.1) is at most 930 with probability 0.0098, and at most 931 with 0.0107.
    result = verdict(Goal(theta=0.1, epsilon=0.02), "a", {"a": 1200, "z": count})
    assert (result is not None) == passes


def test_an_outsider_may_be_a_pair_of_members():
    assert verdict(Goal(theta=0.1, epsilon=0.02), "ab", {"ab": 1200}) is None
    assert verdict(Goal(theta=0.1, epsilon=0.02, max_length=1), "ab", {"ab": 1200}) is not None


def test_a_test_too_small_to_rule_out_an_unseen_item_fails():
    assert verdict(Goal(theta=0.0004), "a", {"a": 100}) is None
    assert verdict(Goal(theta=0.0005), "a", {"a": 100}) is not None


@pytest.mark.parametrize(
    ("error", "count", "too_small", "enough"),
    [
        ("absolute", 5000, 0.0129, 0.013),  # The interval reaches 0.01293 to either side.
        ("absolute", 940, 0.013, 0.014),  # It starts at 0.0866, well inside ε of the estimate.
        ("relative", 5000, 0.026, 0.027),  # 0.5 / 0.48707 = 1.0265
        ("relative", 940, 0.13, 0.14),
    ],
)
def test_every_value_in_a_kept_interval_must_keep_the_promise(error, count, too_small, enough):
    assert verdict(Goal(error=error, theta=0.1, epsilon=too_small), "a", {"a": count}) is None
    assert verdict(Goal(error=error, theta=0.1, epsilon=enough), "a", {"a": count}) is not None


def test_an_itemset_goes_with_a_dropped_subset():
    counts, wide = {"ab": 900, "b": 300}, {"ab": 1e-20}
    assert certainty(verdict(Goal(theta=0.1, epsilon=0.02), ["ab"], counts, wide)) == {"b": True}


def test_top_k_keeps_what_reaches_l_and_is_certain_of_what_reaches_u():
    counts = {"a": 2000, "b": 1000, "c": 880, "d": 800}
    result = verdict(Goal("top-k", k=2, epsilon=0.03), "abcd", counts)
    assert certainty(result) == {"a": True, "b": False, "c": False}
    # c may be as low as 0.081 while the second frequency is as high as 0.108.
    assert verdict(Goal("top-k", k=2, epsilon=0.025), "abcd", counts) is None


def test_top_k_fails_with_too_few_members_or_an_outsider_that_may_reach_l():
    goal = Goal("top-k", k=2, epsilon=0.03)
    assert verdict(goal, "a", {"a": 2000}) is None
    assert verdict(goal, "ab", {"a": 2000, "b": 1000, "z": 880}) is None
    assert verdict(goal, "ab", {"a": 2000, "b": 1000, "z": 800}) is not None


def test_a_confidence_interval_has_the_antecedents_count_as_its_trials():
    counts = {"ab": 1200, "a": 1250, "b": 100, "cd": 1100, "c": 3000, "d": 3000}
    result = verdict(Goal("rules", theta=0.1, epsilon=0.04), ["ab", "cd"], counts)
    assert certainty(result) == {"a>b": False, "b>a": True}
    widths = result[1].confidence_high - result[1].confidence_low
    assert widths.max() == pytest.approx(2 * 2.576 * 0.5 / np.sqrt(2450), rel=0.01)
    assert verdict(Goal("rules", theta=0.1, epsilon=0.03), ["ab", "cd"], counts) is None


def test_only_a_rules_own_frequency_needs_the_tolerance():
    goal, counts = Goal("rules", theta=0.1, epsilon=0.02), {"ab": 5000}
    assert verdict(goal, ["ab"], counts, {"a": 1e-20}) is not None
    assert verdict(goal, ["ab"], counts, {"ab": 1e-20}) is None


def test_a_pilot_counts_as_known_unless_the_data_is_replicated():
    goal, counts = Goal(theta=0.1, epsilon=0.02), {"a": 1000}
    for replicated, frequency in ((False, (5000 + 2000) / 25_000), (True, 0.1)):
        patterns, limits = verdict(goal, "a", counts, None, Population(25_000, replicated), 5000)
        assert patterns.frequencies.tolist() == [frequency]
        assert frequency - 0.01 < limits.frequency_low < frequency < limits.frequency_high


@pytest.mark.parametrize(("theta", "expected"), [(0.28, {"a": True}), (0.28 + 1e-15, {})])
def test_a_test_of_all_that_is_left_compares_whole_counts(theta, expected):
    result = verdict(Goal(theta=theta), "a", {"a": 1000}, None, Population(12_500), 2500)
    assert certainty(result) == expected


@pytest.mark.parametrize(("outside_count", "passes"), [(249, True), (250, False)])
def test_what_the_pilot_may_hold_of_an_outsider_counts_against_it(outside_count, passes):
    result = verdict(
        Goal(theta=0.1), "a", {"z": 1000}, None, Population(12_500), 2500, outside_count
    )
    assert (result is not None) == passes
