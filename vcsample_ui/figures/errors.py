"""A result's errors, against the exact result and against ε."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from vcsample_core.data.arrays import Floats, Integers
from vcsample_core.data.text import listed
from vcsample_core.mining.patterns import Patterns, Rules
from vcsample_core.results.comparison import Comparison
from vcsample_core.results.promise import decimal
from vcsample_core.results.result import Result
from vcsample_ui.figures.style import (
    BLUE,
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

MOST_POINTS = 3000
FLAT = 0.25  # Errors all within this share of ε would be a stripe on a linear axis.
BAND = "rgba(0, 158, 115, 0.09)"


@dataclass(frozen=True, eq=False)
class Errors:
    """One measure's errors."""

    measure: str
    threshold: float
    truths: Floats
    errors: Floats

    @property
    def largest(self) -> float:
        return float(np.abs(self.errors[np.isfinite(self.errors)]).max(initial=0))


def measured_errors(result: Result, comparison: Comparison) -> list[Errors]:
    truths, errors = comparison.true_frequencies, comparison.frequency_errors
    measures = [Errors("frequency", comparison.threshold, truths, errors)]
    if comparison.true_confidences is not None and comparison.confidence_errors is not None:
        truths, errors = comparison.true_confidences, comparison.confidence_errors
        measures.append(Errors("confidence", result.goal.gamma, truths, errors))
    return measures


def error_size(error: float, relative: bool) -> str:
    """
    >>> error_size(0.00432, relative=False), error_size(0.1, relative=True)
    ('0.43 points', '10%')
    """
    size = decimal(float(f"{100 * error:.2g}"))
    return f"{size}%" if relative else f"{size} point{'s' * (size != '1')}"


def pattern_name(patterns: Patterns, index: int) -> str:
    if isinstance(patterns, Rules):
        sides = (patterns.antecedent[index], patterns.consequent[index])
        return " ⇒ ".join(listed(patterns.itemsets.names(side)) for side in sides)
    return listed(patterns.names(index))


def error_plot(result: Result, comparison: Comparison, errors: Errors) -> Figure:
    """Heights are in units of ε, or their square roots where the errors are far smaller."""
    goal, shown = result.goal, _points_to_show(errors, comparison)
    power = 0.5 if 0 < errors.largest < FLAT * goal.epsilon else 1
    heights = np.sign(errors.errors) * np.abs(errors.errors / goal.epsilon) ** power
    sound = ~comparison.violates
    true = "True rules" if goal.task == "rules" else "Truly frequent"
    groups = {
        true: (comparison.in_exact & sound, BLUE, "circle"),
        "Allowed near misses": (~comparison.in_exact & sound, ORANGE, "diamond"),
        "Violations": (comparison.violates, PINK, "x"),
    }
    traces: list[Trace] = []
    for name, (members, colour, symbol) in groups.items():
        rows = shown[members[shown]]
        traces.append(
            {
                "name": f"{name} ({int(members.sum()):,})",
                # A trace with no point would have no entry in the legend.
                "x": errors.truths[rows] if len(rows) else [None],
                "y": heights[rows] if len(rows) else [None],
                "text": [
                    f"{chart_text(pattern_name(result.patterns, row), 90)}<br>"
                    f"off by {error_size(errors.errors[row], goal.relative)}"
                    for row in rows
                ],
                "mode": "markers",
                "marker": {"color": colour, "symbol": symbol, "size": 7, "opacity": 0.8},
                "hovertemplate": "%{text} from the true %{x:.2%}<extra></extra>",
            }
        )

    title = f"True {errors.measure}"
    if len(shown) < len(errors.errors):
        title += f" ({len(shown):,} of {len(errors.errors):,} shown, with the largest errors)"
    wide = errors.truths.max(initial=0) > 5 * errors.threshold
    symbol = "γ" if errors.measure == "confidence" else "K-th" if goal.task == "top-k" else "θ"
    band = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": -1, "y1": 1, "layer": "below"}
    return figure(
        traces,
        share_axis(title, log=wide),
        _error_axis(result, float(np.abs(heights[shown]).max(initial=1)), power),
        300,
        shapes=[
            guide("y", 1, "+ε"),
            guide("y", -1, "−ε"),
            guide("x", errors.threshold, symbol),
            band | {"fillcolor": BAND, "line": {"width": 0}},
        ],
    )


