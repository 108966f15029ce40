"""Step 5: for any d, baskets whose VC-dimension reaches their d-index."""

from dataclasses import replace

import numpy as np
import streamlit as st

from vcsample_core.data.baskets import Baskets
from vcsample_core.dimension.shattering import Subset, every_subset, pick_out, search_obstacle
from vcsample_core.results.promise import counted
from vcsample_core.sources.generate import tight_blocks
from vcsample_ui.learn import grid
from vcsample_ui.learn.pictures import box, braces, reason, shelf, subset_cards
from vcsample_ui.learn.state import CHOICES, ITEMS, Lesson
from vcsample_ui.shell.page import View
from vcsample_ui.text import plain

SHELF = (*ITEMS, "tofu", "tuna", "yams")  # The largest d takes d + 2 items.


def show(view: View, lesson: Lesson) -> None:
    st.markdown(
        "Could a smaller number always stand in for the d-index? No. Take d baskets that **each "
        "lack a different item**. To leave a basket out, ask for the item that it lacks."
    )
    with st.container(horizontal=True, gap="large"):
        lesson.slider("Dimension d", "tight_d", wanted=[0])
        lesson.slider("Add random baskets of at most d items", "tight_extra")
    d = lesson.tight_d
    baskets, picked = family(d, lesson.tight_extra), range(d)
    subsets = every_subset(baskets, picked)

    left, right = st.columns([2, 3], gap="medium")
    with left:
        st.pills(
            "Baskets to pick out",
            picked,
            format_func=lambda row: str(row + 1),
            selection_mode="multi",
            wrap=True,
            **lesson.bound("wanted"),
        )
        subset = pick_out(baskets, picked, sorted(row for row in lesson.wanted if row < d))
        st.html(_staircase(baskets, d, subset))
        st.markdown(f"**{reason(subset)}**")
        if lesson.tight_extra:
            added = ", ".join(map(braces, baskets.to_lists()[d + 1 :]))
            st.caption(f"Added: {added}.")
    with right:
        grid.show_measures(grid.measure(baskets))
        if obstacle := search_obstacle(len(baskets.merged())):
            st.caption(obstacle)
        found = sum(subset.witness is not None for subset in subsets)
        st.markdown(
            f"**{found} of the {len(subsets)} subsets** of the {counted(d, 'numbered basket')} "
            "have an itemset."
        )
        st.html(subset_cards(picked, subsets))
    st.markdown(_monomials(view, baskets))


def family(d: int, extra: int) -> Baskets:
    """The tight family of groceries, then `extra` short baskets: the same ones as `extra` grows."""
    blocks = list(tight_blocks(d, d + 1 + CHOICES["tight_extra"][-1], np.random.default_rng(d)))
    rows = [row for block in blocks for row in replace(block, labels=SHELF[: d + 2]).to_lists()]
    return Baskets.from_lists(rows[: d + 1 + extra])


def _staircase(baskets: Baskets, d: int, subset: Subset) -> str:
    """The family as a grid, with the witness's columns lit. A hole there leaves a basket out."""
    witness = subset.witness or ()

    def cell(item: str, basket: list[str]) -> str:
        if item in basket:
            return box("tile lit" if item in witness else "tile", item)
        return box("tile missing" if item in witness else "tile hole")

    lines = []
    for row in range(d + 1):
        cells = [cell(item, baskets.basket(row)) for item in sorted(baskets.labels)]
        disc = box("disc in" if row in subset.members else "disc", str(row + 1) if row < d else "")
        lines.append(box("row" if row < d else "row faded", disc, *cells))
    return shelf(lines, len(baskets.labels))


def _monomials(view: View, baskets: Baskets) -> str:
    text = (
        "To a logician {bread, jam} is the test “bread AND jam”, a **monotone monomial**. "
        "Over all possible baskets, such tests have a VC-dimension equal to the number of items, "
        f"here {len(baskets.labels)}. That bound is true too, but cruder."
    )
    data = view.data
    if data is None:
        return text
    items = f"{'at least ' if data.streamed else ''}{data.profile.items:,}"
    return (
        f"{text} For the open data, {plain(data.dataset.name)}, it is **{items}**, "
        f"and the d-index is **{data.dimension.d_index:,}**."
    )
