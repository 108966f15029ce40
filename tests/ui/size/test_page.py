import csv

import pytest

from tests.ui.driving import (
    click,
    figures,
    go,
    metric,
    required,
    session,
    set_to,
    upload,
    visit,
    words,
)
from vcsample import Goal, mine
from vcsample_core.sizing.earlier_bounds import PAPER_DATASETS
from vcsample_core.sizing.plan import sampling_obstacle
from vcsample_ui.shell.settings import Settings
from vcsample_ui.size.scenarios import as_csv, records

LONGEST = "Items in the longest basket"


def planner(**query):
    return visit("Sample size", **{"baskets": "1e9", "longest": 200} | query)


def compared(app):
    return app.table[0].value.map(lambda cell: cell.strip("*"))


def test_the_longest_basket_sizes_the_sample_with_no_data_opened():
    app = planner()
    assert (required(app), metric(app, "Share of the data")) == (4_046_052, "0.405%")
    assert metric(app, "By the certified method") == "5,300 to 61,000"
    assert "Sized from **the longest basket**" in words(app)
    assert "Complete Journey" not in words(app)
    assert (session(app).data, len(figures(app))) == (None, 4)
    assert required(set_to(app, "segmented_control", "Size it for", False)) == 1_186_052


def test_a_known_d_is_used_and_one_above_the_longest_is_questioned():
    app = planner(d=80)
    assert (required(app), len(app.warning)) == (1_646_052, 0)
    assert "Sized from **the d-index given**" in words(app)
    assert required(set_to(app, "text_input", LONGEST, "50")) == 1_646_052
    assert "Is the d-index really 80?" in app.warning[0].value
    assert required(click(app, "Size from the longest")) == 1_046_052


def test_a_d_that_was_filled_in_does_not_outlast_its_longest_basket():
    retail = list(PAPER_DATASETS).index("retail")
    app = set_to(planner(), "selectbox", "A dataset of the paper", retail)
    assert required(app) == 1_206_052
    assert required(set_to(app, "text_input", LONGEST, "200")) == 4_046_052


def test_the_start_for_someone_with_no_file_leads_to_the_planner():
    assert required(click(visit(example="toy"), ":gray[No file yet?]")) == 4_046_052


def test_relative_top_k_counts_its_pilot_as_a_run_does():
    goal = Goal("top-k", error="relative")
    drawn = mine("example:complete-journey", goal, replicate=10_000, seed=0).sample_size
    app = visit("Sample size", task="top-k", error="relative")
    assert required(app) == pytest.approx(drawn, rel=0.03)
    assert "Pilot 259,885, then" in words(app)


@pytest.mark.parametrize("goal", [{}, {"task": "top-k", "error": "relative", "theta": 0.3}])
def test_the_epsilon_that_a_budget_buys_fits_it_and_can_be_mined(goal):
    app = click(planner(budget=1_500_000, **goal), "Use this ε")
    assert 1_480_000 < required(app) <= 1_500_000
    assert sampling_obstacle(session(app).settings.goal) is None


def test_scenarios_are_compared_and_a_link_gives_them_back():
    app = click(set_to(planner(), "text_input", "Baskets that I can read", "2e6"), "Pin this")
    set_to(app, "select_slider", "Accuracy ε", 0.02)
    table = compared(app)
    assert list(table.loc["Sample, by the bound"]) == ["4,046,052", "1,011,513"]
    assert list(table.loc["Accuracy ε"]) == ["0.01", "0.02"]
    assert "Risk δ" not in table.index
    again = visit("Sample size", **app.query_params)
    assert compared(again).equals(table)
    assert compared(go(go(again, "Learn"), "Sample size")).equals(table)
    assert not click(again, "Unpin A").table
    assert "scenario" not in again.query_params


def test_a_scenario_of_the_open_data_keeps_its_size():
    app = visit("Sample size", task="top-k", error="relative", example="toy", k=3)
    assert compared(click(app, "Pin this")).loc["Sample, by the bound", "A"] == f"{required(app):,}"


def test_the_download_holds_every_setting_and_figure():
    scenarios = {"A": Settings(d=58), "B": Settings(longest=200, baskets=10**9)}
    first, second = csv.DictReader(as_csv(records(scenarios, 1_206_052)).decode().splitlines())
    assert (first["sample"], first["budget_epsilon"], first["share"]) == ("1206052", "0.01", "")
    assert (second["d"], second["baskets"], second["share"]) == ("200", "1000000000", "0.004046052")


@pytest.mark.parametrize(
    "query",
    [
        {"budget": "0"},
        {"scenario": "d:5 file:a.csv"},
        {"scenario": "d:5 epsilon:7"},
        {"scenario": [f"d:{d}" for d in range(1, 8)]},
    ],
)
def test_a_bad_budget_or_scenario_in_a_link_is_noted(query):
    app = planner(**query)
    assert f"link's {next(iter(query))} was not used" in words(app)
    assert not set(query) & set(app.query_params)


def test_a_bound_above_the_data_is_no_dead_end():
    app = click(planner(baskets=10**6), "Sample half of them")
    assert 495_000 < required(app) <= 500_000
    shop = b"milk,bread,tea\nmilk,bread\nmilk,eggs\ntea\nmilk,bread\n" * 4000
    app = upload(visit("Sample size", upload="shop.csv", theta=0.3, epsilon=0.02), "shop.csv", shop)
    assert not session(click(app, "Certify it")).run.result.exact


def test_an_epsilon_that_cannot_be_mined_still_shows_its_size():
    app = planner(epsilon=0.05)
    assert (required(app), "Use ε below 0.04" in app.warning[0].value) == (161_843, True)
    assert not click(app, "Use ε = 0.01").warning


def test_an_epsilon_that_would_flood_the_open_data_is_not_offered():
    app = visit("Sample size", task="top-k", budget=10_000)
    assert "too coarse" in words(app)
    assert not [button for button in app.button if button.label.startswith("Use this")]
    click(set_to(app, "text_input", "Baskets that I can read", "1e6"), "Use this ε")
    assert len(session(go(app, "Mine")).run.result) >= 50
