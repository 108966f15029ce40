"""How the data was read: the notes in two ranks, and the raw rows beside their baskets."""

import re
from collections.abc import Sequence

import streamlit as st

from vcsample_core.data.messages import Note, Setting, is_routine
from vcsample_core.data.text import printable
from vcsample_core.results.findings import is_placeholder
from vcsample_core.results.promise import counted
from vcsample_ui.data.reading_controls import MOST_CHOICES, ReadingControls
from vcsample_ui.shell.display import spelled, table
from vcsample_ui.shell.open_data import OpenData
from vcsample_ui.shell.session import Session
from vcsample_ui.text import in_app_words, plain, shortened

CODE = re.compile(r"[A-Za-z]{0,4}[-_]?\d+[A-Za-z]{0,2}")


def reading_alerts(session: Session, data: OpenData) -> None:
    """One line, which unfolds to the notes that may have changed the answer."""
    alerts = [note for note in data.dataset.notes if not (is_routine(note) or _pointed_out(note))]
    if data.dataset.reading is None or not alerts:
        return
    more = f" (and {counted(len(alerts) - 1, 'more note')})" if len(alerts) > 1 else ""
    first = shortened(in_app_words(alerts[0]).split(". ")[0].rstrip("."), 160)
    with st.expander(f"{plain(first)}{more}", icon=":material/info:"):
        _list(alerts)
        st.caption("The controls that these notes name are under [How it was read](#reading).")


def offer_names(session: Session, data: OpenData) -> None:
    """Findings about bare codes tell nobody anything."""
    labels = data.stand_in.labels[:MOST_CHOICES]
    if session.opened and data.dataset.reading and all(map(CODE.fullmatch, labels)):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.markdown("The items look like codes.", width="content")
            ReadingControls(session, session.opened, data.dataset, "codes").look_up()


def reading_section(session: Session, data: OpenData) -> None:
    request, reading = session.opened, data.dataset.reading
    assert request is not None
    if reading is None:
        st.caption(plain(" ".join(data.dataset.notes)))
        _first_baskets(data)
        return
    st.subheader("How it was read", anchor="reading")
    if routine := [note for note in data.dataset.notes if is_routine(note)]:
        st.caption(plain(" ".join(map(in_app_words, routine))))
    raw, parsed = st.columns(2)
    with raw:
        raw_rows(reading.raw_rows)
    with parsed:
        _first_baskets(data)
    with st.container(border=True):
        ReadingControls(session, request, data.dataset, "open").draw()


def raw_rows(found: Sequence[str]) -> None:
    rows = [printable(shortened(row.replace("\t", " ⇥ "), 400)) for row in found]
    table({"Rows as found": rows}, "The first rows of the data", height=_height(rows))


def _pointed_out(note: str) -> bool:
    """The page points out a placeholder itself, with a button that leaves it out."""
    settings = (part for part in Note(note).parts if isinstance(part, Setting))
    return any(one.name == "exclude" and is_placeholder(str(one.value)) for one in settings)


def _list(notes: Sequence[str]) -> None:
    st.markdown("\n".join(f"- {plain(in_app_words(note))}" for note in notes))


def _first_baskets(data: OpenData) -> None:
    texts = [shortened(spelled(basket), 2000) for basket in data.head.to_lists()]
    table({"The first baskets": texts}, "The first baskets", height=_height(texts))


def _height(rows: list[str]) -> int:
    return min(250, 36 * (len(rows) + 1))
