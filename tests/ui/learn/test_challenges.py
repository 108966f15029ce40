"""Every challenge can be solved in the grid, and a near miss does not pass."""

from itertools import combinations

import pytest

from tests.ui.driving import click, rerun, visit, words
from tests.ui.learn.driving import fill, lesson, named, open_step
from vcsample_ui.learn.challenges import CHALLENGES
from vcsample_ui.learn.grid import measure
from vcsample_ui.learn.state import ITEMS, MAX_ROWS, Grid

SOLUTION_AND_MISS = {
    "Shatter three": ("acd abd abc", "bc ac ab"),
    "Fool the d-index": ("ab cd", "ab ab"),
    "Fool the d-bound": ("ab abc d", "ab abc"),
    "Long but simple": ("abcd abcde abcdef", "abcd abcd abcde"),
    "Three different answers": ("abcd abde abef abcde", "abcd abde abef"),
    "The summit": ("acdef abdef abcef abcdf abcde", "acdef abdef abcef abcdf bcd"),
}


def meets(challenge, text):
    rows = named(text)
    assert len(rows) <= MAX_ROWS
    return challenge.met(set(rows), measure(Grid(rows).baskets()))


@pytest.mark.parametrize("challenge", CHALLENGES, ids=lambda challenge: challenge.name)
def test_a_solution_passes_and_a_near_miss_does_not(challenge):
    solution, miss = SOLUTION_AND_MISS[challenge.name]
    assert meets(challenge, solution)
    assert not meets(challenge, miss)


def test_the_summit_cannot_be_topped_even_by_every_longest_basket():
    rows = list(combinations(ITEMS, len(ITEMS) - 1))
    assert measure(Grid([*rows, ITEMS]).baskets()).vc == len(ITEMS) - 1


def test_solving_them_all_on_the_page_and_starting_again():
    app = open_step(visit("Learn", upload="none.csv"), "Challenges")
    assert not lesson(app).solved
    click(app, "Add basket")
    for name, (solution, _) in SOLUTION_AND_MISS.items():
        assert not app.get("balloons")
        fill(app, solution)
        assert any(name in box.value and "Solved!" in box.value for box in app.success)
    assert lesson(app).solved == set(SOLUTION_AND_MISS)
    assert app.get("balloons")
    assert not rerun(app).get("balloons")

    click(app, "Clear")
    assert words(app).count("Solved earlier") == len(CHALLENGES)
    click(app, "Start again")
    assert "Solved" not in words(app)
