"""The filters' controls."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from vcsample_core.data.arrays import Floats
from vcsample_core.results.filters import ANY, RANGES, Filters, measure
from vcsample_core.results.measures import MEASURES
from vcsample_core.results.promise import decimal
from vcsample_core.results.result import Result
from vcsample_ui.explore.items import item_box
from vcsample_ui.explore.state import Exploring
from vcsample_ui.report.columns import EVIDENCE, SHARES
from vcsample_ui.shell.session import Run
from vcsample_ui.shell.widgets import showing

SLIDER_STEPS = 40


def filter_controls(state: Exploring, run: Run) -> None:
    result, filters = run.result, state.fitted(run.result)
    rules = result.goal.task == "rules"
    places = {"left": "If", "right": "Then"} if rules else {}
    with st.container(horizontal=True, gap="xsmall"):
        for name, title in (places | {"items": "With", "without": "Without"}).items():
            changed = partial(_set, state, name)
            item_box(title, run.data, getattr(filters, name), changed, placeholder="Choose items")
    with st.container(horizontal=True, vertical_alignment="center"):
        _sort_control(state, result)
        with st.popover("More filters", icon=":material/filter_list:"):
            _ranges(state, filters, result)
            _kinds(state, filters, result)
        _switches(state, filters, result)
        if state.filters.fitted(result).conditions:
            st.button(
                "Clear filters", type="tertiary", icon=":material/close:", on_click=state.clear
            )


def _set(state: Exploring, name: str, value: Any) -> None:
    state.change(**{name: value})


def _switches(state: Exploring, filters: Filters, result: Result) -> None:
    def singles(shown: bool) -> None:
        state.loosen(length=(1 if shown else None, filters.length[1]))

    if result.goal.task != "rules":
        st.toggle("Single items too", **showing("singles", filters.length[0] is None, singles))
    elif result.evidence:
        st.toggle(
            "Significant only", help=EVIDENCE, **_bound(state, "significant", filters.significant)
        )
    if max(map(len, (filters.items, filters.left, filters.right))) > 1:
        st.toggle("Any one item is enough", **_bound(state, "any_item", filters.any_item))


def _ranges(state: Exploring, filters: Filters, result: Result) -> None:
    names = RANGES if result.goal.task == "rules" else ("length", "frequency")
    steps = state.cache.get(
        "steps", lambda: {name: _steps(measure(result.patterns, name)) for name in names}
    )
    for name in names:
        _range_slider(state, name, getattr(filters, name), steps[name])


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
        width=180,
        **_bound(state, "sort_by", state.filters.fitted(result).sort_by),
    )


def _bound(state: Exploring, name: str, value: Any) -> dict[str, Any]:
    return showing(name, value, partial(_set, state, name))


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
        lowest = 1 if name == "length" else None  # Or single items would be hidden again.
        limits = lowest if low == options[0] else low, None if high == options[-1] else high
        state.change(**{name: limits})

    about = MEASURES.get(name)
    st.select_slider(
        about.title if about else "Items in the pattern",
        options,
        value=value,
        format_func=_percent if name in SHARES else decimal,
        help=about and about.meaning,
        disabled=len(steps) == 1 and ends == ANY,
        key=key,
        on_change=changed,
    )


def _percent(share: float) -> str:
    return f"{decimal(100 * share)}%"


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


def _segments(
    state: Exploring, name: str, title: str, value: Any, titles: Mapping[Any, str], help: str
) -> None:
    values = {"All": None} | {shown: option for option, shown in titles.items()}

    def changed(new: str) -> None:
        state.change(**{name: values.get(new)})

    with st.container(horizontal=True, vertical_alignment="center", width="content", gap="xsmall"):
        st.markdown(f":small[{title}]", help=help, width="content")
        st.segmented_control(
            title,
            list(values),
            required=True,
            label_visibility="collapsed",
            **showing(name, titles.get(value, "All"), changed, "default"),
        )
