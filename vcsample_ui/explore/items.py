"""Choosing items by name."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import streamlit as st

from vcsample_core.data.text import printable
from vcsample_core.results.items import UnknownItem, item_labels
from vcsample_core.workflow.mine import keeps_case
from vcsample_ui.shell.open_data import OpenData
from vcsample_ui.shell.session import current_session
from vcsample_ui.shell.widgets import showing

MOST_LABELS = 5_000


def item_box(
    title: str,
    data: OpenData,
    chosen: Sequence[str],
    changed: Callable[[tuple[str, ...]], None],
    closing: bool = False,
    **style: Any,
) -> None:
    """The commonest items come first. Where not all are listed, any other can be typed.

    A `closing` box is drawn anew after each choice, so that its list does not cover the answer.
    """
    labels = data.cache.get("common labels", lambda: _common_labels(data))

    def edited(names: list[str]) -> None:
        try:
            changed(own_labels(data, names))
        except UnknownItem as error:
            current_session().complaints.append(str(error))

    st.multiselect(
        title,
        list(dict.fromkeys([*labels, *chosen])),
        format_func=_one_to_one,
        select_all=False,
        accept_new_options=data.streamed or len(labels) == MOST_LABELS,
        **style,
        **showing(f"items:{title}:{len(chosen) * closing}", list(chosen), edited),
    )


def own_labels(data: OpenData, names: Sequence[str]) -> tuple[str, ...]:
    """A name that is no label is refused, unless streamed data may yet turn out to hold it."""
    labels, keep_case = data.source.labels, keeps_case(data.dataset)
    try:
        return item_labels(names, labels, keep_case)
    except UnknownItem:
        if data.streamed:
            return tuple(names)
        raise


def _common_labels(data: OpenData) -> list[str]:
    counts, labels = data.profile.item_counts, data.source.labels
    order = np.argsort(-counts, kind="stable")[: min(MOST_LABELS, np.count_nonzero(counts))]
    return [labels[code] for code in order.tolist()]


def _one_to_one(label: str) -> str:
    """Streamlit tells options apart by their text, so no two labels may be shown alike."""
    return printable(label.replace("\\", "\\\\") if "\\" in label else label)
