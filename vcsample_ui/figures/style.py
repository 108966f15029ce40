"""One look for every figure."""

from collections.abc import Sequence
from typing import Any

Figure = Any
Trace = dict[str, Any]

# After Okabe and Ito: apart for colour-blind readers, and legible on light and on dark.
BLUE = "#2E86C8"
ORANGE = "#E69F00"
GREEN = "#009E73"
PINK = "#CC79A7"
GREY = "#8A8F98"
FAINT = "rgba(138, 143, 152, 0.15)"
# Dragging still zooms. What is left is short enough to stand in the right margin.
TOOLBAR = {
    "orientation": "v",
    "remove": ["zoom", "pan", "select", "lasso", "zoomin", "zoomout", "autoscale"],
}


def figure(
    traces: Sequence[Trace],
    x: dict[str, Any],
    y: dict[str, Any],
    height: int = 340,
    **layout: Any,
) -> Figure:
    """`x` and `y` are Plotly axes. The legend stands above, and the toolbar beside."""
    import plotly.graph_objects as go  # A notebook's summaries need only the colours.

    return go.Figure(
        list(traces),
        {
            "xaxis": {"automargin": True, **x},
            "yaxis": {"automargin": True, **y},
            "height": height,
            "margin": {"l": 10, "r": 36, "t": 30, "b": 10},
            "modebar": TOOLBAR,
            "legend": {"orientation": "h", "yanchor": "bottom", "y": 1.02, "x": 0},
            "showlegend": sum("name" in trace for trace in traces) > 1,
            **layout,
        },
    )


def axis(title: str, log: bool = False, **more: Any) -> dict[str, Any]:
    scale = {"type": "log", "exponentformat": "B", "minexponent": 5} if log else {}
    return {"title": {"text": title}, **scale, **more}


def share_axis(title: str, log: bool = False, **more: Any) -> dict[str, Any]:
    """An axis of shares, read as percentages."""
    return axis(title, log, tickformat=".3~p", **({"dtick": "D2"} if log else {}), **more)


def guide(direction: str, value: float, label: str = "", colour: str = GREY) -> dict[str, Any]:
    """A dashed line across the plot at `value` on the "x" or "y" axis, for `layout.shapes`."""
    other = "y" if direction == "x" else "x"
    return {
        "type": "line",
        f"{direction}0": value,
        f"{direction}1": value,
        f"{other}0": 0,
        f"{other}1": 1,
        f"{other}ref": "paper",
        "line": {"color": colour, "dash": "dash", "width": 1.5},
        "label": {
            "text": label,
            "font": {"size": 15},
            "textposition": "end",
            "textangle": 0,
            "xanchor": "left" if direction == "x" else "right",
            "yanchor": "top" if direction == "x" else "bottom",
        },
    }
