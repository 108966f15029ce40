"""The item network: items on a ring, joined through a mark for each pattern."""

from collections import Counter
from typing import Any

import numpy as np

from vcsample_core.data.arrays import Floats
from vcsample_core.mining.patterns import Patterns, Rules
from vcsample_core.results.result import Result
from vcsample_ui.figures.patterns import Plot, colour_axis, how_many, marks, with_ring
from vcsample_ui.figures.style import GREY, PINK, Trace, figure
from vcsample_ui.text import chart_text

MOST_PATTERNS = 30
MOST_ITEMS = 36
ITEM_SIZE = 12
LABEL_ROOM = 170  # Pixels, for a label of LABEL_WIDTH capitals.
LABEL_WIDTH = 22
HUB_PATTERNS = 8
MARK_GAP = 0.14  # In radii of the ring.
LINK = {"color": "rgba(138, 143, 152, 0.5)", "width": 1}

Link = tuple[Floats, Floats]
Sides = tuple[list[int], list[int]]


def network(result: Result, chosen: int | None = None) -> Plot:
    patterns = result.patterns
    sides = _first_patterns(patterns)
    if not sides:
        return Plot(
            None, "The network shows patterns of two or more items, and there is none here."
        )
    rows = np.array(list(sides))
    uses = Counter(item for left, right in sides.values() for item in left + right)
    items = _ring_order(list(sides.values()), uses)
    ring = dict(zip(items, _ring(len(items)), strict=True))
    centres = _spread(np.array([_centre(ring, uses, *pattern) for pattern in sides.values()]))

    inward: list[Link] = []
    outward: list[Link] = []
    lit: list[Trace] = []
    for centre, (row, (left, right)) in zip(centres, sides.items(), strict=True):
        inward += [(ring[item], centre) for item in left]
        outward += [(centre, ring[item]) for item in right]
        if row == chosen:
            own = _links([(ring[item], centre) for item in left + right], arrows=False)
            lit = [own | {"line": {"color": PINK, "width": 2.5}}]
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
        *lit,
        _links(inward, arrows=False),
        _links(outward, arrows=True),
        _items(ring, patterns.labels),
        marks(result, rows, centres[:, 0], centres[:, 1], marker),
    ]
    hidden = {"visible": False, "fixedrange": True}
    drawn = figure(
        with_ring(traces, chosen),
        hidden | {"range": [-1.05, 1.05]},
        hidden | {"range": [-1.05, 1.05]},
        max(340, min(520, 280 + 12 * len(items))),
        margin={"l": LABEL_ROOM, "r": LABEL_ROOM, "t": 10, "b": 75},
        **colour_axis("Lift" if rules else "Frequency"),
    )
    below = {"orientation": "h", "y": -0.02, "yanchor": "top", "len": 300, "title_side": "top"}
    drawn.update_coloraxes(colorbar=below)
    which = "the first ones" if rules else "the first with two or more items"
    meaning = "a rule, with arrows to its right side" if rules else "an itemset"
    return Plot(
        drawn,
        f"{how_many(result, len(rows), which)} Circles are items. Each diamond is {meaning}; "
        "larger is more frequent.",
    )


def _first_patterns(patterns: Patterns) -> dict[int, Sides]:
    """As many as stay legible. An itemset is all left side."""
    first: dict[int, Sides] = {}
    items: set[int] = set()
    for row in np.flatnonzero(patterns.lengths > 1)[:MOST_PATTERNS].tolist():
        if isinstance(patterns, Rules):
            left = patterns.itemsets.row(patterns.antecedent[row]).tolist()
            right = patterns.itemsets.row(patterns.consequent[row]).tolist()
        else:
            left, right = patterns.row(row).tolist(), []
        items.update(left, right)
        if first and len(items) > MOST_ITEMS:
            break
        first[row] = left, right
    return first


def _ring_order(sides: list[Sides], uses: Counter[int]) -> list[int]:
    """Items that share patterns are neighbours, but hubs stand apart so their links fan out."""
    members = [{*left, *right} for left, right in sides]
    items = list(dict.fromkeys(item for left, right in sides for item in left + right))
    held = np.array([[item in pattern for pattern in members] for item in items], np.float64)
    shared, order = held @ held.T, [0]
    while len(order) < len(items):
        pull = shared[order[-1]] + shared[order].sum(axis=0) / shared.sum()
        pull[order] = -1
        order.append(int(pull.argmax()))
    hubs = [item for item, count in uses.most_common() if count >= HUB_PATTERNS]
    ring = [items[place] for place in order if items[place] not in hubs]
    for number, hub in enumerate(hubs):
        ring.insert(number * len(items) // len(hubs), hub)
    return ring


def _ring(count: int) -> Floats:
    """Down the right and up the left, in even steps of height so that no two labels overlap."""
    right = (count + 1) // 2
    steps = [(np.arange(size) + 0.5) / size * 2 - 1 for size in (right, count - right)]
    y = np.concatenate([-steps[0], steps[1]])
    x = np.sqrt(1 - 0.85 * y**2) * np.where(np.arange(count) < right, 1, -1)
    return np.column_stack([x, y])


def _centre(
    ring: dict[int, Floats], uses: Counter[int], left: list[int], right: list[int]
) -> Floats:
    """Away from the busy items, and nearer the left side: that parts a rule from its reverse."""
    pulls = [(1.6 if item in left else 1) / uses[item] ** 0.3 for item in left + right]
    centre: Floats = 0.8 * np.average([ring[item] for item in left + right], 0, pulls)
    return centre


def _spread(points: Floats) -> Floats:
    """Push apart the marks that would cover each other."""
    points = points + np.random.default_rng(0).normal(0, 0.01, points.shape)
    for _ in range(30):
        apart = points[:, None] - points
        distance = np.linalg.norm(apart, axis=2, keepdims=True) + 1e-9
        points += (apart / distance * np.maximum(0, MARK_GAP - distance) / 2).sum(axis=1)
    return points


def _links(ends: list[Link], arrows: bool) -> Trace:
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
        "text": [chart_text(labels[item], LABEL_WIDTH) for item in ring],
        "textposition": ["middle right" if place > 0 else "middle left" for place in x],
        "textfont": {"size": 12},
        "cliponaxis": False,
        "hovertext": [chart_text(labels[item], 90) for item in ring],
        "hoverinfo": "text",
        "marker": {"size": ITEM_SIZE, "color": GREY},
        "unselected": {"marker": {"opacity": 1}},
    }
