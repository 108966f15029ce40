"""The sidebar: the goal's controls, beside the sample size that they ask for."""

import streamlit as st

from vcsample_core.data.goal import ErrorKind, Task
from vcsample_core.results.promise import share_of_data
from vcsample_core.sizing.plan import sampling_obstacle
from vcsample_ui.shell import widgets
from vcsample_ui.shell.session import Session
from vcsample_ui.shell.sizing import Sizing
from vcsample_ui.text import plain, shortened

TASK_TITLES: dict[Task, str] = {"itemsets": "Itemsets", "top-k": "Top-K", "rules": "Rules"}
ERROR_TITLES: dict[ErrorKind, str] = {"absolute": "Absolute", "relative": "Relative"}


def _steps(*exponents: int) -> list[float]:
    return [
        float(f"{lead}e{power}") for power in exponents for lead in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
    ]


SHARES = [*_steps(-4, -3, -2, -1)[6:], 0.7, 0.9, 0.95]
SLIDERS: dict[str, tuple[str, list[float], str]] = {
    "epsilon": ("Accuracy ε", SHARES, "How far an estimate may be from the true value."),
    "delta": (
        "Risk δ",
        [0.0001, 0.001, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5],
        "The chance that an unlucky sample breaks the promise.",
    ),
    "theta": (
        "Minimum frequency θ",
        [*SHARES, 1.0],
        "The share of the baskets that must hold a pattern.",
    ),
    "k": (
        "Number of itemsets K",
        [1, 2, 3, 5, *map(int, _steps(1, 2)), 1000],
        "How many of the most frequent itemsets top-K finds.",
    ),
    "gamma": (
        "Minimum confidence γ",
        [step / 20 for step in range(1, 21)],
        "Of the baskets that hold a rule's left side, the share that must hold its right side too.",
    ),
}


def draw_sidebar(session: Session, sizing: Sizing) -> None:
    with st.sidebar, st.container(gap="xsmall"):
        with st.container(key="required-size", gap=None):
            _required_size(sizing, known=sizing.data is not None or session.page == "Sample size")
            for complaint in session.complaints:
                st.error(plain(complaint))
            session.complaints.clear()
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            name = session.data.dataset.name if session.data else "None yet"
            st.markdown(f":small[Dataset]  \n**{plain(shortened(name, 40))}**", width="stretch")
            reason = "Treat the data as this many times larger. No frequency changes."
            widgets.typed("Replicate ×", "replicate", help=reason, width=110)
        widgets.choice("Task", "task", TASK_TITLES)
        widgets.choice(
            "Kind of error",
            "error",
            ERROR_TITLES,
            "Absolute: within ε of the true value. Relative: within ε times the true value.",
        )
        for name, (label, steps, help) in SLIDERS.items():
            with st.container(gap=None):
                widgets.slider(label, name, steps, help)
                if remark := slider_remark(name, sizing):
                    st.caption(remark)


def slider_remark(name: str, sizing: Sizing) -> str | None:
    """Where a slider does not move the size, say so, and say where it does."""
    goal = sizing.goal
    guessed_from_theta = goal.needs_pilot and sizing.kth_frequency(goal) is None
    if name == "theta" and guessed_from_theta:
        return "Here it is your guess of the K-th frequency."
    if name == "theta" and (
        goal.task == "top-k" or (goal.task, goal.error) == ("itemsets", "absolute")
    ):
        return "Sets the size only for rules, and relative itemsets."
    if name == "k" and (guessed_from_theta or not goal.needs_pilot):
        return "Sets the size only for relative top-K, with data."
    if name == "gamma" and (goal.task != "rules" or goal.relative or goal.gamma < goal.theta):
        return "Sets the size only for absolute rules, above θ."
    return None


def _required_size(sizing: Sizing, known: bool) -> None:
    st.metric(
        "Required sample, in baskets",
        f"{sizing.required:,}" if known else "–",
        help="By the VC bound, whose constant is an empirical choice and not a theorem.",
    )
    if not known:
        st.caption("It depends on the data, and none is open.")
        return
    facts = [f"d = {sizing.d:,}" if sizing.data else f"typed d = {sizing.d:,}"]
    if sizing.baskets is not None:
        facts.append(share_of_data(sizing.required, sizing.baskets))
    if sizing.goal.needs_pilot:
        facts.append("after a pilot")
    if sampling_obstacle(sizing.goal):
        facts.append(":orange[ε must be below 2θ to mine a sample]")
    st.caption(" · ".join(facts))
