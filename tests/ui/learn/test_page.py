"""The Learn page, as a visitor uses it."""

from typing import get_args

import numpy as np
import pytest

from tests.brute_force import subsets
from tests.ui.driving import click, control, figures, go, metric, set_to, visit, words
from tests.ui.learn.driving import (
    LABELS,
    cards,
    fill,
    frequencies,
    in_letters,
    lesson,
    measures,
    named,
    open_step,
    pictures,
    spelled_grid,
    tick,
)
from vcsample_core.dimension.index import dimension_of
from vcsample_core.dimension.scan import Verdict, scan
from vcsample_ui.figures.style import BLUE, ORANGE
from vcsample_ui.learn.diagram import containment_diagram
from vcsample_ui.learn.one_pass import TILL_ROLL
from vcsample_ui.learn.shop import errors_of, shop, true_itemsets
from vcsample_ui.learn.state import CHOICES, ITEMS, MAX_ROWS, Grid, Lesson

NO_DATA = {"upload": "none.csv"}


def at(label, **query):
    return visit("Learn", step=LABELS.index(label), **query or NO_DATA)


@pytest.mark.parametrize(
    "query",
    [NO_DATA, {"example": "toy"}, {"example": "tight-20", "task": "rules", "error": "relative"}],
)
def test_next_walks_every_step_and_back_returns(query):
    app = visit("Learn", **query)
    assert control(app.button, "Back").disabled
    titles = [app.header[0].value]
    while not control(app.button, "Next").disabled:
        titles.append(click(app, "Next").header[0].value)
        assert len(app.header) == 1
        assert not app.error
        assert "The scan starts empty" in words(app)
    assert len(set(titles)) == len(LABELS) == 8
    assert click(app, "Back").header[0].value == titles[-2]


def test_the_shops_errors_are_those_of_a_plain_count():
    data, truth = shop(), true_itemsets()
    sample = data.draw(40, np.random.default_rng(0))

    itemsets = [frozenset(truth.names(index)) for index in range(len(truth))]
    assert set(itemsets) == set(subsets(data.labels, len(data.labels)))
    expected = frequencies(sample, itemsets) - frequencies(data, itemsets)
    assert errors_of(sample, truth) == pytest.approx(expected)


def test_the_worst_error_is_above_one_itemsets_and_falls_with_size():
    app = click(click(at("1 Errors"), "Draw 25 more"), "Draw a sample")
    worst, watched = (np.array(trace["y"]) for trace in figures(app)[1]["data"])
    assert len(worst) == 36
    assert (worst >= watched).all()
    assert worst.mean() > 2 * watched.mean()
    assert metric(app, "Mean of the worst errors") == f"{worst.mean():.1f} points"
    set_to(app, "select_slider", "Baskets in a sample", 5000)
    assert max(figures(app)[1]["data"][0]["y"]) < worst.mean() / 2


def test_each_subset_shows_its_itemset_or_why_it_has_none():
    app = at("2 Shatter")
    assert "All 4 subsets of baskets 2 and 3" in app.success[0].value
    assert cards(app) == [
        "Of these, {milk} is in none.",
        "Of these, {eggs} is in basket 2 only.",
        "Of these, {jam} is in basket 3 only.",
        "Of these, {bread} is in baskets 2 and 3 only.",
    ]
    tick(app, 1, 2)
    assert "2 of the 4" in app.warning[0].value
    assert cards(app)[0] == "Basket 1 holds every item in use, so no itemset avoids it."
    assert cards(app)[2] == "Basket 1 holds all that basket 2 does."
    assert cards(tick(app, 2, 4))[-1] == "They share no item."
    tick(fill(app, "ab ac ad"), 1, 2, 3)
    assert "Basket 3 also holds all they share: {bread}." in cards(app)
    assert cards(tick(app, 4))[-1] == "It holds no item."
    assert not cards(tick(app))
    assert "Shattered" in click(app, "Pick a largest").success[0].value
    assert len(cards(app)) == 2 ** int(metric(app, "VC-dimension"))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("The paper's d-index example", ("2", "2", "2")),
        ("The paper's seven baskets", ("2", "2", "2")),
        ("Three that shatter", ("3", "3", "3")),
        ("Two nests of baskets", ("2", "2", "3")),
    ],
)
def test_presets(name, expected):
    assert measures(set_to(at("2 Shatter"), "selectbox", "Start from", name)) == expected


def test_edits_survive_other_steps_and_pages():
    app = tick(fill(click(at("2 Shatter", example="toy"), "Add basket"), "ab cd e f af"), 1, 5)
    assert control(app.selectbox, "Start from").value is None
    edited = ["ab", "cd", "e", "f", "af"]
    assert spelled_grid(click(app, "Next")) == edited
    fill(open_step(app, "Challenges"), "abc")
    go(go(open_step(app, "2 Shatter"), "Dimension"), "Learn")
    assert spelled_grid(app) == edited
    assert [box.label for box in app.checkbox if box.value] == ["Basket 1", "Basket 5"]
    assert spelled_grid(open_step(app, "Challenges"))[0] == "abc"


