import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.ui.driving import required, session, visit, words
from vcsample import Goal
from vcsample_core.reading.options import ReadOptions
from vcsample_ui.shell.cache import BoundedCache
from vcsample_ui.shell.origin import Origin
from vcsample_ui.shell.settings import Settings
from vcsample_ui.shell.url import PARSERS, from_query, to_query

NAMES = [name.replace("_", "-") for name in (*PARSERS, *vars(ReadOptions()), "upload", "example")]
WRONG = ["", "-1", "0", "nan", "inf", "1e400", "9" * 5000, "\x00", "٣", "1e-999", "%", ":red[x]"]


def test_the_defaults_make_a_link_that_names_only_the_data():
    assert to_query(Settings()) == {"example": ["complete-journey"]}


def test_links_use_the_command_lines_names_and_values():
    settings = Settings(goal=Goal("top-k", error="relative", epsilon=0.013, max_length=2), seed=7)
    assert to_query(settings) == {
        "example": ["complete-journey"],
        "task": ["top-k"],
        "error": ["relative"],
        "epsilon": ["0.013"],
        "max-length": ["2"],
        "seed": ["7"],
    }


@given(st.floats(1e-15, 0.999), st.sampled_from(["absolute", "relative"]), st.integers(1, 10**4))
def test_a_link_gives_back_its_settings(epsilon, error, replicate):
    reading = ReadOptions("long", "\t", basket_columns=("a b", "c&d"), keep_case=True, header=False)
    settings = Settings(
        Origin("file", "a/b.csv", reading),
        Goal(error=error, epsilon=epsilon),
        replicate,
        method="certified",
        compare=False,
    )
    assert from_query(to_query(settings)) == (settings, [])


@given(
    st.dictionaries(
        st.sampled_from(NAMES) | st.text(), st.lists(st.sampled_from(WRONG) | st.text())
    )
)
def test_any_link_gives_settings_that_make_a_clean_link(query):
    settings, _ = from_query(query)
    assert from_query(to_query(settings)) == (settings, [])


@pytest.mark.parametrize("name", [name.replace("_", "-") for name in PARSERS])
def test_a_wrong_value_falls_back_with_a_note(name):
    settings, (note,) = from_query({name: ["-x"]})
    assert settings == Settings()
    assert f"link's {name} was not used" in note


@pytest.mark.parametrize(
    "query",
    [{"epsilon": 5}, {"example": "nothing"}, {"example": "quest-99999999999"}, {"scheduler": "x"}],
)
def test_a_wrong_link_opens_the_default_view_with_a_note(query):
    app = visit("Sample size", **query)
    assert (required(app), len(app.warning)) == (1_186_052, 1)
    assert list(app.query_params) == ["example"]


def test_replication_past_the_limit_is_refused_with_a_note():
    app = visit(replicate=10**15)
    assert "Replicate at most" in words(app)
    assert session(app).settings.replicate == 1


def test_a_wrong_example_falls_back_on_a_server_that_has_just_started(monkeypatch):
    monkeypatch.setattr("vcsample_ui.shell.open_data.SHARED", BoundedCache(6, 10**9))
    app = visit("Sample size", example="nothing")
    assert (required(app), len(app.warning)) == (1_186_052, 1)


@pytest.mark.parametrize(
    "query", [{"example": ["toy"], "upload": ["a"]}, {"method": ["exact"], "sample-size": ["9"]}]
)
def test_parameters_that_contradict_each_other_get_a_note(query):
    assert len(from_query(query)[1]) == 1
