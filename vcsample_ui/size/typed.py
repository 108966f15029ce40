"""A dataset described by what people know of it: how many baskets, and how long the longest is."""

import streamlit as st

from vcsample_core.sizing.earlier_bounds import PAPER_DATASETS
from vcsample_core.sizing.plan import doubt_about_d
from vcsample_ui.shell import widgets
from vcsample_ui.shell.page import ENGINEERS_FIGURES, View
from vcsample_ui.shell.sizing import ASSUMED_LONGEST

SOURCES = {False: "The open data", True: "Typed figures, with no file"}
NOTHING_TYPED = dict.fromkeys(["d", "baskets", "longest", "items"])


def source_choice(view: View) -> None:
    session = view.session
    if view.data is None and session.pending is None:
        return

    def switch(typed: bool) -> None:
        session.change(**NOTHING_TYPED | (ENGINEERS_FIGURES if typed else {}))

    st.segmented_control(
        "Size it for",
        list(SOURCES),
        format_func=SOURCES.__getitem__,
        required=True,
        label_visibility="collapsed",
        **widgets.showing("typed", view.sizing.data is None, switch),
    )


def typed_figures(view: View) -> None:
    settings = view.settings
    names, rows = list(PAPER_DATASETS), list(PAPER_DATASETS.values())
    typed = (settings.longest, settings.d)
    published = next((index for index, row in enumerate(rows) if row == typed), None)

    def take_row(index: int | None) -> None:
        if index is not None:
            view.session.change(d=rows[index].d, longest=rows[index].max_length, items=None)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        widgets.typed("Baskets in the data", "baskets", "unknown", width=170)
        widgets.typed(
            "Items in the longest basket",
            "longest",
            "unknown" if settings.d else f"{ASSUMED_LONGEST}, assumed",
            clears=None if published is None else "d",  # That d was for another length.
            width=170,
        )
        widgets.typed("d-index, if known", "d", "unknown", width=120)
        with st.popover("More"):
            widgets.typed("Different items, for Toivonen's bound", "items", "unknown")
            st.selectbox(
                "A dataset of the paper",
                range(len(names)),
                format_func=names.__getitem__,
                help="As Riondato and Upfal print them. Their table gives no basket counts.",
                **widgets.showing("paper", published, take_row, "index"),
            )
    _which_d(view)


def _which_d(view: View) -> None:
    d, longest = view.settings.d, view.settings.longest
    if d is None:
        basis = "the longest basket" if longest else "an assumed longest basket"
        st.caption(
            f"Sized from **{basis}**: d is at most {view.sizing.d:,}, so this size is safe"
            f"{'' if longest else ' if none is longer'}. A known d-index can only lower it."
        )
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        if doubt := doubt_about_d(d, longest):
            st.warning(doubt, icon=":material/help:")
        else:
            st.caption(f"Sized from **the d-index given**, {d:,}.", width="content")
        if longest and longest != d:
            label = f"Size from the longest basket, {longest:,}"
            st.button(label, on_click=view.session.change, kwargs={"d": None})
