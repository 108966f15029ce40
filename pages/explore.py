"""The Explore page: mine once, then filter, plot and download without mining again."""

import streamlit as st

from vcsample_core.data.errors import VcsampleError
from vcsample_core.results.promise import counted, pattern_noun
from vcsample_core.workflow.advice import NEARLY_EMPTY
from vcsample_ui.explore import no_match, partners
from vcsample_ui.explore.baskets import chosen_pattern
from vcsample_ui.explore.controls import filter_controls
from vcsample_ui.explore.link import PARAMETERS, TABS, read_link, write_link
from vcsample_ui.explore.sharing import download_menu, reproduce_section
from vcsample_ui.explore.state import apply_filters, exploring
from vcsample_ui.explore.views import show_plot, show_table
from vcsample_ui.shell import findings, mining, offers
from vcsample_ui.shell.page import open_page
from vcsample_ui.shell.widgets import showing
from vcsample_ui.shell.work import show_error

view = open_page("Explore", PARAMETERS)
heading = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
title = heading.empty()
title.title("Explore", anchor=False)
data, state = view.require_data(), exploring(view)
read_link(view, state)
if view.goal.task == "rules" and mining.is_proposed(view):
    state.propose_order()
write_link(state)

shown = None
with st.container(gap="xsmall"):
    mining.propose_settings(view)
    # A filter that leaves nothing brings advice of its own.
    run = mining.current_run(view, few=1 if state.filters.conditions else NEARLY_EMPTY)
    findings.point_out_placeholders(view, data)
    if run is not None and len(run.result):
        state.follow(run.result)
        try:
            shown = apply_filters(state, run)
        except VcsampleError as error:
            show_error(error)

noun = pattern_noun(view.goal)
with heading:
    other = "rules" if noun == "itemset" else "itemsets"
    offers.offer(view, f"Find {other}", task=other)
    if shown:
        whole = shown.run.result
        passed = f"{len(shown.result):,} of " if shown.filters.conditions else ""
        found = counted(len(whole), pattern_noun(whole.goal))
        title.title(f"Explore :gray[{passed}{found}]", anchor=False)
        download_menu(shown)

names = {text: name for name, text in TABS.items()}
opened = showing("tab", TABS[state.tab], lambda text: setattr(state, "tab", names[text]))
with st.tabs(list(names), **opened)[list(TABS).index(state.tab)], st.container(gap="xsmall"):
    if state.tab == "partners":
        if asked := partners.question(view, data):
            partners.answer(view, data, asked)
        st.stop()
    if shown is None:
        st.stop()
    filter_controls(state, shown.run)
    if not len(shown.result):
        no_match.explain(view, shown)
    elif state.tab == "reproduce":
        reproduce_section(shown)
    elif state.tab == "table":
        show_table(shown)
        chosen_pattern(view, shown)
    else:
        show_plot(shown, TABS[state.tab])
        chosen_pattern(view, shown)
