"""A result in words, for any page that shows one, and the ways to leave an item out of it."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

import numpy as np
import streamlit as st

from vcsample_core.results.filters import items_of
from vcsample_core.results.findings import Finding, findings, is_placeholder, joined, plain_promise
from vcsample_core.results.promise import counted, decimal, pattern_noun, proof
from vcsample_core.results.result import Result, select
from vcsample_ui.report.columns import Column, readable_columns
from vcsample_ui.report.markup import findings_list
from vcsample_ui.shell.display import table
from vcsample_ui.shell.mining import is_proposed
from vcsample_ui.shell.open_data import OpenData
from vcsample_ui.shell.page import View
from vcsample_ui.shell.session import Run
from vcsample_ui.text import in_app_words, plain, shortened

TABLE_ROWS = 2000
VISIBLE_ROWS = 10
ROW_HEIGHT = 33
WIDEST = {"items": 400, "antecedent": 230, "consequent": 170, "item": 240}  # Pixels.
MOST_PLACEHOLDERS = 4

Value = TypeVar("Value")
_KEPT: WeakKeyDictionary[Result, dict[Hashable, object]] = WeakKeyDictionary()


def kept(result: Result, name: Hashable, compute: Callable[[], Value]) -> Value:
    """Worked out once for a result, so that a slider's move does not redo it."""
    cache = _KEPT.setdefault(result, {})
    if name not in cache:
        cache[name] = compute()
    return cast(Value, cache[name])


def top_findings(result: Result, limit: int) -> list[Finding]:
    return kept(result, ("findings", limit), lambda: findings(result, limit))


def show_findings(found: Sequence[Finding]) -> None:
    if found:
        st.html(findings_list(found))


def show_promise(result: Result) -> None:
    """One sentence. Its small print is the tooltip."""
    sentence, promised = plain(plain_promise(result)), result.unfiltered.guaranteed
    sentence = f":material/verified: {sentence}" if promised else f":orange[{sentence}]"
    st.markdown(sentence, help=plain(result.promise))


def remarks(view: View, run: Run, with_notes: bool = True) -> list[str]:
    """The small print under a promise: what the run noted, and where its settings came from."""
    result, reading = run.result, run.data.dataset.notes
    said = [
        plain(in_app_words(note)) for note in result.notes if with_notes and note not in reading
    ]
    if result.verification:
        said.append(proof(result.verification.passes, result.verification.border_size))
    return said + [_proposal_in_words(view)] * is_proposed(view)


def _proposal_in_words(view: View) -> str:
    goal, method = view.goal, view.settings.method
    parts = [f"K = {goal.k}" if goal.task == "top-k" else f"frequency θ = {decimal(goal.theta)}"]
    parts += [f"confidence γ = {decimal(goal.gamma)}"] * (goal.task == "rules")
    parts += [f"at most {goal.max_length} items"] * bool(goal.max_length)
    parts += [f"accuracy ε = {decimal(goal.epsilon)}"] * (method != "exact")
    why = ", as a sample would save little" * (method == "exact")
    return f"Proposed from the data: {', '.join(parts)} and the {method} method{why}."


def pattern_table(
    result: Result, all_measures: bool = False, sorted_by: str = "", **options: Any
) -> str:
    """The first patterns, in the result's order. Returns a remark if there are more."""
    first = select(result, np.arange(min(len(result), TABLE_ROWS)))

    def readable(all_measures: bool) -> dict[str, Column]:
        return kept(result, all_measures, lambda: readable_columns(first, all_measures))

    columns = readable(all_measures)
    if sorted_by not in (*columns, "", "length"):
        columns = columns | {sorted_by: readable(True)[sorted_by]}
    noun = pattern_noun(result.goal)
    column_table(columns, f"The {noun}s", **options)
    if len(first) == len(result):
        return ""
    return f"The first {len(first):,} of {counted(len(result), noun)}. A download has them all."


def column_table(columns: dict[str, Column], alt: str, **options: Any) -> None:
    formats = {}
    for name, (title, values, format, help) in columns.items():
        if format:
            formats[name] = st.column_config.NumberColumn(title, help=help, format=format)
        else:
            # Long labels would otherwise push the measures out of sight.
            width = WIDEST.get(name) if max(map(len, values), default=0) > 24 else None
            formats[name] = st.column_config.Column(title, help=help, width=width)
    cells = {name: column.values for name, column in columns.items()}
    height = ROW_HEIGHT * (min(VISIBLE_ROWS, len(next(iter(cells.values())))) + 1) + 3
    table(cells, alt, column_config=formats, height=height, row_height=ROW_HEIGHT, **options)


def point_out_placeholders(view: View, data: OpenData) -> None:
    labels = data.stand_in.labels
    doubted = data.cache.get(
        "placeholders", lambda: list(filter(is_placeholder, labels))[:MOST_PLACEHOLDERS]
    )
    if not (doubted and can_leave_out(view)):
        return
    names = joined(doubted, lambda label: f"**{plain(label)}**")
    looks = "looks like a placeholder" if len(doubted) == 1 else "look like placeholders"
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(f":orange[:material/warning:] {names} {looks} for no item.", width="content")
        for label in doubted:
            st.button(f"Leave out {plain(label)}", on_click=_leave_out, args=[view, label])


def can_leave_out(view: View) -> bool:
    """An example is not read from a file, so it cannot be read again without an item."""
    return view.data is not None and view.data.dataset.reading is not None


def items_on_show(found: Sequence[Finding], result: Result | None = None) -> list[str]:
    """Those of the findings, and of the rows that the result's table opens on."""
    items = [item for one in found for item in one.left + one.right]
    if result is not None:
        items += items_of(result.patterns.take(np.arange(min(len(result), VISIBLE_ROWS))))
    return items


def leave_out_choices(view: View, labels: Iterable[str]) -> None:
    """The items on show, and those left out already. A click moves one to the other side."""
    if not can_leave_out(view):
        return
    left_out = view.settings.origin.reading.exclude
    for title, shown, icon in (("Leave out", labels, "close"), ("Put back", left_out, "undo")):
        with st.container(horizontal=True, vertical_alignment="center"):
            for number, label in enumerate(dict.fromkeys(shown)):
                if not number:
                    st.caption(f"{title}:", width="content")
                st.button(
                    f":small[{plain(shortened(label, 30))}]:gray[:material/{icon}:]",
                    key=f"{title}:{label}",
                    type="tertiary",
                    on_click=_leave_out,
                    args=[view, label],
                )


def _leave_out(view: View, label: str) -> None:
    """Or put it back. The data is read again, and the link names what is left out."""
    session = view.session
    assert session.opened is not None
    origin = session.settings.origin
    before = origin.reading.exclude
    after = tuple(one for one in before if one != label) if label in before else (*before, label)
    reading = replace(origin.reading, exclude=after)
    session.request(replace(origin, reading=reading), session.opened.content)
