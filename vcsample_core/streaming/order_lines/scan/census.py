"""The first scan: every piece gives its distinct keys and spellings, and these are merged."""

from collections import Counter
from collections.abc import Iterable
from operator import itemgetter

import numpy as np

from vcsample_core.data.arrays import Codes, Integers
from vcsample_core.reading.decode.parts import Part, total_weight, unequal_weights
from vcsample_core.reading.notes import Event
from vcsample_core.streaming.order_lines.engine import Census
from vcsample_core.streaming.order_lines.scan.keys import KeyTable, Prints, key_text
from vcsample_core.streaming.order_lines.scan.lines import Lines, Recoder, lines_of

SEVERAL_FILES = -1


class Register:
    """The baskets met so far. The arrays have a place for each key, and room for more."""

    def __init__(self) -> None:
        self.keys, self.returned = KeyTable(), KeyTable()
        self.rows = np.zeros(0, np.int64)
        self.weights: Integers | None = None
        self._files = np.zeros(0, np.int32)  # Numbered from 1.
        self._uses: Counter[str] = Counter()
        self._events: Counter[Event] = Counter()

    @classmethod
    def of(cls, parts: Iterable[Part | Lines]) -> "Register":
        register, places, uses = cls(), dict[str, int](), np.zeros(0, np.int64)
        recoder = Recoder(lambda spelling: places.setdefault(spelling, len(places)))
        for lines in map(lines_of, parts):
            register._add(lines.keys, np.diff(lines.offsets), lines.weights)
            register.returned.add(lines.returned)
            register._events.update(lines.events)
            codes = recoder.codes(lines.spellings)
            uses = _grown(uses, len(places))
            np.add.at(uses, codes, np.bincount(lines.codes, minlength=len(codes)))
        register._uses.update(dict(filter(itemgetter(1), zip(places, uses.tolist(), strict=False))))
        return register.trimmed()

    def merge(self, other: "Register", file: int | None) -> None:
        """`file` is None where there is only one."""
        numbers = self._add(other.keys.prints, other.rows, other.weights)
        if file is not None:
            self._files = _grown(self._files, len(self.keys))
            before = self._files[numbers]
            self._files[numbers] = np.where(np.isin(before, (0, file + 1)), file + 1, SEVERAL_FILES)
        self.returned.add(other.returned.prints)
        self._uses.update(other._uses)
        self._events.update(other._events)

    def trimmed(self) -> "Register":
        self.rows = self.rows[: len(self.keys)].copy()
        if self.weights is not None:
            self.weights = self.weights[: len(self.keys)].copy()
        return self

    def census(self) -> Census:
        events, uses = self._events.copy(), dict(sorted(self._uses.items()))
        events[Event.SPANS_FILES] = int(np.count_nonzero(self._files == SEVERAL_FILES))
        events[Event.RETURNED_BASKET] = int(np.sum(self.keys.find(self.returned.prints) < 0))
        left_out = (Event.NO_KEY, Event.RETURN, Event.NO_ITEM, Event.NO_WEIGHT)
        rows = sum(uses.values()) + sum(events[event] for event in left_out)
        n, heaviest = len(self.keys), 1
        if self.weights is not None:
            n, heaviest = total_weight(self.weights), int(self.weights.max(initial=1))
        return Census(n, n, rows, tuple(uses), tuple(uses.values()), events, heaviest)

    def _add(self, prints: Prints, rows: Integers, weights: Integers | None) -> Codes:
        numbers = self.keys.add(prints)
        self.rows = _grown(self.rows, len(self.keys))
        np.add.at(self.rows, numbers, rows)
        if weights is not None:
            known = self.weights = _grown(
                self.rows[:0] if self.weights is None else self.weights, len(self.keys)
            )
            for row in np.flatnonzero((known[numbers] != 0) & (known[numbers] != weights))[:1]:
                raise unequal_weights(key_text(prints[row]), known[numbers[row]], weights[row])
            known[numbers] = weights
        return numbers


def _grown(array: np.ndarray, size: int) -> np.ndarray:
    return array if len(array) >= size else np.pad(array, (0, size + size // 2 - len(array)))
