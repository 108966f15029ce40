from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.brute_force import as_dict, subsets
from tests.core.mining.samples import one_basket, random_baskets, weighted, weighted_datasets
from vcsample_core.data.errors import SettingError
from vcsample_core.mining.miner import Miner

HAIR = Fraction(1, 10**40)


def confidences(itemsets):
    counts = as_dict(itemsets)
    return {
        (left, whole - left): Fraction(count, counts[left])
        for whole, count in counts.items()
        for left in subsets(whole)
        if left != whole
    }


def check(itemsets, every_rule, least):
    rules = Miner().rules(itemsets, least)
    found, counts = as_dict(rules), as_dict(itemsets)
    assert found == {
        (left, right): counts[left | right]
        for (left, right), confidence in every_rule.items()
        if confidence >= least
    }


@given(weighted_datasets(), st.none() | st.integers(1, 4), st.data())
def test_rules_on_and_a_hair_from_a_confidence(baskets, max_length, data):
    itemsets = Miner(max_length=max_length).itemsets(baskets, 1)
    every_rule = confidences(itemsets)
    on = data.draw(st.sampled_from(sorted({Fraction(1), *every_rule.values()})))
    for least in (on, on - HAIR, on + HAIR, HAIR, Fraction(0)):
        check(itemsets, every_rule, least)


def test_many_itemsets_in_any_order():
    itemsets = Miner().itemsets(random_baskets(3000, 40, 6, seed=4), 4)
    assert len(itemsets) > 5000
    shuffled = itemsets.take(np.random.default_rng(0).permutation(len(itemsets)))
    check(shuffled, confidences(itemsets), Fraction(3, 10))


def test_itemsets_that_never_occur_have_confidence_zero():
    itemsets = Miner().itemsets(one_basket(4), 1)
    absent = replace(itemsets, counts=np.zeros(15, np.int64))
    assert len(as_dict(Miner().rules(absent, Fraction(0)))) == 3**4 - 2 * 2**4 + 1
    assert len(Miner().rules(absent, HAIR)) == 0


def test_no_itemset_gives_no_rule():
    assert len(Miner().rules(Miner().itemsets(one_basket(3), 2), Fraction(1, 2))) == 0


@pytest.mark.parametrize("missing", ["a", "bc"])
def test_a_missing_subset_is_refused(missing):
    itemsets = Miner().itemsets(weighted(["abc"], [1]), 1)
    kept = np.array([key != frozenset(missing) for key in as_dict(itemsets)])
    with pytest.raises(SettingError, match="every subset"):
        Miner().rules(itemsets.take(kept), Fraction(0))
