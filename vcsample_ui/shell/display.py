"""Figures and tables on a page."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import streamlit as st

from vcsample_core.data.text import listed, printable
from vcsample_ui.figures.style import Figure


def chart(figure: Figure, alt: str, **options: Any) -> Any:
    """`alt` describes the figure to a screen reader, and must be unique on its page."""
    config = {"displaylogo": False}
    return st.plotly_chart(figure, alt=alt, config=config, **{"key": alt, **options})


def table(columns: Mapping[str, Any], alt: str, **options: Any) -> Any:
    """Unlike `st.table`, a data frame shows text as it is."""
    return st.dataframe(pd.DataFrame(columns), hide_index=True, alt=alt, **options)


def metrics(figures: Mapping[str, tuple[object, str | None]]) -> None:
    """A row of figures, each with its explanation. They wrap, so that none is ever clipped."""
    with st.container(horizontal=True):
        for label, (value, help) in figures.items():
            shown = f"{value:,}" if isinstance(value, int) else str(value)
            st.metric(label, shown, help=help, width="content")


def spelled(labels: list[str]) -> str:
    return printable(listed(labels))
