"""Data that was not opened: why, the readings to choose from, and the controls that may mend it."""

from dataclasses import replace

import streamlit as st

from vcsample_core.reading.detect.question import Question
from vcsample_ui.data.reading import raw_rows
from vcsample_ui.data.reading_controls import ReadingControls
from vcsample_ui.shell.display import spelled
from vcsample_ui.shell.folder import is_offered
from vcsample_ui.shell.origin import Request
from vcsample_ui.shell.session import Session
from vcsample_ui.text import in_app_words, plain, shortened


def refusal(session: Session) -> None:
    if session.refused is None:
        return
    request, message = session.refused
    origin, question = request.origin, request.question
    name = f"**{plain(origin.name or 'The file')}**"
    kept = " Until then, the data below stays open." if session.data else ""
    if question is not None:
        reason = plain(in_app_words(question.reason))
        st.info(
            f"How should {name} be read? {reason} Pick a reading.{kept}", icon=":material/help:"
        )
        _cards(session, request, question)
    else:
        kept = " The data below is still open." if session.data else ""
        st.error(f"{name} was not opened. {plain(message)}{kept}")
    same_data = session.opened is not None and session.opened.origin.name == origin.name
    on_server = origin.kind == "database" or (origin.kind == "file" and is_offered(origin.name))
    if request.content or question or (on_server and not same_data):
        with st.expander("Say how to read it", expanded=True):
            if question is not None and question.raw_rows:
                raw_rows(question.raw_rows[:4])
            ReadingControls(session, request, None, "refused").draw()


def _cards(session: Session, request: Request, question: Question) -> None:
    for number, (column, one) in enumerate(
        zip(st.columns(max(2, len(question.readings))), question.readings, strict=False)
    ):
        # The options that the core saw name the look-up by its path, which a link must not hold.
        options = replace(one.options, names=request.origin.reading.names)
        with column.container(border=True, height="stretch"):
            st.markdown(f"**{plain(one.title[:1].upper() + one.title[1:])}**")
            st.caption(f"{one.size}, such as: {plain(shortened(spelled(list(one.example)), 160))}")
            st.button(
                "Read it this way",
                key=f"reading:{number}",
                type="secondary" if number else "primary",
                on_click=session.request,
                args=[replace(request.origin, reading=options), request.content],
            )
