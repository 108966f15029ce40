"""An item's partners: how common each is beside it, and how common in all baskets."""

import numpy as np

from vcsample_core.workflow.partners import Partners
from vcsample_ui.figures.style import BLUE, GREY, ORANGE, Figure, Trace, figure, share_axis
from vcsample_ui.text import chart_text

MOST_BARS = 10


def partner_bars(partners: Partners) -> Figure:
    rows = np.arange(min(MOST_BARS, len(partners)))
    names = [partners.labels[row] for row in rows]
    traces: list[Trace] = []
    for name, significant, colour in (
        ("Significant", True, BLUE),
        ("Not significant", False, GREY),
    ):
        own = rows[partners.significant[rows] == significant]
        traces.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": name,
                "x": partners.confidences[own],
                "y": own,
                "width": 0.65,
                "marker": {"color": colour},
                "hovertext": [chart_text(names[row], 90) for row in own],
                "hovertemplate": "%{hovertext}: %{x:.1%} of these baskets<extra></extra>",
            }
        )
    usual = {
        "name": "In all baskets",
        "x": partners.own_counts[rows] / partners.baskets,
        "y": rows,
        "mode": "markers",
        "marker": {"symbol": "line-ns", "size": 16, "line": {"color": ORANGE, "width": 3}},
        "hovertemplate": "%{x:.1%} of all baskets<extra></extra>",
    }
    y = {"tickvals": rows, "ticktext": [chart_text(name, 24) for name in names], "showgrid": False}
    return figure(
        [*traces, usual],
        share_axis(f"Share of these {partners.count:,} baskets", rangemode="tozero"),
        y | {"autorange": "reversed", "zeroline": False},
        110 + 26 * len(rows),
        barmode="overlay",
    )
