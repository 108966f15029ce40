from collections import Counter
from itertools import chain

import numpy as np
import pytest
from scipy.stats import chisquare

import vcsample
from tests.core.streaming.forms import (
    BASKETS,
    FORMS,
    lines,
    make_baskets,
    parquet_file,
    rows,
    text_file,
)
from vcsample import Goal
from vcsample_core.data.baskets import Baskets
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.files import compression
from vcsample_core.streaming import large_files, reserve, runner

# Each basket has an item of its own, and the long ones, which are most of the bytes, come last.
SORTED = [[f"own {n}", *(f"x{item}" for item in range(1 if n < 450 else 80))] for n in range(500)]
WRITERS = {
    "text": text_file(lines(SORTED)),
    "gzip": text_file(lines(SORTED), name="shop.gz"),
    "parquet": parquet_file({"items": SORTED}),
}


@pytest.mark.parametrize("size", [400, 40_000], ids=["few", "many"])
@pytest.mark.parametrize("form", WRITERS)
def test_draws_are_uniform_when_the_long_baskets_come_last(form, size, tmp_path):
    source = vcsample.read(WRITERS[form](tmp_path), basket_columns=["none"], stream=True).source
    rng, drawn = np.random.default_rng(0), np.zeros(len(SORTED))
    for _ in range(max(1, 8_000 // size)):
        sample = source.draw(size, rng)
        assert sample.n == size
        for basket, weight in zip(sample.to_lists(), sample.weights, strict=True):
            drawn[int(basket[0].removeprefix("own "))] += weight
    # Too even is a fault as well: it is what drawing without replacement gives.
    assert 0.0005 < chisquare(drawn).pvalue < 0.9995
    assert (
        chisquare([drawn[:450].sum(), drawn[450:].sum()], drawn.sum() * np.array([0.9, 0.1])).pvalue
        > 0.001
    )


@pytest.mark.parametrize("method", ["vc", "certified", "parma"])
def test_a_seed_gives_one_result_on_any_number_of_threads(method, tmp_path, monkeypatch):
    path, goal, results = FORMS["folder"](tmp_path), Goal(theta=0.2, epsilon=0.05), []
    for threads in (1, 4):
        monkeypatch.setattr(runner, "core_count", lambda threads=threads: threads)
        data = vcsample.read(path, stream=True)
        results.append(vcsample.mine(data, goal, method=method, replicate=1000, seed=1))
    assert not results[0].exact
    assert rows(results[0]) == rows(results[1])
    assert vcsample.compare(results[0], BASKETS).close


def test_only_the_drawn_baskets_are_parsed(tmp_path, monkeypatch):
    data = vcsample.read(text_file(lines(BASKETS * 20))(tmp_path), stream=True)
    parsed, decode = [], Recipe.decode_cells

    def counting(recipe, cells):
        parsed.append(len(cells.lines))
        return decode(recipe, cells)

    monkeypatch.setattr(Recipe, "decode_cells", counting)
    result = vcsample.mine(data, Goal(theta=0.3, epsilon=0.1), method="certified", seed=0)
    assert result.sample_size <= sum(parsed) < 1.2 * result.sample_size < data.baskets / 4


def numbers(baskets):
    own = [int(basket[0].removeprefix("own ")) for basket in baskets.to_lists()]
    return np.repeat(own, baskets.weights).tolist()


@pytest.mark.parametrize("spare", [0, 1, 9])
def test_every_sequence_of_deals_is_equally_likely(spare, monkeypatch):
    monkeypatch.setattr(reserve, "FIRST_BATCH", 2)
    five, rng = Baskets.from_lists(SORTED[:5]), np.random.default_rng(0)
    decks = (reserve.ReserveDeck(5, rng, lambda at, _: five.at(at), spare) for _ in range(900))
    seen = Counter(tuple(tuple(deck.deal(k).items.tolist()) for k in (1, 2)) for deck in decks)
    assert len(seen) == 5 * 6
    assert chisquare(list(seen.values())).pvalue > 0.001


@pytest.mark.parametrize("form", WRITERS)
def test_a_deck_deals_each_basket_once_and_favours_none(form, tmp_path):
    source = vcsample.read(WRITERS[form](tmp_path), basket_columns=["none"], stream=True).source
    rng, firsts = np.random.default_rng(0), []
    for copies in (1, 3):
        deck = source.replicate(copies).deck(rng)
        dealt = [numbers(deck.deal(size * copies)) for size in (1, 99, 150, 250)]
        assert sorted(chain(*dealt)) == sorted([*range(500)] * copies)
    for _ in range(10):
        firsts += numbers(source.deck(rng).deal(100))
    assert chisquare(np.bincount(np.array(firsts) // 50)).pvalue > 0.001


@pytest.mark.parametrize("method", ["vc", "certified"])
@pytest.mark.parametrize(("room", "passes"), [(0.25, 1), (0, 2)], ids=["room", "no room"])
def test_a_gzip_file_is_unpacked_once_or_else_twice(method, room, passes, tmp_path, monkeypatch):
    monkeypatch.undo()
    monkeypatch.setattr(large_files, "SHARE_OF_FREE_ROOM", room)
    baskets = make_baskets(10_000)
    path, ends = text_file(lines(baskets), name="shop.gz")(tmp_path), []
    readinto = compression._Streams.readinto

    def counting(stream, buffer):
        size = readinto(stream, buffer)
        ends.extend([] if size else [stream])
        return size

    monkeypatch.setattr(compression._Streams, "readinto", counting)
    goal = Goal(theta=0.3, epsilon=0.1)
    assert not vcsample.mine(vcsample.read(path, stream=True), goal, method=method, seed=0).exact
    assert len(set(ends)) == passes
