"""What goes with some items. It counts for that one question, so no threshold hides the answer."""

from contextlib import nullcontext
from functools import partial
from typing import Any

import streamlit as st

from vcsample_core.data.errors import VcsampleError
from vcsample_core.results.promise import counted
from vcsample_core.runtime.progress import silent
from vcsample_core.workflow.partners import Partners, find_partners
from vcsample_ui.explore.items import item_box, own_labels
from vcsample_ui.explore.state import exploring
from vcsample_ui.figures.partners import MOST_BARS, partner_bars
from vcsample_ui.report.columns import partner_columns
from vcsample_ui.shell.display import chart
from vcsample_ui.shell.findings import TABLE_ROWS, column_table, leave_out_choices, show_findings
from vcsample_ui.shell.open_data import OpenData
from vcsample_ui.shell.page import View
from vcsample_ui.shell.work import BRIEF, HEAVY, heavy_work, show_error
from vcsample_ui.text import plain, shortened

PARAMETER = "goes-with"
TITLE = "What goes with …?"
SENTENCES = 5


def question(view: View, data: OpenData, **style: Any) -> tuple[str, ...]:
    state = exploring(view)
    state.asked = view.link.take_all(PARAMETER, state.asked, partial(own_labels, data))
    item_box(
        TITLE,
        data,
        state.asked,
        state.ask,
        placeholder=f"{TITLE} Choose an item",
        label_visibility="collapsed",
        closing=True,
        **style,
    )
    return state.asked


def answer(view: View, data: OpenData, items: tuple[str, ...]) -> None:
    try:
        partners = _counted(view, data, items)
    except VcsampleError as error:
        show_error(error)
        return
    st.markdown(partners.summary(lambda label: f"**{plain(shortened(label, 80))}**"))
    if not len(partners):
        return
    # Those that the summary counts, or else the likeliest.
    show_findings(partners.findings(min(SENTENCES, int(partners.significant.sum()) or 1)))
    bars, listing = st.columns([2, 3])
    with bars:
        chart(partner_bars(partners), "The partners, beside their share of all baskets")
    with listing:
        column_table(partner_columns(partners, TABLE_ROWS), "The partners")
    shown = f", of which the first {TABLE_ROWS:,} are listed" * (len(partners) > TABLE_ROWS)
    st.caption(
        f"Counted in all {partners.baskets:,} real baskets, whatever θ and γ are: "
        f"{counted(len(partners), 'partner')}{shown}, with the strongest evidence first."
    )
    leave_out_choices(view, partners.labels[:MOST_BARS])


def _counted(view: View, data: OpenData, items: tuple[str, ...]) -> Partners:
    state, key = exploring(view), ("partners", items)
    work = heavy_work("Counting the partners", HEAVY if data.streamed else BRIEF)
    state.asked = ()  # While the work runs, so that work that is cancelled does not start again.
    try:
        with nullcontext(silent) if key in data.cache else work as progress:
            found = data.cache.get(key, lambda: find_partners(data.dataset, items, 1, progress))
    except VcsampleError:
        state.asked = items
        raise
    state.asked = items
    return found
