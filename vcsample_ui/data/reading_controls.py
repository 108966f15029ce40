"""The controls that say how to read the data."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from vcsample_core.data.errors import SettingError
from vcsample_core.data.text import printable
from vcsample_core.reading.options import LAYOUTS, NO_COLUMN, SEPARATORS, ReadOptions, Upload
from vcsample_core.workflow.dataset import Dataset
from vcsample_ui.data.picking import picking
from vcsample_ui.shell.folder import listed_names
from vcsample_ui.shell.origin import Request
from vcsample_ui.shell.session import Session
from vcsample_ui.shell.widgets import showing
from vcsample_ui.text import in_app_words, plain

MOST_CHOICES = 2000
ENCODINGS = ("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "shift_jis", "gb18030", "euc_kr")
BINS = (2, 3, 4, 5, 6, 8, 10, 20)


class ReadingControls:
    """Each shows what was detected or chosen, and a change reads the data again at once."""

    def __init__(
        self, session: Session, request: Request, dataset: Dataset | None, name: str
    ) -> None:
        reading = dataset.reading if dataset else None
        self.session, self.request, self.reading, self.name = session, request, reading, name
        self.sheets = reading.sheets if reading else ()
        self.labels = dataset.source.labels[:MOST_CHOICES] if dataset else ()
        self.shown = reading.options if reading else request.origin.reading
        described = reading or request.question
        self.columns = described.columns[:MOST_CHOICES] if described else ()

    def draw(self) -> None:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            layouts = "\n".join(f"- **{name}**: {about}" for name, about in LAYOUTS.items())
            self._one("Layout", "layout", list(LAYOUTS), help=layouts)
            self._columns()
        with st.container(horizontal=True, vertical_alignment="bottom"):
            self._several("Items to exclude", "exclude", sorted(self.labels))
            if not self.request.origin.reading.table:
                self._format()
            st.checkbox("Keep letter case", **self._showing("keep_case", self.shown.keep_case))
        self._names()
        given = self.request.origin.reading
        if given != (detected := ReadOptions(table=given.table)):
            st.button(
                "Detect again", key=f"{self.name}:detect", on_click=self._read, args=[detected]
            )

    def _columns(self) -> None:
        unknown, layout = self.reading is None, self.shown.layout
        if unknown or self.columns:
            self._several("Basket columns", "basket_columns", self.columns)
        if unknown or layout == "long" or self.shown.item_column:
            self._one("Item column", "item_column", self.columns, typed=True)
        if unknown or layout == "long":
            self._one("Quantity column", "quantity_column", [NO_COLUMN, *self.columns], typed=True)
        if unknown or self.columns:
            about = "A whole number that says how many times the basket occurred."
            self._one("Weight column", "weight_column", self.columns, None, True, about, "none")
        if unknown or layout == "table":
            about = "Cut each numeric column into this many ranges of about equal count."
            self._one("Bins", "bins", BINS, help=about, placeholder="none")

    def _format(self) -> None:
        unknown, separators = (
            self.reading is None,
            {mark: name for name, mark in SEPARATORS.items()},
        )
        self._one("Header", "header", [True, False], {True: "the first row", False: "no header"})
        if unknown or self.shown.separator:
            self._one("Separator", "separator", list(separators), separators)
        if unknown or self.shown.encoding:
            self._one("Encoding", "encoding", ENCODINGS, typed=True)
        if (unknown or self.sheets) and not self.shown.all_sheets:
            self._one("Sheet", "sheet", self.sheets, typed=True)
        if unknown or len(self.sheets) > 1 or self.shown.all_sheets:
            st.checkbox("All sheets", **self._showing("all_sheets", self.shown.all_sheets))

    def look_up(self) -> None:
        """A look-up is uploaded, or is one of the server's files."""
        key, names = f"{self.name}:look-up", self.request.origin.reading.names

        def uploaded() -> None:
            file = st.session_state[key]
            self._change(names=file and Upload(file.name, file.getvalue()))

        title = f"Names: {plain(str(names))}" if names else "Names for item codes"
        with st.popover(title, icon=":material/label:", key=f"{key}:menu"):
            about = "A file whose first column is the code, and whose second is the name."
            st.file_uploader(about, key=key, on_change=uploaded)
            if offered := listed_names():
                chosen = picking(
                    f"{key}:served", offered, names, lambda new: self._change(names=new)
                )
                st.selectbox("Or a server file", format_func=printable, **chosen)

    def _names(self) -> None:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            self.look_up()
            if self.request.origin.reading.names:
                about = (
                    "Another column of the look-up, such as the category, so that items roll up."
                )
                self._one("Name column", "name_column", (), None, True, about, "the second")
                st.button(
                    "Drop the names",
                    key=f"{self.name}:drop-names",
                    on_click=self._change,
                    kwargs={"names": None},
                )

    def _one(
        self,
        label: str,
        field: str,
        choices: Sequence[Any],
        titles: dict[Any, str] | None = None,
        typed: bool = False,
        help: str | None = None,
        placeholder: str = "detect",
    ) -> None:
        value = getattr(self.shown, field)
        st.selectbox(
            label,
            list(dict.fromkeys([*choices, *([] if value is None else [value])])),
            index=None,
            format_func=lambda choice: (titles or {}).get(choice) or printable(str(choice)),
            placeholder=placeholder,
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
        return showing(f"{self.name}:{field}", value, lambda new: self._change(**{field: new}))

    def _change(self, **changes: Any) -> None:
        if changes.get("all_sheets"):
            changes["sheet"] = None
        if "names" in changes and not changes["names"]:
            changes["name_column"] = None
        try:
            self._read(replace(self.request.origin.reading, **changes))
        except SettingError as error:
            self.session.refused = (replace(self.request, question=None), in_app_words(error))

    def _read(self, options: ReadOptions) -> None:
        self.session.request(replace(self.request.origin, reading=options), self.request.content)
