"""What every page begins with: the links, the data, the URL and the sidebar."""

import threading
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import streamlit as st

from vcsample_core.data.goal import Goal
from vcsample_core.mining.warm import warm_up
from vcsample_core.runtime.compiled import compiling
from vcsample_ui.shell.branding import ICON, LOGO
from vcsample_ui.shell.drawing_turns import TURNS
from vcsample_ui.shell.open_data import OpenData
from vcsample_ui.shell.opening import missing_data_message, open_request
from vcsample_ui.shell.origin import Request
from vcsample_ui.shell.page_link import PageLink, query_for, write_link
from vcsample_ui.shell.session import Session, arrive, current_session
from vcsample_ui.shell.settings import Settings
from vcsample_ui.shell.sidebar import PAGES_WITH_SIDEBAR, draw_sidebar, show_complaints
from vcsample_ui.shell.sizing import Sizing, sizing_for
from vcsample_ui.text import plain

PAGES = {
    "Data": ("app.py", ":material/shopping_basket:"),
    "Dimension": ("pages/dimension.py", ":material/straighten:"),
    "Sample size": ("pages/size.py", ":material/calculate:"),
    "Mine": ("pages/mine.py", ":material/manage_search:"),
    "Explore": ("pages/explore.py", ":material/hub:"),
    "Error study": ("pages/study.py", ":material/monitoring:"),
    "Learn": ("pages/learn.py", ":material/school:"),
}

STYLE = f"<style>{Path(__file__).with_name('style.css').read_text(encoding='utf-8')}</style>"
SCRIPT = f"<script>{Path(__file__).with_name('browser.js').read_text(encoding='utf-8')}</script>"
PURPOSE = "**vcsample** finds what sells together from a sample, with a guarantee on the error."
SIDEBAR_WIDTH = 280
ENGINEERS_FIGURES = {"baskets": 10**9, "longest": 200}


@dataclass(frozen=True, eq=False)
class View:
    """What a page shows. `action` is what the last click asked it to do, if anything."""

    session: Session
    settings: Settings
    data: OpenData | None
    sizing: Sizing
    action: str | None
    link: PageLink

    @property
    def goal(self) -> Goal:
        return self.settings.goal

    def require_data(self) -> OpenData:
        """The open data. Without any, the page ends here with the way to get some."""
        if self.data is None:
            st.info(missing_data_message(self.session), icon=":material/upload_file:")
            link("Data", "Choose the data")
            st.stop()
        return self.data


def open_page(title: str, parameters: Collection[str] = ()) -> View:
    """`parameters` names the page's own parameters in a link. See `View.link`."""
    st.set_page_config(f"{title} · vcsample", ICON, "wide", initial_sidebar_state=SIDEBAR_WIDTH)
    st.logo(LOGO)
    st.html(STYLE)
    st.html(SCRIPT, unsafe_allow_javascript=True)
    session = arrive(title, parameters)
    action, session.action = session.action, None
    typed = title == "Sample size" and session.settings.typed
    with st.container(gap="xsmall"):
        links = st.container(horizontal=True, gap="xxsmall", wrap=False, key="navigation")
        notices = st.container(gap="xsmall")
    with notices:
        _catch_up(session, action, needs_data=not typed)
        _start_warming()
        if compiling():
            _while_compiling()

    settings = session.settings
    unreplicated = settings.changed(replicate=1) if title == "Error study" else settings
    sizing = sizing_for(unreplicated, None if typed else session.data)
    if title in PAGES_WITH_SIDEBAR:
        draw_sidebar(session, sizing)
    write_link(session)
    with links:
        for page in PAGES:
            link(page, page)
    with notices:
        show_complaints(session)
        if title == "Data" and settings.origin.kind == "example":
            _where_to_start(session)
    # Streamlit interrupts a page that is out of date whenever it looks at the session.
    TURNS.take(current_session)
    return View(session, settings, session.data, sizing, action, PageLink(session, notices))


def _catch_up(session: Session, action: str | None, needs_data: bool) -> None:
    """Open the data that was asked for, and say what has happened since the last run."""
    if session.unfinished and session.pending is None:
        st.info(f"{session.unfinished} was stopped.", icon=":material/stop_circle:")
    session.unfinished = None
    if action and session.pending is None and session.data and session.data.streamed:
        session.request(session.settings.origin)  # Opens it again if it has changed on disk.
    if needs_data and session.pending is not None:
        _open(session, session.pending)
        if session.pending is not None:  # A link's data failed, and this is what it falls back to.
            st.rerun()
    while session.link_notes:
        st.warning(plain(session.link_notes.pop(0)), icon=":material/link:")


def _where_to_start(session: Session) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="starts"):
        st.markdown(PURPOSE, width="content")
        with st.container(horizontal=True, vertical_alignment="center", width="content"):
            st.markdown(":gray[Have baskets?] Upload them below.", width="content")
            if st.button(":gray[No file yet?] :primary[Plan a sample →]", type="tertiary"):
                if not session.settings.typed:
                    session.change(**ENGINEERS_FIGURES)
                go_to("Sample size")
            if st.button(":gray[Teaching it?] :primary[Start the lesson →]", type="tertiary"):
                go_to("Learn")


def _open(session: Session, request: Request) -> None:
    first = session.data is None
    open_request(session, request)
    if session.opened is request and (request.replicate is None or (first and session.bare_link)):
        session.untouched = session.settings


def link(page: str, label: str, **own: str) -> None:
    """`own` sets parameters of that page."""
    script, icon = PAGES[page]
    query = query_for(current_session(), page) | {name: [text] for name, text in own.items()}
    st.page_link(script, label=label, icon=icon, query_params=query)


def go_to(page: str) -> None:
    st.switch_page(PAGES[page][0], query_params=query_for(current_session(), page))


@st.fragment(run_every=2)
def _while_compiling() -> None:
    if left := compiling():
        st.caption(
            f":material/hourglass_top: Compiling the miner in the background ({left} to go). "
            "This happens once after an install, and a first answer may wait for it."
        )


@st.cache_resource(show_spinner=False)
def _start_warming() -> None:
    """Once for the server, so that the miner is ready by the time the first page has been read."""
    threading.Thread(target=warm_up, name="vcsample-warm-up", daemon=True).start()
