"""The Sample size page: how many baskets, why, and what would change it."""

import streamlit as st

from vcsample_ui.shell import offers, widgets
from vcsample_ui.shell.page import go_to, open_page
from vcsample_ui.size import answer, scenarios, sections, typed
from vcsample_ui.size.planner import PARAMETERS, current_planner

view = open_page("Sample size", PARAMETERS)
if view.action == offers.MINE:
    view.session.action = offers.MINE
    go_to("Mine")
goal, sizing, data = view.goal, view.sizing, view.sizing.data
planner = current_planner(view.link)

with st.container(horizontal=True, vertical_alignment="center"):
    st.title("Sample size", anchor=False, width="content")
    typed.source_choice(view)
with st.container(gap="xsmall"):
    if data is None:
        typed.typed_figures(view)
forecast_place = answer.figures_row(view)

ways_on = None
with st.container():
    widgets.warn_if_too_loose()
    if sizing.exceeds_data and data is not None:
        ways_on = offers.bound_exceeds_data(view, data, sizing.total_draws(goal))
    elif sizing.exceeds_data:
        answer.typed_data_is_too_small(view)
    offer_epsilon = answer.budget(view, planner)
    if data is not None:
        offers.why_simulate(view, data)
    answer.assumptions(sizing)
with st.container():
    scenarios.comparison(view, planner)

st.header("What moves it", anchor=False)
sections.curves(view)
with st.expander("The formula"):
    sections.formula(sizing.draws(goal).sample)
with st.expander("All six tasks"):
    sections.all_tasks(view)
with st.expander("Two earlier bounds"):
    sections.earlier_bounds(view)
with st.expander("In parallel, by PARMA"):
    sections.parma_sizes(goal, sizing.d, view.settings.samples, sizing.baskets)

answer.certified(sizing, forecast_place)
offer_epsilon()
if ways_on is not None and data is not None:
    offers.offer_certified(view, data, ways_on)
