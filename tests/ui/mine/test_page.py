import pytest

from tests.ui.driving import click, figures, go, session, set_to, upload, visit, words
from vcsample_core.data.goal import ERROR_KINDS, TASKS

SHOP = b"milk,bread,tea\nmilk,bread\nmilk,eggs\ntea\nmilk,bread\n" * 40


def shop(page, content=SHOP, **query):
    return upload(visit(page, upload="shop.csv", **query), "shop.csv", content)


def test_the_first_demonstration_samples_real_baskets_with_few_near_misses():
    app = visit("Mine")
    run = session(app).run
    assert (run.result.copies, run.comparison.close) == (1, True)
    assert run.result.sample_size < run.result.baskets / 2
    assert run.comparison.precision > 2 / 3
    assert "Certain to qualify" in words(app)
    assert "large files and databases" in words(app)


@pytest.mark.parametrize("task", TASKS)
@pytest.mark.parametrize("error", ERROR_KINDS)
def test_all_six_tasks_sample_a_simulation_and_say_so(task, error):
    app = visit("Mine", example="toy", replicate=10**9, theta=0.2, k=5, task=task, error=error)
    run = session(app).run
    assert (run.result.exact, run.comparison.close) == (False, True)
    assert len(figures(app)) == (4 if task == "rules" else 2)
    assert "1,000,000,000 copies of 4 real baskets" in words(app)
    assert app.dataframe[0].value["count"].max() <= 4


def test_data_too_small_to_certify_is_one_click_from_a_sample():
    app = shop("Mine", method="certified")
    assert session(app).run.result.exact
    assert session(click(app, "Simulate")).run.result.intervals is not None


@pytest.mark.parametrize(
    ("page", "offer"),
    [
        ("Mine", "Simulate"),
        ("Mine", "Sample 5,000 baskets anyway"),
        ("Mine", "Loosen ε"),
        ("Mine", "Certify it"),
        ("Sample size", "Certify it"),
    ],
)
def test_small_data_is_one_click_from_an_error_plot(page, offer):
    app = go(shop("Mine", SHOP * 100, theta=0.3, epsilon=0.02), page)
    assert words(app).count("The bound asks for") == 1
    assert "Mine exactly" in [button.label for button in app.button]
    run = session(click(app, offer)).run
    assert (run.result.exact, run.result.guaranteed) == (False, "anyway" not in offer)
    assert figures(app)[0]["layout"]["shapes"][0]["label"]["text"] == "+ε"


def test_a_sample_that_would_fail_is_not_offered():
    long = ",".join(f"item {number}" for number in range(25)).encode() + b"\n"
    app = shop("Mine", SHOP + long * 3, theta=0.02, epsilon=0.015, header="false")
    assert [button.label for button in app.button if "Simul" in button.label] == []
    assert session(click(app, "Mine exactly")).run.result.exact


@pytest.mark.parametrize(
    "query",
    [
        {"theta": 0.9},
        {"theta": 0.001, "epsilon": 0.001, "max_patterns": 1000},
        {"task": "rules", "gamma": 1, "theta": 0.3},
    ],
)
def test_an_empty_or_enormous_result_offers_a_readable_one(query):
    app = visit("Mine", example="complete-journey", **query)
    assert not app.error
    assert 20 < len(session(click(app, "Mine with θ")).run.result) < 500


def test_a_result_goes_stale_only_with_settings_that_matter():
    app = visit("Mine", example="toy", replicate=10**6)
    assert "stale" not in words(set_to(app, "select_slider", "Number of itemsets K", 5))
    assert "stale" in words(set_to(app, "select_slider", "Risk δ", 0.05))
    assert "stale" not in words(click(app, "Draw again"))
    assert session(app).run.result.seed == 1


def test_the_exact_result_is_computed_once_and_can_be_switched_off():
    app = visit("Mine", example="toy", replicate=10**6)
    seconds = session(app).run.exact_seconds
    assert session(click(app, "Draw again")).run.exact_seconds == seconds
    click(set_to(app, "toggle", "Compare with exact", False), "Mine")
    assert (session(app).run.comparison, figures(app)) == (None, [])
    click(set_to(app, "toggle", "Verify", True), "Mine")
    assert "negative border" in words(app)


def test_a_fixed_sample_promises_nothing_and_is_let_go_in_one_click():
    app = visit("Mine", example="toy", replicate=10**6, sample_size=100)
    assert "would have promised" in words(app)
    assert "the promise is" not in words(app)
    assert session(click(app, "Use the bound's size")).run.result.guaranteed
