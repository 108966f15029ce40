"""What one visitor has done on the Learn page. It outlives a change of step or of page."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from vcsample_core.data.baskets import Baskets
from vcsample_ui.shell.widgets import showing

Basket = tuple[str, ...]

ITEMS = ("bread", "eggs", "jam", "milk", "rice", "tea")
MAX_ROWS = 8
DIMENSIONS = (1, 2, 4, 8, 16, 32, 64)
COUNTS = range(10**6)


def parse_rows(text: str) -> list[Basket]:
    """
    >>> parse_rows("tea bread, , jam")
    [('bread', 'tea'), (), ('jam',)]
    """
    return [tuple(sorted(set(row.split()))) for row in text.split(",")]


@dataclass
class Grid:
    """`picked` are the rows to shatter."""

    rows: list[Basket]
    picked: set[int] = field(default_factory=set)

    def baskets(self) -> Baskets | None:
        """None while no basket holds an item."""
        return Baskets.from_lists(self.rows) if any(self.rows) else None


PRESETS: dict[str, tuple[str, tuple[int, ...]]] = {
    "The paper's four baskets": ("bread eggs jam milk, bread eggs, bread jam, milk", (1, 2)),
    "The paper's d-index example": (
        "bread eggs jam milk, bread eggs milk, bread jam, milk",
        (1, 2),
    ),
    "The paper's seven baskets": (
        "bread eggs jam milk, bread eggs, bread jam, bread, eggs, jam, milk",
        (1, 2, 6),
    ),
    "Three that shatter": ("bread jam milk, bread eggs milk, bread eggs jam, rice", (0, 1, 2)),
    "Two nests of baskets": (
        "bread eggs jam milk rice, bread eggs jam milk, bread eggs jam, "
        "jam milk rice tea, milk rice tea, jam milk, milk",
        (1, 2),
    ),
}


def preset(name: str) -> Grid:
    rows, picked = PRESETS[name]
    return Grid(parse_rows(rows), set(picked))


# What each of the lesson's plain fields may be, for its control and for a link.
CHOICES: dict[str, Sequence[Any]] = {
    "sample": (250, 1000, 4000, 16_000),
    "redraws": COUNTS,
    "errors_sample": (50, 100, 200, 500, 1000, 2000, 5000),
    "draws": COUNTS[1:],
    "to_shatter": range(2, len(ITEMS) + 1),
    "basket_length": range(1, len(ITEMS) + 1),
    "scans_grid": (False, True),
    "shuffles": COUNTS,
    "read": COUNTS,
    "tight_d": range(1, 8),
    "tight_extra": range(31),
    "shop_d": DIMENSIONS,
    "accuracy": (0.02, 0.03, 0.05, 0.1, 0.2),
}


@dataclass
class Lesson:
    step: int = 0
    # The idea
    sample: int = 1000
    redraws: int = 0
    # 1. One estimate
    errors_sample: int = 200
    draws: int = 10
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
    wanted: list[int] = field(default_factory=lambda: [0])
    # 6. Size
    shop_d: int = 8
    accuracy: float = 0.05
    # The challenges have a grid of their own, so that no preset solves one.
    workbench: Grid = field(default_factory=lambda: Grid(parse_rows("bread eggs,,,")))
    solved: set[str] = field(default_factory=set)

    def advance(self, name: str, by: int = 1) -> None:
        setattr(self, name, getattr(self, name) + by)

    def slider(self, label: str, name: str, **resets: Any) -> None:
        """Over the field's `CHOICES`."""
        st.select_slider(
            label, CHOICES[name], format_func="{:,}".format, **self.bound(name, "value", **resets)
        )

    def change(self, **changes: Any) -> None:
        for name, value in changes.items():
            setattr(self, name, value)

    def bound(self, name: str, argument: str | None = None, **resets: Any) -> dict[str, Any]:
        """The `key` and `on_change` that tie a widget to a field. An edit also applies `resets`."""
        return showing(
            f"lesson-{name}",
            getattr(self, name),
            lambda new: self.change(**{name: new}, **resets),
            argument,
        )


def current_lesson() -> Lesson:
    if "lesson" not in st.session_state:
        st.session_state["lesson"] = Lesson()
    lesson: Lesson = st.session_state["lesson"]
    return lesson
