import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.brute_force import as_dict
from tests.core.mining.samples import (
    at_least,
    highest,
    random_baskets,
    true_counts,
    weighted,
    weighted_datasets,
)
from vcsample_core.data.errors import LimitError, SettingError
from vcsample_core.mining.miner import Miner

each_engine = pytest.mark.parametrize("engine", ["fpgrowth", "apriori"])


@each_engine
@settings(max_examples=30)
@given(weighted_datasets(9, (1, 10**12)), st.sampled_from([None, 1, 2, 3, 10**9]), st.data())
def test_engines_match_brute_force(engine, baskets, max_length, data):
    counts = true_counts(baskets, max_length and min(max_length, 8))
    miner = Miner(engine, max_length)
    on = data.draw(st.sampled_from(sorted({1, *counts.values()})))
    for least in (on, on + 1):
        assert as_dict(miner.itemsets(baskets, least)) == at_least(counts, least)
    k = data.draw(st.integers(1, 40))
    assert as_dict(miner.top_k(baskets, k)) == highest(counts, k)


@each_engine
def test_engines_agree_with_the_native_one(engine):
    baskets = random_baskets(1500, 50, 7, seed=7, heaviest=3)
    expected = as_dict(Miner().itemsets(baskets, 18))
    assert len(expected) > 1000
    assert as_dict(Miner(engine).itemsets(baskets, 18)) == expected


@each_engine
def test_mlxtend_gives_the_answer_and_its_errors(engine, monkeypatch):
    def fail(*arguments, **options):
        raise MemoryError(engine)

    monkeypatch.setattr(f"mlxtend.frequent_patterns.{engine}", fail)
    with pytest.raises(MemoryError, match=engine):
        Miner(engine).itemsets(weighted(["ab"], [1]), 1)


@each_engine
def test_too_much_data_is_refused_with_the_remedy(engine):
    heavy = weighted(["ab", "a"], [10**9, 1])
    wide = random_baskets(100_000, 100_000, 3, seed=3)
    for mine in (
        lambda: Miner(engine).itemsets(heavy, 1),
        lambda: Miner(engine).top_k(heavy, 1),
        lambda: Miner(engine).itemsets(wide, 2),
    ):
        with pytest.raises(LimitError, match=r"engine.*native"):
            mine()


def test_bad_settings_are_refused():
    with pytest.raises(SettingError, match="fpgrowth"):
        Miner("eclat")
    with pytest.raises(SettingError, match="length"):
        Miner(max_length=0)
    with pytest.raises(SettingError, match="K"):
        Miner().top_k(weighted(["ab"], [1]), 0)
