"""Controls that show one setting and change it. The settings, not the widgets, hold the value."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from vcsample_core.data.errors import SettingError
from vcsample_core.sizing.plan import sampling_obstacle
from vcsample_ui.shell.link_values import as_text
from vcsample_ui.shell.session import current_session
from vcsample_ui.shell.url import PARSERS
from vcsample_ui.text import in_app_words


@dataclass
class _Shown:
    """What one edition of a widget was last known to hold."""

    value: Any
    edition: int = 0


def showing(
    name: str, value: Any, changed: Callable[[Any], None], argument: str | None = None
) -> dict[str, Any]:
    """The `key` and `on_change` of a widget that shows `value` and reports edits to `changed`.

    A value that changed by other means gets a new widget. With every click the browser sends what
    all its widgets hold, so a quick click would report an overwritten one's old value as an edit.

    A widget that starts hidden, as in a popover, must name the `argument` that takes its value:
    the browser is sent a value from the session's state once, and misses it while it is hidden.
    """
    # Streamlit forgets a widget when its page is left, so each page has widgets of its own.
    place = f"{current_session().page}:{name}"
    newest = st.session_state.setdefault("shown", {})
    shown = newest.setdefault(place, _Shown(value))
    if not _same(shown.value, value):
        shown = newest[place] = _Shown(value, shown.edition + 1)
    key = f"{place}:{shown.edition}"
    if argument is None:
        st.session_state.setdefault(key, value)

    def edited() -> None:
        # Looking one key up would let a newer click interrupt this edit, and so lose it.
        new = st.session_state.to_dict().get(key, shown.value)
        if not _same(new, shown.value):
            shown.value = new
            changed(new)

    return {"key": key, "on_change": edited} | ({argument: value} if argument else {})


def _same(one: Any, other: Any) -> bool:
    """A widget lists several choices in the order of the clicks."""
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        return set(one) == set(other)
    return bool(one == other)


def bound(name: str, argument: str | None = None) -> dict[str, Any]:
    """The `key` and `on_change` that tie any widget to the setting called `name`."""
    session = current_session()

    def changed(new: Any) -> None:
        if new is not None:  # A page that is only half drawn can report a choice as empty.
            session.change(**{name: new})

    return showing(name, session.settings.value(name), changed, argument)


def choice(
    label: str, name: str, titles: Mapping[Any, str], help: str | None = None, **style: Any
) -> None:
    st.segmented_control(
        label,
        list(titles),
        format_func=titles.__getitem__,
        required=True,
        help=help,
        width="stretch",
        **style,
        **bound(name, "default"),
    )


def typed(
    label: str, name: str, optional: str | None = None, clears: str | None = None, **style: Any
) -> None:
    """A box for an exact number. `optional` says what leaving it empty means.

    An edit empties the setting that `clears` names.
    """
    session = current_session()
    value = session.settings.value(name)

    def changed(text: str) -> None:
        try:
            new = None if optional and not text.strip() else PARSERS[name](text)
            session.change(**{name: new}, **{clears: None} if clears else {})
        except SettingError as error:
            session.complaints.append(f"{label}: {in_app_words(error)}")

    text = "" if value is None else f"{value:,}" if isinstance(value, int) else as_text(value)
    st.text_input(
        label, placeholder=optional, **style, **showing(f"{name}:typed", text, changed, "value")
    )


def slider(label: str, name: str, steps: Sequence[float], help: str) -> None:
    """A slider over uneven `steps`, beside a box for any value between or beyond them."""
    value = current_session().settings.value(name)
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        st.select_slider(
            label, sorted({*steps, value}), format_func=as_text, help=help, **bound(name, "value")
        )
        typed(f"Exact {label}", name, label_visibility="collapsed", width=64)


def warn_if_too_loose() -> bool:
    """Where ε is too loose to mine any sample, say so and offer one that is not."""
    session = current_session()
    goal = session.settings.goal
    if obstacle := sampling_obstacle(goal):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(obstacle)
            changes = {"epsilon": goal.theta / 2}
            st.button(f"Use ε = {as_text(goal.theta / 2)}", on_click=session.change, kwargs=changes)
    return obstacle is not None
