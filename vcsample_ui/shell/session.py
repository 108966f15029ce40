"""One visitor's state. It is the only thing that outlives a run of a page."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from vcsample_core.data.errors import SettingError
from vcsample_core.data.goal import DEFAULT_EPSILON, ErrorKind, replicated_size
from vcsample_core.results.comparison import Comparison
from vcsample_core.results.result import Result
from vcsample_ui.shell.link_values import LinkReader, Query
from vcsample_ui.shell.open_data import OpenData
from vcsample_ui.shell.origin import Origin, Request
from vcsample_ui.shell.settings import Settings
from vcsample_ui.shell.url import from_query
from vcsample_ui.text import in_app_words


@dataclass(frozen=True, eq=False)
class Run:
    """A result, with the settings and data it came from."""

    settings: Settings
    data: OpenData
    result: Result
    comparison: Comparison | None = None
    exact_seconds: float | None = None


@dataclass(eq=False)
class Session:
    settings: Settings
    link_notes: list[str]
    page: str = ""
    arrived: LinkReader = field(default_factory=lambda: LinkReader({}))  # For its page to take.
    page_queries: dict[str, Query] = field(default_factory=dict)  # Each page's own parameters.
    data: OpenData | None = None
    opened: Request | None = None
    pending: Request | None = None
    refused: tuple[Request, str] | None = None
    untouched: Settings | None = None  # As the data was opened with them, if nobody chose them.
    bare_link: bool = False
    run: Run | None = None
    action: str | None = None  # What a click asked the next run of the page to do.
    unfinished: str | None = None  # The work that was under way when the page was interrupted.
    complaints: list[str] = field(default_factory=list)
    epsilons: dict[ErrorKind, float] = field(default_factory=DEFAULT_EPSILON.copy)

    def change(self, **changes: Any) -> None:
        """Apply the changes, or none of them and say why."""
        goal = self.settings.goal
        self.epsilons[goal.error] = goal.epsilon
        if "error" in changes:
            changes.setdefault("epsilon", self.epsilons[changes["error"]])
        try:
            settings = self.settings.changed(**changes)
            if self.data is not None:
                replicated_size(self.data.source.n, settings.replicate)
        except SettingError as error:
            self.complaints.append(in_app_words(error))
        else:
            self.settings = settings

    def ask(self, action: str, **changes: Any) -> None:
        """A button's callback: change the settings, and have the page act on them."""
        self.change(**changes)
        self.action = action

    def request(self, origin: Origin, content: bytes | None = None, **more: Any) -> None:
        """Open other data on the next run. `more` is any other field of `Request`."""
        current = self.settings.origin
        if (origin.kind, origin.name) != (current.kind, current.name):
            self.pending = Request(origin, content, **more)
        elif self.data is None and origin.kind == "upload":  # The file that a link asked for.
            self.pending = Request(current, content, self.settings.replicate, **more)
        else:
            same = self.opened is not None and content is self.opened.content
            replicate = self.settings.replicate if same else None
            self.pending = Request(origin, content, replicate, **more)

    @property
    def run_is_stale(self) -> bool:
        run = self.run
        return run is not None and (
            run.data is not self.data or run.settings.run_key != self.settings.run_key
        )


def current_session() -> Session:
    session: Session = st.session_state["session"]
    return session


def arrive(page: str, parameters: Collection[str]) -> Session:
    """The settings are read from the URL once. From then on the URL follows them.

    A page's own `parameters` are read whenever a link to it brings new ones.
    """
    query = {name: st.query_params.get_all(name) for name in st.query_params}
    own = {name: query.pop(name) for name in parameters if name in query}
    if "session" not in st.session_state:
        settings, notes = from_query(query)
        arriving = Session(settings, notes, bare_link=not query)
        if settings.origin.kind != "upload":
            arriving.pending = Request(settings.origin, replicate=settings.replicate)
        st.session_state["session"] = arriving
    session = current_session()
    if session.page != page and own and own != session.page_queries.get(page):
        session.page_queries[page] = own
        session.arrived.unread |= own
    session.page = page
    return session
