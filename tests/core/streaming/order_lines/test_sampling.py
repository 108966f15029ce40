"""Draws are uniform over baskets, whatever their length, order or key, and fetch little."""

import gc
import weakref
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np
import pytest
from scipy.stats import chisquare

import vcsample
from tests.core.streaming.forms import rows as patterns
from tests.core.streaming.order_lines.stores import Stores, lines
from vcsample import DataError, Goal
from vcsample_core.data.rows import Rows
from vcsample_core.streaming.order_lines import reserve
from vcsample_core.streaming.order_lines.scan.keys import KeyTable, joined_prints, text_prints

N = 40
KEYS = {"close": lambda key: 3 * key + key % 2, "far": lambda key: key**5, "text": "T{:03}".format}
ENGINES = ["csv", "parquet", *Stores.DATABASES]
LONG = {"layout": "long", "basket_columns": ["order_id"], "item_column": "item"}


def growing(key, shuffled):
    """The higher its key, the longer a basket is, and its length tells which it is."""
    rows = [(key(number), f"item {item}", 1) for number in range(N) for item in range(number + 1)]
    order = np.random.default_rng(0).permutation(len(rows)) if shuffled else range(len(rows))
    return lines([rows[place] for place in order])


def times_drawn(sample):
    return np.bincount(sample.lengths - 1, sample.weights, N)


@pytest.mark.parametrize(
    ("keys", "shuffled"), [("close", False), ("close", True), ("far", True), ("text", False)]
)
@pytest.mark.parametrize("store", ENGINES)
def test_every_basket_is_as_likely_as_any_other(stores, store, keys, shuffled, monkeypatch):
    monkeypatch.setattr(reserve, "MOST_AHEAD", 0)  # So the engine chooses, and not the shuffle.
    source = stores.read(store, growing(KEYS[keys], shuffled), **LONG).source
    samples = [source.deck(np.random.default_rng(seed)).deal(10) for seed in range(25)]
    assert all(sample.n == 10 == len(set(sample.lengths)) for sample in samples)
    drawn = sum(map(times_drawn, samples))
    assert chisquare(drawn).pvalue > 1e-3
    # Drawing rows would give 27. The standard error is 0.65.
    assert drawn @ np.arange(1, N + 1) / drawn.sum() == pytest.approx(20.5, abs=2.5)


def fetch_slots(filled):
    def fetch(slots, progress):
        found = np.intersect1d(slots, filled).astype(np.int32)
        return Rows(found, np.arange(len(found) + 1))

    return fetch


@pytest.mark.parametrize("ahead", [0, 1])
def test_every_order_of_the_baskets_is_as_likely_though_slots_are_empty(ahead):
    rng, filled, orders = np.random.default_rng(0), [0, 1, 2, 9], Counter()
    for _ in range(1_200):
        held = reserve.Reserve(4, 10, rng, fetch_slots(filled), ahead)
        first, rest = held.at(np.array([2]), None), held.at(np.array([0, 2, 3]), None)
        assert first.items[0] == rest.items[1]
        orders[tuple(rest.items)] += 1
    assert len(orders) == 24
    assert chisquare(list(orders.values())).pvalue > 1e-3


def test_draws_that_share_a_reserve_are_independent(stores):
    table = lines([(key, f"item {item}", 1) for key in range(3) for item in range(key + 1)])
    source, rng = stores.read("csv", table, **LONG).source, np.random.default_rng(0)
    pairs = Counter(tuple(source.draw(1, rng).lengths[0] for _ in "ab") for _ in range(450))
    assert chisquare([pairs[pair] for pair in product([1, 2, 3], repeat=2)]).pvalue > 1e-3
    assert chisquare(times_drawn(source.draw(9_000, rng))[:3]).pvalue > 1e-3


@pytest.mark.parametrize("copies", [1, 3])
def test_a_deck_deals_each_basket_once(stores, copies, monkeypatch):
    monkeypatch.setattr(reserve, "MOST_AHEAD", 0)
    source = stores.read("sqlite", growing(KEYS["close"], True), **LONG).source.replicate(copies)
    deck = source.deck(np.random.default_rng(0))
    dealt = sum(times_drawn(deck.deal(size * copies)) for size in (1, 9, 0, 25, 5))
    assert dealt.tolist() == [copies] * N


@pytest.fixture(scope="module")
def shop():
    rng = np.random.default_rng(0)
    held = rng.permutation(np.argwhere(rng.random((20_000, 4)) < [1, 0.5, 0.3, 0.05]))
    return lines([(key, f"item {item}", 1) for key, item in held.tolist()])


@pytest.mark.parametrize("store", ENGINES)
def test_a_run_fetches_once_says_how_much_and_repeats_on_any_thread(
    stores, store, shop, monkeypatch
):
    data, fetches = stores.read(store, shop, **LONG), []
    engine, at = data.source.engine, data.source.engine.at
    monkeypatch.setattr(engine, "at", lambda *given: fetches.append(at(*given)) or fetches[-1])

    def mine(seed):
        return vcsample.mine(data, Goal(theta=0.2, epsilon=0.08), method="certified", seed=seed)

    result = mine(1)
    [fetched] = [len(found.codes) for found in fetches]
    assert result.baskets == 20_000
    assert result.sample_size < fetched < len(shop) / 4
    assert f"Fetched {fetched:,} of {len(shop):,} rows" in result.notes[-1]
    assert vcsample.compare(result, data).close
    with ThreadPoolExecutor(3) as pool:
        again, other, once_more = map(patterns, pool.map(mine, [1, 2, 1]))
    assert again == patterns(result) == once_more != other


@pytest.mark.parametrize("store", ["csv", "parquet"])
def test_a_file_that_changes_is_refused(stores, store):
    data = stores.read(store, growing(int, False), **LONG)
    getattr(stores, store)(growing(str, True))
    with pytest.raises(DataError, match="changed"):
        data.source.draw(5, np.random.default_rng(0))


def test_a_source_that_was_drawn_from_is_freed_at_once(stores):
    source = stores.read("sqlite", growing(int, False), **LONG).source
    source.draw(5, np.random.default_rng(0))
    engine = weakref.ref(source.engine)
    gc.disable()
    try:
        del source
        assert engine() is None
    finally:
        gc.enable()


def test_keys_that_differ_in_any_way_have_different_prints():
    keys = ["\0" * size for size in range(50)]
    keys += ["a" * size + "b" + "a" * rest for size in range(40) for rest in range(40)]
    table = KeyTable(text_prints(keys))
    assert table.find(text_prints([*keys, "c"])).tolist() == [*range(len(keys)), -1]
    pairs = list(product(map(str, range(200)), repeat=2))
    joined = joined_prints([text_prints(column) for column in zip(*pairs, strict=True)])
    assert len(KeyTable(joined)) == len(pairs)
