"""The basket-by-item grid that visitors edit, and the three numbers that measure it."""

from functools import partial
from typing import NamedTuple

import streamlit as st

from vcsample_core.data.baskets import Baskets
from vcsample_core.dimension.index import dimension_of
from vcsample_core.dimension.shattering import MAX_SEARCHED, search_obstacle, vc_dimension
from vcsample_ui.learn.state import ITEMS, MAX_ROWS, PRESETS, Grid, Lesson, preset
from vcsample_ui.shell.display import metrics
from vcsample_ui.shell.widgets import showing

NO_ITEM = "The baskets are all empty. Click an item to put it in a basket."


class Measures(NamedTuple):
    """`vc` is None past the limit of the search."""

    vc: int | None
    d_index: int
    d_bound: int


def measure(baskets: Baskets) -> Measures:
    dimension = dimension_of(baskets)
    vc = None if search_obstacle(len(baskets.merged())) else vc_dimension(baskets)
    return Measures(vc, dimension.d_index, dimension.d_bound)


def show_measures(measures: Measures) -> None:
    metrics(
        {
            "VC-dimension": (
                "past limit" if measures.vc is None else measures.vc,
                "The most baskets that can be shattered. It is found by search, in at most "
                f"{MAX_SEARCHED} distinct baskets.",
            ),
            "d-index": (
                measures.d_index,
                "The largest d with d baskets of at least d items, none inside another. It is "
                "never below the VC-dimension, and is reported as at least 1.",
            ),
            "d-bound": (
                measures.d_bound,
                "The largest q with q distinct baskets of at least q items, leaving out one that "
                "holds every item. It is never below the d-index.",
            ),
        }
    )


def choose_preset(lesson: Lesson) -> None:
    loaded = next((name for name in PRESETS if preset(name).rows == lesson.grid.rows), None)

    def load(name: str | None) -> None:
        if name is not None:
            lesson.grid = preset(name)

    st.selectbox(
        "Start from",
        list(PRESETS),
        index=None,
        placeholder="Your own baskets",
        label_visibility="collapsed",
        **showing("preset", loaded, load),
    )


def edit(grid: Grid, name: str, picking: bool = False) -> None:
    """A row of items for each basket. With `picking`, a box beside it picks the basket."""
    with st.container(gap="xxsmall", key=f"learn-cells-{name}"):
        for row, items in enumerate(grid.rows):
            with st.container(
                horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False
            ):
                if picking:
                    tick = showing(
                        f"{name}-pick-{row}", row in grid.picked, partial(_pick, grid, row)
                    )
                    st.checkbox(f"Basket {row + 1}", width=88, **tick)
                else:
                    st.text(f"Basket {row + 1}", width=64)
                st.segmented_control(
                    f"Items of basket {row + 1}",
                    list(ITEMS),
                    selection_mode="multi",
                    label_visibility="collapsed",
                    width="stretch",
                    wrap=False,
                    **showing(f"{name}-row-{row}", list(items), partial(_fill, grid, row)),
                )
    with st.container(horizontal=True, gap="small"):
        for label, icon, action, disabled in (
            ("Add basket", "add", _add, len(grid.rows) == MAX_ROWS),
            ("Remove last", "remove", _remove, len(grid.rows) == 1),
            ("Clear", "ink_eraser", _clear, not any(grid.rows)),
        ):
            st.button(
                label,
                icon=f":material/{icon}:",
                type="tertiary",
                on_click=action,
                args=[grid],
                disabled=disabled,
            )


# A quick second click can arrive before the page has caught up, so each edit checks its row.
def _fill(grid: Grid, row: int, items: list[str]) -> None:
    if row < len(grid.rows):
        grid.rows[row] = tuple(sorted(items))


def _pick(grid: Grid, row: int, picked: bool) -> None:
    if picked and row < len(grid.rows):
        grid.picked.add(row)
    else:
        grid.picked.discard(row)


def _add(grid: Grid) -> None:
    if len(grid.rows) < MAX_ROWS:
        grid.rows.append(())


def _remove(grid: Grid) -> None:
    if len(grid.rows) > 1:
        grid.rows.pop()
        grid.picked.discard(len(grid.rows))


def _clear(grid: Grid) -> None:
    grid.rows = [()] * len(grid.rows)
