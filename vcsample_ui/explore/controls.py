"""The filters' controls."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import streamlit as st

from vcsample_core.data.arrays import Floats
from vcsample_core.data.text import printable
from vcsample_core.results.filters import ANY, RANGES, Filters, item_labels, measure
from vcsample_core.results.measures import MEASURES
from vcsample_core.results.promise import decimal
from vcsample_core.results.result import Result
from vcsample_ui.explore.state import Exploring
from vcsample_ui.shell.widgets import showing

MOST_LABELS = 20_000
SLIDER_STEPS = 40


def filter_controls(state: Exploring, result: Result) -> None:
    filters, rules = state.filters.fitted(result), result.goal.task == "rules"
    labels = state.cache.get("labels", lambda: item_labels(result.patterns))
    places = {"items": "With"}
    if rules:
        places = {"items": "With, anywhere", "left": "If (left side)", "right": "Then (right side)"}
    with st.container(horizontal=True):
        for name, title in (places | {"without": "Without"}).items():
            chosen = getattr(filters, name)
            _item_box(state, name, title, chosen, labels[:MOST_LABELS])
    if len(labels) > MOST_LABELS:
        st.caption(f"The lists hold the {MOST_LABELS:,} most used of {len(labels):,} items.")

    names = RANGES if rules else ("length", "frequency")
    steps = state.cache.get(
        "steps", lambda: {name: _steps(measure(result.patterns, name)) for name in names}
    )
    for column, name in zip(st.columns(len(names), gap="medium"), names, strict=True):
        with column:
            _range_slider(state, name, getattr(filters, name), steps[name])
    with st.container(horizontal=True, vertical_alignment="center"):
        _kinds(state, filters, result)
        st.space("stretch")
        if filters.conditions:
            st.button(
                "Clear filters", type="tertiary", icon=":material/close:", on_click=state.clear
            )
        _sort_control(state, result)


def _sort_control(state: Exploring, result: Result) -> None:
    titles = {name: about.title for name, about in MEASURES.items()}
    if result.goal.task != "rules":
        titles = {"frequency": "Frequency"}
    titles["length"] = "Length"
    st.selectbox(
        "Sort by",
        list(titles),
        format_func=lambda name: f"Sort by: {titles[name]}",
        label_visibility="collapsed",
        width=200,
        **_bound(state, "sort_by", state.filters.fitted(result).sort_by),
    )


def _bound(state: Exploring, name: str, value: Any) -> dict[str, Any]:
    return showing(name, value, lambda new: state.change(**{name: new}))


def _item_box(
    state: Exploring, name: str, title: str, chosen: tuple[str, ...], labels: list[str]
) -> None:
    # An item chosen for an earlier result stays in view, so that it can be taken out.
    options = list(dict.fromkeys([*labels, *chosen]))
    st.multiselect(
        title,
        options,
        format_func=_one_to_one,
        placeholder="No item" if name == "without" else "Any item",
        select_all=False,
        **showing(f"filter:{name}", list(chosen), lambda new: state.change(**{name: tuple(new)})),
    )


def _one_to_one(label: str) -> str:
    """Streamlit tells options apart by their text, so no two labels may be shown alike."""
    return printable(label.replace("\\", "\\\\") if "\\" in label else label)


def _range_slider(state: Exploring, name: str, ends: tuple[Any, Any], steps: list[float]) -> None:
    """A handle at the end of its track is no limit, whatever the next result's range is."""
    chosen = [end for end in ends if end is not None]
    options = sorted({*steps, *chosen})
    if ends[0] == options[0] or len(options) == 1:
        options.insert(0, 0)
    if ends[1] == options[-1]:
        options.append(math.floor(options[-1]) + 1)
    options = list(dict.fromkeys(options))
    value = (
        options[0] if ends[0] is None else ends[0],
        options[-1] if ends[1] is None else ends[1],
    )

    # A range slider must be given its value, so only a new key can move it.
    key = f"explore:{name}:{state.resets}"

    def changed() -> None:
        low, high = st.session_state[key]
        limits = None if low == options[0] else low, None if high == options[-1] else high
        state.change(**{name: limits})

    about = MEASURES.get(name)
    st.select_slider(
        about.title if about else "Items in the pattern",
        options,
        value=value,
        format_func=decimal,
        help=about and about.meaning,
        disabled=len(steps) == 1 and ends == ANY,
        key=key,
        on_change=changed,
    )


def _steps(values: Floats) -> list[float]:
    """Round numbers that span the values, closer together where the values are."""
    low, high = float(values.min()), float(values.max())
    if values.dtype.kind == "i":
        return list(range(int(low), int(high) + 1))
    if low == high:
        return [float(f"{low:.3g}")]
    narrow = max(0, math.ceil(math.log10(high / (high - low))) - 1)
    digits = min(8, 2 + narrow + (low > high / 2))
    inner = [
        *np.quantile(values, np.linspace(0, 1, SLIDER_STEPS)),
        *np.linspace(low, high, SLIDER_STEPS // 2),
    ]
    rounded = {float(f"{value:.{digits}g}") for value in (*inner, 1.0)}
    ends = _outward(low, digits, up=False), _outward(high, digits, up=True)
    return sorted({*ends, *(value for value in rounded if ends[0] < value < ends[1])})


def _outward(value: float, digits: int, up: bool) -> float:
    unit = 10.0 ** (math.floor(math.log10(value or 1)) - digits + 1)
    units = round(value / unit, 6)
    return float(f"{(math.ceil(units) if up else math.floor(units)) * unit:.{digits}g}")


def _kinds(state: Exploring, filters: Filters, result: Result) -> None:
    if result.goal.task == "rules":
        kinds = {"non-redundant": "Non-redundant"}
        meaning = "A rule is redundant if one with only part of its left side is as confident."
    else:
        kinds = {"closed": "Closed", "maximal": "Maximal"}
        meaning = (
            "**Closed**: no larger itemset of the result is as frequent. "
            "**Maximal**: no larger itemset of the result holds it."
        )
    where = "the result" if result.exact else "the sample"
    caveat = "" if result.exact else " This is a property of the sample, with no guarantee."
    _segments(state, "condensed", f"In {where}", filters.condensed, kinds, meaning + caveat)
    if result.intervals:
        meaning = "**Certain**: even its lower limits reach the thresholds."
        titles = {True: "Certain", False: "Borderline"}
        _segments(state, "certain", "By its interval", filters.certain, titles, meaning)
    if max(map(len, (filters.items, filters.left, filters.right))) > 1:
        st.toggle("Any one item is enough", **_bound(state, "any_item", filters.any_item))


def _segments(
    state: Exploring, name: str, title: str, value: Any, titles: Mapping[Any, str], help: str
) -> None:
    values = {"All": None} | {shown: option for option, shown in titles.items()}
    with st.container(horizontal=True, vertical_alignment="center", width="content", gap="xsmall"):
        st.markdown(f":small[{title}]", help=help, width="content")
        st.segmented_control(
            title,
            list(values),
            required=True,
            label_visibility="collapsed",
            **showing(
                name, titles.get(value, "All"), lambda new: state.change(**{name: values[new]})
            ),
        )
