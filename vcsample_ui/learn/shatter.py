"""Step 2: for each subset of the picked baskets, the itemset that picks it out."""

import streamlit as st

from vcsample_core.data.baskets import Baskets
from vcsample_core.dimension.shattering import (
    every_subset,
    largest_shattered,
    search_obstacle,
    vc_dimension,
)
from vcsample_ui.learn import grid
from vcsample_ui.learn.pictures import numbered, subset_cards
from vcsample_ui.learn.state import Grid, Lesson
from vcsample_ui.shell.open_data import OpenData
from vcsample_ui.shell.page import View
from vcsample_ui.text import plain


def show(view: View, lesson: Lesson) -> None:
    st.markdown(
        "An itemset **picks out** the baskets that contain it. Look only at the ticked baskets: "
        "they are **shattered** when each subset of them is picked out by some itemset. "
        "Tick baskets, click items, and point at a card."
    )
    left, right = st.columns([2, 3], gap="medium")
    baskets = lesson.grid.baskets()
    with left:
        grid.choose_preset(lesson)
        grid.edit(lesson.grid, "grid", picking=True)
    with right:
        if baskets is None:
            st.info(grid.NO_ITEM)
            return
        _subsets(baskets, sorted(lesson.grid.picked))
    measures = grid.measure(baskets)
    with left:
        grid.show_measures(measures)
    with right:
        st.markdown(
            "The most baskets that can be shattered is the **VC-dimension**. The larger it is, the "
            "larger the sample must be. The **d-index** and **d-bound** are quick upper limits."
        )
        if measures.vc:
            st.button("Pick a largest shattered set", on_click=_pick_largest, args=[lesson.grid])
    if view.data is not None:
        st.caption(_about_open_data(view.data))


def _subsets(baskets: Baskets, picked: list[int]) -> None:
    if not picked:
        st.info("Tick a basket or two, to see whether they are shattered.")
        return
    subsets = every_subset(baskets, picked)
    blocked = sum(subset.witness is None for subset in subsets)
    if blocked:
        st.warning(
            f"**Not shattered.** No itemset picks out {blocked} of the {len(subsets)} subsets.",
            icon=":material/block:",
        )
    else:
        st.success(
            f"**Shattered.** All {len(subsets)} subsets of {numbered(picked)} have an itemset.",
            icon=":material/check_circle:",
        )
    st.html(subset_cards(picked, subsets))


def _pick_largest(edited: Grid) -> None:
    if baskets := edited.baskets():
        edited.picked = set(largest_shattered(baskets))


def _about_open_data(data: OpenData) -> str:
    opening = f"The open data, {plain(data.dataset.name)}, has d-index {data.dimension.d_index:,}"
    source, distinct = data.whole, data.profile.distinct_baskets
    if distinct is None or source is None:
        return f"{opening}. It is streamed, so its exact VC-dimension is not searched for."
    if obstacle := search_obstacle(distinct):
        return f"{opening}. {obstacle}"
    exact = data.cache.get("VC-dimension", lambda: vc_dimension(source))
    return f"{opening}. A search finds that its VC-dimension is {exact}."
