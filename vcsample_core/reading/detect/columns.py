"""The sample of rows that detection looks at, and what each of its columns is like."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, pairwise
from statistics import mode
from typing import Any, TypeVar, cast

import numpy as np

from vcsample_core.data.arrays import Floats, Integers
from vcsample_core.data.errors import DataError
from vcsample_core.data.messages import Note, Setting
from vcsample_core.reading import values
from vcsample_core.reading.formats.lists import list_body
from vcsample_core.reading.notes import listed
from vcsample_core.reading.roles import KEY_ROLES, Role, role_of, stem_of
from vcsample_core.reading.spelling import PLACEHOLDERS

NEARLY_ALL, MOST, SOME, FEW = 0.95, 0.9, 0.3, 0.1
"""The shares by which the rules judge."""
ENOUGH_ROWS = 20
"""In fewer rows, it means little that something does not happen."""
LARGEST_MEASURE = 250
"""Ages, heights and scores stay below this, and most ids pass it."""
YEARS = (1900, 2040)

Row = list[str]
T = TypeVar("T")


def mostly(flags: Sequence[object], share: float = MOST) -> bool:
    return bool(flags) and sum(map(bool, flags)) >= share * len(flags)


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def is_serial(texts: Iterable[str]) -> bool:
    """Whether they end in numbers that go up by one, as T7, T8, T9 do."""
    ends = (re.search(r"\d{1,18}$", text) for text in texts)
    steps = (a and b and int(b[0]) - int(a[0]) == 1 for a, b in pairwise(ends))
    return bool(next(steps, False)) and all(steps)


def used_width(row: Sequence[str]) -> int:
    """The row's width without trailing empty cells."""
    width = len(row)
    while width and not row[width - 1]:
        width -= 1
    return width


