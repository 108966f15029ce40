"""When no pattern passes the filters: which setting did it, and the change that would help."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from vcsample_core.results.filters import Filters, passing
from vcsample_core.results.findings import joined, percent
from vcsample_core.results.promise import counted, decimal, pattern_noun
from vcsample_core.workflow.advice import widened_goal
from vcsample_ui.explore.state import Exploring, Shown
from vcsample_ui.shell import offers
from vcsample_ui.shell.page import View
from vcsample_ui.text import plain, shortened

NEUTRAL = Filters()
WANTED = ("items", "left", "right")


def explain(view: View, shown: Shown) -> None:
    filters, noun = shown.filters, pattern_noun(view.goal)
    # Other filters are the visitor's to loosen, but an item that is in no pattern needs a new run.
    wanted = Filters(filters.items, filters.left, filters.right, filters.any_item, length=(2, None))
    asked = tuple(dict.fromkeys(label for name in WANTED for label in getattr(filters, name)))
    with st.container(border=True):
        if asked and not len(passing(shown.run.result, wanted)):
            _beyond_the_thresholds(view, shown, wanted, asked)
            return
        ways = _ways_to_loosen(shown)
        if not ways:
            st.markdown(f"No {noun} passes these filters, and no one of them is the cause alone.")
            st.button("Clear them all", on_click=shown.state.clear)
            return
        causes = " together with ".join(f"“{plain(words)}”" for words in ways)
        st.markdown(f"No {noun} passes, because of the filter {causes}.")
        with st.container(horizontal=True):
            for words, (count, change) in ways.items():
                label = f"Drop “{plain(words)}”, for {counted(count, noun)}"
                st.button(label, on_click=partial(shown.state.loosen, **change))


def _ways_to_loosen(shown: Shown) -> dict[str, tuple[int, dict[str, Any]]]:
    """Each filter whose removal lets some patterns through, with how many."""
    ways, filters, result = {}, shown.filters, shown.run.result
    flags = shown.state.cache.get(filters.condensed, lambda: None) if filters.condensed else None
    for name, value in vars(filters).items():
        if words := replace(NEUTRAL, **{name: value}).conditions:
            loosest: Any = (1, None) if name == "length" else getattr(NEUTRAL, name)
            change = {name: loosest}
            if count := len(passing(result, replace(filters, **change), flags)):
                ways[shortened(words[0], 80)] = count, change
    return ways


def _beyond_the_thresholds(
    view: View, shown: Shown, wanted: Filters, asked: tuple[str, ...]
) -> None:
    data, goal, limit = shown.run.data, shown.run.result.goal, view.settings.max_patterns
    known = set(data.source.labels)
    if unknown := [label for label in asked if label not in known and not data.streamed]:
        st.markdown(f"The data has no item called {joined(unknown, _bold)}.")
        return
    wider = offers.tried(
        data,
        ("widened", goal, wanted, limit),
        lambda progress: widened_goal(data.stand_in, goal, wanted, limit, progress),
    )
    causes = {
        "theta": f"the minimum frequency θ = {decimal(goal.theta)}",
        "gamma": f"the minimum confidence γ = {decimal(goal.gamma)}",
        "k": f"the limit of K = {goal.k:,} itemsets",
    }
    names = [name for name in causes if wider and getattr(wider, name) != getattr(goal, name)]
    names = names or ["k" if goal.task == "top-k" else "theta"]
    where = plain(" and ".join(replace(wanted, length=NEUTRAL.length).conditions))
    st.markdown(
        f"No {pattern_noun(goal)} {where} gets past {' and '.join(causes[name] for name in names)}."
        + _rarest(shown, asked)
    )
    with st.container(horizontal=True):
        label = f"See what goes with {plain(shortened(joined(asked), 60))}"
        st.button(label, type="primary", on_click=_show_partners, args=[shown.state, asked])
        if wider is not None and not view.session.run_is_stale:
            offers.offer_goal(view, wider, "The nearest thresholds at which there is one.")


def _rarest(shown: Shown, asked: tuple[str, ...]) -> str:
    data = shown.run.data
    if data.streamed:
        return ""
    counts = {label: data.profile.item_counts[data.source.labels.index(label)] for label in asked}
    label = min(counts, key=counts.__getitem__)
    return f" {_bold(label)} is in {percent(counts[label] / data.source.n)} of baskets."


def _bold(label: str) -> str:
    return f"**{plain(shortened(label, 80))}**"


def _show_partners(state: Exploring, items: tuple[str, ...]) -> None:
    state.asked, state.tab = items, "partners"
