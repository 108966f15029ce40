"""The chosen pattern, and the baskets behind it."""

from typing import NamedTuple

import streamlit as st

from vcsample_core.data.arrays import Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.mining.patterns import Patterns, Rules, family_of
from vcsample_core.results.findings import finding_of
from vcsample_core.results.promise import counted
from vcsample_core.results.supporting import baskets_behind
from vcsample_core.results.tables import Columns
from vcsample_ui.explore.state import Shown
from vcsample_ui.figures.errors import pattern_name
from vcsample_ui.shell.display import spelled, table
from vcsample_ui.shell.findings import items_on_show, leave_out_choices, show_findings
from vcsample_ui.shell.page import View
from vcsample_ui.text import plain, shortened

LISTED = 100


class Listing(NamedTuple):
    baskets: int
    listed: int
    columns: Columns


def chosen_pattern(view: View, shown: Shown) -> None:
    result, data, index = shown.run.result, shown.run.data, shown.chosen
    patterns = result.patterns
    baskets = data.whole or data.stand_in
    supporting, exceptions = shown.state.cache.get(
        ("baskets", index), lambda: _listings(baskets, patterns, index)
    )
    listings = {f"{counted(supporting.baskets, 'basket')} with it": supporting}
    if isinstance(patterns, Rules):
        listings[counted(exceptions.baskets, "exception")] = exceptions
    origin = ""
    if data.streamed:
        origin = f"The data is streamed, so these come from a sample of {baskets.n:,} baskets."

    with st.container(border=True, gap="xsmall"):
        st.subheader(plain(shortened(pattern_name(patterns, index), 300)), anchor=False)
        finding = finding_of(result, index)
        show_findings([finding])
        for place, (title, listing) in zip(st.tabs(list(listings)), listings.items(), strict=True):
            with place:
                _basket_table(listing, title, origin)
    leave_out_choices(view, items_on_show([finding, *shown.findings], shown.result))


def _basket_table(listing: Listing, title: str, origin: str) -> None:
    remark = "" if listing.baskets else "There is none."
    if listing.baskets:
        narrow = st.column_config.NumberColumn(width=60, pinned=True)
        # As wide as its longest cell, so that the table scrolls instead of cutting baskets off.
        wide = st.column_config.Column(width=20 + 9 * max(map(len, listing.columns["Items"])))
        table(
            listing.columns,
            title,
            column_config={"Times": narrow, "Length": narrow, "Items": wide},
            height=min(240, 33 * (len(listing.columns["Items"]) + 1) + 3),
            row_height=33,
        )
    if listing.listed < listing.baskets:
        remark = f"The first {listing.listed:,} of {listing.baskets:,} shown."
    if remark or origin:
        st.caption(f"{remark} {origin}")


def _listings(baskets: Baskets, patterns: Patterns, index: int) -> list[Listing]:
    side = patterns.whole[index] if isinstance(patterns, Rules) else index
    own = set(family_of(patterns).row(side).tolist())
    return [_listing(baskets, rows, own) for rows in baskets_behind(baskets, patterns, index)]


def _listing(baskets: Baskets, rows: Integers, own: set[int]) -> Listing:
    """Each basket's items, with the pattern's own first."""
    first = baskets.take(rows[:LISTED])
    cells = []
    for row in range(len(first)):
        named = sorted((code not in own, first.labels[code]) for code in first.row(row).tolist())
        cells.append(spelled([label for _, label in named]))
    columns: Columns = {"Length": first.lengths, "Items": cells}
    if first.n > len(first):
        columns = {"Times": first.weights} | columns
    return Listing(int(baskets.weights[rows].sum()), first.n, columns)
