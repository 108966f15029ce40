import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.brute_force import as_dict
from tests.core.mining.samples import (
    at_least,
    highest,
    one_basket,
    random_baskets,
    true_counts,
    weighted,
    weighted_datasets,
)
from vcsample_core.mining import jobs, lists, ranked, search
from vcsample_core.mining.miner import Miner

lengths = st.none() | st.integers(1, 5)

# The preference for bitsets at the root and below it, and the kernels that must then do the work.
STRATEGIES = {
    "lists": (0.0, 0.0, {"search_lists"}),
    "lists, then bitsets": (0.0, math.inf, {"search_bitsets"}),
    "lists for longer, then bitsets": (0.0, 2.0, {"search_lists", "search_bitsets"}),
    "bitsets": (math.inf, 0.0, set()),
}


@pytest.fixture(scope="class", params=STRATEGIES)
def strategy(request):
    root, inner, kernels = STRATEGIES[request.param]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "ROOT_PREFERENCE", root)
        patch.setattr(search, "INNER_PREFERENCE", inner)
        yield kernels


@pytest.fixture(scope="module")
def shop():
    """Large enough for several blocks, for threads, and for bitsets of many words."""
    baskets = random_baskets(40_000, 60, 4, seed=1, heaviest=9)
    return baskets, true_counts(baskets.merged())


@pytest.mark.usefixtures("strategy")
class TestEveryStrategy:
    @given(weighted_datasets(), lengths, st.data())
    def test_itemsets_on_and_just_over_a_threshold(self, baskets, max_length, data):
        counts = true_counts(baskets, max_length)
        on = data.draw(st.sampled_from(sorted({1, *counts.values()})))
        for least in (on, on + 1):
            found = Miner(max_length=max_length).itemsets(baskets, least)
            assert as_dict(found) == at_least(counts, least)
            assert (found.total, found.labels) == (baskets.n, baskets.labels)
            assert all((np.diff(found.row(index)) > 0).all() for index in range(len(found)))

    @given(weighted_datasets(), lengths, st.integers(1, 140))
    def test_top_k_has_every_tie_even_at_the_limit(self, baskets, max_length, k):
        expected = highest(true_counts(baskets, max_length), k)
        for limit in (10**6, len(expected)):
            assert as_dict(Miner("native", max_length, limit).top_k(baskets, k)) == expected

    def test_many_baskets(self, shop):
        baskets, counts = shop
        assert as_dict(Miner().itemsets(baskets, 25)) == at_least(counts, 25)
        for k in (10, 300, 3000):
            assert as_dict(Miner().top_k(baskets, k)) == highest(counts, k)

    def test_the_strategy_is_the_one_that_runs(self, strategy, monkeypatch):
        calls = set()

        def spy(name, kernel):
            def call(*arguments):
                if len(arguments[5]):  # Its lists or its bitsets, without which it only records.
                    calls.add(name)
                return kernel(*arguments)

            return call

        # Run the outer kernel as plain Python, where its calls can be seen.
        monkeypatch.setattr(search, "search_lists", lists.search_lists.py_func)
        monkeypatch.setattr(lists, "is_spent", lambda budget: budget[0] < 0)
        monkeypatch.setattr(lists, "search_lists", spy("search_lists", search.search_lists))
        monkeypatch.setattr(lists, "search_bitsets", spy("search_bitsets", lists.search_bitsets))
        baskets = random_baskets(400, 30, 5, seed=2)
        assert as_dict(Miner().itemsets(baskets, 3)) == at_least(true_counts(baskets), 3)
        assert calls == strategy


def test_counts_are_exact_at_the_most_baskets():
    baskets = weighted(["abc", "ab", ""], [10**15 - 3, 2, 1])
    found = as_dict(Miner().itemsets(baskets, 10**15 - 2))
    assert found == dict.fromkeys(map(frozenset, ["a", "b", "ab"]), 10**15 - 1)


@pytest.mark.parametrize("least", [4, 10**30])
def test_a_threshold_above_n_finds_nothing(least):
    assert len(Miner().itemsets(weighted(["ab", "ab"], [1, 2]), least)) == 0


@pytest.mark.parametrize("rows", [[], [""]])
def test_baskets_without_items_hold_nothing(rows):
    baskets = weighted(rows, [3] * len(rows))
    assert len(Miner().itemsets(baskets, 0)) == len(Miner().top_k(baskets, 2)) == 0


def test_a_long_basket_is_mined_under_a_length_limit():
    assert len(Miner(max_length=1).itemsets(one_basket(70_000), 1)) == 70_000
    assert len(Miner(max_length=2).itemsets(one_basket(1100), 1)) == 1100 + math.comb(1100, 2)
    assert len(Miner(max_length=3).itemsets(one_basket(70), 1)) == 70 + 2415 + math.comb(70, 3)


def test_as_many_items_as_baskets():
    baskets = random_baskets(100_000, 100_000, 3, seed=3)
    found = Miner(max_length=2).itemsets(baskets, 2)
    assert as_dict(found) == at_least(true_counts(baskets, 2), 2)


def test_the_order_is_the_same_on_any_number_of_cores(shop, monkeypatch):
    answers = []
    for cores in (1, 2, 7):
        monkeypatch.setattr(jobs, "core_count", lambda cores=cores: cores)
        found = Miner().itemsets(shop[0], 25)
        answers.append((found.items.tolist(), found.offsets.tolist(), found.counts.tolist()))
    assert answers[0] == answers[1] == answers[2]


def test_read_only_and_strided_arrays_need_no_new_kernel():
    baskets = weighted(["abc", "ab", "bc"], [1, 2, 3])
    expected = as_dict(Miner().itemsets(baskets, 2))
    baskets.items.flags.writeable = False
    strided = replace(baskets, weights=np.repeat(baskets.weights, 2)[::2])
    assert as_dict(Miner().itemsets(strided, 2)) == expected
    assert len(ranked.count_items._routines) == 1
