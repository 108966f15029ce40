"""Opening the data that was asked for, and what is shown instead where that fails."""

from dataclasses import replace
from functools import partial

from vcsample_core.data.errors import VcsampleError
from vcsample_core.reading.detect.question import Question
from vcsample_core.reading.options import ReadOptions
from vcsample_ui.shell.open_data import open_origin
from vcsample_ui.shell.origin import Origin, Request
from vcsample_ui.shell.session import Session
from vcsample_ui.shell.work import BRIEF, HEAVY, error_text, heavy_work
from vcsample_ui.text import plain

SMALL_UPLOAD = 5_000_000  # Bytes.


def open_request(session: Session, request: Request) -> None:
    """The open data and the settings change only if the reading succeeds."""
    origin = request.origin
    detected = ReadOptions(table=origin.reading.table)
    try:
        small = request.content is not None and len(request.content) < SMALL_UPLOAD
        work = partial(heavy_work, "Opening the data", BRIEF if small else HEAVY)
        data = open_origin(origin, request.content, work)
    except VcsampleError as error:
        asked = replace(request, question=error if isinstance(error, Question) else None)
        session.pending, session.refused = None, (asked, error_text(error))
        if session.data is None and origin.kind == "example" and origin != Origin():
            session.link_notes.append(f"{error_text(error)} The usual example is shown instead.")
            session.pending = Request(Origin())
        elif session.data is None and origin.kind == "file" and origin.reading != detected:
            reason = error_text(error)
            session.link_notes.append(f"The reading options were not used. {reason}")
            session.pending = replace(request, origin=replace(origin, reading=detected))
        return
    session.pending, session.refused, session.opened, session.data = None, None, request, data
    if request.replicate is None:
        session.change(sample_size=None)
    session.change(origin=origin, replicate=1)
    session.change(replicate=request.replicate or origin.default_replication)


def missing_data_message(session: Session) -> str:
    origin = session.settings.origin
    if origin.kind == "upload":
        return (
            f"This link was made from an upload, **{plain(origin.name)}**, and a link does not "
            "carry the file. Upload it to see the same view."
        )
    return plain(session.refused[1]) if session.refused else "No data is open."
