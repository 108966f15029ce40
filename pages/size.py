"""The Sample size page: how many baskets, why, and what would change it."""

import streamlit as st

from vcsample_core.results.promise import basis, decimal, share_of_data
from vcsample_core.sizing.plan import sampling_obstacle
from vcsample_ui.shell import offers
from vcsample_ui.shell.page import go_to, open_page
from vcsample_ui.size import sections as size

view = open_page("Sample size")
if view.action == offers.MINE:
    view.session.action = offers.MINE
    go_to("Mine")
goal, sizing, data = view.goal, view.sizing, view.sizing.data

st.title("Sample size")
with st.container():
    size.dataset_choice(view)
with st.container(horizontal=True, gap="large"):
    share = share_of_data(sizing.required, sizing.baskets) if sizing.baskets else "baskets"
    with st.container(width="content", gap=None):
        st.metric("By the VC bound", f"{sizing.required:,}", width="content")
        st.caption(share, width="content")
    estimate_place = st.empty()

certified_place = None
with st.container():
    st.caption(basis(goal, "vc"))
    if goal.needs_pilot:
        kth = sizing.kth_frequency(goal)
        guess = (
            f"{decimal(float(f'{kth:.3g}'))}, from the data"
            if kth
            else f"θ = {decimal(goal.theta)}"
        )
        st.caption(
            f"This is the second sample, after a pilot. It takes the K-th frequency as {guess}."
        )
    if obstacle := sampling_obstacle(goal):
        st.warning(obstacle)
    if sizing.exceeds_data and data is not None:
        certified_place = offers.bound_exceeds_data(view, data, sizing.total_draws(goal))
    elif sizing.exceeds_data:
        st.info(
            "The bound asks for more baskets than there are, so it is cheaper to read them all."
        )
size.formula(sizing.plan(goal))

tasks, reverse = st.columns([3, 2], gap="medium")
with tasks:
    st.subheader("All six tasks", anchor=False)
    size.all_tasks(view)
with reverse:
    st.subheader("What ε can I afford?", anchor=False)
    size.reverse_question(view)

st.subheader("What moves it", anchor=False)
size.curves(view)

earlier, parma = st.columns([3, 2], gap="medium")
with earlier:
    st.subheader("Two earlier bounds", anchor=False)
    size.earlier_bounds(view)
with parma:
    st.subheader("In parallel, by PARMA", anchor=False)
    size.parma_sizes(goal, sizing.d, view.settings.samples, sizing.baskets)

if data is not None:
    estimate = offers.certified_size(view, data)
    with estimate_place.container(width="content", gap=None):
        shown = "unknown" if estimate is None else f"about {offers.roughly(estimate)}"
        st.metric("By the certified method", shown, width="content")
        about = (
            "a quick pilot cannot tell" if estimate is None else "fitted to this data, and proved"
        )
        st.caption(about, width="content")
    if certified_place is not None:
        offers.offer_certified(view, data, certified_place)
