"""The Error study page: the paper's experiments, on the open data."""

import streamlit as st

from vcsample_ui.sections.study_errors import ErrorSection
from vcsample_ui.sections.study_times import TimeSection
from vcsample_ui.shell import open_page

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