def test_the_grid_at_its_largest_smallest_and_emptiest():
    app = at("2 Shatter")
    while not control(app.button, "Add basket").disabled:
        click(app, "Add basket")
    assert len(cards(tick(app, *range(1, MAX_ROWS + 1)))) == 2**MAX_ROWS
    while not control(app.button, "Remove last").disabled:
        click(app, "Remove last")
    assert (spelled_grid(app), lesson(app).grid.picked) == (["abcd"], {0})
    assert measures(app) == measures(click(app, "Next")) == ("0", "1", "1")
    assert "all empty" in words(click(app, "Clear"))
    assert "all empty" in words(click(app, "Back"))
    set_to(open_step(app, "4 One pass"), "button_group", "Baskets to scan", True)
    assert "all empty" in words(app)


def test_the_open_datas_exact_dimension_or_the_limit_that_it_passes():
    assert "its VC-dimension is 5" in words(at("2 Shatter", example="tight-5"))
    past = words(at("2 Shatter", example="tight-20"))
    assert "at most 16 distinct baskets, and this data has 21" in past


def test_the_diagram_draws_containment_and_lights_both_proofs():
    baskets = Grid([*named("abcde abcd abc cdef ef ef"), ()]).baskets()
    diagram = containment_diagram(baskets, dimension_of(baskets))
    (covers, links, *_), boxes = diagram.data, diagram.layout.annotations
    names = {
        (box.x, box.y): in_letters(item for item in ITEMS if item in box.text) or box.text
        for box in boxes
    }

    def joined(trace):
        ends = [names[point] for point in zip(trace.x, trace.y, strict=True) if point in names]
        return set(zip(ends[::2], ends[1::2], strict=True))

    nest = {("abc", "abcd"), ("abcd", "abcde")}
    assert len(names) == 6
    assert joined(covers) == nest | {("ef", "cdef"), ("empty", "ef"), ("empty", "abc")}
    assert joined(links) == nest
    assert {names[box.x, box.y] for box in boxes if box.bordercolor == BLUE} == {
        "abcde",
        "abcd",
        "abc",
        "cdef",
    }
    first, second = (set(names[box.x, box.y]) for box in boxes if box.bgcolor == ORANGE)
    assert first - second
    assert second - first


def test_why_nested_and_short_baskets_block_shattering():
    app = at("3 Anti-chain")
    assert "nothing picks out basket 2 alone" in words(app)
    assert "Make such a pair" in words(fill(app, "ab cd"))
    assert "5 short" in words(app)  # Four baskets: 8 subsets, and 3 itemsets in two items.
    assert "1 short" in words(set_to(app, "select_slider", "Items in one of them", 3))
    assert "Enough" in words(set_to(app, "select_slider", "Items in one of them", 4))


def test_the_till_roll_shows_every_verdict():
    baskets = Grid(TILL_ROLL).baskets()
    assert {step.verdict for step in scan(baskets, 6)} == set(get_args(Verdict))


def test_stepping_through_the_scan_in_any_order():
    app = at("4 One pass")
    seen = []
    while not control(app.button, "Read a basket").disabled:
        seen.append(int(metric(click(app, "Read a basket"), "q")))
        assert pictures(app).count("learn-lit") == seen[-1] ** 2
    assert seen == [1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 3, 4]
    in_order = pictures(app)
    assert metric(click(app, "Shuffle"), "q") == "0"
    assert "The d-bound is 4" in words(click(app, "Read all"))
    assert pictures(app) != in_order
    set_to(app, "button_group", "Baskets to scan", True)
    assert "The d-bound is 2" in words(click(app, "Read all"))


def test_the_tight_family_is_shattered_for_every_d():
    app = at("5 Tight")
    set_to(app, "button_group", "Baskets to pick out", [0, 2])
    assert "{jam} is in baskets 1 and 3 only." in words(app)
    set_to(app, "select_slider", "Add random baskets of at most d items", 5)
    for d in CHOICES["tight_d"]:
        assert measures(set_to(app, "select_slider", "Dimension d", d))[:2] == (str(d), str(d))
        assert f"{2**d} of the {2**d} subsets" in words(app)
        assert len(cards(app)) == 2**d
    set_to(app, "select_slider", "Add random baskets of at most d items", 30)
    assert measures(app)[:2] == ("past limit", "7")
    assert "at most 16 distinct baskets" in words(app)


def test_a_link_gives_back_what_is_on_the_screen():
    app = tick(fill(at("2 Shatter"), "abc abd acd"), 1, 2, 3)
    assert app.query_params["step"] in ("shatter", ["shatter"])
    again = visit("Learn", **app.query_params)
    assert (spelled_grid(again), cards(again)) == (["abc", "abd", "acd", ""], cards(app))
    click(click(click(open_step(app, "4 One pass"), "Shuffle"), "Read a basket"), "Read a basket")
    click(set_to(open_step(app, "6 Size"), "select_slider", "Accuracy ε", 0.1), "Draw again")
    again = visit("Learn", **app.query_params)
    assert (lesson(again), figures(again)) == (lesson(app), figures(app))
    assert set(visit("Learn", **NO_DATA).query_params) == {"upload"}


def test_what_a_link_gets_wrong_is_noted_and_left_out():
    bad = {"step": "9", "grid": "<b>", "ticked": "5", "sample": "7", "tight-d": "99"}
    app = visit("Learn", **bad, **NO_DATA)
    assert all(f"link's {name} was not used" in words(app) for name in bad)
    assert lesson(app) == Lesson()
