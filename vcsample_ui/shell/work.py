"""Heavy work inside a page: it queues, shows its progress, and stops when the page does.

The work runs in the page's own thread. Streamlit interrupts that thread at its next call whenever
the visitor clicks Cancel, changes a setting, leaves the page or closes the tab, so drawing the
progress is also what stops the work.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from vcsample_core.data.errors import DataError, LimitError, VcsampleError
from vcsample_core.runtime.cores import core_count
from vcsample_core.runtime.progress import Progress
from vcsample_core.streaming.order_lines.errors import TableChanged
from vcsample_ui.shell.drawing_turns import TURNS
from vcsample_ui.shell.folder import without_folder
from vcsample_ui.shell.open_data import SHARED
from vcsample_ui.shell.session import current_session
from vcsample_ui.shell.work_queue import WorkQueue
from vcsample_ui.text import in_app_words, plain

REDRAW_SECONDS = 0.2
SETTLE_SECONDS = 0.4

HEAVY = WorkQueue(slots=max(2, core_count() // 2), most_waiting=100)
BRIEF = WorkQueue(slots=1, most_waiting=100)  # So that a small upload waits for no long run.
EXTRAS = WorkQueue(slots=1, most_waiting=100)


@contextmanager
def heavy_work(title: str, queue: WorkQueue = HEAVY, series: bool = False) -> Iterator[Progress]:
    """Errors of the core pass through. A `series` of runs lets others go between its stages."""
    session, area = current_session(), st.empty()
    with area.container(horizontal=True, vertical_alignment="bottom"):
        bar = st.progress(0.0, title)
        st.button("Cancel", key=f"cancel:{title}", on_click=_give_up, icon=":material/close:")
    start, drawn, last_stage = time.monotonic(), -math.inf, ""

    def waiting(place: int) -> None:
        bar.progress(0.0, f"{title}: waiting for other runs, at place {place} in the queue")

    def report(stage: str, done: float | None) -> None:
        nonlocal drawn, last_stage
        if series and stage != last_stage:
            last_stage = stage
            make_way()
        now = time.monotonic()
        if now - drawn >= REDRAW_SECONDS:
            drawn = now
            bar.progress(min(1.0, max(0.0, done or 0.0)), f"{plain(stage)} · {now - start:.0f} s")

    session.unfinished = title
    TURNS.end()
    try:
        with queue.turn(waiting) as make_way:
            yield report
    except (VcsampleError, MemoryError) as error:
        session.unfinished = None
        area.empty()
        if isinstance(error, MemoryError):
            raise LimitError("The server ran out of memory. Ask for fewer patterns.") from None
        if isinstance(error, TableChanged) and session.pending is None:
            SHARED.forget(session.data)
            session.request(session.settings.origin)
            raise DataError("The table has changed. Try again, and it is read anew.") from None
        raise
    session.unfinished = None
    area.empty()


@contextmanager
def extra_work() -> Iterator[Progress]:
    """For work that nobody asked for, placed last on a page. It waits until the sliders rest."""
    checkpoint, checked = st.empty(), 0.0

    def give_way(*_: object) -> None:
        nonlocal checked
        if time.monotonic() - checked >= REDRAW_SECONDS:
            checked = time.monotonic()
            checkpoint.empty()

    TURNS.end()
    time.sleep(SETTLE_SECONDS)
    give_way()
    with EXTRAS.turn(give_way):
        yield give_way


def error_text(error: str | Exception) -> str:
    """A note or an error as a visitor may read it. It still has to be escaped."""
    return without_folder(in_app_words(error))


def show_error(error: str | Exception) -> None:
    st.error(plain(error_text(error)), icon=":material/error:")


def _give_up() -> None:
    current_session().pending = None
