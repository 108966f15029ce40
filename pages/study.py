"""The Error study page."""

import streamlit as st

from vcsample_ui.shell import open_page

view = open_page("Error study")
st.title("Error study")
