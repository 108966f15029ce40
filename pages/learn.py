"""The Learn page: six steps to play with, and challenges that check themselves."""

import streamlit as st

from vcsample_ui.learn.path import STEPS, navigation, onward
from vcsample_ui.learn.pictures import STYLE
from vcsample_ui.learn.state import current_lesson
from vcsample_ui.shell.page import open_page

view = open_page("Learn")
st.html(STYLE)
lesson = current_lesson()
navigation(lesson)
step = STEPS[lesson.step]
with st.container(key=f"learn-step-{lesson.step}"):
    st.header(step.title, anchor=False)
    step.show(view, lesson)
onward(lesson)
