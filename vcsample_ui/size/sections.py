"""The parts of the Sample size page."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from vcsample_core.data.goal import ERROR_KINDS, MAX_BASKETS, TASKS, Goal
from vcsample_core.results.promise import decimal, share_of_data
from vcsample_core.sizing.earlier_bounds import PAPER_DATASETS, chakaravarthy_size, toivonen_size
from vcsample_core.sizing.formulas import relative_floor
from vcsample_core.sizing.majority import size_per_sample
from vcsample_core.sizing.plan import Plan, required_size, sampling_obstacle, smallest_epsilon
from vcsample_ui.shell import widgets
from vcsample_ui.shell.display import chart
from vcsample_ui.shell.page import View
from vcsample_ui.shell.sidebar import TASK_TITLES
from vcsample_ui.shell.sizing import TYPED_D
from vcsample_ui.size.figure import size_curve

TYPED_BASKETS = 10**9


def dataset_choice(view: View) -> None:
    session, settings = view.session, view.settings

    def switch(typed: bool) -> None:
        chosen = {"d": TYPED_D, "baskets": TYPED_BASKETS} if typed else {}
        session.change(**dict.fromkeys(["d", "baskets", "longest", "items"]) | chosen)

    def take_row(name: str | None) -> None:
        if name is not None:
            row = PAPER_DATASETS[name]
            session.change(d=row.d, longest=row.max_length, items=None)

    typed = view.sizing.data is None
    titles = {False: "The open data", True: "Typed figures, with no file"}
    if view.data is not None:
        st.segmented_control(
            "Size it for",
            list(titles),
            format_func=titles.__getitem__,
            required=True,
            label_visibility="collapsed",
            **widgets.showing("typed", typed, switch),
        )
    if not typed:
        return
    with st.container(horizontal=True):
        widgets.typed("d-index", "d", optional=None if view.data else str(TYPED_D), width=100)
        widgets.typed("Baskets in the data", "baskets", optional="unknown", width=170)
        widgets.typed("Longest basket Δ", "longest", optional="unknown", width=130)
        widgets.typed("Items", "items", optional="unknown", width=110)
        rows = (
            name for name, row in PAPER_DATASETS.items() if row == (settings.longest, settings.d)
        )
        st.selectbox(
            "Or a dataset of the paper",
            list(PAPER_DATASETS),
            index=None,
            help="d and Δ as Riondato and Upfal print them. Their table gives no basket counts.",
            width=200,
            **widgets.showing("paper", next(rows, None), take_row),
        )


def formula(plan: Plan) -> None:
    c, accuracy, delta = map(_number, (plan.constant, plan.accuracy, plan.delta))
    size = f"{plan.size:,}".replace(",", "{,}")
    if plan.p is None:
        st.latex(
            r"\left\lceil\frac{c}{\alpha^2}\left(d+\ln\frac{1}{\delta}\right)\right\rceil = "
            rf"\left\lceil\frac{{{c}}}{{{accuracy}^2}}\left({plan.d}+\ln\frac{{1}}{{{delta}}}"
            rf"\right)\right\rceil = {size}"
        )
        st.caption(f"α = {decimal(plan.accuracy)} is how far the sample's frequencies may be off.")
        return
    p = _number(plan.p)
    floor = relative_floor(plan.d, plan.p, plan.accuracy, plan.delta)
    relation = r"\le" if floor == plan.size else "="
    st.latex(
        r"\begin{aligned}&\left\lceil\frac{c'}{\eta^2p}\left(d\ln\frac{1}{p}+\ln\frac{1}{\delta}"
        rf"\right)\right\rceil \\ =&\left\lceil\frac{{{c}}}{{{accuracy}^2\cdot{p}}}\left({plan.d}"
        rf"\ln\frac{{1}}{{{p}}}+\ln\frac{{1}}{{{delta}}}\right)\right\rceil {relation} {size}"
        r"\end{aligned}"
    )
    st.caption(
        "η is the relative error that the sample's own frequencies may have, and p the lowest "
        "frequency that matters; both are rounded here. The size is never below the floor "
        f"⌈ln(d/pδ) / KL((1 − η)p ‖ p)⌉ = {floor:,}."
        + (" Here the floor decides it." if floor == plan.size else "")
    )


def all_tasks(view: View) -> None:
    epsilons = view.session.epsilons | {view.goal.error: view.goal.epsilon}
    header = [f"{error.capitalize()}, ε = {decimal(epsilons[error])}" for error in ERROR_KINDS]
    rows = []
    for task in TASKS:
        goals = [
            replace(view.goal, task=task, error=error, epsilon=epsilons[error])
            for error in ERROR_KINDS
        ]
        cells = [f"{view.sizing.plan(goal).size:,}" for goal in goals]
        marked = [
            f"**{cell}**" if goal == view.goal else cell
            for goal, cell in zip(goals, cells, strict=True)
        ]
        rows.append([TASK_TITLES[task], *marked])
    _markdown_table(["Task", *header], rows)
    st.caption("Relative top-K draws a pilot as well.")


def earlier_bounds(view: View) -> None:
    goal, sizing = view.goal, view.sizing
    absolute = replace(goal, task="itemsets", error="absolute")
    relative = replace(goal, task="rules" if goal.task == "rules" else "itemsets", error="relative")
    rows = []
    for name, own, size, needs in (
        ("Toivonen", absolute, sizing.items and toivonen_size(absolute, sizing.items), "the items"),
        (
            "Chakaravarthy",
            relative,
            sizing.longest and chakaravarthy_size(relative, sizing.longest),
            "Δ",
        ),
    ):
        theirs = f"{size:,}" if size else f"needs {needs}"
        rows.append([f"{name} ({own.error} {own.task})", theirs, f"{sizing.plan(own).size:,}"])
    _markdown_table([f"At ε = {decimal(goal.epsilon)}", "Theirs", "By the d-index"], rows)
    st.caption(
        "Toivonen's bound grows with the number of items, and that of Chakaravarthy, Pandit and "
        "Sabharwal with the longest basket. Both are theorems, with no empirical constant."
    )


def curves(view: View) -> None:
    goal, sizing = view.goal, view.sizing
    kth = sizing.kth_frequency(goal)

    def varying(name: str) -> Callable[[float], int]:
        def size_at(value: Any) -> int:
            return required_size(replace(goal, **{name: value}), sizing.d, kth)

        return size_at

    against: list[tuple[str, Callable[[float], int], tuple[float, float], float]] = [
        ("Accuracy ε", varying("epsilon"), (0.001, 0.5), goal.epsilon),
        ("Risk δ", varying("delta"), (0.0001, 0.5), goal.delta),
        ("Minimum frequency θ", varying("theta"), (0.001, 1), goal.theta),
        ("d-index", lambda d: required_size(goal, int(d), kth), (1, 3000), sizing.d),
    ]
    for column, curve in zip([*st.columns(2), *st.columns(2)], against, strict=True):
        with column:
            chart(size_curve(*curve, sizing.baskets), f"The sample size against {curve[0]}")


def reverse_question(view: View) -> None:
    goal, sizing = view.goal, view.sizing
    budget = st.number_input(
        "Baskets that I can read",
        1,
        MAX_BASKETS,
        100_000,
        10_000,
        key="budget",
        persist_state="session",
    )
    epsilon = smallest_epsilon(goal, sizing.d, budget, sizing.kth_frequency(goal))
    if epsilon is None:
        st.markdown(f"{budget:,} baskets are too few for any ε below 1.")
        return
    st.markdown(f"{budget:,} baskets give **ε = {decimal(epsilon)}**, as {goal.error} error.")
    if sampling_obstacle(replace(goal, epsilon=epsilon)):
        st.caption(f"To mine such a sample, θ must be above {decimal(epsilon / 2)}.")
    st.button("Use this ε", on_click=view.session.change, kwargs={"epsilon": epsilon})


def parma_sizes(goal: Goal, d: int, samples: int, baskets: int | None) -> None:
    if goal.task == "top-k":
        st.markdown("PARMA does not offer top-K.")
        return
    sizes = {count: size_per_sample(goal, d, count) for count in sorted({3, 5, 9, samples})}
    rows = [[str(count), f"{size:,}", f"{count * size:,}"] for count, size in sizes.items()]
    _markdown_table(["Samples", "Each", "In all"], rows)
    total = (
        f" With {samples}, that is {share_of_data(samples * sizes[samples], baskets)}."
        if baskets
        else ""
    )
    st.caption(
        f"Each is nearly a full sample, so this buys separate workers, not less work.{total}"
    )


def _number(value: float) -> str:
    return decimal(float(f"{value:.5g}"))


def _markdown_table(header: list[str], rows: list[list[str]]) -> None:
    lines = [header, [":--", *["--:"] * (len(header) - 1)], *rows]
    st.markdown("\n".join(f"| {' | '.join(line)} |" for line in lines))
