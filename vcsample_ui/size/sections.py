"""Why the size is what it is: the formula, what moves it, and other bounds."""

from dataclasses import replace

import streamlit as st

from vcsample_core.data.goal import ERROR_KINDS, TASKS, Goal
from vcsample_core.results.promise import decimal, share_of_data
from vcsample_core.sizing.earlier_bounds import chakaravarthy_size, toivonen_size
from vcsample_core.sizing.formulas import relative_floor
from vcsample_core.sizing.majority import size_per_sample
from vcsample_core.sizing.plan import (
    SizedSample,
)
from vcsample_ui.shell.display import chart
from vcsample_ui.shell.page import View
from vcsample_ui.shell.sidebar import TASK_TITLES
from vcsample_ui.size.figure import size_curves


def formula(plan: SizedSample) -> None:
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
        cells = [f"{view.sizing.total_draws(goal):,}" for goal in goals]
        marked = [
            f"**{cell}**" if goal == view.goal else cell
            for goal, cell in zip(goals, cells, strict=True)
        ]
        rows.append([TASK_TITLES[task], *marked])
    _markdown_table(["Task", *header], rows)
    st.caption("Relative top-K includes its pilot.")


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
            "the longest basket",
        ),
    ):
        theirs = f"{size:,}" if size else f"needs {needs}"
        rows.append([f"{name} ({own.error} {own.task})", theirs, f"{sizing.total_draws(own):,}"])
    _markdown_table([f"At ε = {decimal(goal.epsilon)}", "Theirs", "By the d-index"], rows)
    st.caption(
        "Toivonen's bound grows with the number of items, and that of Chakaravarthy, Pandit and "
        "Sabharwal with the longest basket. Both are theorems, with no empirical constant."
    )


def curves(view: View) -> None:
    goal, sizing = view.goal, view.sizing
    figures = size_curves(goal, sizing.d, sizing.kth_frequency(goal), sizing.baskets)
    for column, title in zip([*st.columns(2), *st.columns(2)], figures, strict=True):
        with column:
            chart(figures[title], f"The sample size against {title}")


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
