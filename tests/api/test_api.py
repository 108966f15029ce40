import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from mlxtend.frequent_patterns import association_rules, fpgrowth

import vcsample
from vcsample import Cancelled, DataError, Goal, SettingError


@pytest.fixture
def one_hot():
    return pd.DataFrame(np.random.default_rng(0).random((64, 5)) < 0.6, columns=list("abcde"))


def test_frames_match_mlxtend_and_feed_it(one_hot):
    theirs = fpgrowth(one_hot, 0.2, use_colnames=True)
    ours = vcsample.mine(one_hot, Goal(theta=0.2)).to_frame()
    assert list(ours) == list(theirs)
    assert set(ours.itertuples(index=False)) == set(theirs.itertuples(index=False))
    their_rules = association_rules(ours, len(one_hot), min_threshold=0.55)
    our_rules = vcsample.mine(one_hot, Goal("rules", theta=0.2, gamma=0.55)).to_frame()
    assert list(our_rules) == list(their_rules)
    assert len(our_rules) == len(their_rules) > 0


def test_the_example_matches_its_known_answers():
    data = vcsample.read("example:complete-journey")
    found = vcsample.profile(data)
    assert (found.baskets, found.items, found.max_length) == (155_659, 302, 84)
    assert (found.d_bound, found.d_index) == (57, 57)
    assert len(vcsample.mine(data, Goal(theta=0.02), method="exact")) == 501
    assert len(vcsample.mine(data, Goal("rules", theta=0.02, gamma=0.5), method="exact")) == 281


def test_a_sampled_result_is_compared_with_its_own_data_only(one_hot):
    result = vcsample.mine(one_hot, Goal(theta=0.2), replicate=10**6, seed=0)
    assert not result.exact
    assert vcsample.compare(result, one_hot).close
    assert vcsample.compare(result, one_hot.iloc[::-1, ::-1]).close
    with pytest.raises(DataError, match="other data"):
        vcsample.compare(result, [["x"], ["y"]])


@pytest.mark.parametrize(
    "data",
    [[], [[], []], ["milk", "bread"], [1, 2], {"a": [1]}, np.ones((2, 2, 2)), None, "example:x"],
)
def test_what_is_not_baskets_is_refused(data):
    with pytest.raises(DataError):
        vcsample.read(data)


@pytest.mark.parametrize(
    "bad",
    [
        {"method": "magic"},
        {"engine": "magic"},
        {"seed": -1},
        {"replicate": 0},
        {"replicate": 10**15},
        {"max_patterns": 0},
        {"method": "certified", "sample_size": 5},
    ],
)
def test_bad_settings_are_refused(bad):
    with pytest.raises(SettingError):
        vcsample.mine([["a"], ["b"]], **bad)


def test_what_is_not_a_result_is_refused(tmp_path):
    data = vcsample.read([["a", "b"]], exclude=None)
    with pytest.raises(SettingError, match="of type Dataset"):
        vcsample.compare(data, vcsample.mine(data))
    with pytest.raises(SettingError, match="to_frame"):
        vcsample.save(vcsample.partners(data, "a"), tmp_path / "partners.csv")


def test_a_progress_callback_cancels():
    def cancel(stage, done):
        raise Cancelled

    with pytest.raises(Cancelled):
        vcsample.mine("example:toy", progress=cancel)


def modules_after(code):
    script = f"import sys\n{code}\nprint(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    return {name.partition(".")[0] for name in done.stdout.split()}


def test_the_core_imports_neither_streamlit_nor_plotly():
    loaded = modules_after(
        "import importlib, pkgutil, vcsample_core\n"
        "for found in pkgutil.walk_packages(vcsample_core.__path__, 'vcsample_core.'):\n"
        "    importlib.import_module(found.name)"
    )
    assert "numba" in loaded
    assert not loaded & {"streamlit", "plotly", "vcsample_ui"}


@pytest.mark.parametrize("arguments", [["size", "--d", "58"], ["--help"], ["mine", "--help"]])
def test_quick_commands_load_no_heavy_library(arguments):
    loaded = modules_after(
        f"from vcsample.cli import commands\ncommands({arguments}, standalone_mode=False)"
    )
    assert "typer" in loaded
    assert not loaded & {"numpy", "numba", "pandas", "scipy", "streamlit"}
