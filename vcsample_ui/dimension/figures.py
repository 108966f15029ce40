"""The anti-chain, and the lengths that give the d-bound."""

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_ui.dimension.witnesses import Witnesses
from vcsample_ui.figures.data import whole_ticks
from vcsample_ui.figures.style import BLUE, FAINT, GREY, ORANGE, Figure, Trace, axis, figure
from vcsample_ui.text import chart_text

TALLEST = 1400


def witness_grid(found: Witnesses, numbers: Integers, pair: tuple[int, int]) -> Figure:
    """A column for each basket and a row for each witness. Those of the `pair` are marked."""
    items = found.proof.tolist()
    pitch = min(max(15, min(36, 400 / len(items))), TALLEST / len(items))
    names = [chart_text(found.labels[item], 22) for item in items]
    cells = found.held[:, items].T.astype(np.int8)
    marked = [items.index(found.only_in(*sides)[0]) for sides in (pair, pair[::-1])]
    cells[marked, pair] = 2
    gap = 3 if pitch > 20 else int(pitch > 8)
    grid = {
        "type": "heatmap",
        "z": cells,
        "colorscale": [[0, FAINT], [0.5, BLUE], [1, ORANGE]],
        "zmin": 0,
        "zmax": 2,
        "showscale": False,
        "xgap": gap,
        "ygap": gap,
        "hoverinfo": "skip",
    }

    def marks(columns: tuple[int, int], text: str, colour: str) -> Trace:
        font = {"color": colour, "size": 14, "weight": "bold"}
        text = text if len(numbers) < 8 else text.replace("has", "✓").replace("lacks", "✕")
        return {
            "mode": "text",
            "x": columns,
            "y": marked,
            "text": text,
            "textfont": font,
            "hoverinfo": "skip",
        }

    outlines = [
        {
            "type": "rect",
            "x0": column - 0.5,
            "x1": column + 0.5,
            "y0": 0,
            "y1": 1,
            "yref": "paper",
            "line": {"color": ORANGE, "width": 2},
        }
        for column in pair
    ]
    x = axis("Basket", side="top", **_named([str(number) for number in numbers], 15))
    y = _named(names, TALLEST // 14) | {"range": [len(items) - 0.5, -0.5]}
    traces = [grid, marks(pair, "has", "black"), marks(pair[::-1], "lacks", "#D55E00")]
    return figure(traces, x, y, int(70 + pitch * len(items)), shapes=outlines)


def _named(names: list[str], most: int) -> Trace:
    """An axis of cells. Past `most` of them, only evenly spaced ones are named."""
    step = -(-len(names) // most)
    return {
        "tickvals": np.arange(0, len(names), step),
        "ticktext": names[::step],
        "tickangle": 0,
        "range": [-0.5, len(names) - 0.5],
        "showgrid": False,
        "zeroline": False,
    }


def lengths_by_rank(descending: Integers, d_bound: int) -> Figure:
    """The d-bound is about where the lengths cross the diagonal."""
    lengths = descending[: max(10, 3 * d_bound)]
    ranks = np.arange(1, len(lengths) + 1)
    reach = min(len(lengths), 2 * d_bound) + 1
    traces = [
        {
            "name": "Distinct baskets",
            "x": ranks,
            "y": lengths,
            "mode": "lines+markers",
            "line": {"color": BLUE, "shape": "hvh"},
            "marker": {"size": 4 if len(lengths) > 30 else 8},
            "hovertemplate": "Basket %{x} has %{y} items<extra></extra>",
        },
        {
            "name": "Length = rank",
            "x": [0, reach],
            "y": [0, reach],
            "mode": "lines",
            "line": {"color": GREY, "dash": "dash"},
            "hoverinfo": "skip",
        },
        {
            "name": f"d-bound = {d_bound}",
            "x": [d_bound],
            "y": [d_bound],
            "mode": "markers",
            "marker": {"color": ORANGE, "size": 13, "symbol": "diamond"},
            "hoverinfo": "name",
        },
    ]
    ticks = whole_ticks(max(len(lengths), lengths[0]))
    x = axis("Rank, longest first", **ticks)
    return figure(traces, x, axis("Items in the basket", rangemode="tozero", **ticks))
