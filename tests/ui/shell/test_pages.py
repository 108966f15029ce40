import pytest

from tests.ui.driving import (
    click,
    control,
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
from vcsample import Goal, required_size
from vcsample_core.data.goal import ERROR_KINDS, TASKS
from vcsample_ui.shell.page import PAGES

SHOP = b"milk,bread,tea\nmilk,bread\nmilk,eggs\ntea\nmilk,bread\n" * 40


@pytest.mark.parametrize("page", PAGES)
def test_every_page_opens_on_the_example_and_follows_the_slider(page):
    app = visit(page)
    assert not app.error
    assert required(app) == 1_186_052
    assert required(set_to(app, "select_slider", "Accuracy ε", 0.02)) == 296_513


@pytest.mark.parametrize("page", PAGES)
def test_a_link_from_an_upload_never_shows_the_example(page):
    app = visit(page, upload="mine.csv")
    assert session(app).data is None
    assert not app.error


def test_the_link_from_an_upload_keeps_its_settings_for_the_file():
    app = visit(upload="shop.csv", replicate=40, exclude="tea", theta=0.3)
    assert "made from an upload, **shop.csv**" in words(app)
    settings = session(upload(app, "shop.csv", SHOP)).settings
    assert (settings.replicate, settings.goal.theta, metric(app, "Items")) == (40, 0.3, "3")


def test_the_example_is_labelled_as_replicated_and_an_upload_is_not():
    app = visit()
    assert "Replicated 10,000 times" in words(app)
    assert "Replicated" not in words(upload(app, "shop.csv", SHOP))


@pytest.mark.parametrize("content", [b"", bytes(range(256)) * 8])
def test_a_bad_upload_leaves_the_data_and_settings(content):
    app = upload(visit(theta=0.3), "shop.csv", SHOP)
    before = session(app).settings
    upload(app, "bad.csv", content)
    assert "was not opened" in app.error[0].value
    assert (session(app).settings, metric(app, "Baskets")) == (before, "200")


def test_reading_choices_apply_at_once():
    app = upload(visit(), "shop.csv", SHOP)
    assert control(app.selectbox, "Separator").value == ","
    assert metric(set_to(app, "multiselect", "Items to exclude", ["tea"]), "Items") == "3"
    assert metric(click(app, "Detect again"), "Items") == "4"


def test_pasted_and_generated_data():
    app = visit()
    app.text_area[0].set_value("a, b\nb, c\nc")
    assert metric(click(app, "Use this text"), "Baskets") == "3"
    assert metric(click(app, "Generate family"), "d-index") == "10"


def test_a_typed_value_is_kept_exactly_and_a_bad_one_changes_nothing():
    app = set_to(visit("Sample size"), "text_input", "Exact Accuracy ε", "0.0137")
    assert control(app.select_slider, "Accuracy ε").value == 0.0137
    for bad in ("7", "much"):
        set_to(app, "text_input", "Exact Accuracy ε", bad)
        assert "Give" in app.error[0].value
        assert required(app) == required_size(Goal(epsilon=0.0137), 57)


def test_each_kind_of_error_remembers_its_epsilon_across_pages():
    app = visit(epsilon=0.013)
    assert (
        session(set_to(app, "segmented_control", "Kind of error", "relative")).settings.goal.epsilon
        == 0.05
    )
    set_to(go(app, "Dimension"), "segmented_control", "Kind of error", "absolute")
    assert control(app.select_slider, "Accuracy ε").value == 0.013


@pytest.mark.parametrize("task", TASKS)
@pytest.mark.parametrize("error", ERROR_KINDS)
def test_a_slider_says_so_exactly_when_it_does_not_move_the_size(task, error):
    app = visit("Dimension", task=task, error=error)
    for label, value, remark in [
        ("Minimum frequency θ", 0.05, "only for rules, and relative itemsets"),
        ("Number of itemsets K", 5, "only for relative top-K"),
        ("Minimum confidence γ", 0.9, "only for absolute rules"),
    ]:
        before = required(app)
        assert (required(set_to(app, "select_slider", label, value)) == before) == (
            remark in words(app)
        )


def test_dimension_shows_the_chains_that_rule_out_more():
    nested = "\n".join(",".join("abcdefgh"[:length]) for length in range(1, 9)) + "\nx,y\n"
    app = go(upload(visit(), "nested.csv", nested.encode()), "Dimension")
    assert (metric(app, "d-index"), metric(app, "d-bound")) == ("2", "4")
    assert "only **1 chain**" in words(app)


def test_sizing_needs_no_file():
    app = visit("Sample size", d=80, baskets="1e9")
    assert required(app) == 1_646_052
    assert "0.165% of 1,000,000,000" in words(app)
    assert required(set_to(app, "selectbox", "Or a dataset of the paper", "retail")) == 1_206_052
    assert required(click(app, "Use this ε")) <= 100_000
    assert len(figures(app)) == 4


def test_an_epsilon_that_cannot_be_mined_still_shows_its_size():
    app = visit("Sample size", epsilon=0.05)
    assert "Use ε below 0.04" in app.warning[0].value
    assert len(figures(app)) == 4
    assert "Use ε below 0.04" in click(go(app, "Mine"), "Mine").error[0].value.replace("\\", "")
