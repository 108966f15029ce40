"""What every page begins with: the links, the data, the URL and the sidebar."""

import threading
from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from vcsample_core.data.errors import VcsampleError
from vcsample_core.data.goal import Goal
from vcsample_core.mining.warm import warm_up
from vcsample_core.reading.options import ReadOptions
from vcsample_ui.shell.drawing_turns import TURNS
from vcsample_ui.shell.folder import without_folder
from vcsample_ui.shell.open_data import OpenData, open_origin
from vcsample_ui.shell.session import Request, Session, current_session
from vcsample_ui.shell.settings import Origin, Settings
from vcsample_ui.shell.sidebar import draw_sidebar
from vcsample_ui.shell.sizing import Sizing, sizing_for
from vcsample_ui.shell.url import to_query
from vcsample_ui.shell.work import BRIEF, HEAVY, heavy_work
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
SMALL_UPLOAD = 5_000_000  # Bytes.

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


def open_page(title: str) -> View:
    st.set_page_config(f"{title} · vcsample", PAGES[title][1], "wide", initial_sidebar_state=340)
    st.html(STYLE)
    session = current_session()
    session.page = title
    action, session.action = session.action, None
    links, notices = st.container(horizontal=True, gap="xsmall"), st.container()
    with notices:
        if session.unfinished and session.pending is None:
            st.info(f"{session.unfinished} was stopped.", icon=":material/stop_circle:")
        session.unfinished = None
        if action and session.pending is None and session.data and session.data.streamed:
            session.request(session.settings.origin)  # Opens it again if it has changed on disk.
        if session.pending is not None:
            _open_data(session, session.pending)
        if session.pending is not None:  # A link's data failed, and this is what it falls back to.
            st.rerun()
        for note in session.link_notes:
            st.warning(plain(note), icon=":material/link:")
        session.link_notes.clear()
    _start_warming()

    settings = session.settings
    sizing = sizing_for(settings, session.data, allow_typed=title == "Sample size")
    draw_sidebar(session, sizing)
    query = to_query(settings)
    if query != {name: st.query_params.get_all(name) for name in st.query_params}:
        st.query_params.from_dict(query)
    with st.sidebar:
        st.html(ONE_HISTORY_ENTRY, unsafe_allow_javascript=True)
    with links:
        for page, (script, icon) in PAGES.items():
            st.page_link(script, label=page, icon=icon, query_params=query)
    # Streamlit interrupts a page that is out of date whenever it looks at the session.
    TURNS.take(current_session)
    return View(session, settings, session.data, sizing, action)


def link(page: str, label: str) -> None:
    script, icon = PAGES[page]
    query = to_query(current_session().settings)
    st.page_link(script, label=label, icon=icon, query_params=query)


def go_to(page: str) -> None:
    st.switch_page(PAGES[page][0], query_params=to_query(current_session().settings))


def missing_data_message(session: Session) -> str:
    origin = session.settings.origin
    if origin.kind == "upload":
        return (
            f"This link was made from an upload, **{plain(origin.name)}**, and a link does not "
            "carry the file. Upload it to see the same view."
        )
    return plain(session.refused[1]) if session.refused else "No data is open."


def _open_data(session: Session, request: Request) -> None:
    """The open data and the settings change only if the reading succeeds."""
    origin = request.origin
    try:
        small = request.content is not None and len(request.content) < SMALL_UPLOAD
        work = partial(heavy_work, "Opening the data", BRIEF if small else HEAVY)
        data = open_origin(origin, request.content, work)
    except VcsampleError as error:
        session.pending, session.refused = None, (request, without_folder(str(error)))
        if session.data is None and origin.kind == "example" and origin != Origin():
            session.link_notes.append(f"{error} The usual example is shown instead.")
            session.pending = Request(Origin())
        elif session.data is None and origin.kind == "file" and origin.reading != ReadOptions():
            reason = without_folder(str(error))
            session.link_notes.append(f"The reading options were not used. {reason}")
            session.pending = replace(request, origin=replace(origin, reading=ReadOptions()))
        return
    session.pending, session.refused, session.opened, session.data = None, None, request, data
    if request.replicate is None:
        session.change(sample_size=None)
    session.change(origin=origin, replicate=1)
    session.change(replicate=request.replicate or origin.default_replication)


@st.cache_resource(show_spinner=False)
def _start_warming() -> None:
    """Once for the server, so that the miner is ready by the time the first page has been read."""
    threading.Thread(target=warm_up, name="vcsample-warm-up", daemon=True).start()