@dataclass(eq=False)
class Column:
    index: int
    name: str
    """As written, or "" where there is no header."""
    cells: Sequence[str]

    def __post_init__(self) -> None:
        self.role = role_of(self.name) if self.name else None
        self.filled = list(filter(None, self.cells))
        self.distinct = set(self.filled)
        self.variety = len(self.distinct)
        self.is_unique = self.variety == len(self.cells)
        if self.name.lower().endswith("s") and self.role in KEY_ROLES and self.is_numbers:
            self.role = self.role if self.variety**2 > len(self.cells) else None  # `visits` counts.
        self.derived: dict[object, Any] = {}
        self.is_full = len(self.filled) >= MOST * len(self.cells)

    def mostly(self, test: Callable[[str], object], share: float = MOST) -> bool:
        """Whether the column has values, and this share of some of them passes the test."""
        some = self.filled[:: len(self.filled) // 100 + 1]
        known = [cell for cell in some if cell.lower() not in PLACEHOLDERS]
        passing = set(filter(test, set(known)))
        return mostly([cell in passing for cell in known], share)

    @cached_property
    def strays(self) -> set[str]:
        """Up to two that are neither a yes nor a no. Some tables mark an item by its own name."""
        odd = (cell for cell in self.distinct if not values.is_flag(cell) and cell != self.name)
        return set(islice(odd, 2))

    @cached_property
    def is_flags(self) -> bool:
        """Yes or no, or nothing at all. One stray value does not change what a column is."""
        odd = self.strays
        return not odd or (len(odd) == 1 and 4 * self.cells.count(*odd) <= len(self.filled))

    @cached_property
    def is_numbers(self) -> bool:
        return self.mostly(lambda cell: values.number(cell) is not None)

    @cached_property
    def is_amounts(self) -> bool:
        priced = self.mostly(values.is_money) and not self.is_days  # 21.07.15 ends like a price.
        return priced or (self.is_numbers and self.mostly(values.is_fraction, 2 * FEW))

    @cached_property
    def is_measures(self) -> bool:
        """Years, or small numbers that are too few or do not start where a numbering would."""
        if not self.is_numbers:
            return False
        low, high = self.magnitudes[[0, -1]]
        numbering = low in (0, 1, 100, 101) and self.variety**3 >= len(self.cells)
        return bool((high < LARGEST_MEASURE and not numbering) or YEARS[0] < low < high < YEARS[1])

    @cached_property
    def magnitudes(self) -> Floats:
        """Its numbers, in rising order."""
        known = {cell: values.number(cell) for cell in self.distinct}
        numbers = [known[cell] for cell in self.filled if known[cell] is not None]
        return np.sort(np.array(numbers, float)).clip(-1e300, 1e300)

    @cached_property
    def is_counts(self) -> bool:
        """Whole numbers of which many are 1, as quantities and line numbers are."""
        ones = self.cells.count("1") + self.cells.count("1.0")
        return ones > max(2 * FEW * len(self.cells), 4) and self.is_numbers

    @cached_property
    def is_smooth(self) -> bool:
        """Numbers that bunch, and are about as often next to each other as equal, unlike codes."""
        if not self.is_numbers or len(self.filled) < ENOUGH_ROWS:
            return False
        seen, times = np.unique(self.magnitudes, return_counts=True)
        steps = np.diff(seen)
        near = (times[1:] * times[:-1])[steps < 1.5 * steps.min(initial=np.inf)].sum()
        low, high = np.quantile(self.magnitudes, [0.25, 0.75])
        return bool(times @ (times - 1) < 3 * (near + 2) and high - low < np.ptp(seen) / 3)

    @cached_property
    def is_even(self) -> bool:
        """Whether the values are all of one length, as codes are and amounts are not."""
        size = len(self.filled[0]) if self.filled else 0
        return size > 3 and self.mostly(lambda cell: len(cell) == size, NEARLY_ALL)

    @cached_property
    def is_days(self) -> bool:
        serial = self.role is Role.DATE and self.mostly(str.isdecimal)  # As Excel may leave them.
        return self.mostly(values.moment) or (serial and len(self.filled[0]) in (5, 8))

    @cached_property
    def is_dates(self) -> bool:
        return self.is_days or self.mostly(values.is_clock)

    @cached_property
    def is_ids(self) -> bool:
        """Whole numbers, codes such as T100, or labels that differ only by a number."""
        numbered = len(set(map(stem_of, self.filled[:100]))) == 1
        coded = self.mostly(lambda cell: has_digit(cell) and (numbered or " " not in cell))
        return coded and not (self.is_dates or self.is_amounts)

    @cached_property
    def is_words(self) -> bool:
        return bool(self.filled) and not (self.is_ids or self.is_dates or self.is_amounts)

    @cached_property
    def is_labels(self) -> bool:
        """Words, even if they differ only by a number, as `Course 101` and `Course 102` do."""
        return self.is_words or (self.is_ids and self.mostly(lambda cell: " " in cell))

    @cached_property
    def is_lists(self) -> bool:
        from_r = self.mostly(lambda cell: cell.startswith('c("'), 2 * FEW)  # R leaves one bare.
        return from_r or self.mostly(lambda cell: list_body(cell) is not None)

    @cached_property
    def numbers(self) -> list[int]:
        """The cells as whole numbers, if they all are."""
        whole = all(cell.isdecimal() and len(cell) < 19 for cell in self.cells)
        return list(map(int, self.cells)) if whole else []

    @cached_property
    def numbers_rows(self) -> bool:
        return self.numbers[:1] in ([0], [1]) and is_serial(self.cells)

    @cached_property
    def numbers_lines(self) -> bool:
        """Whether it counts 1, 2, 3 or 10, 20, 30 within each basket."""
        first = self.numbers[0] if self.numbers else None
        steps = {after - before for before, after in pairwise(self.numbers) if after != first}
        return first in (0, 1, 10) and steps == {first or 1} and not self.is_unique

    @cached_property
    def codes(self) -> Integers:
        """Equal cells have equal codes, and an empty one has 0."""
        known = {"": 0}
        return np.array([known.setdefault(cell, len(known)) for cell in self.cells], np.int64)

    @cached_property
    def chance(self) -> float:
        """How likely a random row is to repeat another's value, or to have none."""
        shares = np.bincount(self.codes) / len(self.codes)
        return float(shares[0] + shares[1:] @ shares[1:])


def once_per_column(derive: Callable[[Column], T]) -> Callable[[Column], T]:
    """A cache that goes away with the column, so that no user's data outlives its reading."""

    def cached(column: Column) -> T:
        if derive not in column.derived:
            column.derived[derive] = derive(column)
        return cast(T, column.derived[derive])

    return cached


@dataclass(eq=False)
class Sample:
    """The first rows below any header, with clean cells."""

    header: Row | None
    rows: list[Row]
    spaced: bool = False
    partial: bool = False
    """Whether the data goes on past these rows."""
    ordered: bool = True
    """Whether the order of the rows is part of the data, as it is not in a database."""
    gaps: int = 0
    """How often blank lines come between the rows."""
    inner: str | None = None
    """What separates items inside a cell, if that is settled. "" if nothing does."""

    def __post_init__(self) -> None:
        self.rows = [row for row in self.rows if any(row)]
        self.width = max(map(used_width, [self.header or [], *self.rows]))
        written = [*(self.header or []), *[""] * self.width][: self.width]
        padded = [row + [""] * (self.width - len(row)) for row in self.rows]
        cells = list(zip(*padded, strict=False)) or [()] * self.width
        self.columns = [Column(index, name, cells[index]) for index, name in enumerate(written)]
        self.names = _unique_names(written)

    @cached_property
    def is_rectangular(self) -> bool:
        """Whether nearly every row has a cell, even an empty one, for every column."""
        width = self.width if self.header is None else used_width(self.header)
        return mostly([len(row) >= width >= used_width(row) for row in self.rows], NEARLY_ALL)

    @cached_property
    def overflows(self) -> bool:
        """Whether many rows have more cells than the header."""
        width = self.width if self.header is None else used_width(self.header)
        return sum(used_width(row) > width for row in self.rows) > 2 * FEW * len(self.rows)

    @property
    def has_full_rows(self) -> bool:
        return all(len(row) >= self.width for row in self.rows[:-1])

    def without_spills(self) -> "Sample":
        """Without the odd rows that a stray separator widened, so that decoding refuses them."""
        usual = max(mode([*map(len, self.rows)] or [0]), len(self.header or ()))
        rows = [row for row in self.rows if len(row) <= usual]
        return self if self.overflows or len(rows) == len(self.rows) else replace(self, rows=rows)

    def having(self, *roles: Role) -> list[Column]:
        """The columns with these roles, in the order of the roles."""
        return [column for role in roles for column in self.columns if column.role is role]

    def find(self, name: str, setting: str) -> Column:
        """The column that the user means by a name, in any letter case, or by a number."""
        numbers = [str(number) for number in range(1, self.width + 1)]
        wanted, folded = " ".join(name.split()), [known.casefold() for known in self.names]
        for key, among in ((wanted, self.names), (wanted.casefold(), folded), (wanted, numbers)):
            if key in among:
                return self.columns[among.index(key)]
        raise DataError(
            Note(Setting(setting), f" names {listed([name])}, but the columns are "),
            f"{listed(self.names, 20)}. Give one of them, or check ",
            Note(Setting("separator"), " and ", Setting("header"), "."),
        )

    def named(self, *columns: Column) -> tuple[str, ...]:
        return tuple(self.names[column.index] for column in columns)

    def listed(self, *columns: Column) -> str:
        return f"column{'s' * (len(columns) > 1)} {listed(self.named(*columns))}"


def vocabulary(columns: Iterable[Column]) -> set[str]:
    return set().union(*(column.distinct for column in columns))


def share_vocabulary(columns: Sequence[Column]) -> bool:
    """Whether the same values turn up in different columns, but seldom twice in a row."""
    homes = Counter(cell for column in columns for cell in set(map(str.lower, column.distinct)))
    return homes.total() > 1.15 * len(homes) and not repeat_in_rows(columns, 0.5)


def repeat_in_rows(columns: Sequence[Column], share: float) -> bool:
    rows = [list(filter(None, row)) for row in zip(*(c.cells for c in columns), strict=True)]
    return sum(len(set(row)) < len(row) for row in rows) > share * len(rows)


def left_packed(columns: Sequence[Column]) -> bool:
    """Whether empty cells come only at the end of a row, as padding does."""
    rows = zip(*(column.cells for column in columns), strict=True)
    return mostly(["" not in row[: used_width(row)] for row in rows], 0.98)


def _unique_names(written: Row) -> tuple[str, ...]:
    names: dict[str, None] = {}
    for number, name in enumerate(written, 1):
        name = name or str(number)
        while name in names:
            name = f"{name} ({number})"
        names[name] = None
    return tuple(names)
