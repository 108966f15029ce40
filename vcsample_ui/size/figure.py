"""The sample size against each setting."""

from collections.abc import Callable

import numpy as np

from vcsample_ui.figures.style import BLUE, ORANGE, Figure, Trace, axis, figure, guide


def size_curve(
    title: str,
    size_at: Callable[[float], int],
    span: tuple[float, float],
    current: float,
    baskets: int | None,
) -> Figure:
    """On log axes that span at least two decades, so that a weak effect looks weak."""
    values = np.geomspace(min(span[0], current), max(span[1], current), 40)
    if isinstance(current, int):
        values = np.unique(values.round())
    sizes = np.array([size_at(value) for value in values.tolist()], float)
    now = float(size_at(current))
    hover = "%{x:.3~g}: %{y:,.0f} baskets<extra></extra>"
    traces: list[Trace] = [
        {"x": values, "y": sizes, "mode": "lines", "line": {"color": BLUE}, "hovertemplate": hover},
        {
            "x": [current],
            "y": [now],
            "mode": "markers",
            "marker": {"color": ORANGE, "size": 12, "symbol": "diamond"},
            "hovertemplate": hover,
        },
    ]
    low, high = np.log10([min(sizes.min() / 2, now / 12), max(sizes.max() * 2, now * 12)])
    in_view = baskets is not None and low < np.log10(baskets) < high
    shapes = [guide("y", baskets, "all the data")] if baskets and in_view else []
    y = axis("Baskets", log=True, range=[low, high], dtick=1 + int(high - low) // 7)
    return figure(traces, axis(title, log=True, dtick=1), y, 250, shapes=shapes)
