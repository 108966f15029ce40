"""A candidate for what names the basket, and how the other columns behave under it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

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
    is_serial,
    mostly,
    once_per_column,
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
        self.indices = tuple(column.index for column in columns)
        groups = self.lead.codes
        for column in columns[1:]:
            groups = (groups * len(groups) + column.codes) * (groups > 0) * (column.codes > 0)
        rows = np.argsort(groups, kind="stable")[np.count_nonzero(groups == 0) :]
        again = np.append(False, groups[rows[1:]] == groups[rows[:-1]])[: len(rows)]
        self.sizes = np.bincount(np.cumsum(~again))[1:]
        self.count, self.repeats = len(self.sizes), len(rows) - len(self.sizes)
        self.rows, self.later = rows, rows[again]
        self.firsts = np.repeat(rows[~again], self.sizes - 1)
        self.neighbours = int(np.count_nonzero(again[1:] & (rows[1:] == rows[:-1] + 1)))
        self.returns = self.repeats - self.neighbours
        """How often a group comes again after other rows."""
        self.is_together = self.count > 1 and self.returns < FEW * self.repeats
        self.has_runs = 2 * self.neighbours > self.repeats
        self.is_common = self.repeats >= FEW * len(rows)
        self.skew = max(float(self.sizes.var() / self.sizes.mean()), 1) if self.count else 1
        """How unequal the groups are, from 1 for those that are no more so than random ones."""
        self._strays: dict[Column, int] = {}
        self._finer: dict[Column, Key] = {}

    def split_by(self, column: Column) -> "Key":
        if column not in self._finer:
            self._finer[column] = Key(*self.columns, column)
        return self._finer[column]

    def strays(self, column: Column) -> int:
        """The repeats that differ there from their group's first row. An empty cell does not."""
        if column not in self._strays:
            later = column.codes[self.later]
            differ = (later != column.codes[self.firsts]) & (later > 0)
            self._strays[column] = int(np.count_nonzero(differ))
        return self._strays[column]

    def keeps(self, column: Column) -> bool:
        """Whether the column is constant within the groups."""
        return self.strays(column) < (1 - NEARLY_ALL) * self.repeats

    def fixes(self, column: Column) -> bool:
        """Whether it is constant within the groups, and not by chance."""
        return self.keeps(column) and column.chance**self.repeats < FEW and column.chance < MOST

    def doubles(self, item: Column) -> int:
        """How often an item comes again within a group."""
        return self.split_by(item).repeats

    def is_numbered_by(self, column: Column) -> bool:
        """Whether the column counts each group's rows, in whatever order they come."""
        if not column.is_counts or not column.numbers or self.repeats < BEYOND_CHANCE:
            return False
        starts = np.cumsum(self.sizes) - self.sizes
        last = np.maximum.reduceat(np.array(column.numbers)[self.rows], starts)
        return bool((last == self.sizes).mean() >= MOST)

    def chance_doubles(self, item: Column) -> float:
        """How often it would, if the items were dealt out at random."""
        sales, rows = key_of(item).sizes, len(item.cells)
        alike = sales @ (sales - 1) / max(rows * (rows - 1), 1)
        return float(self.sizes @ (1 - (1 - alike) ** ((self.sizes - 1) / 2)))


@once_per_column
def key_of(column: Column) -> Key:
    return Key(column)


def filled_down(sample: Sample, column: Column) -> Column:
    """The column with its gaps filled, if it is written only on each basket's first row."""
    gaps = column.codes == 0
    if not sample.ordered or gaps[0] or not (gaps.mean() >= FEW or is_serial(column.filled)):
        return column
    # Some keys that are merely missing leave gaps too, but then the written ones come again.
    alike = (c for c in sample.columns if len(c.filled) == len(column.filled) < len(gaps))
    heads = [other for other in alike if not other.codes[gaps].any()]
    return _filled(column) if heads and column.variety > 1 and not Key(*heads).repeats else column


def _filled(column: Column) -> Column:
    above = np.maximum.accumulate(np.arange(len(column.cells)) * (column.codes > 0))
    return replace(column, cells=[column.cells[row] for row in above.tolist()])


def with_scope(sample: Sample, lead: Column, free: Sequence[Column], items: list[Column]) -> Key:
    """Numbers may start again each day or in each store, and a customer comes on many days."""
    key, others = key_of(lead), _beside(sample.columns[lead.index], lead, free)
    item = next((c for c in items if c.index != lead.index and not key.keeps(c)), None)
    if item is None or lead.is_days:
        return key
    if day := _day_in_key(sample, key, others):
        key = key.split_by(day_of(day))
    for column in sorted(others, key=lambda c: (not names_place(c.name), c.variety)):
        whole = not (lead.is_dates or column.is_days or "" in column.cells)
        if whole and _is_scope(key, column, others, item):
            key = key.split_by(column)
    return key


