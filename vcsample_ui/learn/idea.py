"""The opening: what a sample's error depends on, and what it does not."""

import streamlit as st

from vcsample_core.data.goal import Goal
from vcsample_core.sizing.formulas import absolute_accuracy
from vcsample_ui.learn import two_plots
from vcsample_ui.learn.state import DIMENSIONS, Lesson
from vcsample_ui.shell.page import View

GOAL = Goal()
REASONS = (
    "**Only shares reach a sample.** If a third of the baskets hold bread, each draw finds bread "
    "one time in three, from a million baskets or from a billion.",
    "**Some itemset is always unlucky.** Long baskets give itemsets more ways to split them, and "
    "so more chances to be off. The **dimension d** measures that.",
    "**d has a ceiling.** More baskets can raise it, but never past the length of the longest "
    "basket, however many shoppers come.",
)


def show(view: View, lesson: Lesson) -> None:
    question, controls = st.columns([2, 1], gap="medium", vertical_alignment="center")
    question.markdown(
        f"Draw **{lesson.sample:,} baskets** from a shop, and estimate how often each **itemset** "
        "(items bought together) sells. How far off is the worst estimate?"
    )
    with controls.container(horizontal=True, vertical_alignment="center"):
        lesson.slider("Baskets in a sample", "sample")
        st.button("Draw again", on_click=lesson.advance, args=["redraws"])

    bound = two_plots.Limit("The paper's bound", lambda d: _bound(d, lesson.sample))
    # Larger samples keep the scale, so that their errors are seen to shrink.
    top = _bound(DIMENSIONS[-1], Lesson.sample)
    two_plots.show(Lesson.shop_d, lesson.sample, lesson.redraws, bound, top)
    for column, reason in zip(st.columns(len(REASONS), gap="medium"), REASONS, strict=True):
        column.markdown(reason)
    st.caption(f"{two_plots.METHOD} The bound allows one sample in {1 / GOAL.delta:g} to pass it.")


def _bound(d: int, size: int) -> float:
    return absolute_accuracy(d, size, GOAL.delta, GOAL.c)