def error_histogram(result: Result, errors: Errors) -> Figure:
    counts, edges = np.histogram(100 * errors.errors[np.isfinite(errors.errors)], bins=31)
    bars = {
        "type": "bar",
        "x": (edges[:-1] + edges[1:]) / 2,
        "y": counts,
        "marker": {"color": BLUE},
        "hovertemplate": "%{y:,} near %{x:+.2~g}<extra></extra>",
    }
    x = axis(f"Error in {errors.measure}, {_unit(result)}", tickformat="~g")
    return figure([bars], x, axis("Patterns"), 240)


def interval_plot(result: Result, count: int = 20) -> Figure:
    """Estimates with their certified limits, from all along the list."""
    limits, estimates = result.intervals, result.patterns.frequencies
    assert limits is not None
    rows = np.unique(np.linspace(0, len(result) - 1, min(count, len(result))).astype(np.int64))
    names = [pattern_name(result.patterns, row) for row in rows]
    traces = []
    for name, certain, colour, symbol in (
        ("Certain", True, BLUE, "circle"),
        ("Borderline", False, ORANGE, "diamond"),
    ):
        places = np.flatnonzero(limits.certain[rows] == certain)
        own = rows[places]
        reach = (limits.frequency_high - estimates)[own], (estimates - limits.frequency_low)[own]
        traces.append(
            {
                "name": name,
                "x": estimates[own],
                "y": places,
                "text": [chart_text(names[place], 90) for place in places],
                "mode": "markers",
                "marker": {"color": colour, "symbol": symbol},
                "error_x": {"array": reach[0], "arrayminus": reach[1], "color": colour},
                "hovertemplate": "%{text}: %{x:.1%}<extra></extra>",
            }
        )
    y = {"tickvals": list(range(len(rows))), "ticktext": [chart_text(name, 28) for name in names]}
    return figure(
        traces,
        share_axis(f"Frequency ({len(rows)} of {len(result):,} shown)", log=True),
        y | {"autorange": "reversed", "zeroline": False},
        120 + 20 * len(rows),
        shapes=[] if result.goal.task == "top-k" else [guide("x", result.goal.theta, "θ")],
    )


def _unit(result: Result) -> str:
    return "% of the truth" if result.goal.relative else "in points"


def _error_axis(result: Result, reach: float, power: float) -> dict[str, Any]:
    steps = [0.5, 1] if power == 1 else [0.05, 0.25, 1]
    if reach > 2:
        steps = [round(reach) / 2, round(reach)]
    ticks = np.array([*(-step for step in steps), 0, *steps])
    return axis(
        f"Error, {_unit(result)}" + ("" if power == 1 else " (√ scale)"),
        range=[-1.25 * reach, 1.25 * reach],
        tickvals=np.sign(ticks) * np.abs(ticks) ** power,
        ticktext=[decimal(100 * result.goal.epsilon * tick).replace("-", "−") for tick in ticks],
    )


def _points_to_show(errors: Errors, comparison: Comparison) -> Integers:
    """The violations and largest errors, then an even spread of the rest."""
    finite = np.flatnonzero(np.isfinite(errors.errors))
    if len(finite) <= MOST_POINTS:
        return finite
    worst = np.lexsort([-np.abs(errors.errors[finite]), ~comparison.violates[finite]])
    spread = np.linspace(0, len(finite) - 1, MOST_POINTS - MOST_POINTS // 6).astype(np.int64)
    return finite[np.union1d(worst[: MOST_POINTS // 6], spread)]
