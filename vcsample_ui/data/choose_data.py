"""The ways to get data: an example, an upload, pasted text, a generator or the server's own."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from vcsample_core.data.errors import VcsampleError
from vcsample_core.data.text import printable
from vcsample_core.reading.options import ReadOptions
from vcsample_core.sources.examples import MAX_QUEST_BASKETS
from vcsample_core.sources.generate import MAX_TIGHT_D
from vcsample_ui.data.picking import picking
from vcsample_ui.shell.databases import offered_databases, tables_of
from vcsample_ui.shell.folder import MOST_LISTED, listed_names
from vcsample_ui.shell.launch import data_folder
from vcsample_ui.shell.origin import FIRST_EXAMPLE, PASTED, Origin, OriginKind
from vcsample_ui.shell.session import Session
from vcsample_ui.shell.work import show_error

EXAMPLE_TITLES = {
    FIRST_EXAMPLE: "Complete Journey: a year of real grocery baskets",
    "toy": "The paper's four baskets",
    "quest": "Quest: 100,000 generated baskets",
    "tight": "The tight family, d = 10",
}


def choose_data(session: Session) -> None:
    ways: dict[str, Callable[[Session], None]]
    ways = {"Upload": _upload, "Examples": _examples, "Paste": _paste, "Generate": _generate}
    if data_folder() is not None:
        ways["Server files"] = _server_files
    if databases := offered_databases():
        ways["Databases"] = partial(_databases, databases)
    for tab, draw in zip(st.tabs(list(ways)), ways.values(), strict=True):
        with tab:
            draw(session)


def _upload(session: Session) -> None:
    def uploaded() -> None:
        if (file := st.session_state["upload"]) is not None:
            session.request(Origin("upload", file.name), file.getvalue())

    st.file_uploader(
        "Your own baskets or order lines: CSV, Excel, Parquet, JSON or ARFF, zipped or not",
        key="upload",
        on_change=uploaded,
    )


def _examples(session: Session) -> None:
    st.radio(
        "Example",
        format_func=EXAMPLE_TITLES.__getitem__,
        label_visibility="collapsed",
        **_picking_origin(session, "example", list(EXAMPLE_TITLES)),
    )


def _picking_origin(session: Session, kind: OriginKind, names: list[str]) -> dict[str, Any]:
    origin = session.settings.origin
    current = origin.name if origin.kind == kind else None
    return picking(kind, names, current, lambda name: session.request(Origin(kind, name)))


def _paste(session: Session) -> None:
    def pasted() -> None:
        session.request(Origin("upload", PASTED), st.session_state["pasted"].encode())

    with st.form("paste", border=False):
        st.text_area(
            "A basket on each line, or cells copied from a spreadsheet",
            placeholder="milk, bread\nmilk, eggs, tea\nbread",
            key="pasted",
        )
        st.form_submit_button("Use this text", on_click=pasted)


def _generate(session: Session) -> None:
    def generate(kind: str, *keys: str) -> None:
        name = "-".join([kind, *(str(st.session_state[key]) for key in keys)])
        session.request(Origin("example", name))

    quest, tight = st.columns([3, 2])
    with quest.form("quest"):
        st.markdown("**Shop-like baskets**, in the style of IBM Quest")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.number_input(
                "Baskets", 1, MAX_QUEST_BASKETS, 2_000_000, 100_000, key="quest-baskets"
            )
            st.number_input("Seed", 0, 10**9, 0, key="quest-seed")
            keys = ("quest", "quest-baskets", "quest-seed")
            st.form_submit_button("Generate baskets", on_click=generate, args=keys)
    with tight.form("tight"):
        st.markdown("**The tight family**, whose VC-dimension is d")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.number_input("Dimension d", 1, MAX_TIGHT_D, 10, key="tight-d")
            st.form_submit_button("Generate family", on_click=generate, args=("tight", "tight-d"))


def _server_files(session: Session) -> None:
    names = listed_names()
    st.selectbox(
        "A file, or a folder of files of one shape. Large ones are streamed.",
        format_func=printable,
        **_picking_origin(session, "file", names),
    )
    if len(names) == MOST_LISTED:
        st.caption(
            f"The first {MOST_LISTED:,} are listed. Open another with `?file=NAME` in the URL."
        )


def _databases(offered: list[Origin], session: Session) -> None:
    """A visitor only picks from lists. No box here takes a URL or SQL."""
    origin = session.settings.origin
    opened = Origin(origin.kind, origin.name)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        database = st.selectbox(
            "Database",
            offered,
            offered.index(opened) if opened in offered else None,
            lambda one: printable(one.name),
        )
        if database is None:
            return
        try:
            tables = tables_of(database)
        except VcsampleError as error:
            show_error(error)
            return

        def chosen(table: str) -> None:
            session.request(replace(database, reading=ReadOptions(table=table)))

        current = origin.reading.table if database == opened else None
        st.selectbox(
            "Table or view. Large ones are sampled inside the database.",
            format_func=printable,
            **picking(f"table:{database.name}", tables, current, chosen),
        )
