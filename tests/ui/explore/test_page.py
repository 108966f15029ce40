import csv
import io

import pytest

from tests.awkward import LABELS, awkward_baskets
from tests.ui.driving import (
    click,
    control,
    figures,
    go,
    rerun,
    session,
    set_to,
    upload,
    visit,
    words,
)
from vcsample_core.data.errors import Cancelled
from vcsample_core.results import export, filters
from vcsample_ui.explore import state as explore_state
from vcsample_ui.explore.link import TABS
from vcsample_ui.shell import mining
from vcsample_ui.shell.launch import DATA_VARIABLE


@pytest.fixture
def runs(monkeypatch):
    """The goals that were mined."""
    goals, run = [], mining.mine_dataset
    monkeypatch.setattr(
        mining, "mine_dataset", lambda data, goal, *how: goals.append(goal) or run(data, goal, *how)
    )
    return goals


def toy(**query):
    return visit("Explore", example="toy", **query)


def state(app):
    return app.session_state["exploring"]


def listed(app, column="items"):
    return list(app.dataframe[0].value[column])


def title(app):
    return app.title[0].value.replace(":gray[", "").removesuffix("]")


def slide(app, label, low, high):
    control(app.select_slider, label).set_range(low, high)
    return rerun(app)


def test_it_opens_on_longer_patterns_and_filters_without_mining_again(runs):
    app = toy()
    assert title(app) == "Explore 11 of 15 itemsets"
    set_to(app, "multiselect", "With", ["a"])
    set_to(app, "multiselect", "Without", ["d"])
    assert listed(app) == ["a, b", "a, c", "a, b, c"]
    assert listed(set_to(app, "toggle", "Single items too", True))[0] == "a"
    assert listed(slide(app, "Items in the pattern", 3, 4)) == ["a, b, c"]
    assert len(listed(slide(app, "Items in the pattern", 1, 4))) == 4
    assert len(runs) == 1
    assert len(listed(click(app, "Clear filters"))) == 11
    assert control(app.select_slider, "Items in the pattern").value == (2, 4)


def test_the_link_carries_the_view():
    app = set_to(toy(task="rules"), "multiselect", "Then", ["a"])
    set_to(slide(app, "Confidence", 1, 1), "selectbox", "Sort by", "lift")
    query = dict(app.query_params)
    assert {"then", "min-confidence", "sort"} <= set(query)
    again = visit("Explore", **query)
    assert 0 < len(listed(app, "antecedent")) < len(session(app).run.result)
    assert listed(again, "antecedent") == listed(app, "antecedent")
    assert len(figures(toy(tab="scatter"))) == 1


def test_a_bad_filter_in_a_link_costs_no_other():
    app = toy(**{"with": "B", "min_frequency": "-1", "sort": "x", "tab": "y", "max_items": 2})
    assert len(app.warning) == 3
    assert listed(app) == ["a, b", "b, c", "b, d"]
    assert "The closest: 'b'" in words(toy(without="bb"))


def test_it_shows_the_result_of_the_mine_page(runs):
    app = go(visit("Mine", example="toy", theta=0.5), "Explore")
    assert listed(app) == ["a, b", "a, c"]
    assert len(runs) == 1


def test_filters_survive_a_page_switch_and_a_new_result_but_not_new_data():
    app = slide(set_to(toy(), "multiselect", "With", ["b"]), "Items in the pattern", 1, 2)
    go(go(app, "Sample size"), "Explore")
    assert listed(app) == ["b", "a, b", "b, c", "b, d"]
    assert control(app.multiselect, "With").value == ["b"]
    assert control(app.select_slider, "Items in the pattern").value == (1, 2)
    assert listed(click(app, "Find rules"), "antecedent") == ["b", "a", "b", "b", "c", "d"]
    assert title(upload(app, "other.csv", b"x,y\nx,y,z\n")) == "Explore 12 rules"
    assert "with" not in app.query_params


def test_an_empty_view_names_the_filter_and_drops_it():
    app = toy(task="rules", then="a", min_lift=5)
    assert "because of the filter “lift at least 5”" in words(app)
    assert len(listed(click(app, "Drop “lift at least 5”, for 19 rules"), "antecedent")) == 19


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ({"task": "rules", "if": "coffee", "theta": 0.05}, "past the minimum confidence γ = 0.5."),
        ({"with": "jam", "theta": 0.05}, "past the minimum frequency θ = 0.05."),
    ],
)
def test_an_item_in_no_pattern_names_the_threshold_and_both_ways_on(query, cause):
    lines = ["coffee"] * 60 + ["coffee,cake", "coffee,toast", "tea,scone"] * 12 + ["jam,toast"] * 2
    content = "\n".join(["tea", "scone", *lines]).encode()
    app = upload(visit("Explore", upload="till.csv", header="false", **query), "till.csv", content)
    assert cause in words(app)
    assert "toast" in listed(click(app, "See what goes with"), "item")
    state(app).tab = "table"
    assert len(click(rerun(app), "Mine with").dataframe[0].value)


