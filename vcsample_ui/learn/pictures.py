"""The pictures that steps share. The items in their HTML are our own, never a user's."""

from collections.abc import Collection, Iterable, Sequence
from pathlib import Path

import streamlit as st

from vcsample_core.dimension.shattering import Subset
from vcsample_ui.figures.style import Figure
from vcsample_ui.shell.display import chart

STYLE = f"<style>{Path(__file__).with_name('style.css').read_text(encoding='utf-8')}</style>"
MOST_EXPLAINED = 16  # With more cards than this, only the blocked ones spell out why.


def fitted_chart(figure: Figure, alt: str) -> None:
    """style.css makes it as tall as the screen allows."""
    with st.container(height=280, border=False, key=f"learn-figure-{alt}"):
        chart(figure, alt, height="stretch")


def box(kind: str, *parts: str, tag: str = "div") -> str:
    """`kind` is one or more classes of style.css, without their prefix."""
    classes = " ".join(f"learn-{name}" for name in kind.split())
    return f'<{tag} class="{classes}">{"".join(parts)}</{tag}>'


def braces(items: Iterable[str]) -> str:
    """
    >>> braces(["jam", "tea"])
    '{jam, tea}'
    """
    return "{" + ", ".join(items) + "}"


def numbered(rows: Sequence[int]) -> str:
    """
    >>> numbered([0]), numbered([0, 2, 3])
    ('basket 1', 'baskets 1, 3 and 4')
    """
    *others, last = (str(row + 1) for row in rows)
    return f"baskets {', '.join(others)} and {last}" if others else f"basket {last}"


def tiles(items: Iterable[str], lit: Collection[str] = ()) -> str:
    return "".join(box("tile lit" if item in lit else "tile", item, tag="span") for item in items)


def shelf(rows: Iterable[str], columns: int) -> str:
    """Rows of tiles, in type small enough for the longest to fit."""
    return f'<div class="learn-shelf" style="--learn-columns: {columns}">{"".join(rows)}</div>'


def reason(subset: Subset) -> str:
    """Why the subset's witness works, or why it has none."""
    members = subset.members
    if subset.witness is not None:
        where = f"{numbered(members)} only" if members else "none"
        return f"Of these, {braces(subset.witness)} is in {where}."
    if subset.intruder is None:
        return "They share no item." if len(members) > 1 else "It holds no item."
    intruder = numbered([subset.intruder]).capitalize()
    if not members:
        return f"{intruder} holds every item in use, so no itemset avoids it."
    if len(members) == 1:
        return f"{intruder} holds all that {numbered(members)} does."
    return f"{intruder} also holds all they share: {braces(subset.shared)}."


def subset_cards(picked: Sequence[int], subsets: Sequence[Subset]) -> str:
    """A card for each subset: its baskets as filled discs, over the itemset that picks it out."""
    brief = len(subsets) > MOST_EXPLAINED
    cards = [_card(picked, subset, brief) for subset in subsets]
    kind = "learn-cards learn-brief" if brief else "learn-cards"
    return f'<div class="{kind}" style="--learn-discs: {len(picked)}">{"".join(cards)}</div>'


def _card(picked: Sequence[int], subset: Subset, brief: bool) -> str:
    discs = [
        box("disc in" if row in subset.members else "disc", str(row + 1), tag="span")
        for row in picked
    ]
    found = subset.witness is not None
    answer = tiles(subset.witness, subset.witness) if subset.witness else "No itemset"
    why = "" if brief and found else box("why", reason(subset))
    # Pointing at a card marks its items in the grid.
    marks = [f"learn-uses-{item}" for item in subset.witness or ()]
    kind = " ".join(["learn-card", *(marks or ["learn-blocked"])])
    body = box("discs", *discs) + box("answer", answer) + why
    return f'<div class="{kind}" title="{reason(subset)}">{body}</div>'
