"""The data's baskets and items."""

from typing import Any

import numpy as np

from vcsample_core.sources.profile import Profile
from vcsample_ui.figures.style import BLUE, Figure, axis, figure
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
    ticks = whole_ticks(len(counts))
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
        "hovertemplate": "%{customdata}: %{x:.3~p} of baskets<extra></extra>",
    }
    names = {
        "tickvals": np.arange(len(top)),
        "ticktext": [chart_text(labels[code], 26) for code in top],
        "autorange": "reversed",
    }
    return figure([bars], axis("Share of baskets", tickformat="~%"), names, 380)


def whole_ticks(reach: int) -> dict[str, Any]:
    """On a short axis, Plotly would mark half baskets."""
    return {"dtick": 1} if reach < 12 else {}
