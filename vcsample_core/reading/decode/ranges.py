"""Cutting a table's numeric columns into ranges of about equal count."""

import re
from bisect import bisect_left
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

import numpy as np

from vcsample_core.data.arrays import Floats
from vcsample_core.data.errors import DataError
from vcsample_core.reading import values
from vcsample_core.reading.formats.typed_values import text_of
from vcsample_core.reading.notes import listed

Ranges = tuple[tuple[float, float], ...]
"""The least and the greatest number of each range, in ascending order."""


def range_label(text: str, ranges: Ranges) -> str:
    """The range that a clean cell lies in, or the cell itself if it is no number.

    >>> [range_label(text, ((1, 2.5), (4, 4))) for text in ("2", "4.0", "unknown")]
    ['1 to 2.5', '4', 'unknown']
    """
    number = values.number(text)
    if number is None or not ranges:
        return text
    least, greatest = ranges[bisect_left(ranges, number, hi=len(ranges) - 1, key=max)]
    return text_of(least) if least == greatest else f"{text_of(least)} to {text_of(greatest)}"


def same_column(name: str, among: Collection[str]) -> str | None:
    """The files of a folder may write a column's name in different letter case."""
    if name in among:
        return name
    return next((other for other in among if other.casefold() == name.casefold()), None)


def equal_ranges(numbers: Floats, counts: Floats, wanted: int) -> Ranges:
    """From distinct ascending numbers. Each range takes its share of the count that is left.

    >>> equal_ranges(np.arange(5.0), np.array([90.0, 4, 1, 2, 3]), 3)
    ((0.0, 0.0), (1.0, 2.0), (3.0, 4.0))
    """
    so_far = np.append(0, np.cumsum(counts))
    ranges, start = [], 0
    for left in range(min(wanted, len(numbers)), 0, -1):
        aim = so_far[start] + (so_far[-1] - so_far[start]) / left
        end = min(int(np.searchsorted(so_far, aim)), len(numbers))
        end -= bool(aim - so_far[end - 1] < so_far[end] - aim)
        end = min(max(end, start + 1), len(numbers) - left + 1)
        ranges.append((float(numbers[start]), float(numbers[end - 1])))
        start = end
    return tuple(ranges)


def _form(number: str) -> str:
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", number):
        return "unclear comma"
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}\.\d{3}", number):
        return "unclear point"
    return "decimal comma" if re.fullmatch(r"[^,]*,\d*", number) else "other"


@dataclass
class NumberCounts:
    """How many baskets have each number in one column."""

    name: str
    _pairs: list[Floats] = field(default_factory=lambda: [np.zeros((0, 2))])
    _forms: dict[str, str] = field(default_factory=dict)

    def add(self, cells: Iterable[tuple[str, float]]) -> None:
        found = []
        for text, count in cells:
            if (number := values.number(text)) is not None:
                found.append((number, count))
                self._forms.setdefault(_form(text), text)
        self._pairs.append(np.array(found).reshape(-1, 2))
        if sum(map(len, self._pairs[1:])) > len(self._pairs[0]):
            self._merge()

    def ranges(self, wanted: int) -> Ranges:
        mark = "point" if "decimal comma" in self._forms else "comma"
        if len(self._forms) > 1 and (unclear := self._forms.get(f"unclear {mark}")):
            raise DataError(
                f"The column {listed([self.name])} has {listed([unclear])}, whose {mark} may mark "
                "decimals or thousands. Save the numbers without separators for thousands."
            )
        self._merge()
        return equal_ranges(self._pairs[0][:, 0], self._pairs[0][:, 1], wanted)

    def _merge(self) -> None:
        numbers, counts = np.concatenate(self._pairs).T
        distinct, which = np.unique(numbers, return_inverse=True)
        self._pairs = [np.column_stack([distinct, np.bincount(which, counts, len(distinct))])]
