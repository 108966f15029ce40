"""The patterns themselves: a scatter and a matrix. A mark's `customdata` is its pattern's index."""

from typing import Any, NamedTuple

import numpy as np

from vcsample_core.data.arrays import Floats, Integers
from vcsample_core.data.text import listed
from vcsample_core.mining.patterns import Itemsets, Patterns, Rules
from vcsample_core.results.findings import percent, sampling_error
from vcsample_core.results.promise import counted, pattern_noun
from vcsample_core.results.result import Result
from vcsample_ui.figures.errors import pattern_name
from vcsample_ui.figures.style import (
    BLUE,
    GREY,
    ORANGE,
    PINK,
    Figure,
    Trace,
    axis,
    figure,
    guide,
    share_axis,
)
from vcsample_ui.text import chart_text

MOST_POINTS = 2000
MATRIX_ROWS = 20
MATRIX_COLUMNS = 14
# From faint blue to solid orange: the high end stands out on either theme.
SCALE = [[0, "rgba(46, 134, 200, 0.35)"], [0.5, "#8E6BBF"], [1, "#F27F0C"]]
OUTLINE = {"color": GREY, "width": 0.5}


class Plot(NamedTuple):
    """Where there is nothing to draw, `figure` is None and the caption says why."""

    figure: Figure | None
    caption: str


def scatter(result: Result, chosen: int | None = None) -> Plot:
    """Frequency against confidence, or for itemsets against length."""
    patterns, goal = result.patterns, result.goal
    rows = _points_to_show(patterns)
    if isinstance(patterns, Rules):
        rows = rows[np.argsort(patterns.lifts[rows], kind="stable")]  # The highest lie on top.
    frequencies = patterns.frequencies[rows]
    shapes = [] if goal.task == "top-k" else _guides("x", goal.theta, "θ", frequencies)
    layout: dict[str, Any] = {}
    if isinstance(patterns, Rules):
        heights, y = patterns.confidences[rows], share_axis("Confidence")
        shapes += _guides("y", goal.gamma, "γ", heights)
        layout = colour_axis("Lift")
        caption = "The more orange a rule, the higher its lift."
    else:
        lengths = patterns.lengths[rows]
        heights = lengths + np.random.default_rng(0).uniform(-0.3, 0.3, len(rows))
        reach = [lengths.min() - 0.6, lengths.max() + 0.6]
        y = axis("Items in the itemset", dtick=1, range=reach, zeroline=False)
        caption = "The points of one length are spread out, to keep them apart."

    kinds = {"": (np.ones(len(rows), np.bool_), "circle", BLUE)}
    if result.intervals:
        certain = result.intervals.certain[rows]
        kinds = {"Certain": (certain, "circle", BLUE), "Borderline": (~certain, "diamond", ORANGE)}
    traces = []
    for name, (own, symbol, colour) in kinds.items():
        marker: Trace = {"symbol": symbol, "size": 7 if len(rows) > 300 else 10, "color": colour}
        if isinstance(patterns, Rules):
            marker |= {"color": patterns.lifts[rows[own]], "coloraxis": "coloraxis"}
        traces.append(marks(result, rows[own], frequencies[own], heights[own], marker))
        traces[-1] |= {"name": name} if name else {}
    wide = bool(frequencies.max() > 5 * frequencies.min() > 0)
    x = share_axis("Frequency", log=wide)
    how = "the first, the most extreme and an even spread of the rest"
    return Plot(
        figure(with_ring(traces, chosen), x, y, 400, shapes=shapes, uirevision="kept", **layout),
        f"{how_many(result, len(rows), how)} {caption}",
    )


def matrix(result: Result, chosen: int | None = None) -> Plot:
    """Left sides against right sides, or for itemsets item against item."""
    patterns = result.patterns
    if isinstance(patterns, Itemsets):
        return _pair_matrix(result, patterns, chosen)
    columns = _first_distinct(patterns.consequent, MATRIX_COLUMNS)
    rows = np.flatnonzero(np.isin(patterns.consequent, columns))
    lines = _first_distinct(patterns.antecedent[rows], MATRIX_ROWS)
    rows = rows[np.isin(patterns.antecedent[rows], lines)]
    columns = _first_distinct(patterns.consequent[rows], MATRIX_COLUMNS)
    marker = {"color": patterns.lifts[rows], "size": 5 + 15 * patterns.confidences[rows]}
    x, y = _places(patterns.consequent[rows], columns), _places(patterns.antecedent[rows], lines)
    names = [[listed(patterns.itemsets.names(side)) for side in part] for part in (columns, lines)]
    how = "those among the first left and right sides"
    return Plot(
        _grid(marks(result, rows, x, y, marker), chosen, names, ("Then", "If", "Lift")),
        f"{how_many(result, len(rows), how)} Larger is more confident; orange has a high lift.",
    )


def marks(result: Result, rows: Integers, x: Any, y: Any, marker: dict[str, Any]) -> Trace:
    """One mark for each of the patterns `rows`, which names it when hovered over."""
    return {
        "x": x,
        "y": y,
        "customdata": rows.tolist(),
        "hovertext": _descriptions(result, rows),
        "hoverinfo": "text",
        "hoverlabel": {"align": "left"},
        "mode": "markers",
        "marker": {"line": OUTLINE, "opacity": 0.9, **marker},
        "unselected": {"marker": {"opacity": 0.9}},
    }


