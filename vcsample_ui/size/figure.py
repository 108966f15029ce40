"""The sample size against each setting."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from vcsample_core.data.goal import Goal
from vcsample_core.sizing.plan import forecast_draws
from vcsample_ui.figures.style import BLUE, ORANGE, Figure, Trace, axis, figure, guide


@lru_cache(maxsize=64)
def size_curves(goal: Goal, d: int, kth: float | None, baskets: int | None) -> dict[str, Figure]:
    """By the setting's title. They are kept, since a class moves through the same few steps."""

    def varying(name: str) -> Callable[[Any], int]:
        return lambda value: forecast_draws(replace(goal, **{name: value}), d, kth).total

    against: list[tuple[str, Callable[[float], int], tuple[float, float], float]] = [
        ("Accuracy ε", varying("epsilon"), (0.001, 0.5), goal.epsilon),
        ("Risk δ", varying("delta"), (0.0001, 0.5), goal.delta),
        ("Minimum frequency θ", varying("theta"), (0.001, 1), goal.theta),
        ("d-index", lambda other: forecast_draws(goal, int(other), kth).total, (1, 3000), d),
    ]
    return {curve[0]: _size_curve(*curve, baskets) for curve in against}


def _size_curve(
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
