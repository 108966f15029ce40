"""A page's own parameters in the link, beside the settings that all pages share.

view = open_page("Learn", parameters=["step"])
lesson.step = view.link.take("step", lesson.step, parse_step)
keep_in_link({"step": lesson.step})
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vcsample_ui.shell.link_values import Query, Value, as_text
from vcsample_ui.shell.session import Session, current_session
from vcsample_ui.shell.url import to_query
from vcsample_ui.text import plain


@dataclass(frozen=True, eq=False)
class PageLink:
    """The link's value the first time that it is asked for, and `current` ever after.

    A value that `parse` refuses with a `SettingError` is noted at the top of the page.
    """

    session: Session
    notices: DeltaGenerator

    def take(self, name: str, current: Value, parse: Callable[[str], Value]) -> Value:
        return self._noted(self.session.arrived.take(name, current, parse))

    def take_all(self, name: str, current: Value, parse: Callable[[list[str]], Value]) -> Value:
        """For a parameter that may be repeated."""
        return self._noted(self.session.arrived.take_all(name, current, parse))

    def _noted(self, value: Value) -> Value:
        while self.session.arrived.notes:
            self.notices.warning(plain(self.session.arrived.notes.pop(0)), icon=":material/link:")
        return value


def keep_in_link(values: Mapping[str, object]) -> None:
    """All of this page's parameters. None is left out, and a list or tuple is repeated."""
    session = current_session()
    lists = {
        name: value if isinstance(value, list | tuple) else [value]
        for name, value in values.items()
        if value is not None
    }
    own = {
        name: [as_text(entry) for entry in entries] for name, entries in lists.items() if entries
    }
    session.page_queries[session.page] = own
    write_link(session)


def query_for(session: Session, page: str) -> Query:
    return to_query(session.settings) | session.page_queries.get(page, {})


def write_link(session: Session) -> None:
    query = query_for(session, session.page)
    if query != {name: st.query_params.get_all(name) for name in st.query_params}:
        st.query_params.from_dict(query)
