"""Controls that show one setting and change it. The settings, not the widgets, hold the value."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from vcsample_core.data.errors import SettingError
from vcsample_ui.shell.link_values import as_text
from vcsample_ui.shell.session import current_session
from vcsample_ui.shell.url import PARSERS
from vcsample_ui.shell.wording import in_app_words


def showing(name: str, value: Any, changed: Callable[[Any], None]) -> dict[str, Any]:
    """The `key` and `on_change` of a widget that shows `value` and reports edits to `changed`."""
    # Streamlit forgets a widget when its page is left, so each page has widgets of its own.
    key = f"{current_session().page}:{name}"
    # Writing an unchanged value would snap back a slider that is already being moved again.
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: changed(st.session_state[key])}


def bound(name: str) -> dict[str, Any]:
    """The `key` and `on_change` that tie any widget to the setting called `name`."""
    session = current_session()

    def changed(new: Any) -> None:
        if new is not None:  # A page that is only half drawn can report a choice as empty.
            session.change(**{name: new})

    return showing(name, session.settings.value(name), changed)


def choice(label: str, name: str, titles: Mapping[Any, str], help: str | None = None) -> None:
    st.segmented_control(
        label,
        list(titles),
        format_func=titles.__getitem__,
        required=True,
        help=help,
        width="stretch",
        **bound(name),
    )


def typed(label: str, name: str, optional: str | None = None, **style: Any) -> None:
    """A box for an exact number. `optional` says what leaving it empty means."""
    session = current_session()
    value = session.settings.value(name)

    def changed(text: str) -> None:
        try:
            session.change(**{name: None if optional and not text.strip() else PARSERS[name](text)})
        except SettingError as error:
            session.complaints.append(f"{label}: {in_app_words(error)}")

    text = "" if value is None else f"{value:,}" if isinstance(value, int) else as_text(value)
    st.text_input(label, placeholder=optional, **style, **showing(f"{name}:typed", text, changed))


def slider(label: str, name: str, steps: Sequence[float], help: str) -> None:
    """A slider over uneven `steps`, beside a box for any value between or beyond them."""
    value = current_session().settings.value(name)
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        st.select_slider(
            label, sorted({*steps, value}), format_func=as_text, help=help, **bound(name)
        )
        typed(f"Exact {label}", name, label_visibility="collapsed", width=74)
