"""What a visitor has set on the Explore page. It outlives a page switch, and a new result."""

import weakref
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np
import streamlit as st

from vcsample_core.data.arrays import Flags, Integers
from vcsample_core.results.filters import CONDENSED, Filters, narrowed, passing
from vcsample_core.results.findings import Finding
from vcsample_core.results.result import Result
from vcsample_ui.shell.cache import MEGABYTE, BoundedCache
from vcsample_ui.shell.findings import top_findings
from vcsample_ui.shell.page import View
from vcsample_ui.shell.session import Run
from vcsample_ui.shell.work import heavy_work

Value = TypeVar("Value")

FINDINGS = 3
QUICK_PATTERNS = 5_000  # So few are compared at once, with no turn in the queue.


def _new_cache() -> BoundedCache:
    return BoundedCache(max_entries=24, max_bytes=150 * MEGABYTE)


@dataclass(eq=False)
class Exploring:
    """`chosen` indexes the unfiltered result. The cache holds what was worked out from it."""

    data: tuple[str, str]
    filters: Filters = field(default_factory=Filters)
    asked: tuple[str, ...] = ()  # The items whose partners are shown.
    tab: str = "table"
    ordered: bool = False  # Whether an order has been set, by the visitor or for them.
    all_measures: bool = False
    chosen: int | None = None
    result: "weakref.ref[Result] | None" = None
    cache: BoundedCache = field(default_factory=_new_cache)
    version: int = 0  # Part of the keys of tables and plots, whose selections go stale with them.
    resets: int = 0  # Likewise for the sliders.

    def change(self, **changes: Any) -> None:
        self.filters = replace(self.filters, **changes)
        self.ordered |= "sort_by" in changes
        self.chosen, self.version = None, self.version + 1

    def propose_order(self) -> None:
        """The most frequent rules join the best sellers, whether or not those go together."""
        if not self.ordered and self.filters.sort_by == Filters.sort_by:
            self.change(sort_by="lift")

    def ask(self, items: tuple[str, ...]) -> None:
        self.asked = items

    def loosen(self, **changes: Any) -> None:
        """A change that no slider made, and that the sliders must follow."""
        self.change(**changes)
        self.resets += 1

    def fitted(self, result: Result) -> Filters:
        """The filters in force. Single items are hidden until a length of 1 is asked for."""
        low, high = self.filters.length
        lengths = result.patterns.lengths
        if low is None and high != 1 and lengths.min(initial=2) == 1 < lengths.max(initial=1):
            low = 2
        return replace(self.filters, length=(None if low == 1 else low, high)).fitted(result)

    def drop(self, name: str) -> None:
        self.loosen(**{name: (1, None) if name == "length" else getattr(Filters, name)})

    def clear(self) -> None:
        self.loosen(**vars(Filters(sort_by=self.filters.sort_by)))

    def keep_to(self, labels: tuple[str, ...]) -> None:
        """An item is gone once it is left out, or the data is read in another way."""

        def present(names: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(name for name in names if name in labels)

        self.filters, self.asked = self.filters.renamed(present), present(self.asked)

    def follow(self, result: Result) -> None:
        if self.result is None or self.result() is not result:
            self.result, self.cache = weakref.ref(result), _new_cache()
            self.loosen()


@dataclass(frozen=True, eq=False)
class Shown:
    """The patterns that pass the filters: `result`, which is `rows` of the run's."""

    state: Exploring
    run: Run
    filters: Filters
    rows: Integers
    result: Result

    def cached(self, name: Hashable, compute: Callable[[], Value]) -> Value:
        return self.state.cache.get((name, self.filters), compute)

    @property
    def findings(self) -> list[Finding]:
        return top_findings(self.result, FINDINGS)

    def choose(self, place: int) -> None:
        self.state.chosen = int(self.rows[place])

    @property
    def chosen(self) -> int:
        return int(self.rows[0]) if self.state.chosen is None else self.state.chosen


def exploring(view: View) -> Exploring:
    """Other data starts afresh, since its items are other items."""
    state: Exploring | None = st.session_state.get("exploring")
    data = view.settings.origin.kind, view.settings.origin.name
    if state is None or state.data != data:
        earlier, state = state, Exploring(data)
        if earlier is not None:
            view.session.page_queries.pop("Explore", None)
            state.version, state.resets = earlier.version, earlier.resets
        st.session_state["exploring"] = state
    if view.data is not None and not view.data.streamed:
        state.keep_to(view.data.source.labels)
    return state


def apply_filters(state: Exploring, run: Run) -> Shown:
    result = run.result
    filters = state.fitted(result)

    def compute() -> tuple[Integers, Result]:
        kind = filters.condensed
        condensed = state.cache.get(kind, lambda: _condense(state, result, kind)) if kind else None
        rows = passing(result, filters, condensed)
        return rows, narrowed(result, filters, rows)

    if not filters.conditions and filters.sort_by == "frequency":
        return Shown(state, run, filters, np.arange(len(result)), result)
    return Shown(state, run, filters, *state.cache.get(filters, compute))


def _condense(state: Exploring, result: Result, kind: str) -> Flags:
    if len(result) <= QUICK_PATTERNS:
        return CONDENSED[kind](result.patterns)
    # The filter is off while the work runs, so that work that is cancelled does not start again.
    state.filters = replace(state.filters, condensed=None)
    with heavy_work(f"Finding the {kind} patterns") as progress:
        flags = CONDENSED[kind](result.patterns, progress)
    state.filters = replace(state.filters, condensed=kind)
    return flags
