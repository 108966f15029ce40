"""Datasets to build in the grid. Each challenge checks itself after every click."""

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from vcsample_ui.learn import grid
from vcsample_ui.learn.grid import Measures
from vcsample_ui.learn.state import ITEMS, Basket, Lesson
from vcsample_ui.shell.page import View


class Challenge(NamedTuple):
    """`met` is given the distinct baskets, and their measures."""

    name: str
    task: str
    hint: str
    moral: str
    met: Callable[[set[Basket], Measures], bool]


CHALLENGES = (
    Challenge(
        "Shatter three",
        "Baskets with VC-dimension 3.",
        "Give all three a common item. Then let each lack an item that the other two hold.",
        "That is the tight family's trick.",
        lambda rows, measures: measures.vc == 3,
    ),
    Challenge(
        "Fool the d-index",
        "A d-index of 2 or more that exceeds the VC-dimension.",
        "Two baskets with nothing in common are an anti-chain. What picks out both?",
        "The d-index can be too careful, but never too bold.",
        lambda rows, measures: measures.d_index > max(1, measures.vc or 0),
    ),
    Challenge(
        "Fool the d-bound",
        "A d-bound that exceeds the d-index.",
        "Put one long basket inside another. Neither may hold every item in use.",
        "The one pass sees lengths, and misses what lies inside what.",
        lambda rows, measures: measures.d_bound > measures.d_index,
    ),
    Challenge(
        "Long but simple",
        "Three different baskets of 4 or more items, and a d-index of 1.",
        "Think of Russian dolls.",
        "A bound from the longest basket would ask for far too much here.",
        lambda rows, measures: sum(len(row) >= 4 for row in rows) >= 3 and measures.d_index == 1,
    ),
    Challenge(
        "Three different answers",
        "VC-dimension, d-index and d-bound all different, and none of them 0.",
        "Aim for 2, 3 and 4. Give three baskets bread and eggs, and add jam and milk, milk and "
        "rice, or rice and tea. That anti-chain cannot be shattered. Now put a longer basket "
        "around two of them.",
        "Each is quicker to find than the one before, and can be looser.",
        lambda rows, measures: 0 < (measures.vc or 0) < measures.d_index < measures.d_bound,
    ),
    Challenge(
        "The summit",
        f"The highest VC-dimension that {len(ITEMS)} items allow.",
        "One item must be in every basket. Each of the others can leave one basket out.",
        "One less than the number of items is the most, since one item must be shared.",
        lambda rows, measures: measures.vc == len(ITEMS) - 1,
    ),
)


def show(view: View, lesson: Lesson) -> None:
    st.markdown("Click items to fill the baskets. Every click is checked against all six.")
    left, right = st.columns([2, 3], gap="medium")
    met_now: set[str] = set()
    with left:
        grid.edit(lesson.workbench, "workbench")
        baskets = lesson.workbench.baskets()
        if baskets is None:
            st.info(grid.NO_ITEM)
        else:
            measures = grid.measure(baskets)
            grid.show_measures(measures)
            rows = set(lesson.workbench.rows)
            met_now = {challenge.name for challenge in CHALLENGES if challenge.met(rows, measures)}
    newly_solved = met_now - lesson.solved
    lesson.solved |= met_now
    with right, st.container(gap="xsmall"):
        done = len(lesson.solved)
        st.progress(done / len(CHALLENGES), f"{done} of {len(CHALLENGES)} solved")
        for challenge in CHALLENGES:
            _entry(challenge, challenge.name in met_now, challenge.name in lesson.solved)
        if done:
            st.button("Start again", type="tertiary", on_click=_start_again, args=[lesson])
    if newly_solved and done == len(CHALLENGES):
        st.balloons()


def _entry(challenge: Challenge, met_now: bool, solved: bool) -> None:
    text = f"**{challenge.name}.** {challenge.task}"
    if met_now:
        st.success(f"{text} **Solved!** {challenge.moral}", icon=":material/check_circle:")
        return
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if solved:
            st.markdown(f":green[:material/check_circle:] {text} Solved earlier.", width="stretch")
        else:
            st.markdown(f":gray[:material/radio_button_unchecked:] {text}", width="stretch")
            st.popover("Hint", type="tertiary").markdown(challenge.hint)


def _start_again(lesson: Lesson) -> None:
    lesson.change(workbench=Lesson().workbench, solved=set())
