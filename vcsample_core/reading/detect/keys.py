"""A candidate for what names the basket, and how the other columns behave under it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import accumulate, islice, pairwise

import numpy as np

from vcsample_core.reading import values
from vcsample_core.reading.detect.columns import (
    ENOUGH_ROWS,
    FEW,
    MOST,
    NEARLY_ALL,
    SOME,
    Column,
    Sample,
    mostly,
)
from vcsample_core.reading.roles import Role, names_place

BEYOND_CHANCE = 5
"""Something that chance would bring about this often has a cause, if it never happens."""
LARGEST_COUNTER = 10_000
"""Receipt numbers below this may start again."""


class Key:
    """The rows, grouped by some columns. A row that is not its group's first is a repeat."""

    def __init__(self, *columns: Column) -> None:
        self.columns, self.lead = columns, columns[0]
        cells = np.stack([column.codes for column in columns])
        rows = np.lexsort(cells)
        rows = rows[cells.all(axis=0)[rows]]
        starts = np.diff(cells[:, rows], prepend=0).any(axis=0)
        self.sizes = np.diff(np.flatnonzero(starts), append=len(rows))
        self.count, self.repeats = len(self.sizes), len(rows) - len(self.sizes)
        self.later = rows[~starts]
        self.firsts = np.repeat(rows[starts], self.sizes)[~starts]
        self.neighbours = int((np.diff(rows, prepend=0)[~starts] == 1).sum())
        self.returns = self.repeats - self.neighbours
        """How often a group comes again after other rows."""
        self.is_together = self.count > 1 and self.returns < FEW * self.repeats
        self.is_common = self.repeats >= FEW * len(rows)

    def strays(self, column: Column) -> int:
        """The repeats that differ there from their group's first row. An empty cell does not."""
        later = column.codes[self.later]
        return int(np.count_nonzero((later != column.codes[self.firsts]) & (later > 0)))

    def keeps(self, column: Column) -> bool:
        """Whether the column is constant within the groups."""
        return self.strays(column) < (1 - NEARLY_ALL) * self.repeats

    def fixes(self, column: Column) -> bool:
        """Whether it is constant within the groups, and not by chance."""
        return self.keeps(column) and column.chance**self.repeats < FEW and column.chance < MOST

    def doubles(self, item: Column) -> int:
        """How often an item comes again within a group."""
        return Key(*self.columns, item).repeats

    def chance_doubles(self, item: Column) -> float:
        return float((self.sizes * (1 - (1 - item.chance) ** ((self.sizes - 1) / 2))).sum())

    @cached_property
    def indices(self) -> tuple[int, ...]:
        return tuple(column.index for column in self.columns)


def filled_down(column: Column, partial: bool) -> Column:
    """The column with its gaps filled, if it is written only on each basket's first row."""
    cells = column.cells
    if not cells[0] or len(column.filled) > len(cells) * (MOST if partial else 1) - 1:
        return column
    once = column.variety == len(column.filled) > 1 or column.is_dates
    if not once and (column.variety < 2 or any(a == b != "" for a, b in pairwise(cells))):
        return column
    return replace(column, cells=list(accumulate(cells, lambda above, cell: cell or above)))


def with_scope(sample: Sample, lead: Column, others: Sequence[Column], item: Column) -> Key:
    """Numbers may start again each day or in each store, and a customer comes on many days."""
    key = Key(lead)
    days = (c for c in others if c.is_days and not lead.is_dates and _splits_by_day(sample, key, c))
    key = Key(lead, *map(day_of, islice(days, 1)))
    for column in sorted(others, key=lambda c: (not names_place(c.name), c.variety)):
        if not column.is_days and _is_scope(key, column, others, item):
            key = Key(*key.columns, column)
    return key


@lru_cache(maxsize=8)
def day_of(column: Column) -> Column:
    days = {cell: (values.moment(cell) or cell)[:10] for cell in column.distinct}
    return replace(column, cells=[days.get(cell, "") for cell in column.cells])


