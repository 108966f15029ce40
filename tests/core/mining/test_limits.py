import tracemalloc
from fractions import Fraction

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from tests.core.mining.samples import highest, one_basket, true_counts, weighted_datasets
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import LimitError
from vcsample_core.mining.miner import ENGINES, Miner


@pytest.mark.parametrize("length", [3, 8, 14])
def test_the_limit_on_itemsets_is_exact(length):
    size = 2**length - 1
    assert len(Miner(max_patterns=size).itemsets(one_basket(length), 1)) == size
    with pytest.raises(LimitError, match=f"More than {size - 1:,} itemsets.*θ.*max_patterns"):
        Miner(max_patterns=size - 1).itemsets(one_basket(length), 1)


@pytest.mark.parametrize("length", [2, 6, 12])
def test_the_limit_on_rules_is_exact(length):
    itemsets, size = Miner().itemsets(one_basket(length), 1), 3**length - 2 * 2**length + 1
    assert len(Miner(max_patterns=size).rules(itemsets, Fraction(1))) == size
    with pytest.raises(LimitError, match=f"More than {size - 1:,} rules.*γ.*max_length"):
        Miner(max_patterns=size - 1).rules(itemsets, Fraction(1))


@given(weighted_datasets(), st.integers(1, 60))
def test_the_limit_on_top_k_is_exact(baskets, k):
    size = len(highest(true_counts(baskets), k))
    assume(size > 1)
    with pytest.raises(LimitError, match="Lower K"):
        Miner(max_patterns=size - 1).top_k(baskets, k)


@pytest.mark.parametrize("max_length", [None, 2, 3, 8])
@pytest.mark.parametrize("length", [1500, 70_000])
def test_a_huge_basket_stops_in_bounded_memory(length, max_length):
    baskets = one_basket(length)
    tracemalloc.start()
    try:
        with pytest.raises(LimitError, match="1,000,000"):
            Miner(max_length=max_length).itemsets(baskets, 1)
        assert tracemalloc.get_traced_memory()[1] < 500e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("engine", ENGINES)
def test_forty_items_in_one_basket(engine):
    with pytest.raises(LimitError, match="Raise θ"):
        Miner(engine).itemsets(one_basket(40), 1)
    with pytest.raises(LimitError, match="with ties"):
        Miner(engine).top_k(one_basket(40), 5)


def test_too_many_rules_from_few_enough_itemsets():
    with pytest.raises(LimitError, match="rules"):
        Miner().rules(Miner().itemsets(one_basket(19), 1), Fraction(1, 2))


@pytest.mark.parametrize("engine", ENGINES)
def test_chess_at_a_low_threshold(engine, public_data):
    lines = (public_data / "benchmarks" / "chess.dat").read_text().splitlines()
    with pytest.raises(LimitError, match="Raise θ"):
        Miner(engine).itemsets(Baskets.from_lists(map(str.split, lines)), 160)
