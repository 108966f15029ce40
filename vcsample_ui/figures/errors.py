"""A result's errors, against the exact result and against ε."""

from dataclasses import dataclass

import numpy as np

from vcsample_core.data.arrays import Floats, Integers
from vcsample_core.data.text import listed
from vcsample_core.mining.patterns import Patterns, Rules
from vcsample_core.results.comparison import Comparison
from vcsample_core.results.result import Result
from vcsample_ui.figures.style import BLUE, ORANGE, PINK, Figure, Trace, axis, figure, guide
from vcsample_ui.text import chart_text

MOST_POINTS = 3000


@dataclass(frozen=True, eq=False)
class Errors:
    """One measure's errors, with its certified limits where there are any."""

    measure: str
    threshold: float
    truths: Floats
    errors: Floats
    low: Floats | None
    high: Floats | None


def measured_errors(result: Result, comparison: Comparison) -> list[Errors]:
    limits = vars(result.intervals) if result.intervals else {}
    measures = {
        "frequency": (
            comparison.threshold,
            comparison.true_frequencies,
            comparison.frequency_errors,
        ),
        "confidence": (
            result.goal.gamma,
            comparison.true_confidences,
            comparison.confidence_errors,
        ),
    }
    return [
        Errors(name, at, truths, errors, limits.get(f"{name}_low"), limits.get(f"{name}_high"))
        for name, (at, truths, errors) in measures.items()
        if truths is not None and errors is not None
    ]


def pattern_name(patterns: Patterns, index: int) -> str:
    if isinstance(patterns, Rules):
        sides = (patterns.antecedent[index], patterns.consequent[index])
        return " ⇒ ".join(listed(patterns.itemsets.names(side)) for side in sides)
    return listed(patterns.names(index))


def error_plot(result: Result, comparison: Comparison, errors: Errors) -> Figure:
    goal, shown = result.goal, _points_to_show(errors, comparison)
    sound = ~comparison.violates
    groups = {
        "Truly frequent" if goal.task != "rules" else "True rules": (
            comparison.in_exact & sound,
            BLUE,
            "circle",
        ),
        "Allowed extras": (~comparison.in_exact & sound, ORANGE, "diamond"),
        "Violations": (comparison.violates, PINK, "x"),
    }
    traces = []
    for name, (members, colour, symbol) in groups.items():
        rows = shown[members[shown]]
        trace: Trace = {
            "name": f"{name} ({int(members.sum()):,})",
            # A trace with no point would have no entry in the legend.
            "x": errors.truths[rows] if len(rows) else [None],
            "y": errors.errors[rows] if len(rows) else [None],
            "text": [chart_text(pattern_name(result.patterns, row), 90) for row in rows],
            "mode": "markers",
            "marker": {"color": colour, "symbol": symbol, "size": 7, "opacity": 0.8},
            "hovertemplate": "%{text}<br>exact %{x:.5f}, error %{y:+.5f}<extra></extra>",
        }
        traces.append(trace | _error_bars(errors, rows, goal.relative, colour))

    title = f"Exact {errors.measure}"
    if len(shown) < len(errors.errors):
        title += f" ({len(shown):,} of {len(errors.errors):,} shown, with the largest errors)"
    reach = 1.25 * max(goal.epsilon, float(np.abs(errors.errors[shown]).max(initial=0)))
    if errors.low is not None:
        reach = max(reach, 2 * goal.epsilon)  # An interval ends within ε of its estimate.
    wide = errors.truths.max(initial=0) > 5 * errors.threshold
    symbol = "γ" if errors.measure == "confidence" else "K-th" if goal.task == "top-k" else "θ"
    return figure(
        traces,
        axis(title, log=wide, **({"dtick": "D2", "tickformat": "~g"} if wide else {})),
        axis(_error_title(result), range=[-reach, reach], tickformat="~g"),
        400,
        shapes=[
            guide("y", goal.epsilon, "+ε"),
            guide("y", -goal.epsilon, "−ε"),
            guide("x", errors.threshold, symbol),
        ],
    )


def error_histogram(result: Result, errors: Errors) -> Figure:
    counts, edges = np.histogram(errors.errors[np.isfinite(errors.errors)], bins=41)
    bars = {
        "type": "bar",
        "x": (edges[:-1] + edges[1:]) / 2,
        "y": counts,
        "marker": {"color": BLUE},
        "hovertemplate": "%{y:,} near %{x:+.2~g}<extra></extra>",
    }
    x = axis(f"{_error_title(result)} in {errors.measure}", tickformat="~g")
    return figure([bars], x, axis("Patterns"), 280)


def interval_plot(result: Result, count: int = 20) -> Figure:
    """The first patterns' estimates, with their certified limits as error bars."""
    limits, estimates = result.intervals, result.patterns.frequencies
    assert limits is not None
    rows = np.arange(min(count, len(result)))
    names = [pattern_name(result.patterns, row) for row in range(len(rows))]
    traces = []
    for name, certain, colour, symbol in (
        ("Certain", True, BLUE, "circle"),
        ("Borderline", False, ORANGE, "diamond"),
    ):
        own = rows[limits.certain[rows] == certain]
        reach = (limits.frequency_high - estimates)[own], (estimates - limits.frequency_low)[own]
        traces.append(
            {
                "name": name,
                "x": estimates[own],
                "y": own,
                "text": [chart_text(names[row], 90) for row in own],
                "mode": "markers",
                "marker": {"color": colour, "symbol": symbol},
                "error_x": {"array": reach[0], "arrayminus": reach[1], "color": colour},
                "hovertemplate": "%{text}: %{x:.5f}<extra></extra>",
            }
        )
    y = {"tickvals": rows, "ticktext": [chart_text(name, 45) for name in names]}
    x = axis(f"Frequency (the first {len(rows)} of {len(result):,})")
    return figure(traces, x, y | {"autorange": "reversed", "zeroline": False}, 120 + 20 * len(rows))


def _error_title(result: Result) -> str:
    return "Relative error" if result.goal.relative else "Error"


def _points_to_show(errors: Errors, comparison: Comparison) -> Integers:
    """The violations and largest errors, then an even spread of the rest."""
    finite = np.flatnonzero(np.isfinite(errors.errors))
    if len(finite) <= MOST_POINTS:
        return finite
    worst = np.lexsort([-np.abs(errors.errors[finite]), ~comparison.violates[finite]])
    spread = np.linspace(0, len(finite) - 1, MOST_POINTS - MOST_POINTS // 6).astype(np.int64)
    return finite[np.union1d(worst[: MOST_POINTS // 6], spread)]


def _error_bars(errors: Errors, rows: Integers, relative: bool, colour: str) -> Trace:
    """Each interval, measured from the exact value: one that holds crosses zero."""
    if errors.low is None or errors.high is None or not len(rows):
        return {}
    truths = errors.truths[rows]
    low, high = (
        (limit[rows] - truths) / (truths if relative else 1) for limit in (errors.low, errors.high)
    )
    bars = {"array": high - errors.errors[rows], "arrayminus": errors.errors[rows] - low}
    return {"error_y": bars | {"color": colour, "thickness": 0.4, "width": 0}}
