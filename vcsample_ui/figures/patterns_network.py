"""The item network: items on a ring, joined through a mark for each pattern."""

from typing import Any

import numpy as np

from vcsample_core.arrays import Floats
from vcsample_core.mining.patterns import Patterns, Rules
from vcsample_core.results.result import Result
from vcsample_ui.figures.patterns import Plot, colour_axis, how_many, marks
from vcsample_ui.figures.style import GREY, Trace, figure
from vcsample_ui.text import chart_text

MOST_PATTERNS = 40
MOST_ITEMS = 36
ITEM_SIZE = 12
MARK_GAP = 0.11  # In radii of the ring.
LINK = {"color": "rgba(138, 143, 152, 0.5)", "width": 1}

Sides = tuple[list[int], list[int]]


def network(result: Result) -> Plot:
    patterns = result.patterns
    sides = _first_patterns(patterns)
    if not sides:
        return Plot(
            None, "The network shows patterns of two or more items, and there is none here."
        )
    rows = np.array(list(sides))
    items = _ring_order(list(sides.values()))
    ring = dict(zip(items, _ring(len(items)), strict=True))
    centres = _spread(np.array([_centre(ring, *pattern) for pattern in sides.values()]))

    inward: list[tuple[Floats, Floats]] = []
    outward: list[tuple[Floats, Floats]] = []
    for centre, (left, right) in zip(centres, sides.values(), strict=True):
        inward += [(ring[item], centre) for item in left]
        outward += [(centre, ring[item]) for item in right]
    frequencies = patterns.frequencies[rows]
    rules = isinstance(patterns, Rules)
    marker = {
        "symbol": "diamond",
        "size": 7 + 10 * np.sqrt(frequencies / (frequencies.max() or 1)),
        "color": patterns.lifts[rows] if isinstance(patterns, Rules) else frequencies,
        "coloraxis": "coloraxis",
        "opacity": 1,
    }
    traces = [
        _links(inward, arrows=False),
        _links(outward, arrows=True),
        _items(ring, patterns.labels),
        marks(result, rows, centres[:, 0], centres[:, 1], marker),
    ]
    hidden = {"visible": False, "fixedrange": True}
    drawn = figure(
        traces,
        hidden | {"range": [-2.1, 2.1]},
        hidden | {"range": [-1.1, 1.1]},
        max(340, min(520, 260 + 12 * len(items))),
        **colour_axis("Lift" if rules else "Frequency"),
    )
    which = "the first ones" if rules else "the first with two or more items"
    meaning = "a rule, with arrows to its right side" if rules else "an itemset"
    return Plot(
        drawn,
        f"{how_many(result, len(rows), which)} Circles are items. Each diamond is {meaning}; "
        "larger is more frequent.",
    )


def _first_patterns(patterns: Patterns) -> dict[int, Sides]:
    """As many as stay legible. An itemset is all left side."""
    chosen: dict[int, Sides] = {}
    items: set[int] = set()
    for row in np.flatnonzero(patterns.lengths > 1)[:MOST_PATTERNS].tolist():
        if isinstance(patterns, Rules):
            left = patterns.itemsets.row(patterns.antecedent[row]).tolist()
            right = patterns.itemsets.row(patterns.consequent[row]).tolist()
        else:
            left, right = patterns.row(row).tolist(), []
        items.update(left, right)
        if chosen and len(items) > MOST_ITEMS:
            break
        chosen[row] = left, right
    return chosen


def _ring_order(sides: list[Sides]) -> list[int]:
    """Each item is followed by the one that shares most patterns with it, so links stay short."""
    members = [{*left, *right} for left, right in sides]
    items = list(dict.fromkeys(item for left, right in sides for item in left + right))
    held = np.array([[item in pattern for pattern in members] for item in items], np.float64)
    shared, order = held @ held.T, [0]
    while len(order) < len(items):
        pull = shared[order[-1]] + shared[order].sum(axis=0) / shared.sum()
        pull[order] = -1
        order.append(int(pull.argmax()))
    return [items[place] for place in order]


def _ring(count: int) -> Floats:
    """Down the right and up the left, in even steps of height so that no two labels overlap."""
    right = (count + 1) // 2
    steps = [(np.arange(size) + 0.5) / size * 2 - 1 for size in (right, count - right)]
    y = np.concatenate([-steps[0], steps[1]])
    x = np.sqrt(1 - 0.85 * y**2) * np.where(np.arange(count) < right, 1, -1)
    return np.column_stack([x, y])


def _centre(ring: dict[int, Floats], left: list[int], right: list[int]) -> Floats:
    """Nearer the left side, which keeps a rule apart from its reverse."""
    places = [ring[item] for item in left + right]
    centre: Floats = 0.75 * np.average(places, 0, [1.6] * len(left) + [1] * len(right))
    return centre


def _spread(points: Floats) -> Floats:
    """Push apart the marks that would cover each other."""
    points = points + np.random.default_rng(0).normal(0, 0.01, points.shape)
    for _ in range(30):
        apart = points[:, None] - points
        distance = np.linalg.norm(apart, axis=2, keepdims=True) + 1e-9
        points += (apart / distance * np.maximum(0, MARK_GAP - distance) / 2).sum(axis=1)
    return points


def _links(ends: list[tuple[Floats, Floats]], arrows: bool) -> Trace:
    path: dict[str, Any] = {
        name: [value for start, end in ends for value in (start[column], end[column], None)]
        for column, name in enumerate("xy")
    }
    heads = {
        "symbol": "arrow",
        "angleref": "previous",
        "standoff": ITEM_SIZE / 2 + 1,
        "size": [0, 10, 0] * len(ends),
        "color": GREY,
        "line": {"width": 0},
    }
    style = {"mode": "lines+markers", "marker": heads} if arrows else {"mode": "lines"}
    return path | style | {"line": LINK, "hoverinfo": "skip"}


def _items(ring: dict[int, Floats], labels: tuple[str, ...]) -> Trace:
    x, y = np.array(list(ring.values())).T
    return {
        "x": x,
        "y": y,
        "mode": "markers+text",
        "text": [chart_text(labels[item], 22) for item in ring],
        "textposition": ["middle right" if place > 0 else "middle left" for place in x],
        "textfont": {"size": 12},
        "cliponaxis": False,
        "hovertext": [chart_text(labels[item], 90) for item in ring],
        "hoverinfo": "text",
        "marker": {"size": ITEM_SIZE, "color": GREY},
        "unselected": {"marker": {"opacity": 1}},
    }
