"""The sample of rows that detection looks at, and what each of its columns is like."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise
from statistics import mode

from vcsample_core.data.errors import DataError
from vcsample_core.reading import values
from vcsample_core.reading.decode.labels import PLACEHOLDERS
from vcsample_core.reading.formats.lists import list_body
from vcsample_core.reading.notes import listed
from vcsample_core.reading.roles import Role, role_of


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


@dataclass(eq=False)
class Column:
    index: int
    name: str
    """As written, or "" where there is no header."""
    cells: Sequence[str]

    @cached_property
    def role(self) -> Role | None:
        return role_of(self.name) if self.name else None

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @cached_property
    def distinct(self) -> set[str]:
        return set(self.filled)

    def mostly(self, test: Callable[[str], object], share: float = 0.9) -> bool:
        """Whether the column has values, and this share of some of them passes the test."""
        some = self.filled[:: len(self.filled) // 100 + 1]
        known = [cell for cell in some if cell.lower() not in PLACEHOLDERS]
        passing = {cell for cell in set(known) if test(cell)}
        return bool(known) and sum(cell in passing for cell in known) >= share * len(known)

    @cached_property
    def is_flags(self) -> bool:
        """Yes or no, or nothing at all. One stray value does not change what a column is."""
        odd = {cell for cell in self.distinct if not values.is_flag(cell) and cell != self.name}
        return not odd or (len(odd) == 1 and 4 * self.cells.count(*odd) <= len(self.filled))

    @cached_property
    def is_numbers(self) -> bool:
        return self.mostly(lambda cell: values.number(cell) is not None)

    @cached_property
    def is_amounts(self) -> bool:
        return self.is_numbers and self.mostly(lambda cell: (values.number(cell) or 0) % 1, 0.2)

    @cached_property
    def is_dates(self) -> bool:
        return self.mostly(lambda cell: values.moment(cell) or values.is_clock(cell))

    @cached_property
    def is_codes(self) -> bool:
        return self.mostly(lambda cell: has_digit(cell) and " " not in cell)

    @cached_property
    def is_lists(self) -> bool:
        from_r = self.mostly(lambda cell: cell.startswith('c("'), 0.2)  # R leaves one item bare.
        return from_r or self.mostly(lambda cell: list_body(cell) is not None)

    @property
    def is_text(self) -> bool:
        return bool(self.filled) and not self.is_numbers and not self.is_dates

    @property
    def is_unique(self) -> bool:
        return len(self.distinct) == len(self.cells)

    @cached_property
    def is_grouped(self) -> bool:
        """Whether values repeat, and each one's rows stand together."""
        runs = sum(1 for _ in groupby(self.filled))
        return 1 < len(self.distinct) < len(self.filled) and len(self.distinct) >= 0.9 * runs

    @cached_property
    def counts_up(self) -> bool:
        """Whether it numbers the rows."""
        first = self.cells[0] if self.cells else ""
        if not first.isdecimal() or len(first) > 18:
            return False
        return all(cell == str(row) for row, cell in enumerate(self.cells, int(first)))

    @cached_property
    def numbers_lines(self) -> bool:
        """Whether it counts 1, 2, 3 or 10, 20, 30 within each basket."""
        if not all(cell.isdecimal() and len(cell) < 9 for cell in self.cells) or self.is_unique:
            return False
        numbers = list(map(int, self.cells))
        first = numbers[0]
        steps = [after - before for before, after in pairwise(numbers) if after != first]
        return first in (0, 1, 10) and set(steps) == {first or 1}


def variety(column: Column) -> int:
    return len(column.distinct)


class Sample:
    """The first rows below any header, with clean cells."""

    def __init__(self, header: list[str] | None, rows: list[list[str]], spaced: bool) -> None:
        self.header, self.spaced = header, spaced
        self.inner: str | None = None
        """What separates items inside a cell, if that is settled. "" if nothing does."""
        self.rows = [row for row in rows if any(row)]
        self.width = max(map(used_width, [header or [], *self.rows]))
        written = [*(header or []), *[""] * self.width][: self.width]
        padded = [row + [""] * (self.width - len(row)) for row in self.rows]
        cells = list(zip(*padded, strict=False)) or [()] * self.width
        self.columns = [Column(index, name, cells[index]) for index, name in enumerate(written)]
        self.names = _unique_names(written)

    @cached_property
    def is_rectangular(self) -> bool:
        """Whether nearly every row has a cell, even an empty one, for every column."""
        width = self.width if self.header is None else used_width(self.header)
        fitting = sum(len(row) >= width >= used_width(row) for row in self.rows)
        return fitting >= 0.95 * len(self.rows)

    @cached_property
    def overflows(self) -> bool:
        """Whether many rows have more cells than the header."""
        longer = sum(used_width(row) > used_width(self.header or []) for row in self.rows)
        return self.header is not None and longer > max(0.2 * len(self.rows), 0)

    def without_spills(self) -> "Sample":
        """Without the odd rows that a stray separator widened, so that decoding refuses them."""
        if not self.rows or self.overflows:
            return self
        usual = max(mode(map(len, self.rows)), len(self.header or ()))
        kept = Sample(self.header, [row for row in self.rows if len(row) <= usual], self.spaced)
        kept.inner = self.inner
        return kept if kept.width < self.width else self

    def having(self, *roles: Role) -> list[Column]:
        """The columns with these roles, in the order of the roles."""
        return [column for role in roles for column in self.columns if column.role is role]

    def find(self, name: str, flag: str) -> Column:
        """The column that the user means by a name, in any letter case, or by a number."""
        wanted = " ".join(name.split())
        for same in (str.__eq__, lambda one, other: one.casefold() == other.casefold()):
            for column in self.columns:
                if same(self.names[column.index], wanted):
                    return column
        if wanted.isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= self.width:
            return self.columns[int(wanted) - 1]
        raise DataError(
            f"{flag} names {listed([name])}, but the columns are {listed(self.names, 20)}. Give "
            "one of them, or check --separator and --header/--no-header."
        )

    def listed(self, columns: Sequence[Column]) -> str:
        names = listed([self.names[column.index] for column in columns])
        return f"column{'s' * (len(columns) > 1)} {names}"


def used_width(row: Sequence[str]) -> int:
    """The row's width without trailing empty cells."""
    width = len(row)
    while width and not row[width - 1]:
        width -= 1
    return width


def share_vocabulary(columns: Sequence[Column]) -> bool:
    """Whether the same values turn up in different columns, but seldom twice in a row."""
    vocabularies = [{cell.lower() for cell in column.distinct} for column in columns]
    mentions = sum(map(len, vocabularies))
    return mentions > 1.15 * len(set().union(*vocabularies)) and not repeat_in_rows(columns)


def repeat_in_rows(columns: Sequence[Column], share: float = 0.5) -> bool:
    rows = [list(filter(None, row)) for row in zip(*(c.cells for c in columns), strict=True)]
    return sum(len(set(row)) < len(row) for row in rows) > share * len(rows)


def _unique_names(written: list[str]) -> tuple[str, ...]:
    names: dict[str, None] = {}
    for number, name in enumerate(written, 1):
        name = name or str(number)
        while name in names:
            name = f"{name} ({number})"
        names[name] = None
    return tuple(names)
