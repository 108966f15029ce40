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
from vcsample_ui.explore.views import TABS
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


def test_it_mines_once_on_arrival_and_filters_without_mining_again(runs):
    app = toy()
    assert title(app) == "Explore 15 itemsets"
    set_to(app, "multiselect", "With", ["a"])
    set_to(app, "multiselect", "Without", ["d"])
    slide(app, "Items in the pattern", 2, 4)
    assert listed(app) == ["a, b", "a, c", "a, b, c"]
    assert title(app) == "Explore 3 of 15 itemsets"
    assert len(runs) == 1
    assert len(listed(click(app, "Clear filters"))) == 15
    assert control(app.select_slider, "Items in the pattern").value == (1, 4)


def test_it_shows_the_result_of_the_mine_page(runs):
    app = go(click(visit("Mine", example="toy", theta=0.5), "Mine"), "Explore")
    assert listed(app) == ["a", "b", "c", "d", "a, b", "a, c"]
    assert len(runs) == 1


def test_filters_survive_a_page_switch_and_a_new_result_but_not_new_data():
    app = slide(set_to(toy(), "multiselect", "With", ["b"]), "Items in the pattern", 1, 2)
    go(go(app, "Sample size"), "Explore")
    assert listed(app) == ["b", "a, b", "b, c", "b, d"]
    assert control(app.multiselect, "With").value == ["b"]
    assert control(app.select_slider, "Items in the pattern").value == (1, 2)
    assert listed(click(app, "Find rules"), "antecedent") == ["b", "a", "b", "b", "c", "d"]
    assert title(upload(app, "other.csv", b"x,y\nx,y,z\n")) == "Explore 12 rules"


def test_a_filter_that_nothing_passes_says_so():
    app = set_to(set_to(toy(), "multiselect", "With", ["a"]), "multiselect", "Without", ["a"])
    assert "No itemset passes these filters" in words(app)


def test_an_error_is_not_mined_again_and_offers_a_way_on(runs):
    app = toy(max_patterns=3)
    assert app.error
    assert "no result to explore yet" in words(rerun(app))
    assert len(runs) == 1
    app = toy(epsilon=0.1, replicate=10**6)
    assert title(click(app, "Mine with ε")) == "Explore 15 itemsets"


def test_an_empty_result_offers_readable_thresholds():
    app = toy(theta=1)
    assert "No itemsets reach these thresholds" in words(app)
    assert len(listed(click(app, "Mine with"))) == 15


def test_a_stale_result_says_so():
    app = toy()
    session(app).change(theta=0.5)
    assert "stale" in words(rerun(app))
    assert title(click(app, "Mine")) == "Explore 6 itemsets"


def test_without_data_it_says_how_to_get_some():
    assert "Upload it" in words(visit("Explore", upload="x.csv"))


def test_streamed_data_waits_for_a_click_and_lists_a_sample(runs, monkeypatch, tmp_path):
    (tmp_path / "till.dat").write_text("1 2\n1 3\n1 2 3\n" * 100)
    monkeypatch.setenv(DATA_VARIABLE, str(tmp_path))
    monkeypatch.setattr("vcsample_core.streaming.open.STREAM_LINES_FROM", 0)
    monkeypatch.setattr("vcsample_core.workflow.advice.STAND_IN_SIZE", 50)
    app = visit("Explore", file="till.dat")
    assert not runs
    assert "mined only when you ask" in words(app)
    assert "these come from a sample of 50 baskets" in words(click(app, "Mine"))
    state(app).tab = "Reproduce this"
    assert "--stream" in rerun(app).code[0].value


def test_the_chosen_rule_shows_its_baskets_and_its_exceptions():
    app = set_to(toy(task="rules"), "multiselect", "If (left side)", ["a"])
    set_to(app, "multiselect", "Then (right side)", ["c"])
    assert app.subheader[0].value == "a ⇒ c"
    supporting, exceptions = (list(table.value["Items"]) for table in app.dataframe[1:])
    assert (supporting, exceptions) == (["a, c, b, d", "a, c"], ["a, b"])


def test_condensed_patterns_of_a_sample_are_labelled_so():
    app = set_to(toy(replicate=10**6), "segmented_control", "In the sample", "Closed")
    assert set(listed(app)) == {"a", "d", "a, b", "a, c", "a, b, c, d"}
    assert listed(set_to(toy(), "segmented_control", "In the result", "Maximal")) == ["a, b, c, d"]


def test_a_cancelled_comparison_does_not_start_again(monkeypatch):
    def cancel(patterns, progress):
        raise Cancelled("Stopped.")

    monkeypatch.setattr(explore_state, "QUICK_PATTERNS", 0)
    monkeypatch.setitem(filters.CONDENSED, "closed", cancel)
    app = set_to(toy(), "segmented_control", "In the result", "Closed")
    assert len(listed(rerun(app))) == 15
    set_to(app, "segmented_control", "In the result", "Maximal")
    assert listed(rerun(app)) == ["a, b, c, d"]


def test_no_file_is_made_before_a_click(monkeypatch):
    made = []
    for suffix, kind in export.FORMATS.items():
        monkeypatch.setitem(export.FORMATS, suffix, kind._replace(write=lambda *_: made.append(1)))
    assert len(toy().get("download_button")) == 5
    assert not made


@pytest.mark.parametrize("method", ["vc", "certified"])
@pytest.mark.parametrize("task", ["itemsets", "top-k", "rules"])
def test_every_tab_works_for_every_task(task, method):
    app = toy(task=task, method=method, replicate=10**8, theta=0.25, k=8)
    for tab in TABS:
        state(app).tab = tab
        assert len(figures(rerun(app))) == (tab in ("Scatter", "Matrix", "Network"))
    assert app.code[0].value.startswith("vcsample mine example:toy")


def test_awkward_labels_can_be_chosen_and_stay_text():
    text = io.StringIO()
    csv.writer(text).writerows(awkward_baskets(LABELS))
    app = upload(toy(), "till.csv", text.getvalue().encode())
    assert len(set(control(app.multiselect, "With").options)) == len(LABELS)
    for label in (":red[x]", "**bold**", LABELS[17]):
        set_to(app, "multiselect", "With", [label])
        assert listed(app)[0] == label
        assert app.subheader[0].value != label
        assert label in words(app)