def _beside(written: Column, lead: Column, free: Sequence[Column]) -> list[Column]:
    """The columns that could join the key. Where it is filled down, those like it are too."""
    others = [column for column in free if column is not written and not column.is_amounts]
    gaps = written.codes == 0
    return [c if lead is written or c.codes[gaps].any() else _filled(c) for c in others]


def _day_in_key(sample: Sample, key: Key, others: Sequence[Column]) -> Column | None:
    days, lead = [column for column in others if column.is_days], key.lead
    if lead.is_dates:  # A time of day comes again every day.
        return next((day for day in days if day.is_full), None)
    if not _may_come_again(lead) and any(map(key.fixes, days)):
        return None
    return next((day for day in days if _splits_by_day(sample, key, day)), None)


@once_per_column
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
    day = day_of(column)
    if day.variety == 1:  # The head cannot show whether tomorrow's numbers start again.
        return sample.partial and _may_come_again(key.lead) and "" not in day.cells
    pair = key.split_by(day)
    unseen = len(day.cells) < ENOUGH_ROWS or (sample.partial and not key.is_together)
    if key.lead.role is Role.CUSTOMER:
        return column.is_full and (unseen or _has_visits(key, column))
    return _parts_runs(key, pair) or ((unseen or pair.is_common) and _comes_on_far_days(key, day))


def _may_come_again(lead: Column) -> bool:
    return lead.role is Role.CUSTOMER or 0 < max(lead.numbers, default=0) < LARGEST_COUNTER


def _has_visits(customer: Key, time: Column) -> bool:
    """Not if each line has a time of its own, as each rating has."""
    day = day_of(time)
    shared = time.variety == day.variety or customer.split_by(time).repeats > 0
    return shared and customer.split_by(day).is_common


def _parts_runs(key: Key, pair: Key) -> bool:
    """Whether the pair leaves neighbouring rows together, and parts those that lie far apart."""
    runs_stay = pair.neighbours >= max((1 - SOME) * key.neighbours, FEW * len(key.rows))
    return runs_stay and key.returns - pair.returns >= max(1, FEW * key.returns)


def _comes_on_far_days(key: Key, day: Column) -> bool:
    """The lines of one order may be shipped on different days, but those are close together."""
    if key.is_together and not key.split_by(day).is_together:
        return False
    places = np.unique(day.cells, return_inverse=True)[1]
    apart = np.abs(places[key.later] - places[key.firsts])[day.codes[key.later] > 0]
    return bool(np.count_nonzero(apart > FEW * day.variety) >= max(1, int(FEW * key.repeats)))


def _restores_order(key: Key, pair: Key) -> bool:
    """Whether the pair's rows stand together, where some values of the key come again."""
    again = key.returns >= min(3, FEW * key.count) and pair.returns < FEW * key.returns
    return again and pair.is_common


def _is_scope(key: Key, column: Column, others: Sequence[Column], item: Column) -> bool:
    named, strays = key.lead.role is Role.BASKET, key.strays(column)
    owner = names_place(column.name) or column.role is Role.CUSTOMER
    if named and column.variety == 1:
        return names_place(column.name)  # A file that is sorted by store shows only one.
    if column.name.lower() == "pos" and column.is_counts:  # A line's position, and not a till.
        return False
    if named and owner and strays > FEW * min(key.count, key.repeats):
        return not key.is_together or key.split_by(column).is_together
    return strays > 0 and _explains(key, column, others, item)


def _is_of_the_line(key: Key, column: Column, others: Sequence[Column], item: Column) -> bool:
    """Whether a file is merely sorted by the column: what it parts still looks like one basket."""
    pair = key.split_by(column)
    if column.is_flags or (key_of(item).fixes(column) and not pair.keeps(item)):  # A category.
        return True
    missing = key.chance_doubles(item) - pair.chance_doubles(item) >= BEYOND_CHANCE
    described = any(c.chance < FEW and key.fixes(c) for c in others)
    return key.doubles(item) == pair.doubles(item) and (missing or described)


def _explains(key: Key, column: Column, others: Sequence[Column], item: Column) -> bool:
    """Whether the rows fall into place once the column is part of the key."""
    pair, coarser = key.split_by(column), column.variety < key.lead.variety
    needless = pair.count == column.variety or not (pair.is_common and key.returns)
    if needless or _is_of_the_line(key, column, others, item):
        return False
    if _restores_order(key, pair):
        return coarser or key.lead.role is Role.BASKET or _rises(key.lead)
    parted = key.doubles(item) * column.chance >= BEYOND_CHANCE and not pair.doubles(item)
    return coarser and not key.is_together and (parted or _fixes_more(key, column, others))


def _fixes_more(key: Key, column: Column, others: Sequence[Column]) -> bool:
    pair, alone = key.split_by(column), key_of(column)
    return any(pair.fixes(c) and not (key.keeps(c) or alone.keeps(c)) for c in others)


def _rises(column: Column) -> bool:
    return mostly([b > a for a, b in pairwise(column.numbers) if a != b], 1 - SOME)
