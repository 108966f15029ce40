"""A study's figures: error and quality against sample size, and time against the threshold."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from vcsample_core.data.goal import Goal
from vcsample_core.methods.table import METHODS
from vcsample_core.study.findings import Point, Spread
from vcsample_core.study.timing import TIMED_METHODS, Timing, threshold_symbol, timing_schedule
from vcsample_ui.figures.style import BLUE, GREEN, GREY, ORANGE, Figure, Trace, axis, figure, guide

# Each marker is smaller than the one under it, so that none hides another.
LOOKS = ((BLUE, "circle", 12), (ORANGE, "diamond", 9), (GREEN, "square", 6))


@dataclass(frozen=True)
class Frame:
    """What is known before any sample is drawn. `promised` is the bound's (size, ε) curve."""

    goal: Goal
    sizes: tuple[int, ...]
    marks: Mapping[str, int]
    promised: Sequence[tuple[int, float]]


def error_figure(frame: Frame, points: Sequence[Point], measure: str = "frequency") -> Figure:
    """With no points yet, it shows the sizes that will be drawn."""
    epsilon = frame.goal.epsilon
    series = {
        f"{part.capitalize()} error": {
            point.size: spread
            for point in points
            if (spread := point.spread(f"{part}_{measure}_error")) and spread.mean > 0
        }
        for part in ("largest", "mean")
    }
    seen = [value for spreads in series.values() for s in spreads.values() for value in s if value]
    low, high = min(seen, default=epsilon / 10), max(seen, default=epsilon * 30)
    low, high = min(low, epsilon) / 1.5, max(high, epsilon) * 3
    traces = (
        _with_bands(series, ".2~g", floor=low) if points else [_planned(frame.sizes, low * 1.3)]
    )
    traces.append(
        {
            "name": "What the VC bound promises",
            "x": [float(size) for size, _ in frame.promised],
            "y": [promised for _, promised in frame.promised],
            "mode": "lines",
            "line": {"color": GREY, "dash": "dot"},
            "hovertemplate": "%{x:,} baskets: %{y:.2~g}<extra></extra>",
        }
    )
    title = f"{frame.goal.error.capitalize()} error in {measure}"
    y = axis(title, log=True, range=[math.log10(low), math.log10(high)], dtick=1, tickformat="~g")
    return _against_size(frame, traces, y, 380, guide("y", epsilon, "ε"))


def quality_figure(frame: Frame, points: Sequence[Point]) -> Figure:
    series = {
        name.capitalize(): {point.size: s for point in points if (s := point.spread(name))}
        for name in ("recall", "precision")
    }
    shares = {point.size: point.close_runs / len(point.trials) for point in points}
    series["Runs that were ε-close"] = {size: Spread(s, s, s) for size, s in shares.items()}
    y = axis("Share", range=[-0.06, 1.4], tickformat=".0%", tickvals=[0, 0.25, 0.5, 0.75, 1])
    return _against_size(frame, _with_bands(series, ".1%"), y, 340)


def time_figure(goal: Goal, timings: Sequence[Timing]) -> Figure:
    """A hollow marker is a method that fell back on mining everything."""
    traces = []
    for method, (colour, symbol, _) in zip(TIMED_METHODS, LOOKS, strict=True):
        own = [timing for timing in timings if timing.method == method and timing.seconds]
        symbols = [f"{symbol}-open" if t.exact and method != "exact" else symbol for t in own]
        traces.append(
            {
                "name": "Mine everything" if method == "exact" else METHODS[method].title,
                "x": [timing.threshold for timing in own],
                "y": [timing.seconds for timing in own],
                "customdata": [timing.sample_size for timing in own],
                "mode": "lines+markers",
                "line": {"color": colour},
                "marker": {"symbol": symbols, "size": 10},
                "cliponaxis": False,
                "hovertemplate": "%{y:.3~g} s for %{customdata:,} baskets",
            }
        )
    thresholds = sorted({threshold for threshold, _ in timing_schedule(goal)})
    title = "Number of itemsets" if goal.task == "top-k" else "Minimum frequency"
    x = axis(
        f"{title} {threshold_symbol(goal)}",
        log=True,
        range=[math.log10(thresholds[0] / 1.1), math.log10(thresholds[-1] * 1.1)],
        tickvals=thresholds,
        tickformat="~g",
    )
    return figure(traces, x, axis("Seconds", rangemode="tozero"), 360)


def _with_bands(
    series: Mapping[str, Mapping[int, Spread]], style: str, floor: float = 0
) -> list[Trace]:
    """A line through the runs' mean, in a band from the lowest run to the highest."""
    bands, lines = [], []
    for (name, spreads), (colour, symbol, width) in zip(series.items(), LOOKS, strict=False):
        sizes, values = list(spreads), list(spreads.values())
        bands.append(
            {
                "x": [*sizes, *reversed(sizes)],
                "y": [s.high for s in values] + [max(floor, s.low) for s in reversed(values)],
                "mode": "none",
                "fill": "toself",
                "fillcolor": colour,
                "opacity": 0.2,
                "hoverinfo": "skip",
                "showlegend": False,
                "legendgroup": name,
            }
        )
        extremes = f"%{{customdata[0]:{style}}} to %{{customdata[2]:{style}}}"
        lines.append(
            {
                "name": name,
                "legendgroup": name,
                "x": sizes,
                "y": [spread.mean for spread in values],
                "customdata": [list(spread) for spread in values],
                "mode": "lines+markers",
                "line": {"color": colour},
                "marker": {"symbol": symbol, "size": width},
                "hovertemplate": f"%{{x:,}} baskets: %{{y:{style}}} ({extremes})",
            }
        )
    return bands + lines


def _planned(sizes: Sequence[int], height: float) -> Trace:
    return {
        "name": "Sizes to draw",
        "x": sizes,
        "y": [height] * len(sizes),
        "mode": "markers",
        "marker": {"color": BLUE, "symbol": "triangle-up", "size": 11},
        "hovertemplate": "%{x:,} baskets<extra></extra>",
    }


def _against_size(
    frame: Frame, traces: list[Trace], y: dict[str, Any], height: int, *guides: dict[str, Any]
) -> Figure:
    """The axis holds every size and mark from the start, so it stays still as points arrive."""
    places = [math.log10(size) for size in (*frame.sizes, *frame.marks.values())]
    margin = max(0.2, (max(places) - min(places)) / 5)
    x = axis(
        "Sample size, in baskets",
        log=True,
        range=[min(places) - margin / 5, max(places) + margin],
        dtick=1 if max(places) - min(places) > 1.5 else "D2",
    )
    marks = []
    for row, (label, size) in enumerate(frame.marks.items()):
        mark = guide("x", float(size), f" {label}")
        mark["y1"] = 1 - 0.07 * row  # Each label has a height of its own, as marks can be close.
        if row == 0:  # The largest has no room on its right on a phone.
            mark["label"] |= {"text": f"{label} ", "xanchor": "right"}
        marks.append(mark)
    return figure(traces, x, y, height, shapes=[*guides, *marks])
