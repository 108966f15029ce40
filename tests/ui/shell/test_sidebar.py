import html
import json
import re

import pytest

from tests.ui.driving import control, go, metric, required, session, set_to, visit, words
from vcsample import Goal, required_size
from vcsample_core.data.goal import ERROR_KINDS, TASKS
from vcsample_core.sizing.majority import size_per_sample
from vcsample_ui.shell.sidebar import SLIDERS, UNMOVED

TOY = {"example": "toy", "replicate": 10**6}


def sent_ahead(app):
    (text,) = (part.proto.body for part in app.get("html") if "data-sizes" in part.proto.body)
    return json.loads(html.unescape(re.search(r'data-sizes="([^"]*)"', text)[1]))


def test_each_page_shows_only_the_controls_that_act_on_it():
    app = visit("Dimension", task="top-k", **TOY)
    every = "ε δ θ K γ"
    for page, symbols in {
        "Data": "",
        "Dimension": "",
        "Learn": "",
        "Sample size": every,
        "Mine": every,
        "Explore": "K ε δ",
        "Error study": "ε δ K",
    }.items():
        sidebar = go(app, page).sidebar
        assert [slider.label[-1] for slider in sidebar.select_slider] == symbols.split()
        assert bool(sidebar.children) == bool(symbols)
        assert ("Simulating 1,000,000 copies of 4 real baskets" in words(sidebar)) == (
            page in ("Sample size", "Mine", "Explore")
        )


def test_the_size_is_that_of_the_chosen_method_beside_the_papers_bound():
    assert "The paper's bound:" not in words(visit("Sample size", **TOY))
    for query, size in [
        ({"method": "exact"}, 4),
        ({"method": "parma"}, 5 * size_per_sample(Goal(), 2, 5)),
        ({"sample_size": 500}, 500),
    ]:
        app = visit("Sample size", **TOY, **query)
        assert required(app) == size
        assert "The paper's bound: 86,052" in words(app.sidebar)


def test_the_certified_forecast_reaches_the_sidebar_of_a_page_that_does_not_ask_for_it():
    app = visit("Mine", method="certified", epsilon=0.011, **TOY)
    forecast = metric(app, "Required sample, in baskets")
    assert forecast.startswith("about ")
    assert metric(go(app, "Sample size"), "By the certified method") == forecast


def test_a_typed_value_is_kept_exactly_and_a_bad_one_changes_nothing():
    app = set_to(visit("Sample size", d=57), "text_input", "Exact Accuracy ε", "0.0137")
    assert control(app.select_slider, "Accuracy ε").value == 0.0137
    for bad in ("7", "much"):
        set_to(app, "text_input", "Exact Accuracy ε", bad)
        assert "Give" in app.error[0].value
        assert control(app.text_input, "Exact Accuracy ε").value == "0.0137"
        assert required(app) == required_size(Goal(epsilon=0.0137), 57)


def test_each_kind_of_error_remembers_its_epsilon_across_pages():
    app = visit("Sample size", epsilon=0.013, **TOY)
    set_to(app, "segmented_control", "Kind of error", "relative")
    assert session(app).settings.goal.epsilon == 0.05
    set_to(go(app, "Error study"), "segmented_control", "Kind of error", "absolute")
    assert control(app.select_slider, "Accuracy ε").value == 0.013


@pytest.mark.parametrize("task", TASKS)
@pytest.mark.parametrize("error", ERROR_KINDS)
def test_a_slider_sends_ahead_the_size_that_it_gives_or_says_that_it_does_not_move_it(task, error):
    app = visit("Sample size", task=task, error=error, example="tight-8")
    moved = []
    for name, value in {
        "epsilon": 0.02,
        "delta": 0.01,
        "theta": 0.05,
        "k": 1,
        "gamma": 0.9,
    }.items():
        label, before = SLIDERS[name][0], required(app)
        ahead = sent_ahead(app).get(label, {}).get(str(value), {}).get("chosen", f"{before:,}")
        after = required(set_to(app, "select_slider", label, value))
        assert ahead == f"{after:,}"
        moved += [label] * (after != before)
    assert list(sent_ahead(app)) == moved
    assert words(app.sidebar).count(UNMOVED) == len(SLIDERS) - len(moved)
