"""The tabs: the table, the plots, and the code that repeats them. Only the open one is made."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import streamlit as st

from vcsample_core.results.measures import MEASURES
from vcsample_core.results.promise import counted, pattern_noun
from vcsample_core.results.result import Result, select
from vcsample_core.results.tables import LABEL_COLUMNS, Columns, pattern_columns
from vcsample_ui.explore.baskets import chosen_pattern
from vcsample_ui.explore.sharing import reproduce_section
from vcsample_ui.explore.state import Shown
from vcsample_ui.figures.patterns import Plot, matrix, scatter
from vcsample_ui.figures.patterns_network import network
from vcsample_ui.shell.display import COLUMN_TITLES, chart, spelled, table
from vcsample_ui.shell.widgets import showing

TABLE_ROWS = 2000
WIDEST = {"items": 400, "antecedent": 230, "consequent": 140}  # Pixels. Spare room adds to it.
PLOTS: dict[str, Callable[[Result, int], Plot]] = {
    "Scatter": scatter,
    "Matrix": matrix,
    "Network": network,
}
TABS = ("Table", *PLOTS, "Reproduce this")


def tabs(shown: Shown) -> None:
    state = shown.state
    name = state.tab or TABS[0]
    places = st.tabs(TABS, **showing("tab", name, lambda new: setattr(state, "tab", new)))
    with places[TABS.index(name)]:
        if name == "Reproduce this":
            reproduce_section(shown)
            return
        if name == "Table":
            _table(shown)
        else:
            _plot(shown, name)
    chosen_pattern(shown)


def _table(shown: Shown) -> None:
    state, result = shown.state, shown.result
    noun, key = pattern_noun(result.goal), f"explore:table:{state.version}"
    first = select(result, np.arange(min(len(result), TABLE_ROWS)))
    columns = shown.cached("table", lambda: pattern_columns(first, spelled, all_measures=True))
    if not state.all_measures:
        usual = pattern_columns(select(result, np.arange(0)))
        columns = {
            name: columns[name] for name in columns if name in (*usual, shown.filters.sort_by)
        }

    def choose() -> None:
        for place, _ in st.session_state[key]["selection"]["cells"]:
            shown.choose(place)

    table(
        columns,
        f"The {noun}s that pass the filters",
        column_config=_formats(columns, result),
        key=key,
        on_select=choose,
        selection_mode="single-cell",
        height=min(300, 33 * (len(first) + 1) + 3),
        row_height=33,
    )
    remarks = ["Click a row to see its baskets."]
    if len(first) < len(result):
        remarks.append(
            f"The first {len(first):,} of {counted(len(result), noun)} shown: "
            "**Sort by** and **Download** take them all."
        )
    if noun == "rule" and result.guaranteed and not result.exact:
        remarks.append("Frequency and confidence carry the guarantee; the other measures do not.")
    with st.container(horizontal=True, wrap=False):
        st.caption(" ".join(remarks), width="stretch")
        if noun == "rule":
            st.toggle(
                "All measures",
                **showing(
                    "measures", state.all_measures, lambda new: setattr(state, "all_measures", new)
                ),
            )


def _formats(columns: Columns, result: Result) -> dict[str, Any]:
    # Fixed decimals line up. The rarest pattern still gets three significant digits.
    share = f"%.{max(4, 2 - math.floor(math.log10(columns['frequency'].min() or 1)))}f"
    formats = {}
    for name in columns:
        title = COLUMN_TITLES.get(name, name.replace("_", " ").capitalize())
        digits = share if "frequency" in name or name == "leverage" else "%.3f"
        if name in LABEL_COLUMNS or name == "certain":
            longest = max(map(len, columns[name])) if name in LABEL_COLUMNS else 0
            # Long sides would otherwise push the measures out of sight.
            width = WIDEST[name] if longest > 20 else None
            formats[name] = st.column_config.Column(title, width=width)
        elif about := MEASURES.get(name):
            promised = result.guaranteed and about.guaranteed
            trust = "It carries the guarantee." if promised else "It carries no guarantee."
            sides = " The rule is A ⇒ B." if " B" in about.meaning else ""
            meaning = f"{about.meaning}{sides} {'It is exact.' if result.exact else trust}"
            formats[name] = st.column_config.NumberColumn(about.title, help=meaning, format=digits)
        else:
            formats[name] = st.column_config.NumberColumn(title, format=digits)
    return formats


def _plot(shown: Shown, name: str) -> None:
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
    chart(figure, alt, key=key, on_select=choose, selection_mode="points")
    st.caption(f"{caption} Click one to see its baskets.")
