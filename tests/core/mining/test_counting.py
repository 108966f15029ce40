import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.core.mining.samples import one_basket, random_baskets, weighted_datasets
from vcsample_core.data.rows import rows_from_lists
from vcsample_core.mining.counting import count_itemsets


@given(weighted_datasets(), st.lists(st.lists(st.integers(0, 9), max_size=5), max_size=30))
def test_any_itemsets_are_counted(baskets, itemsets):
    rows = [set(baskets.row(index).tolist()) for index in range(len(baskets))]
    expected = [
        sum(
            weight for row, weight in zip(rows, baskets.weights, strict=True) if row >= set(itemset)
        )
        for itemset in itemsets
    ]
    assert count_itemsets(baskets, rows_from_lists(itemsets)).tolist() == expected


@pytest.mark.parametrize(("items", "length", "heaviest"), [(25, 40, 1), (25, 40, 99), (300, 6, 5)])
def test_many_baskets_against_a_table(items, length, heaviest):
    baskets = random_baskets(30_000, items, length, seed=5, heaviest=heaviest)
    table = np.zeros((items, len(baskets)), bool)
    table[baskets.items, np.repeat(np.arange(len(baskets)), baskets.lengths)] = True
    rng = np.random.default_rng(6)
    itemsets = [rng.choice(baskets.items, rng.integers(1, 7)).tolist() for _ in range(1500)]
    expected = [baskets.weights @ table[itemset].all(axis=0) for itemset in itemsets]
    assert np.count_nonzero(expected) > 500
    assert count_itemsets(baskets, rows_from_lists(itemsets)).tolist() == expected


def test_very_long_itemsets_and_very_large_codes():
    itemsets = rows_from_lists([range(70_000), range(70_001), [0, 2**31 - 1]])
    assert count_itemsets(one_basket(70_000), itemsets).tolist() == [1, 0, 0]
