"""The Learn page."""

import streamlit as st

from vcsample_ui.shell import open_page

view = open_page("Learn")
st.title("Learn")
