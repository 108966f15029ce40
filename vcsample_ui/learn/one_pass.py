"""Step 4: the d-bound's scan, a basket at a time."""

import numpy as np
import streamlit as st

from vcsample_core.data.baskets import Baskets
from vcsample_core.dimension.index import dimension_of
from vcsample_core.dimension.scan import ScanStep, scan
from vcsample_core.results.promise import counted
from vcsample_ui.learn.pictures import box, braces, shelf, tiles
from vcsample_ui.learn.state import ITEMS, Basket, Grid, Lesson, parse_rows
from vcsample_ui.shell.display import metrics
from vcsample_ui.shell.page import View

# In this order, everything that can happen to a basket does.
TILL_ROLL = parse_rows(
    "bread eggs, jam, eggs milk rice, eggs milk rice, bread jam tea, "
    "bread eggs jam milk rice tea, rice tea, bread eggs jam rice, eggs jam milk tea, "
    "bread eggs jam, bread eggs milk rice tea, bread jam milk rice"
)
SOURCES = {False: "A till roll", True: "Your grid"}


def show(view: View, lesson: Lesson) -> None:
    st.markdown(
        "Forget about “inside”, and lengths are all that count. Read each basket once, and keep "
        "**q different baskets of at least q items**. The last q is the **d-bound**."
    )
    rows = _in_order(lesson)
    read = min(lesson.read, len(rows))
    with st.container(horizontal=True, gap="xsmall"):
        ended = read == len(rows)
        st.button(
            "Read a basket", type="primary", on_click=lesson.advance, args=["read"], disabled=ended
        )
        for label, changes, disabled in (
            ("Read all", {"read": len(rows)}, ended),
            ("Rewind", {"read": 0}, read == 0),
            ("Shuffle", {"read": 0, "shuffles": lesson.shuffles + 1}, False),
        ):
            st.button(label, on_click=lesson.change, kwargs=changes, disabled=disabled)
        st.space("stretch")
        st.segmented_control(
            "Baskets to scan",
            list(SOURCES),
            format_func=SOURCES.__getitem__,
            required=True,
            label_visibility="collapsed",
            **lesson.bound("scans_grid", read=0, shuffles=0),
        )
    baskets = Grid(rows).baskets()
    if baskets is None:
        st.info("Your grid's baskets are all empty. Fill them in step 2, or scan the till roll.")
        return
    steps = list(scan(baskets, len(baskets.labels)))[:read]
    now = steps[-1] if steps else None
    st.html(_roll(rows, now))
    kept, story = st.columns(2, gap="medium")
    kept.html(_shelf(rows, now))
    with story:
        metrics({"q": (now.q if now else 0, None), "Read": (f"{read} of {len(rows)}", None)})
        st.info(what_happened(rows, now) if now else "Nothing is kept yet. Read the first basket.")
        if now and ended:
            st.success(_conclusion(baskets, now), icon=":material/flag:")
    st.caption(
        "This scan knows the items beforehand. A real file does not announce them, so vcsample "
        "keeps spare baskets, and only at the end drops one that holds every item."
    )


def what_happened(rows: list[Basket], step: ScanStep) -> str:
    basket, q = braces(rows[step.row]), step.q
    length = counted(len(rows[step.row]), "item")
    if step.dropped is not None:
        return (
            f"**Swapped in.** {basket} replaces {braces(rows[step.dropped])}, which was too short "
            f"ever to help q reach {q + 1}."
        )
    return {
        "raises q": f"**q grows to {q}.** {basket} makes it {counted(q, 'basket')} of at least "
        f"{counted(q, 'item')}.",
        "too short": f"**Too short.** {basket} has {length}, and raising q takes {q + 1}.",
        "already kept": f"**Seen before.** {basket} is kept already, and a copy adds nothing.",
        "holds every item": f"**Skipped.** {basket} holds every item in use. No itemset can avoid "
        "it, so it is never shattered.",
    }[step.verdict]


def _conclusion(baskets: Baskets, last: ScanStep) -> str:
    floor = "" if last.q else " (it is reported as at least 1)"
    return (
        f"**The d-bound is {last.d_bound}**{floor}, and the d-index is "
        f"{dimension_of(baskets).d_index}. Shuffle, and see that any order ends the same."
    )


def _in_order(lesson: Lesson) -> list[Basket]:
    rows = lesson.grid.rows if lesson.scans_grid else TILL_ROLL
    if not lesson.shuffles:
        return rows
    return [rows[row] for row in np.random.default_rng(lesson.shuffles).permutation(len(rows))]


def _roll(rows: list[Basket], now: ScanStep | None) -> str:
    def slip(row: int) -> str:
        kind = "slip"
        if now and row <= now.row:
            kind += " kept" if row in now.kept else " gone"
            kind += " now" if row == now.row else ""
        return box(kind, " · ".join(rows[row]) or "empty")

    return box("roll", *map(slip, range(len(rows))))


def _shelf(rows: list[Basket], now: ScanStep | None) -> str:
    """The kept baskets, longest first. Their first q items make a block of q by q."""
    lines = []
    if now:
        for row in now.kept:
            held = tiles(rows[row], lit=rows[row][: now.q])
            new = row == now.row
            lines.append(box("row arriving", held, box("note", "new")) if new else box("row", held))
        if now.dropped is not None:
            lines.append(box("row faded", tiles(rows[now.dropped]), box("note", "dropped")))
    caption = box("caption", "The kept baskets. The blue block is q baskets by q items.")
    return caption + shelf(lines or [box("tile hole")], len(ITEMS))
