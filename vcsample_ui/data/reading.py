"""How the data was read: the raw rows beside their baskets, the notes, and the choices."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from vcsample_core.data.errors import SettingError
from vcsample_core.data.text import printable
from vcsample_core.reading.options import LAYOUTS, NO_COLUMN, SEPARATORS, ReadOptions
from vcsample_core.reading.read import Reading
from vcsample_core.workflow.dataset import Dataset
from vcsample_ui.shell.display import spelled, table
from vcsample_ui.shell.folder import is_offered
from vcsample_ui.shell.open_data import OpenData
from vcsample_ui.shell.origin import Request
from vcsample_ui.shell.session import Session
from vcsample_ui.shell.widgets import showing
from vcsample_ui.text import plain, shortened

MOST_CHOICES = 2000
ENCODINGS = ("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "shift_jis", "gb18030", "euc_kr")


def refusal(session: Session) -> None:
    """Data that could not be read, with the choices that may mend that."""
    if session.refused is None:
        return
    request, message = session.refused
    kept = " The data below is still open." if session.data else ""
    st.error(
        f"**{plain(request.origin.name or 'The file')}** was not opened. {plain(message)}{kept}"
    )
    opened = session.opened
    same_data = opened is not None and opened.origin.name == request.origin.name
    if request.content or (
        request.origin.kind == "file" and not same_data and is_offered(request.origin.name)
    ):
        with st.expander("Say how to read it"):
            _Controls(session, request, None, "refused").draw()


def reading_section(session: Session, data: OpenData) -> None:
    request, reading = session.opened, data.dataset.reading
    assert request is not None
    if reading is None:
        st.caption(plain(" ".join(data.dataset.notes)))
        _first_baskets(data)
        return
    st.markdown("\n".join(f"- {plain(note)}" for note in data.dataset.notes))
    st.caption("Each option that these notes name is a control under **How it is read**.")
    raw, parsed = st.columns(2)
    with raw:
        rows = [printable(shortened(row.replace("\t", " ⇥ "), 400)) for row in reading.raw_rows]
        table({"Rows as found": rows}, "The first rows of the file", height=_height(rows))
    with parsed:
        _first_baskets(data)
    with st.expander("How it is read", expanded=True):
        _Controls(session, request, data.dataset, "open").draw()


def _first_baskets(data: OpenData) -> None:
    baskets = data.head
    texts = [shortened(spelled(basket), 2000) for basket in baskets.to_lists()]
    table({"The first baskets": texts}, "The first baskets", height=_height(texts))


def _height(rows: list[str]) -> int:
    return min(250, 36 * (len(rows) + 1))


class _Controls:
    """Each shows what was detected or chosen, and a change reads the data again at once."""

    def __init__(
        self, session: Session, request: Request, dataset: Dataset | None, name: str
    ) -> None:
        reading = dataset.reading if dataset else None
        self.session, self.request, self.reading, self.name = session, request, reading, name
        self.sheets = reading.sheets if isinstance(reading, Reading) else ()
        self.labels = dataset.source.labels[:MOST_CHOICES] if dataset else ()
        self.shown = reading.options if reading else request.origin.reading
        self.columns = reading.columns[:MOST_CHOICES] if reading else ()

    def draw(self) -> None:
        separators = {mark: name for name, mark in SEPARATORS.items()}
        with st.container(horizontal=True):
            layouts = "\n".join(f"- **{name}**: {about}" for name, about in LAYOUTS.items())
            self._one("Layout", "layout", list(LAYOUTS), help=layouts)
            if self.reading is None or self.sheets:
                self._one("Sheet", "sheet", self.sheets, typed=True)
            if self.reading is None or self.shown.separator:
                self._one("Separator", "separator", list(separators), separators)
            if self.reading is None or self.shown.encoding:
                self._one("Encoding", "encoding", ENCODINGS, typed=True)
            self._one(
                "Header", "header", [True, False], {True: "the first row", False: "no header"}
            )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            if self.reading is None or self.columns:
                self._several("Basket columns", "basket_columns", self.columns)
            if self.reading is None or self.shown.layout == "long" or self.shown.item_column:
                self._one("Item column", "item_column", self.columns, typed=True)
            if self.reading is None or self.shown.layout == "long":
                quantities = [NO_COLUMN, *self.columns]
                self._one("Quantity column", "quantity_column", quantities, typed=True)
            self._several("Items to exclude", "exclude", sorted(self.labels))
            st.checkbox("Keep letter case", **self._showing("keep_case", self.shown.keep_case))
        if self.request.origin.reading != ReadOptions():
            st.button(
                "Detect again", key=f"{self.name}:detect", on_click=self._read, args=[ReadOptions()]
            )

    def _one(
        self,
        label: str,
        field: str,
        choices: Sequence[Any],
        titles: dict[Any, str] | None = None,
        typed: bool = False,
        help: str | None = None,
    ) -> None:
        value = getattr(self.shown, field)
        st.selectbox(
            label,
            list(dict.fromkeys([*choices, *([] if value is None else [value])])),
            index=None,
            format_func=lambda choice: (titles or {}).get(choice) or printable(str(choice)),
            placeholder="detect",
            accept_new_options=typed,
            help=help,
            width=170,
            **self._showing(field, value),
        )

    def _several(self, label: str, field: str, choices: Sequence[str]) -> None:
        values = list(getattr(self.shown, field))
        st.multiselect(
            label,
            list(dict.fromkeys([*values, *choices])),
            format_func=printable,
            placeholder="Choose or type",
            accept_new_options=True,
            width=280,
            **self._showing(field, values),
        )

    def _showing(self, field: str, value: Any) -> dict[str, Any]:
        def changed(new: Any) -> None:
            try:
                self._read(replace(self.request.origin.reading, **{field: new}))
            except SettingError as error:
                self.session.refused = (self.request, str(error))

        return showing(f"{self.name}:{field}", value, changed)

    def _read(self, options: ReadOptions) -> None:
        self.session.request(replace(self.request.origin, reading=options), self.request.content)
