"""The Error study page: the paper's experiments, on the open data."""

import streamlit as st

from vcsample_ui.shell.page import open_page
from vcsample_ui.study.errors import ErrorSection
from vcsample_ui.study.times import TimeSection

view = open_page("Error study")
st.title("Error study")
data = view.require_data()

error_tab, time_tab = st.tabs(["Error against sample size", "Time"], key="study-tab")
with error_tab:
    errors = ErrorSection(view, data)
with time_tab:
    times = TimeSection(view, data)

# Last, so that the other tab is whole while one is at work.
errors.work()
times.work()
