"""The data and its dimension."""

from typing import Any

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.sources.profile import Profile
from vcsample_ui.figures.style import BLUE, FAINT, GREY, ORANGE, Figure, axis, figure
from vcsample_ui.text import chart_text

LENGTH_BARS = 150


def basket_lengths(profile: Profile) -> Figure:
    counts = profile.length_counts
    step = -(-len(counts) // LENGTH_BARS)
    starts = np.arange(0, len(counts), step)
    bars = {
        "type": "bar",
        "x": starts,
        "y": np.add.reduceat(counts, starts) / profile.baskets,
        "marker": {"color": BLUE},
        "hovertemplate": "%{x} items: %{y:.3~%} of baskets<extra></extra>",
    }
    title = "Items in the basket" + (f", in steps of {step}" if step > 1 else "")
    ticks = _whole_ticks(len(counts))
    return figure([bars], axis(title, **ticks), axis("Share of baskets", tickformat="~%"), 380)


def frequent_items(profile: Profile, labels: tuple[str, ...], count: int = 15) -> Figure:
    top = np.argsort(-profile.item_counts, kind="stable")[: min(count, profile.items)]
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": profile.item_counts[top] / profile.baskets,
        "y": np.arange(len(top)),
        "customdata": [chart_text(labels[code], 80) for code in top],
        "marker": {"color": BLUE},
        "hovertemplate": "%{customdata}: %{x:.4f}<extra></extra>",
    }
    names = {
        "tickvals": np.arange(len(top)),
        "ticktext": [chart_text(labels[code], 26) for code in top],
        "autorange": "reversed",
    }
    return figure([bars], axis("Frequency"), names, 380)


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
    ticks = _whole_ticks(max(len(lengths), lengths[0]))
    x = axis("Rank, longest first", **ticks)
    return figure(traces, x, axis("Items in the basket", rangemode="tozero", **ticks))


def basket_grid(baskets: Baskets, items: Integers) -> Figure:
    """A row for each basket and a column for each of `items`, filled where it holds the item."""
    held = np.array([np.isin(items, baskets.row(row)) for row in range(len(baskets))], np.int8)
    names = [chart_text(baskets.labels[code], 40) for code in items]
    grid = {
        "type": "heatmap",
        "z": held,
        "y": np.arange(1, len(baskets) + 1),
        "text": np.tile(np.array(names, str), (len(baskets), 1)),
        "colorscale": [[0, FAINT], [1, BLUE]],
        "zmin": 0,
        "zmax": 1,
        "showscale": False,
        "xgap": 1,
        "ygap": 1,
        "hovertemplate": "Basket %{y}, %{text}<extra></extra>",
    }
    x = axis("Items, most shared first", showticklabels=len(items) <= 40, showgrid=False)
    x |= {
        "tickvals": np.arange(len(items)),
        "ticktext": [chart_text(baskets.labels[code], 16) for code in items],
    }
    ticks = _whole_ticks(len(baskets))
    y = axis("Basket", autorange="reversed", showgrid=False, zeroline=False, **ticks)
    return figure([grid], x, y, height=min(520, 200 + 12 * len(baskets)))


def _whole_ticks(reach: int) -> dict[str, Any]:
    """On a short axis, Plotly would mark half baskets."""
    return {"dtick": 1} if reach < 12 else {}
