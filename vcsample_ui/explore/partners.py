"""What goes with some items. It counts for that one question, so no threshold hides the answer."""

from contextlib import nullcontext
from typing import Any

import numpy as np
import streamlit as st

from vcsample_core.data.errors import VcsampleError
from vcsample_core.data.text import printable
from vcsample_core.results.findings import Finding, joined, verdict
from vcsample_core.results.measures import MEASURES
from vcsample_core.results.promise import counted
from vcsample_core.runtime.progress import silent
from vcsample_core.workflow.partners import Partners, find_partners
from vcsample_ui.explore.items import item_box
from vcsample_ui.explore.state import exploring
from vcsample_ui.figures.partners import MOST_BARS, partner_bars
from vcsample_ui.report.columns import COUNT, EVIDENCE, Column, share_column
from vcsample_ui.shell.display import chart
from vcsample_ui.shell.findings import TABLE_ROWS, column_table, leave_out_choices, show_findings
from vcsample_ui.shell.open_data import OpenData
from vcsample_ui.shell.page import View
from vcsample_ui.shell.work import BRIEF, HEAVY, heavy_work, show_error
from vcsample_ui.text import plain, shortened

PARAMETER = "goes-with"
TITLE = "What goes with …?"
SENTENCES = 3


def question(view: View, data: OpenData, **style: Any) -> tuple[str, ...]:
    state = exploring(view)
    state.asked = view.link.take_all(PARAMETER, state.asked, tuple)
    item_box(
        TITLE,
        data,
        state.asked,
        state.ask,
        placeholder=f"{TITLE} Choose an item",
        label_visibility="collapsed",
        **style,
    )
    return state.asked


def answer(view: View, data: OpenData, items: tuple[str, ...]) -> None:
    try:
        partners = _counted(view, data, items)
    except VcsampleError as error:
        show_error(error)
        return
    names = joined(partners.items, lambda label: f"**{plain(shortened(label, 80))}**")
    if not len(partners):
        alone = f"Nothing else is in the {counted(partners.count, 'basket')} with {names}."
        st.markdown(alone if partners.count else f"No basket holds {names} together.")
        return
    st.markdown(_summary(partners, names))
    show_findings([_finding(partners, row) for row in range(min(SENTENCES, len(partners)))])
    bars, listing = st.columns([2, 3])
    with bars:
        chart(partner_bars(partners), "The partners, beside their share of all baskets")
    with listing:
        column_table(_columns(partners), "The partners")
    shown = f", of which the first {TABLE_ROWS:,} are listed" * (len(partners) > TABLE_ROWS)
    st.caption(
        f"Counted in all {partners.baskets:,} real baskets, whatever θ and γ are: "
        f"{counted(len(partners), 'partner')}{shown}, with the strongest evidence first."
    )
    leave_out_choices(view, partners.labels[:MOST_BARS], "partners")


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


def _summary(partners: Partners, names: str) -> str:
    significant = int(partners.significant.sum())
    if not significant:
        return f"No item goes with {names} more often than chance could explain. The nearest:"
    goes = "1 item goes" if significant == 1 else f"{significant:,} items go"
    return f"{goes} with {names} more often than chance could explain."


def _finding(partners: Partners, row: int) -> Finding:
    counts = int(partners.counts[row]), partners.count, int(partners.own_counts[row])
    significant = bool(partners.significant[row])
    return Finding(partners.items, (partners.labels[row],), *counts, partners.baskets, significant)


def _columns(partners: Partners) -> dict[str, Column]:
    rows = np.arange(min(len(partners), TABLE_ROWS))
    lifts, confidences = partners.lifts[rows], partners.confidences[rows]
    verdicts = list(map(verdict, partners.significant[rows].tolist(), lifts.tolist()))
    share = "Of the baskets with your items, the share that hold this one too."
    return {
        "item": Column("Item", [printable(partners.labels[row]) for row in rows]),
        "count": Column("Baskets", partners.counts[rows], COUNT, "With this item and yours."),
        "confidence": share_column("Confidence", confidences, 0.001, share),
        "lift": Column("Lift", lifts, "%.2f", MEASURES["lift"].meaning),
        "significant": Column("Evidence", verdicts, None, EVIDENCE),
    }
