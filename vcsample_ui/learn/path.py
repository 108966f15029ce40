"""The steps in order, and the means to move between them."""

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from vcsample_ui.learn import (
    antichain,
    challenges,
    departures,
    estimates,
    idea,
    one_pass,
    shatter,
    size,
    tight,
)
from vcsample_ui.learn.state import Lesson
from vcsample_ui.shell.page import View, link


class Step(NamedTuple):
    """`name` stands in a link, and `label` on a button."""

    name: str
    label: str
    title: str
    show: Callable[[View, Lesson], None]


STEPS = (
    Step("idea", "The idea", "A billion baskets need no larger a sample than a million", idea.show),
    Step("errors", "1 Errors", "One estimate is not enough", estimates.show),
    Step("shatter", "2 Shatter", "Shattering: how much can itemsets tell apart?", shatter.show),
    Step(
        "anti-chain",
        "3 Anti-chain",
        "The anti-chain: long, and none inside another",
        antichain.show,
    ),
    Step("one-pass", "4 One pass", "One pass finds the d-bound", one_pass.show),
    Step("tight", "5 Tight", "The bound is tight", tight.show),
    Step("size", "6 Size", "d sizes the sample, and the number of baskets does not", size.show),
    Step("challenges", "Challenges", "Try to build…", challenges.show),
)


def navigation(lesson: Lesson) -> None:
    """It stands at the top, where it stays put from step to step."""
    with st.container(horizontal=True, vertical_alignment="center", key="learn-navigation"):
        st.title("Learn", anchor=False, width="content")
        st.segmented_control(
            "Step",
            range(len(STEPS)),
            format_func=lambda index: STEPS[index].label,
            required=True,
            wrap=True,
            label_visibility="collapsed",
            **lesson.bound("step"),
        )
        with st.container(horizontal=True, gap="xsmall", width="content", wrap=False):
            st.button("Back", on_click=_move, args=[lesson, -1], disabled=lesson.step == 0)
            last = lesson.step == len(STEPS) - 1
            st.button("Next", type="primary", on_click=_move, args=[lesson, 1], disabled=last)


def onward(lesson: Lesson) -> None:
    departures.fold_out()
    if lesson.step == len(STEPS) - 1:
        link("Mine", "Now mine real baskets")


def _move(lesson: Lesson, by: int) -> None:
    lesson.step = min(max(0, lesson.step + by), len(STEPS) - 1)
