"""Step 6: the data grows a millionfold, and the sample and its error stay."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import streamlit as st

from vcsample_core.data.goal import Goal
from vcsample_core.dimension.index import dimension_of
from vcsample_core.results.promise import chance, decimal, share_of_data
from vcsample_core.sizing.plan import required_size
from vcsample_ui.figures.style import BLUE, GREY, ORANGE, Figure, axis, figure
from vcsample_ui.learn.pictures import side_by_side
from vcsample_ui.learn.shop import BASKETS, SHELVES, errors_of, shop, true_itemsets
from vcsample_ui.learn.state import Lesson
from vcsample_ui.shell.display import metrics
from vcsample_ui.shell.page import View

GROWTHS = tuple(10**power for power in range(7))


class Trial(NamedTuple):
    """`error` is the worst of any itemset, and None where the data is no larger than the sample."""

    baskets: int
    d: int
    sample: int
    error: float | None


def show(view: View, lesson: Lesson) -> None:
    st.markdown(
        "A spoonful tastes the soup, however large the pot. Repeating baskets never changes the "
        "d-index, so **the same sample serves a million times more data**. Longer baskets do count."
    )
    with st.container(horizontal=True, gap="large"):
        st.select_slider(
            "Grow the shop", GROWTHS, format_func="× {:,}".format, **lesson.bound("growth")
        )
        st.slider("Most items in a basket", 1, len(SHELVES) - 2, **lesson.bound("longest"))
    goal = Goal(epsilon=view.goal.epsilon, delta=view.goal.delta, c=view.goal.c)
    trials = [trial(goal, lesson.longest, times) for times in GROWTHS if times <= lesson.growth]
    now = trials[-1]
    metrics(
        {
            "Baskets": (now.baskets, None),
            "d-index": (now.d, None),
            "Sample": (now.sample, "What the bound asks for. The number of baskets is not in it."),
            "Worst error": (
                "none" if now.error is None else decimal(float(f"{now.error:.2g}")),
                "Over every itemset, in a sample that was really drawn from this many baskets.",
            ),
        }
    )
    side_by_side(
        {
            "The data and its sample as the shop grows": sizes_chart(trials),
            "The worst error as the shop grows": errors_chart(trials, goal),
        }
    )
    outcome = (
        "so vcsample would read them all, with no error. Grow the shop, or raise ε."
        if now.error is None
        else f"and puts every frequency within ε = {decimal(goal.epsilon)} with probability at "
        f"least {chance(goal)}."
    )
    st.markdown(f"The sample is **{share_of_data(now.sample, now.baskets)}**, {outcome}")
    st.caption(
        "For frequent itemsets with absolute error, at the sidebar's accuracy ε and risk δ. "
        f"The constant c = {decimal(goal.c)} is empirical, not a theorem."
    )


@lru_cache(maxsize=512)
def trial(goal: Goal, longest: int, times: int) -> Trial:
    grown = shop(longest).replicate(times)
    d = dimension_of(grown).d_index
    size = required_size(goal, d)
    if size >= grown.n:
        return Trial(grown.n, d, size, None)
    sample = grown.draw(size, np.random.default_rng([longest, times]))
    return Trial(grown.n, d, size, float(np.abs(errors_of(sample, true_itemsets(longest))).max()))


def sizes_chart(trials: list[Trial]) -> Figure:
    growths, sample = GROWTHS[: len(trials)], trials[-1].sample
    lines = (
        ("The data", [each.baskets for each in trials], GREY, "square"),
        ("The sample", [each.sample for each in trials], BLUE, "circle"),
    )
    traces = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": name,
            "x": growths,
            "y": values,
            "line": {"color": colour, "width": 3},
            "marker": {"symbol": symbol, "size": 12},
            "hovertemplate": "%{y:,} baskets<extra></extra>",
        }
        for name, values, colour, symbol in lines
    ]
    span = [
        math.log10(min(sample, BASKETS)) - 1,
        math.log10(max(sample, BASKETS * GROWTHS[-1])) + 0.5,
    ]
    return figure(traces, _growth_axis(), axis("Baskets", log=True, range=span))


def errors_chart(trials: list[Trial], goal: Goal) -> Figure:
    errors = [each.error or 0 for each in trials]
    allowed = {
        "type": "scatter",
        "mode": "lines",
        "name": "Allowed: ε",
        "x": [GROWTHS[0] / 10, GROWTHS[-1] * 10],
        "y": [goal.epsilon] * 2,
        "line": {"color": GREY, "dash": "dash"},
        "hoverinfo": "skip",
    }
    measured = {
        "type": "scatter",
        "mode": "markers",
        "name": "The worst itemset",
        "x": GROWTHS[: len(trials)],
        "y": errors,
        "marker": {"color": ORANGE, "symbol": "diamond", "size": 13},
        "hovertemplate": "off by %{y:.2g}<extra></extra>",
    }
    top = 1.1 * max(goal.epsilon, *errors)
    scale = axis("Error", range=[-0.05 * top, top], exponentformat="none")
    return figure([measured, allowed], _growth_axis(), scale)


def _growth_axis() -> dict[str, object]:
    ticks = GROWTHS[::3]
    return axis(
        "Growth",
        log=True,
        range=[-0.4, len(GROWTHS) - 0.4],
        tickvals=ticks,
        ticktext=[f"× {times:,}" for times in ticks],
    )
