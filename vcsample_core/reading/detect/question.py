"""The refusals of detection that callers tell apart from others."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import starmap
from typing import Any

import numpy as np

from vcsample_core.data.errors import DataError
from vcsample_core.data.messages import Part, Setting
from vcsample_core.reading.decode.labels import Vocabulary
from vcsample_core.reading.decode.parts import Part as Decoded
from vcsample_core.reading.notes import count_of, listed
from vcsample_core.reading.options import ReadOptions


class NoRows(DataError):
    """There is nothing below the header. In a folder, such a file is passed over."""


class Unsure(Exception):
    """Raised within detection, with a title and the settings of each reading to ask about."""

    def __init__(self, reason: str, *readings: tuple[str, dict[str, Any]]) -> None:
        self.reason, self.readings = reason, readings


@dataclass(frozen=True)
class Choice:
    """One way to read the data."""

    title: str
    options: ReadOptions
    """Those that were given, with the `settings` that choose this reading."""
    settings: tuple[Setting, ...]
    baskets: int
    head_only: bool
    """Whether `baskets` counts only those in the first rows."""
    example: tuple[str, ...]

    @classmethod
    def of(
        cls,
        title: str,
        options: ReadOptions,
        changes: dict[str, Any],
        part: Decoded,
        head_only: bool,
    ) -> "Choice":
        vocabulary = Vocabulary(options)
        rows, labels = part.rows(vocabulary), vocabulary.labels
        several = rows.row(int(np.argmax(rows.lengths > 1))).tolist() if len(rows) else []
        settings = tuple(starmap(Setting, changes.items()))
        return cls(title, options, settings, part.n, head_only, tuple(labels[i] for i in several))

    @property
    def size(self) -> str:
        return count_of(self.baskets, "basket") + " in the first rows" * self.head_only


class Question(DataError):
    """No reading is clearly best. `readings` are the best few, the likeliest first."""

    readings: tuple[Choice, ...] = ()
    reason: str = ""
    columns: tuple[str, ...] = ()
    raw_rows: tuple[str, ...] = ()

    @classmethod
    def between(cls, readings: Sequence[Choice], reason: str) -> "Question":
        parts: list[Part] = [f"{reason} Choose a reading:"]
        for number, one in enumerate(readings, 1):
            parts.append(f"\n{number}. {one.title}: {one.size}, such as {listed(one.example)}. Use")
            parts += [part for setting in one.settings for part in (" ", setting)] + ["."]
        question = cls(*parts)
        question.readings, question.reason = tuple(readings), reason
        return question
