"""The Mine page: draw the sample, mine it, and see the error."""

import streamlit as st

from vcsample_ui.mine import result
from vcsample_ui.mine.run_controls import run_controls
from vcsample_ui.shell import findings, mining, offers
from vcsample_ui.shell.page import link, open_page

view = open_page("Mine")
session, settings = view.session, view.settings
run_controls(view)
data = view.require_data()

with st.container(gap="xsmall"):
    mining.propose_settings(view)
    run = mining.current_run(view, has_button=True)
    findings.point_out_placeholders(view, data)
    current = run is not None and not session.run_is_stale
    comparable = run is not None and current and settings.compare and not run.result.exact
    if run and comparable:
        run = mining.compared(view, run)

required, ways_on = view.sizing.total_draws(view.goal), None
by_the_bound = settings.method in ("vc", "parma") and settings.sample_size is None
# With nothing found, the thresholds are the obstacle, and the page has said so.
found = len(run.result) > 0 if run else data.streamed
with st.container():
    if found and by_the_bound and required >= data.source.n * settings.replicate:
        ways_on = offers.bound_exceeds_data(view, data, required)

if run is not None:
    comparison = run.comparison if settings.compare else None
    with st.container(gap="xsmall"):
        result.answer(view, run, with_notes=ways_on is None)
        if comparison is not None:
            result.error_section(run, comparison)
        elif comparable:
            cost = "reads every basket, twice or more" if data.streamed else "mines all the data"
            st.button("Compare with the exact result", on_click=session.ask, args=[mining.COMPARE])
            st.caption(f"That {cost}.")
        elif current and found and run.result.sample_size == run.result.baskets and ways_on is None:
            ways_on = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
            ways_on.markdown("To see sampling at work:", width="content")
    if len(run.result):
        result.pattern_section(view, run, comparison)
        link("Explore", "Filter and plot them")
    if run.result.rounds:
        result.rounds_section(run.result)

if ways_on is not None:
    offers.offer_certified(view, data, ways_on)
