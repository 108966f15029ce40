"""The Learn page: the idea in two plots, six steps to play with, and challenges."""

import streamlit as st

from vcsample_ui.learn.link import PARAMETERS, follow_link
from vcsample_ui.learn.path import STEPS, navigation, onward
from vcsample_ui.learn.pictures import STYLE
from vcsample_ui.learn.state import current_lesson
from vcsample_ui.shell.page import open_page

view = open_page("Learn", PARAMETERS)
st.html(STYLE)
lesson = current_lesson()
follow_link(view.link, lesson)
navigation(lesson)
step = STEPS[lesson.step]
with st.container(key=f"learn-step-{lesson.step}"):
    st.header(step.title, anchor=False)
    step.show(view, lesson)
onward(lesson)
