"""The patterns that pass the filters: as a table, or as one of the plots."""

from collections.abc import Callable

import numpy as np
import streamlit as st

from vcsample_core.results.promise import pattern_noun
from vcsample_core.results.result import Result
from vcsample_ui.explore.state import Shown
from vcsample_ui.figures.patterns import Plot, matrix, scatter
from vcsample_ui.figures.patterns_network import network
from vcsample_ui.shell.display import chart
from vcsample_ui.shell.findings import pattern_table, show_findings, show_promise
from vcsample_ui.shell.widgets import showing

PLOTS: dict[str, Callable[[Result, int], Plot]] = {
    "Scatter": scatter,
    "Matrix": matrix,
    "Network": network,
}
# On a phone the labels would leave no room for the marks, so the plot scrolls sideways.
SCROLLING = """<style>
.st-key-wide-plot { overflow-x: auto; } .st-key-wide-plot > div { min-width: 600px; }
</style>"""


def show_table(shown: Shown) -> None:
    state, result = shown.state, shown.result
    key = f"explore:table:{state.version}"

    def choose() -> None:
        for place, _ in st.session_state[key]["selection"]["cells"]:
            shown.choose(place)

    show_findings(shown.findings)
    asked = state.filters.fitted(shown.run.result).conditions
    show_promise(result if asked else shown.run.result)
    hidden = "Single items are hidden. " * (not asked and len(result) < len(shown.run.result))
    remark = pattern_table(
        result,
        state.all_measures,
        shown.filters.sort_by,
        key=key,
        on_select=choose,
        selection_mode="single-cell",
    )
    with st.container(horizontal=True):
        st.caption(f"{hidden}Click a row to see its baskets. {remark}", width="stretch")
        if result.goal.task == "rules" or result.intervals:
            st.toggle(
                "All measures",
                **showing(
                    "measures", state.all_measures, lambda new: setattr(state, "all_measures", new)
                ),
            )


def show_plot(shown: Shown, name: str) -> None:
    place = int(np.argmax(shown.rows == shown.chosen))
    figure, caption = shown.cached((name, place), lambda: PLOTS[name](shown.result, place))
    if figure is None:
        st.info(caption)
        return
    key = f"explore:{name}:{shown.state.version}"

    def choose() -> None:
        for point in st.session_state[key]["selection"]["points"]:
            if point.get("customdata") is not None:
                shown.choose(point["customdata"])

    alt = f"The {pattern_noun(shown.result.goal)}s as a {name.lower()}"
    st.html(SCROLLING)
    with st.container(key=None if name == "Scatter" else "wide-plot"):
        chart(figure, alt, key=key, on_select=choose, selection_mode="points")
    st.caption(f"{caption} Click one to see its baskets.")
