"""Progress reports, which are also where long work can be cancelled."""

from collections.abc import Callable

Progress = Callable[[str, float | None], None]
"""Called with the stage's name and the share of it that is done, or None where that is unknown.

Work calls it from the thread that started the work, several times a second. Whatever it raises,
usually `Cancelled`, stops the work and reaches the caller.
"""


def silent(stage: str, done: float | None) -> None:
    """Report nothing, and never cancel."""
