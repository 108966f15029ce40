"""A view that no pattern passes: the cause, and a button for each change that would help."""

import streamlit as st

from vcsample_core.results.findings import joined
from vcsample_core.results.promise import counted, pattern_noun
from vcsample_core.workflow.no_match import Diagnosis, diagnose
from vcsample_ui.explore.state import Exploring, Shown
from vcsample_ui.shell import offers
from vcsample_ui.shell.page import View
from vcsample_ui.text import plain, shortened


def explain(view: View, shown: Shown) -> None:
    run, state, limit = shown.run, shown.state, view.settings.max_patterns
    found = offers.tried(
        run.data,
        ("no match", run.settings.run_key, shown.filters, limit),
        lambda progress: diagnose(run.result, shown.filters, run.data.stand_in, limit, progress),
    ) or Diagnosis("Nothing passes these filters.")
    with st.container(border=True):
        st.markdown(plain(found.sentence))
        with st.container(horizontal=True):
            for field, condition, passed in found.culprits:
                gain = counted(passed, pattern_noun(run.result.goal))
                label = f"Drop “{plain(shortened(condition, 80))}”, for {gain}"
                st.button(label, key=f"drop {field}", on_click=state.drop, args=[field])
            if found.missing:
                label = f"See what goes with {plain(shortened(joined(found.missing), 60))}"
                st.button(label, type="primary", on_click=_ask, args=[state, found.missing])
            if found.wider and not view.session.run_is_stale:
                offers.offer_goal(
                    view, found.wider, "The nearest thresholds at which there is one."
                )


def _ask(state: Exploring, items: tuple[str, ...]) -> None:
    state.asked, state.tab = items, "partners"