def with_ring(traces: list[Trace], chosen: int | None) -> list[Trace]:
    """The traces, and a ring around the chosen pattern wherever it is drawn."""
    spots = [
        (trace["x"][place], trace["y"][place])
        for trace in traces
        for place, row in enumerate(trace.get("customdata", ()))
        if row == chosen
    ]
    ring = {
        "x": [x for x, _ in spots],
        "y": [y for _, y in spots],
        "mode": "markers",
        "marker": {"symbol": "circle-open", "size": 26, "color": PINK, "line": {"width": 2.5}},
        "unselected": {"marker": {"opacity": 1}},
        "hoverinfo": "skip",
        "showlegend": False,
        "cliponaxis": False,
    }
    return [*traces, ring] if spots else traces


def colour_axis(title: str) -> dict[str, Any]:
    bar = {"title": {"text": title}, "thickness": 12, "lenmode": "pixels", "len": 170}
    bar |= {"y": 0, "yanchor": "bottom", "tickformat": ".2~p" if title == "Frequency" else ".3~r"}
    return {"coloraxis": {"colorscale": SCALE, "colorbar": bar | {"outlinewidth": 0}}}


def how_many(result: Result, shown: int, which: str) -> str:
    total = counted(len(result), pattern_noun(result.goal))
    return f"{shown:,} of {total} shown" + ("." if shown == len(result) else f": {which}.")


def _pair_matrix(result: Result, itemsets: Itemsets, chosen: int | None) -> Plot:
    rows = np.flatnonzero(itemsets.lengths == 2)
    if not len(rows):
        return Plot(None, "The matrix shows itemsets of two items, and there is none here.")
    pairs = itemsets.gather(rows)[0].reshape(-1, 2).astype(np.int64)
    items = _first_distinct(pairs.ravel(), MATRIX_COLUMNS)
    inside = np.isin(pairs, items).all(axis=1)
    rows, places = rows[inside], _places(pairs[inside], items)
    frequencies = np.repeat(itemsets.frequencies[rows], 2)
    marker = {"color": frequencies, "size": 5 + 15 * np.sqrt(frequencies / frequencies.max())}
    trace = marks(result, np.repeat(rows, 2), places.ravel(), places[:, ::-1].ravel(), marker)
    names = [itemsets.labels[code] for code in items]
    how = f"the pairs among the first {len(items)} items"
    return Plot(
        _grid(trace, chosen, [names, names], ("", "", "Frequency")),
        f"{how_many(result, len(rows), how)} Larger and more orange is more frequent.",
    )


def _grid(
    trace: Trace, chosen: int | None, names: list[list[str]], titles: tuple[str, ...]
) -> Figure:
    columns, lines = names

    def side(title: str, names: list[str], width: int) -> dict[str, Any]:
        ticks = [_both_ends(name, width) for name in names]
        places = list(range(len(names)))
        return axis(title, tickvals=places, ticktext=ticks, showgrid=True, zeroline=False)

    trace["marker"] |= {"symbol": "square", "coloraxis": "coloraxis", "opacity": 1}
    x = side(titles[0], columns, 20) | {"range": [-0.6, len(columns) - 0.4], "tickangle": -35}
    x["side"] = "top"  # A tall matrix ends below the screen.
    y = side(titles[1], lines, 30) | {"range": [len(lines) - 0.4, -0.6]}
    return figure(
        with_ring([trace], chosen), x, y, max(300, 170 + 22 * len(lines)), **colour_axis(titles[2])
    )


def _both_ends(name: str, width: int) -> str:
    """Sides often begin alike, so a long one loses its middle."""
    half = width // 2
    return chart_text(name if len(name) <= width else f"{name[: half - 1]}…{name[-half:]}")


def _descriptions(result: Result, rows: Integers) -> list[str]:
    patterns = result.patterns.take(rows)

    def shares(values: Floats) -> list[str]:
        return [percent(share, sampling_error(result, share)) for share in values.tolist()]

    texts = [
        f"{chart_text(pattern_name(patterns, row), 120)}<br>frequency {share}"
        for row, share in enumerate(shares(patterns.frequencies))
    ]
    if isinstance(patterns, Rules):
        measures = zip(texts, shares(patterns.confidences), patterns.lifts, strict=True)
        return [f"{text}, confidence {share}, lift {lift:.1f}" for text, share, lift in measures]
    return texts


def _points_to_show(patterns: Patterns) -> Integers:
    if len(patterns) <= MOST_POINTS:
        return np.arange(len(patterns))
    measures = [patterns.frequencies, patterns.lengths]
    if isinstance(patterns, Rules):
        measures = [patterns.frequencies, patterns.confidences, patterns.lifts]
    few = MOST_POINTS // 20
    ends = [np.argpartition(values, -few)[-few:] for values in measures]
    rows = np.unique(np.concatenate([np.arange(few), *ends]))
    rest = np.delete(np.arange(len(patterns)), rows)
    spread = np.linspace(0, len(rest) - 1, MOST_POINTS - len(rows)).astype(np.int64)
    return np.union1d(rows, rest[spread])


def _guides(direction: str, threshold: float, symbol: str, values: Floats) -> list[dict[str, Any]]:
    """A threshold far below every point would only squeeze them together."""
    return [guide(direction, threshold, symbol)] if values.min() <= threshold else []


def _first_distinct(values: Integers, count: int) -> Integers:
    first = np.unique(values, return_index=True)[1]
    return values[np.sort(first)[:count]]


def _places(values: Integers, order: Integers) -> Integers:
    places: Integers = np.argmax(values[..., None] == order, axis=-1)
    return places