def test_an_error_is_not_mined_again_and_offers_a_way_on(runs):
    app = toy(max_patterns=3)
    assert not app.error
    assert "more than 3 patterns" in words(rerun(app))
    assert len(runs) == 1
    app = toy(epsilon=0.1, replicate=10**6)
    assert title(click(app, "Mine with ε")) == "Explore 11 of 15 itemsets"


def test_an_empty_result_offers_readable_thresholds():
    app = toy(theta=1)
    assert "No itemsets reach these thresholds" in words(app)
    assert len(listed(click(app, "Mine with"))) == 11


def test_a_stale_result_says_so():
    app = toy()
    session(app).change(theta=0.5)
    assert "stale" in words(rerun(app))
    assert title(click(app, "Mine")) == "Explore 2 of 6 itemsets"


def test_without_data_it_says_how_to_get_some():
    assert "Upload it" in words(visit("Explore", upload="x.csv"))


def test_streamed_data_waits_for_a_click_and_lists_a_sample(runs, monkeypatch, tmp_path):
    (tmp_path / "till.dat").write_text("1 2\n1 3\n1 2 3\n" * 100)
    monkeypatch.setenv(DATA_VARIABLE, str(tmp_path))
    monkeypatch.setattr("vcsample_core.streaming.open.STREAM_LINES_FROM", 0)
    monkeypatch.setattr("vcsample_core.workflow.advice.STREAMED_STAND_IN_SIZE", 50)
    app = visit("Explore", file="till.dat")
    assert not runs
    assert "mined only when you ask" in words(app)
    assert "these come from a sample of 50 baskets" in words(click(app, "Mine"))
    state(app).tab = "reproduce"
    assert "--stream" in rerun(app).code[0].value


def test_the_chosen_rule_shows_its_baskets_and_its_exceptions():
    app = set_to(toy(task="rules"), "multiselect", "If", ["a"])
    set_to(app, "multiselect", "Then", ["c"])
    assert app.subheader[0].value == "a ⇒ c"
    supporting, exceptions = (list(table.value["Items"]) for table in app.dataframe[1:])
    assert (supporting, exceptions) == (["a, c, b, d", "a, c"], ["a, b"])


def test_condensed_patterns_of_a_sample_are_labelled_so():
    app = set_to(toy(replicate=10**6), "segmented_control", "In the sample", "Closed")
    assert set(listed(app)) == {"a, b", "a, c", "a, b, c, d"}
    assert listed(set_to(toy(), "segmented_control", "In the result", "Maximal")) == ["a, b, c, d"]


def test_a_cancelled_comparison_does_not_start_again(monkeypatch):
    def cancel(patterns, progress):
        raise Cancelled("Stopped.")

    monkeypatch.setattr(explore_state, "QUICK_PATTERNS", 0)
    monkeypatch.setitem(filters.CONDENSED, "closed", cancel)
    app = set_to(toy(), "segmented_control", "In the result", "Closed")
    assert len(listed(rerun(app))) == 11
    set_to(app, "segmented_control", "In the result", "Maximal")
    assert listed(rerun(app)) == ["a, b, c, d"]


def test_no_file_is_made_before_a_click(monkeypatch):
    made = []
    for suffix, kind in export.FORMATS.items():
        monkeypatch.setitem(export.FORMATS, suffix, kind._replace(write=lambda *_: made.append(1)))
    assert len(toy().get("download_button")) == 5
    assert not made


@pytest.mark.parametrize(
    ("task", "method"), [("itemsets", "vc"), ("top-k", "certified"), ("rules", "certified")]
)
def test_every_tab_works_for_every_task(task, method):
    app = toy(task=task, method=method, replicate=10**8, theta=0.25, k=8)
    for tab in TABS:
        state(app).tab = tab
        assert len(figures(rerun(app))) == (tab in ("scatter", "matrix", "network"))
    assert app.code[0].value.startswith("vcsample mine example:toy")


def test_awkward_labels_can_be_chosen_and_stay_text():
    text = io.StringIO()
    csv.writer(text).writerows(awkward_baskets(LABELS))
    app = upload(
        visit("Explore", upload="till.csv", min_items=1), "till.csv", text.getvalue().encode()
    )
    assert len(set(control(app.multiselect, "With").options)) == len(LABELS)
    for label in (":red[x]", "**bold**", LABELS[17]):
        set_to(app, "multiselect", "With", [label])
        assert listed(app)[0] == label
        assert app.subheader[0].value != label
        assert label in words(app)
