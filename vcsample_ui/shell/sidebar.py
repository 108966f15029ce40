"""The sidebar: the goal's controls, beside the sample size that they ask for."""

from collections.abc import Collection

import streamlit as st

from vcsample_core.data.goal import ErrorKind, Task
from vcsample_ui.shell import widgets
from vcsample_ui.shell.headline import LABEL, draw_headline, send_ahead
from vcsample_ui.shell.session import Session
from vcsample_ui.shell.settings import Settings
from vcsample_ui.shell.sizing import Sizing
from vcsample_ui.text import plain, shortened

TASK_TITLES: dict[Task, str] = {"itemsets": "Itemsets", "top-k": "Top-K", "rules": "Rules"}
ERROR_TITLES: dict[ErrorKind, str] = {"absolute": "Absolute error", "relative": "Relative error"}


def _steps(*exponents: int) -> list[float]:
    return [
        float(f"{lead}e{power}") for power in exponents for lead in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
    ]


SHARES = [*_steps(-4, -3, -2, -1)[6:], 0.7, 0.9, 0.95]
SLIDERS: dict[str, tuple[str, list[float], str]] = {
    "epsilon": (
        "Accuracy ε",
        SHARES,
        "How far an estimate may be from the true value: by ε with absolute error, and by ε "
        "times the true value with relative error.",
    ),
    "delta": (
        "Risk δ",
        [0.0001, 0.001, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5],
        "The chance that an unlucky sample breaks the promise.",
    ),
    "theta": (
        "Minimum frequency θ",
        [*SHARES, 1.0],
        "The share of the baskets that must hold a pattern. It is in the paper's bound for rules, "
        "and for relative error.",
    ),
    "k": (
        "Number of itemsets K",
        [1, 2, 3, 5, *map(int, _steps(1, 2)), 1000],
        "How many of the most frequent itemsets top-K finds. It is in the paper's bound for "
        "relative top-K, once there is data.",
    ),
    "gamma": (
        "Minimum confidence γ",
        [step / 20 for step in range(1, 21)],
        "Of the baskets that hold a rule's left side, the share that must hold its right side too. "
        "It is in the paper's bound for rules with absolute error, where it exceeds θ.",
    ),
}
THRESHOLDS = {"itemsets": ["theta"], "top-k": ["k"], "rules": ["theta", "gamma"]}
ACCURACY = ["epsilon", "delta"]
UNMOVED = "Does not move this sample's size"
PAGES_WITH_SIDEBAR = ("Sample size", "Mine", "Explore", "Error study")


def draw_sidebar(session: Session, sizing: Sizing) -> None:
    """Only the controls that act on the page. The two about sizing show every slider."""
    page, settings = session.page, session.settings
    if sizing.data is None or page == "Error study":  # Neither has a method to choose.
        settings = settings.changed(method="vc", sample_size=None)
    about_sizing = page in ("Sample size", "Mine")
    known = sizing.data is not None or page == "Sample size"
    names = list(SLIDERS) if about_sizing else ACCURACY + THRESHOLDS[sizing.goal.task]
    moving = [name for name in names if name in _sized_by(settings, sizing)]
    with st.sidebar, st.container(gap="xsmall"):
        with st.container(key="required-size", gap=None):
            if known:
                draw_headline(settings, sizing)
            else:
                st.metric(LABEL, "–")
                st.caption("It depends on the data, and none is open.")
            show_complaints(session)
        with st.container(gap=None):
            _dataset(sizing, page)
        widgets.choice("Task", "task", TASK_TITLES, label_visibility="collapsed")
        if page == "Explore":
            _sliders(names[len(ACCURACY) :])
            with st.expander("Accuracy"):
                _kind_of_error()
                _sliders(ACCURACY)
        else:
            _kind_of_error()
            _sliders(names, set(names) - set(moving) if about_sizing else ())
        if sizing.data is not None and page != "Error study":
            with st.expander("Simulation"):
                widgets.typed("Copies of the data", "replicate")
                st.caption("Copies stand in for a larger dataset. No frequency changes. 1 is off.")
        if known:
            send_ahead(settings, sizing, {name: SLIDERS[name][:2] for name in moving})


def show_complaints(session: Session) -> None:
    while session.complaints:
        st.error(plain(session.complaints.pop(0)))


def _dataset(sizing: Sizing, page: str) -> None:
    if sizing.data is not None:
        st.markdown(f"**{plain(shortened(sizing.data.dataset.name, 30))}**")
    elif page == "Sample size":
        st.markdown("**Typed figures, with no file**")
    if sizing.simulation:
        st.caption(sizing.simulation)


def _kind_of_error() -> None:
    widgets.choice("Kind of error", "error", ERROR_TITLES, label_visibility="collapsed")


def _sliders(names: list[str], unmoved: Collection[str] = ()) -> None:
    for name in names:
        label, steps, help = SLIDERS[name]
        with st.container(gap=None):
            widgets.slider(label, name, steps, help)
            if name in unmoved:
                st.caption(UNMOVED)


def _sized_by(settings: Settings, sizing: Sizing) -> list[str]:
    """The settings that move the sample size."""
    goal = sizing.goal
    if settings.method == "certified":
        return ACCURACY + THRESHOLDS[goal.task]
    if goal.needs_pilot:  # With no data, θ stands for the K-th frequency.
        return [*ACCURACY, "theta" if sizing.kth_frequency(goal) is None else "k"]
    if goal.relative:
        return [*ACCURACY, "theta"]
    return ACCURACY + (THRESHOLDS["rules"] if goal.task == "rules" else [])
