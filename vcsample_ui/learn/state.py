"""What one visitor has done on the Learn page. It outlives a change of step or of page."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from vcsample_core.data.baskets import Baskets
from vcsample_ui.shell.widgets import showing


@dataclass
class Grid:
    """Each row spells a basket, a letter for an item. `picked` are the rows to shatter."""

    rows: list[str]
    picked: set[int] = field(default_factory=set)

    def baskets(self) -> Baskets | None:
        """None while no basket holds an item."""
        return Baskets.from_lists(map(list, self.rows)) if any(self.rows) else None


PRESETS: dict[str, tuple[str, tuple[int, ...]]] = {
    "The paper's four baskets": ("abcd ab ac d", (1, 2)),
    "The paper's d-index example": ("abcd abd ac d", (1, 2)),
    "The paper's seven baskets": ("abcd ab ac a b c d", (1, 2, 6)),
    "Three that shatter": ("acd abd abc e", (0, 1, 2)),
    "Two nests of baskets": ("abcde abcd abc cdef def cd d", (1, 2)),
}


def preset(name: str) -> Grid:
    rows, picked = PRESETS[name]
    return Grid(rows.split(), set(picked))


@dataclass
class Lesson:
    step: int = 0
    # 1. One estimate
    sample_size: int = 200
    draws: int = 1
    # 2 and 3. Shattering, and the anti-chain
    grid: Grid = field(default_factory=lambda: preset(next(iter(PRESETS))))
    to_shatter: int = 4
    basket_length: int = 2
    # 4. One pass
    scans_grid: bool = False
    shuffles: int = 0
    read: int = 0
    # 5. The tight family
    tight_d: int = 3
    tight_extra: int = 0
    tight_wanted: list[int] = field(default_factory=lambda: [0])
    # 6. Size
    growth: int = 1
    longest: int = 5
    # The challenges have a grid of their own, so that no preset solves one.
    workbench: Grid = field(default_factory=lambda: Grid(["ab", "", "", ""]))
    solved: set[str] = field(default_factory=set)

    def change(self, **changes: Any) -> None:
        for name, value in changes.items():
            setattr(self, name, value)

    def bound(self, name: str, **resets: Any) -> dict[str, Any]:
        """The `key` and `on_change` that tie a widget to a field. An edit also applies `resets`."""
        return showing(
            f"lesson-{name}", getattr(self, name), lambda new: self.change(**{name: new}, **resets)
        )


def current_lesson() -> Lesson:
    if "lesson" not in st.session_state:
        st.session_state["lesson"] = Lesson()
    lesson: Lesson = st.session_state["lesson"]
    return lesson
