import numpy as np
import pytest

import vcsample
from tests.core.streaming.forms import BASKETS, FORMS, every_basket, facts, lines, rows, text_file
from vcsample import Goal
from vcsample_core.streaming import blocks, long_lines, shards
from vcsample_core.streaming import open as opening

GOALS = [Goal(theta=0.05), Goal("top-k", k=20), Goal("rules", theta=0.1, gamma=0.6)]


def streamed(path, **options):
    data = vcsample.read(path, stream=True, **options)
    assert data.notes[-1].startswith("Streamed")
    return data


@pytest.mark.parametrize("form", FORMS)
def test_streaming_gives_the_same_baskets_profile_and_exact_result(form, tmp_path):
    path = FORMS[form](tmp_path)
    data, loaded = streamed(path), vcsample.read(path, stream=False)
    assert every_basket(data) == sorted(map(sorted, BASKETS))
    assert facts(data) == facts(loaded)
    assert vcsample.profile(data).distinct_baskets is None
    sample = data.source.draw(30_000, np.random.default_rng(0))
    assert (sample.n, sorted(sample.to_lists())) == (30_000, sorted(map(sorted, BASKETS)))
    for goal in GOALS if form in ("plain", "long") else GOALS[:1]:
        exact = rows(vcsample.mine(loaded, goal, method="exact"))
        assert rows(vcsample.mine(data, goal, method="exact")) == exact


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_basket_that_spans_blocks_and_shards_is_read_whole(end, tmp_path):
    long = [f"thing {number}" for number in range(2_000)]
    baskets = [*BASKETS[:50], long, *BASKETS[50:100]]
    data = streamed(text_file(lines(baskets, end))(tmp_path), layout="baskets")
    assert len(data.source.shards) > 1
    assert len(lines([long])) > 10 * max(shards.SMALLEST_SHARD, blocks.SCAN_BYTES)
    assert every_basket(data) == sorted(map(sorted, baskets))
    assert sorted(long) in data.source.draw(5_000, np.random.default_rng(0)).to_lists()
    assert vcsample.profile(data).max_length == 2_000


@pytest.mark.parametrize("seed", range(3))
def test_lines_that_only_look_long_do_not_hide_the_dimension(seed, tmp_path):
    """Repeats make a line long and its basket short, so the first look finds the wrong ones."""
    rng = np.random.default_rng(seed)
    baskets = [["milk", "tea"] * 15] * 9_000
    for place in rng.integers(9_000, size=12):
        baskets[place] = [f"x{item}" for item in rng.choice(30, rng.integers(5, 12), False)]
    path = text_file(lines(baskets), name="shop.csv.gz")(tmp_path)
    assert facts(streamed(path, layout="baskets")) == facts(baskets)


def test_lines_too_long_to_keep_do_not_hide_the_dimension(tmp_path, monkeypatch):
    monkeypatch.setattr(long_lines, "USUAL_BYTES", 0)
    assert facts(streamed(FORMS["plain"](tmp_path))) == facts(BASKETS)


def test_a_basket_of_every_item_is_left_out_of_the_d_bound(tmp_path):
    baskets = [["a", "b", "c"], ["a", "b"], ["c"]] * 500
    assert facts(streamed(text_file(lines(baskets))(tmp_path))) == facts(baskets)


@pytest.mark.parametrize("options", [{"exclude": ["MILK", "bread"]}, {"keep_case": True}])
def test_label_options_apply_to_a_stream(options, tmp_path):
    path = FORMS["cases and repeats"](tmp_path)
    loaded = vcsample.read(path, stream=False, **options)
    assert every_basket(streamed(path, **options)) == sorted(loaded.source.whole(1).to_lists())


def test_a_code_page_that_shows_only_late_is_found(tmp_path):
    path = text_file("milk,bread\n" * 15_000 + "café,milk\n", "cp1252")(tmp_path)
    data = streamed(path)
    assert every_basket(data)[-1] == ["café", "milk"]
    assert "cp1252" in " ".join(data.notes)


def test_the_size_decides_whether_to_stream(tmp_path, monkeypatch):
    path = FORMS["plain"](tmp_path)
    assert vcsample.profile(path).distinct_baskets is not None
    monkeypatch.setattr(opening, "STREAM_LINES_FROM", path.stat().st_size)
    assert vcsample.profile(path).distinct_baskets is None


def test_a_format_that_cannot_be_streamed_is_loaded_with_a_note(tmp_path):
    data = vcsample.read(text_file('[["a", "b"], ["a"]]', name="s.json")(tmp_path), stream=True)
    assert data.baskets == 2
    assert "Loaded into this machine's memory" in data.notes[-1]


@pytest.mark.parametrize("name", ["retail.dat", "groceries.csv"])
def test_public_files_stream_as_they_load(name, public_data, monkeypatch):
    monkeypatch.undo()
    path = public_data / "benchmarks" / name
    data, loaded = streamed(path), vcsample.read(path, stream=False)
    assert facts(data) == facts(loaded)
    verified = vcsample.mine(data, method="certified", replicate=100, seed=0, verify=True)
    assert rows(verified) == rows(vcsample.mine(loaded, method="exact"))
