import numpy as np
import pytest
from scipy.stats import chisquare

import vcsample
from tests.core.streaming.forms import BASKETS, FORMS, lines, parquet_file, rows, text_file
from vcsample import Goal
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.streaming import runner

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
    assert 0 < sum(parsed) <= result.sample_size < data.baskets / 4