def drifts(key: Key, time: Column) -> bool:
    """Whether each line has its own time, so that only the day can be part of the key."""
    daily = Key(day_of(time), *(column for column in key.columns if column.index != time.index))
    pairs = [(time.cells[a], time.cells[b]) for a, b in zip(daily.firsts, daily.later, strict=True)]
    moments = [(values.moment(a) or a, values.moment(b) or b) for a, b in pairs if a != b != ""]
    return len(key.columns) > 1 and mostly([a[:13] == b[:13] for a, b in moments if a != b], 0.7)


def _splits_by_day(sample: Sample, key: Key, column: Column) -> bool:
    day, lead = day_of(column), key.lead
    if day.variety == 1:  # The head cannot show whether tomorrow's numbers start again.
        counter = lead.role is Role.CUSTOMER or 0 < max(lead.numbers, default=0) < LARGEST_COUNTER
        return sample.partial and counter and "" not in day.cells
    pair = Key(lead, day)
    unseen = len(day.cells) < ENOUGH_ROWS or (sample.partial and not key.is_together)
    if lead.role is Role.CUSTOMER:
        visits = column.variety == day.variety or Key(lead, column).repeats > 0
        return column.is_full and (unseen or (pair.is_common and visits))
    far = _comes_on_far_days(key, day) and (pair.is_together or not key.is_together)
    runs_stay = pair.neighbours >= max((1 - SOME) * key.neighbours, FEW * len(day.cells))
    parted = key.returns - pair.returns >= max(BEYOND_CHANCE, FEW * key.returns)
    return (runs_stay and parted) or (far and (unseen or pair.is_common))


def _comes_on_far_days(key: Key, day: Column) -> bool:
    """The lines of one order may be shipped on different days, but those are close together."""
    places = np.unique(day.cells, return_inverse=True)[1]
    apart = np.abs(places[key.later] - places[key.firsts])[day.codes[key.later] > 0]
    return bool(np.count_nonzero(apart > FEW * day.variety) > SOME * key.repeats)


def _restores_order(key: Key, pair: Key) -> bool:
    """Whether the pair's rows stand together, where some values of the key come again."""
    again = key.returns >= min(3, FEW * key.count) and pair.returns < FEW * key.returns
    return again and pair.is_common


def _is_scope(key: Key, column: Column, others: Sequence[Column], item: Column) -> bool:
    named, strays = key.lead.role is Role.BASKET, key.strays(column)
    owner = names_place(column.name) or column.role is Role.CUSTOMER
    if "" in column.cells or key.lead.is_dates:
        return False
    if named and column.variety == 1:
        return names_place(column.name)  # A file that is sorted by store shows only one.
    if named and owner and strays > FEW * min(key.count, key.repeats):
        return not key.is_together or Key(*key.columns, column).is_together
    return strays > 0 and _explains(key, column, others, item)


def _explains(key: Key, column: Column, others: Sequence[Column], item: Column) -> bool:
    """Whether the rows fall into place once the column is part of the key."""
    pair, alone = Key(*key.columns, column), Key(column)
    if pair.count == alone.count or not pair.is_common or (key.is_together and not key.returns):
        return False
    if Key(item).fixes(column) and not pair.keeps(item):  # As a category is.
        return False
    coarser = column.variety < key.lead.variety
    if _restores_order(key, pair):
        return coarser or key.lead.role is Role.BASKET or _rises(key.lead)
    gains = any(pair.fixes(c) and not (key.keeps(c) or alone.keeps(c)) for c in others)
    parted = key.doubles(item) * column.chance >= BEYOND_CHANCE and not pair.doubles(item)
    return (gains or parted) and coarser and not key.is_together


def _rises(column: Column) -> bool:
    return mostly([b > a for a, b in pairwise(column.numbers) if a != b], 1 - SOME)
