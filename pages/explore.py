"""The Explore page: mine once, then filter, plot and download without mining again."""

import streamlit as st

from vcsample_core.data.errors import LimitError, SettingError, VcsampleError
from vcsample_core.results.promise import counted, decimal, pattern_noun
from vcsample_core.sizing.plan import sampling_obstacle
from vcsample_core.workflow.advice import NEARLY_EMPTY
from vcsample_ui.explore.controls import filter_controls
from vcsample_ui.explore.sharing import download_menu
from vcsample_ui.explore.state import apply_filters, exploring
from vcsample_ui.explore.views import tabs
from vcsample_ui.shell import offers
from vcsample_ui.shell.mining import mine_now
from vcsample_ui.shell.page import open_page
from vcsample_ui.shell.work import show_error

view = open_page("Explore")
heading = st.container(horizontal=True, vertical_alignment="center")
title = heading.empty()
title.title("Explore", anchor=False)
data = view.require_data()
session, state = view.session, exploring(data)

status, needs_advice = st.container(), False
with status:
    has_result = session.run is not None and session.run.data is data
    arriving = not (has_result or state.has_mined or data.streamed)
    if view.action == offers.MINE or arriving:
        state.has_mined = True  # Before the work, so that it does not return after a cancel.
        try:
            mine_now(view)
        except VcsampleError as error:
            show_error(error)
            needs_advice = isinstance(error, LimitError)
            if isinstance(error, SettingError) and sampling_obstacle(view.goal):
                epsilon = view.goal.theta / 2
                offers.offer(view, f"Mine with ε = {decimal(epsilon)}", epsilon=epsilon)

    run = session.run if session.run is not None and session.run.data is data else None
    if run is None or session.run_is_stale:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Mine", type="primary", on_click=session.ask, args=[offers.MINE])
            if run is not None:
                st.markdown(":orange[This result is stale: the settings have changed since.]")
            elif data.streamed:
                st.markdown("This data is streamed from disk, so it is mined only when you ask.")
            else:
                st.markdown("There is no result to explore yet.")
    elif len(run.result) < (1 if view.goal.task == "top-k" else NEARLY_EMPTY):
        few = "Hardly any" if len(run.result) else "No"
        st.info(f"{few} {pattern_noun(view.goal)}s reach these thresholds.")
        needs_advice = True

if run is not None:
    result, noun = run.result, pattern_noun(run.result.goal)
    with heading:
        other = "rules" if noun == "itemset" else "itemsets"
        offers.offer(
            view, f"Find {other}", f"Mine {other} at the sidebar's thresholds.", task=other
        )
    promise = result.promise if result.guaranteed else f":orange[{result.promise}]"
    st.caption(f"**{result.headline}.** {promise}")

if run is not None and len(result):
    state.follow(result)
    with st.container(border=True, gap="xsmall"):
        filter_controls(state, result)
    with st.container():
        try:
            shown = apply_filters(state, run)
        except VcsampleError as error:
            show_error(error)
            st.stop()
    passed = f"{len(shown.result):,} of " if shown.filters.conditions else ""
    title.title(f"Explore :gray[{passed}{counted(len(result), noun)}]", anchor=False)
    with heading:
        download_menu(shown)
    if len(shown.result):
        tabs(shown)
    else:
        st.info(f"No {noun} passes these filters. Loosen one, or clear them.")

if needs_advice:
    with status:
        offers.offer_readable(view, data)
