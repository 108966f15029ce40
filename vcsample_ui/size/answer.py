"""What the planner leads with: the sample, its share of the data, and what a budget buys."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from vcsample_core.data.errors import SettingError
from vcsample_core.data.goal import MAX_BASKETS
from vcsample_core.methods.certified.size_range import ASSUMPTIONS, size_range
from vcsample_core.results.promise import basis, decimal
from vcsample_core.sizing.plan import affordable_epsilon, sampling_obstacle
from vcsample_ui.shell import offers, widgets
from vcsample_ui.shell.headline import certified_figure, figures
from vcsample_ui.shell.page import View
from vcsample_ui.shell.sizing import Sizing
from vcsample_ui.shell.work import show_error
from vcsample_ui.size.planner import Planner, parse_budget
from vcsample_ui.text import in_app_words


def figures_row(view: View) -> Any:
    """Returns the place for `certified`, which may have to wait for a pilot."""
    texts = figures(view.settings.changed(method="vc"), view.sizing, view.goal)
    with st.container(horizontal=True, gap="medium"):
        for name, label in (("bound", "Sample"), ("share", "Share of the data")):
            if name in texts:
                with st.container(key=f"live-{name}", width="content", gap=None):
                    _figure(label, texts[name], texts[f"{name}-caption"])
        place = st.empty()
    if not view.sizing.knows_certified:
        with place.container(width="content", gap=None):
            _figure("By the certified method", "…", "a forecast follows")
    return place


def certified(sizing: Sizing, place: Any) -> None:
    if sizing.data is not None:
        size, about = certified_figure(sizing)
    else:
        size, about = certified_range(sizing), "an estimate, with no data to fit"
    with place.container(width="content", gap=None):
        _figure("By the certified method", size, about)


def certified_range(sizing: Sizing) -> str:
    low, high = size_range(sizing.goal, sizing.baskets or MAX_BASKETS)
    return f"{low:,}" if low == high else f"{low:,} to {high:,}"


def assumptions(sizing: Sizing) -> None:
    goal = sizing.goal
    sentences = [basis(goal, "vc"), "The certified method proves the same promise."]
    if sizing.data is None:
        sentences.append(ASSUMPTIONS)
    if goal.needs_pilot:
        kth = sizing.kth_frequency(goal)
        guess = f"{kth:.3g}, from the data" if kth else f"θ = {decimal(goal.theta)}, as a guess"
        sentences.append(
            f"The pilot looks for the K-th frequency, taken here as {guess}. Were that known "
            f"beforehand, {sizing.required:,} baskets would do."
        )
    st.caption(" ".join(sentences))


def budget(view: View, planner: Planner) -> Callable[[], None]:
    """Returns what draws its button. Call that last, since it tries the ε on the data."""

    def edited(text: str) -> None:
        try:
            planner.budget = parse_budget(text)
        except SettingError as error:
            planner.complaint = in_app_words(error)

    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown("**A budget of**", width="content")
        st.text_input(
            "Baskets that I can read",
            label_visibility="collapsed",
            width=130,
            **widgets.showing("budget", f"{planner.budget:,}", edited),
        )
        epsilon = _what_it_buys(view, planner.budget)
        place = st.empty()
    if planner.complaint:
        show_error(planner.complaint)
        planner.complaint = None

    def offer() -> None:
        if epsilon is not None:
            with place.container(horizontal=True, width="content"):
                use_epsilon(view, epsilon, "Use this ε")

    return offer


def _what_it_buys(view: View, baskets: int) -> float | None:
    goal, sizing = view.goal, view.sizing
    if sizing.baskets and baskets >= sizing.baskets:
        st.markdown("baskets covers all the data, for the **exact** answer.", width="content")
        return None
    epsilon = affordable_epsilon(goal, sizing.d, baskets, sizing.kth_frequency(goal))
    if epsilon is None:
        st.markdown("baskets is too small for the bound to promise anything.", width="content")
        return None
    unit = "% of its value" if goal.relative else " percentage points"
    st.markdown(
        f"baskets buys **accuracy ε = {decimal(epsilon)}**, or {decimal(100 * epsilon)}{unit}.",
        width="content",
    )
    return epsilon


def use_epsilon(view: View, epsilon: float, label: str) -> None:
    """A button for an ε, with a θ at which such a sample can be mined."""
    goal, data, changes = view.goal, view.sizing.data, {"epsilon": epsilon}
    if sampling_obstacle(replace(goal, epsilon=epsilon)):
        changes["theta"] = epsilon
        label += f", with θ = {decimal(epsilon)}"
    if epsilon == goal.epsilon:
        return
    if data is None or offers.works(view, data, method="vc", **changes):
        st.button(label, on_click=view.session.change, kwargs=changes)
    else:
        st.caption("That is too coarse for this data: too many patterns pass.", width="content")


def typed_data_is_too_small(view: View) -> None:
    goal, sizing = view.goal, view.sizing
    with st.container(border=True):
        st.markdown(
            "**The bound asks for more baskets than there are.** Read them all for the exact "
            "answer, or use the certified method, which stops as soon as it has proved the promise."
        )
        if epsilon := affordable_epsilon(goal, sizing.d, (sizing.baskets or 0) // 2):
            use_epsilon(view, epsilon, f"Sample half of them at ε = {decimal(epsilon)}")


def _figure(label: str, value: str, caption: str) -> None:
    st.metric(label, value, width="content")
    st.caption(caption.replace("\n", "  \n"), width="content")
