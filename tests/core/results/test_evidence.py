import math
from fractions import Fraction
from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vcsample
from tests import brute_force
from tests.core.methods.certified.sources import PassOnlySource
from vcsample import Goal
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.goal import TASKS
from vcsample_core.methods.exact import exact_patterns
from vcsample_core.results import evidence
from vcsample_core.results.evidence import fisher_log_p, log_critical_value, weigh_evidence
from vcsample_core.sources.memory import MemorySource


def exact_p(both, left, right, n):
    ways = sum(
        math.comb(left, k) * math.comb(n - left, right - k)
        for k in range(both, min(left, right) + 1)
    )
    return Fraction(ways, math.comb(n, right))


@given(st.lists(st.integers(0, 8) | st.integers(0, 400), min_size=4, max_size=4).filter(any))
def test_the_p_value_is_the_exact_sum_however_small(cells):
    both, left, right, n = cells[0], cells[0] + cells[1], cells[0] + cells[2], sum(cells)
    p = exact_p(both, left, right, n)
    [found] = fisher_log_p(np.array([both]), np.array([left]), np.array([right]), n)
    assert found == pytest.approx(math.log(p.numerator) - math.log(p.denominator), abs=1e-8)


def test_many_rules_each_get_their_own_p_value(monkeypatch):
    monkeypatch.setattr(evidence, "RULES_AT_ONCE", 7)
    cells = np.random.default_rng(0).integers(0, 100, (3, 40))
    both, left, right = cells[0], cells[0] + cells[1], cells[0] + cells[2]
    expected = [float(exact_p(*counts, 300)) for counts in zip(both, left, right, strict=True)]
    assert np.exp(fisher_log_p(both, left, right, 300)) == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize("score", [-1, 0, 2])
def test_the_p_value_keeps_its_digits_on_enormous_data(score):
    n = 10**14  # The count is then as good as normal, with a standard deviation of 900,000.
    both, side = np.array([n // 100 + 900_000 * score]), np.array([n // 10])
    expected = NormalDist().cdf(-score)
    assert np.exp(fisher_log_p(both, side, side, n)) == pytest.approx(expected, rel=1e-5)


def test_the_critical_values_spend_less_than_alpha_over_every_split():
    lengths = np.arange(2, 13)
    tests = [math.comb(12, length) * (2 ** (length - 1) - 1) for length in range(2, 13)]
    spent = np.exp(log_critical_value(lengths, 12)) * tests
    assert spent == pytest.approx(0.05 / 2 ** (lengths - 1))


@given(brute_force.small_datasets)
def test_counts_and_p_values_are_of_the_real_baskets_under_simulation(baskets):
    goal = Goal("rules", theta=0.2, gamma=0.3, epsilon=0.2)
    frame = vcsample.mine(baskets, goal, replicate=10**7, seed=0, evidence=True).to_frame()
    counts = brute_force.all_counts(baskets)
    for rule in frame.to_dict("records"):
        left, right = rule["antecedents"], rule["consequents"]
        p = exact_p(counts[left | right], counts[left], counts[right], len(baskets))
        assert (rule["count"], rule["p_value"]) == (counts[left | right], pytest.approx(float(p)))
        assert not rule["significant"] or p < 0.025


@pytest.mark.parametrize("task", TASKS)
def test_a_replicated_file_is_counted_in_one_pass_and_as_its_real_baskets(task):
    lists = [["a", "b"]] * 30 + [["a"]] * 3 + [["c"]] * 30 + [[]]
    baskets = Baskets.from_lists(lists)
    found = exact_patterns(MemorySource(baskets), Goal(task))
    source = PassOnlySource(baskets.replicate(1000), copies=1000)
    weighed = weigh_evidence(found, source)
    assert (len(source.tallies), source.draws) == (1, [])
    assert (weighed.baskets, weighed.items) == (64, 3)
    assert weighed.counts.tolist() == found.counts.tolist()
    if task == "rules":
        assert weighed.p_values[0] == weighed.p_values[1]
        assert weighed.p_values[0] == pytest.approx(float(exact_p(30, 33, 30, 64)), rel=1e-8, abs=0)
        assert weighed.significant.all()


def test_independent_items_seldom_show_a_significant_rule():
    rng, goal, alarms, uncorrected = np.random.default_rng(0), Goal("rules", gamma=0.1), 0, 0
    for _ in range(200):
        held = rng.random((127, 7)) < rng.uniform(0.1, 0.6, 7)
        found = vcsample.mine([np.flatnonzero(row).tolist() for row in held], goal, evidence=True)
        alarms += found.evidence.significant.any()
        uncorrected += (found.evidence.p_values <= 0.05).any()
    assert alarms <= 10
    assert uncorrected > 100


def test_a_known_rule_of_groceries_is_significant(public_data):
    path = public_data / "benchmarks" / "groceries.csv"
    found = vcsample.mine(path, Goal("rules", gamma=0.3), evidence=True)
    known = found.filter(if_items="root vegetables", then_items="other vegetables", max_items=2)
    assert known.filter(significant=True).to_frame()["count"].tolist() == [466]
