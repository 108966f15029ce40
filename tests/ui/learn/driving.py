"""Drive the Learn page through Streamlit's AppTest."""

import re
from itertools import zip_longest

import numpy as np

from tests.ui.driving import control, metric, rerun, set_to
from vcsample_ui.learn.path import STEPS
from vcsample_ui.learn.state import ITEMS

LETTERS = "abcdef"
LABELS = [step.label for step in STEPS]


def named(text):
    """Baskets spelled with the letters a to f, which stand for the grid's six items."""
    return [tuple(ITEMS[LETTERS.index(letter)] for letter in word) for word in text.split()]


def in_letters(items):
    return "".join(sorted(LETTERS[ITEMS.index(item)] for item in items))


def lesson(app):
    return app.session_state["lesson"]


def open_step(app, label):
    return set_to(app, "button_group", "Step", LABELS.index(label))


def grid_rows(app):
    return [group for group in app.button_group if group.label.startswith("Items of basket")]


def spelled_grid(app):
    return [in_letters(row.value) for row in grid_rows(app)]


def fill(app, text):
    """Spell the baskets into the grid on screen, and empty its other rows."""
    for row, items in zip_longest(grid_rows(app), named(text), fillvalue=()):
        row.set_value(list(items))
    return rerun(app)


def tick(app, *numbers):
    for number in range(1, len(grid_rows(app)) + 1):
        control(app.checkbox, f"Basket {number}").set_value(number in numbers)
    return rerun(app)


def measures(app):
    return tuple(metric(app, label) for label in ("VC-dimension", "d-index", "d-bound"))


def pictures(app):
    return "".join(html.proto.body for html in app.get("html") if "<style>" not in html.proto.body)


def cards(app):
    """What each subset's card says."""
    return re.findall(r'class="learn-card[ "][^>]*title="([^"]*)"', pictures(app))


def frequencies(baskets, itemsets):
    """By a plain count."""
    rows = [set(basket) for basket in baskets.to_lists()]
    holds = np.array([[itemset <= row for row in rows] for itemset in itemsets])
    return holds @ baskets.weights / baskets.n
