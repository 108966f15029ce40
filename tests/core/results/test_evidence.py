import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vcsample
from tests import brute_force
from vcsample import Goal
from vcsample_core.results.evidence import fisher_log_p, log_critical_value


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


def test_independent_items_seldom_show_a_significant_rule():
    rng, goal, alarms, rules = np.random.default_rng(0), Goal("rules", gamma=0.1), 0, 0
    for _ in range(200):
        held = rng.random((127, 7)) < rng.uniform(0.1, 0.6, 7)
        found = vcsample.mine([np.flatnonzero(row).tolist() for row in held], goal, evidence=True)
        alarms, rules = alarms + found.evidence.significant.any(), rules + len(found)
    assert rules > 10_000
    assert alarms <= 10


def test_a_known_rule_of_groceries_is_significant(public_data):
    path = public_data / "benchmarks" / "groceries.csv"
    found = vcsample.mine(path, Goal("rules", gamma=0.3), evidence=True)
    known = found.filter(if_items="root vegetables", then_items="other vegetables", max_items=2)
    assert known.filter(significant=True).to_frame()["count"].tolist() == [466]
