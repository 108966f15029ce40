"""The Mine page: draw the sample, mine it, and see the error."""

import streamlit as st

from vcsample_core.data.errors import LimitError, VcsampleError
from vcsample_core.results.promise import decimal, pattern_noun
from vcsample_core.sizing.majority import size_per_sample
from vcsample_core.sizing.plan import sampling_obstacle
from vcsample_core.workflow.advice import NEARLY_EMPTY
from vcsample_ui.mine import result
from vcsample_ui.mine.run_controls import run_controls
from vcsample_ui.shell import offers
from vcsample_ui.shell.mining import compare_now, mine_now
from vcsample_ui.shell.page import open_page
from vcsample_ui.shell.work import show_error
from vcsample_ui.text import plain

COMPARE = "compare"

view = open_page("Mine")
st.title("Mine")
data = view.require_data()
session, settings, goal = view.session, view.settings, view.goal
with st.container():
    run_controls(view)

certified_place, required = None, view.sizing.total_draws(goal)
with st.container():
    if settings.method == "parma" and goal.task != "top-k":
        required = settings.samples * size_per_sample(goal, view.sizing.d, settings.samples)
        st.caption(f"Its {settings.samples} samples come to {required:,} baskets.")
    by_the_bound = settings.method in ("vc", "parma") and settings.sample_size is None
    if by_the_bound and required >= data.source.n * settings.replicate:
        certified_place = offers.bound_exceeds_data(view, data, required)
    elif settings.method in ("vc", "parma") and (obstacle := sampling_obstacle(goal)):
        st.warning(obstacle)
        offers.offer(view, f"Mine with ε = {decimal(goal.theta / 2)}", epsilon=goal.theta / 2)

status, needs_advice = st.container(), False
with status:
    try:
        if view.action == offers.MINE:
            mine_now(view)
        run = session.run
        if run and not (run.comparison or run.result.exact or session.run_is_stale):
            automatic = settings.compare and view.action == offers.MINE and not data.streamed
            if automatic or view.action == COMPARE:
                compare_now(view, run)
    except VcsampleError as error:
        show_error(error)
        needs_advice = isinstance(error, LimitError)
        if needs_advice:
            st.caption("The limits on patterns and on their items are under **More**.")

    run = session.run
    if run is None:
        st.caption("Press **Mine** to draw the sample and see how far it is from the truth.")
    elif run.data.dataset.name != data.dataset.name:
        st.warning(
            f"This result is stale: it is of {plain(run.data.dataset.name)}. Press **Mine**."
        )
    elif session.run_is_stale:
        st.warning("This result is stale: the settings have changed since. Press **Mine**.")
    elif len(run.result) < (1 if goal.task == "top-k" else NEARLY_EMPTY):
        few = "Hardly any" if len(run.result) else "No"
        st.info(f"{few} {pattern_noun(goal)}s reach these thresholds.")
        needs_advice = True

if run is not None:
    result.headline(run)
    comparison = run.comparison if settings.compare else None
    mined_everything = run.result.sample_size == run.result.baskets
    with st.container():
        if comparison is not None:
            result.error_section(run, comparison)
        elif settings.method == "certified" and mined_everything and not session.run_is_stale:
            offers.offer_replication(view, data, required)
        elif not (run.result.exact or session.run_is_stale) and settings.compare:
            cost = (
                f"parses all {data.source.n:,} baskets, two or more times"
                if data.streamed
                else "mines all the data"
            )
            st.button("Compare with the exact result", on_click=session.ask, args=[COMPARE])
            st.caption(f"That {cost}.")
    if len(run.result):
        result.pattern_section(run, comparison)
    if run.result.rounds:
        result.rounds_section(run.result)

if needs_advice:
    with status:
        offers.offer_readable(view, data)
if certified_place is not None:
    offers.offer_certified(view, data, certified_place)
