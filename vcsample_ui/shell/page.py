"""What every page begins with: the links, the data, the URL and the sidebar."""

import threading
from collections.abc import Collection
from dataclasses import dataclass

import streamlit as st

from vcsample_core.data.goal import Goal
from vcsample_core.mining.warm import warm_up
from vcsample_ui.shell.drawing_turns import TURNS
from vcsample_ui.shell.open_data import OpenData
from vcsample_ui.shell.opening import missing_data_message, open_request
from vcsample_ui.shell.origin import Request
from vcsample_ui.shell.page_link import PageLink, query_for, write_link
from vcsample_ui.shell.session import Session, arrive, current_session
from vcsample_ui.shell.settings import Settings
from vcsample_ui.shell.sidebar import draw_sidebar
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

# The size stays in view while the sliders under it scroll.
STYLE = """<style>
[data-testid="stSidebarContent"], [data-testid="stSidebarUserContent"],
[data-testid="stSidebarUserContent"] div:has(.st-key-required-size) { background: inherit; }
div:has(> .st-key-required-size) { position: sticky; top: 0; z-index: 5; }
</style>"""

# Streamlit adds to the history whenever the URL changes, so Back would never leave a page.
ONE_HISTORY_ENTRY = """<script>
history.pushState = function (state, title, url) {
  const samePage = new URL(url, location.href).pathname === location.pathname;
  History.prototype[samePage ? "replaceState" : "pushState"].call(history, state, title, url);
};
</script>"""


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
    st.set_page_config(f"{title} · vcsample", PAGES[title][1], "wide", initial_sidebar_state=340)
    st.html(STYLE)
    session = arrive(title, parameters)
    action, session.action = session.action, None
    links, notices = st.container(horizontal=True, gap="xsmall"), st.container()
    with notices:
        if session.unfinished and session.pending is None:
            st.info(f"{session.unfinished} was stopped.", icon=":material/stop_circle:")
        session.unfinished = None
        if action and session.pending is None and session.data and session.data.streamed:
            session.request(session.settings.origin)  # Opens it again if it has changed on disk.
        if session.pending is not None:
            _open(session, session.pending)
        if session.pending is not None:  # A link's data failed, and this is what it falls back to.
            st.rerun()
        for note in session.link_notes:
            st.warning(plain(note), icon=":material/link:")
        session.link_notes.clear()
    _start_warming()

    settings = session.settings
    sizing = sizing_for(settings, session.data, allow_typed=title == "Sample size")
    draw_sidebar(session, sizing)
    write_link(session)
    with st.sidebar:
        st.html(ONE_HISTORY_ENTRY, unsafe_allow_javascript=True)
    with links:
        for page, (script, icon) in PAGES.items():
            st.page_link(script, label=page, icon=icon, query_params=query_for(session, page))
    # Streamlit interrupts a page that is out of date whenever it looks at the session.
    TURNS.take(current_session)
    return View(session, settings, session.data, sizing, action, PageLink(session, notices))


def _open(session: Session, request: Request) -> None:
    first = session.data is None
    open_request(session, request)
    if session.opened is request and (request.replicate is None or (first and session.bare_link)):
        session.untouched = session.settings


def link(page: str, label: str) -> None:
    script, icon = PAGES[page]
    query = query_for(current_session(), page)
    st.page_link(script, label=label, icon=icon, query_params=query)


def go_to(page: str) -> None:
    st.switch_page(PAGES[page][0], query_params=query_for(current_session(), page))


@st.cache_resource(show_spinner=False)
def _start_warming() -> None:
    """Once for the server, so that the miner is ready by the time the first page has been read."""
    threading.Thread(target=warm_up, name="vcsample-warm-up", daemon=True).start()
