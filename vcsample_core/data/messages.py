"""Notes and errors as records, which each front end words in its own way.

A message is a sequence of parts: text, and the settings that would change what happened.

>>> note = Note("Left out 2 returns. To keep them, use ", Setting("quantity_column", "none"), ".")
>>> print(note)
Left out 2 returns. To keep them, use quantity_column='none'.
>>> worded(note, lambda setting: setting.name.upper())
'Left out 2 returns. To keep them, use QUANTITY_COLUMN.'
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Self


@dataclass(frozen=True)
class Setting:
    """A setting under its Python name, with the value to give it if one is meant."""

    name: str
    value: str | bool | float | tuple[str, ...] | None = None


Part = str | Setting
Wording = Callable[[Setting], str]


def as_keyword(setting: Setting) -> str:
    """A setting as a Python program gives it."""
    value = list(setting.value) if isinstance(setting.value, tuple) else setting.value
    return f"{setting.name}={'' if value is None else repr(value)}"


class Note(str):
    """A record that is also its own text, in Python's wording.

    Pass a note as a part of another message: an f-string would keep only that text. A `routine`
    note tells of nothing that may have changed the answer.
    """

    parts: tuple[Part, ...]
    routine: bool

    def __new__(cls, *parts: Part, routine: bool = False) -> Self:
        flat = tuple(inner for part in parts for inner in getattr(part, "parts", [part]))
        note = super().__new__(cls, _joined(flat, as_keyword))
        note.parts, note.routine = flat, routine
        return note


def worded(message: str | Exception, wording: Wording) -> str:
    """A note, an error or plain text, with its settings as a front end names them."""
    return _joined(getattr(message, "parts", [str(message)]), wording)


def is_routine(note: str) -> bool:
    return isinstance(note, Note) and note.routine


def _joined(parts: Iterable[Part], wording: Wording) -> str:
    return "".join(wording(part) if isinstance(part, Setting) else part for part in parts)
