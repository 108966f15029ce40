"""Figures and tables on a page."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from vcsample_core.data.text import listed, printable
from vcsample_core.results.comparison import Comparison
from vcsample_core.results.result import Result, select
from vcsample_core.results.tables import LABEL_COLUMNS, pattern_columns
from vcsample_ui.figures.style import Figure

TABLE_ROWS = 10_000
COLUMN_TITLES = {"antecedent": "If (antecedent)", "consequent": "Then (consequent)"}


def chart(figure: Figure, alt: str, **options: Any) -> Any:
    """`alt` describes the figure to a screen reader, and must be unique on its page."""
    config = {"displaylogo": False}
    return st.plotly_chart(figure, alt=alt, config=config, **{"key": alt, **options})


def table(columns: Mapping[str, Any], alt: str, **options: Any) -> Any:
    """Unlike `st.table`, a data frame shows text as it is."""
    return st.dataframe(pd.DataFrame(columns), hide_index=True, alt=alt, **options)


def metrics(figures: Mapping[str, tuple[object, str | None]]) -> None:
    """A row of figures, each with its explanation. They wrap, so that none is ever clipped."""
    with st.container(horizontal=True, gap="large"):
        for label, (value, help) in figures.items():
            shown = f"{value:,}" if isinstance(value, int) else str(value)
            st.metric(label, shown, help=help, width="content")


def spelled(labels: list[str]) -> str:
    return printable(listed(labels))


def pattern_table(
    result: Result,
    comparison: Comparison | None = None,
    all_measures: bool = False,
    **options: Any,
) -> Any:
    """The result's first rows, in its own order, with a caption if there are more."""
    shown = select(result, np.arange(min(len(result), TABLE_ROWS)))
    columns = pattern_columns(shown, spelled, comparison, all_measures)
    titles = {
        name: COLUMN_TITLES.get(name, name.replace("_", " ").capitalize()) for name in columns
    }
    formats = {
        title: st.column_config.NumberColumn(format="%.5g")
        for name, title in titles.items()
        if name not in (*LABEL_COLUMNS, "certain")
    }
    cells = {titles[name]: values[: len(shown)] for name, values in columns.items()}
    event = table(cells, "The patterns", column_config=formats, **options)
    if len(shown) < len(result):
        st.caption(f"The first {len(shown):,} of {len(result):,}. A download holds them all.")
    return event
