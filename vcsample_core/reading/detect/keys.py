"""A candidate for what names the basket, and how the other columns behave under it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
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
    is_serial,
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


@lru_cache(maxsize=128)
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
    return replace(column, cells=list(accumulate(column.cells, lambda above, cell: cell or above)))


def with_scope(sample: Sample, lead: Column, free: Sequence[Column], items: list[Column]) -> Key:
    """Numbers may start again each day or in each store, and a customer comes on many days."""
    key, written = key_of(lead), sample.columns[lead.index]
    others = [column for column in free if column is not written and not column.is_amounts]
    if lead is not written:
        others = [_filled(c) if (c.codes[written.codes == 0] == 0).all() else c for c in others]
    item = next((c for c in items if c is not written and not key.keeps(c)), None)
    if item is None or lead.is_days:
        return key
    days = (column for column in others if column.is_days and _splits_by_day(sample, key, column))
    dated = any(column.is_dates and key.fixes(column) for column in others)
    if lead.is_dates:  # A time of day comes again every day.
        return Key(lead, *islice((c for c in others if c.is_days and c.is_full), 1))
    if lead.role is Role.CUSTOMER or not dated or _is_counter(lead):
        key = Key(lead, *map(day_of, islice(days, 1)))
    for column in sorted(others, key=lambda c: (not names_place(c.name), c.variety)):
        if not column.is_days and "" not in column.cells and _is_scope(key, column, others, item):
            key = key.split_by(column)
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
        counter = lead.role is Role.CUSTOMER or _is_counter(lead)
        return sample.partial and counter and "" not in day.cells
    pair = key.split_by(day)
    unseen = len(day.cells) < ENOUGH_ROWS or (sample.partial and not key.is_together)
    if lead.role is Role.CUSTOMER:
        visits = column.variety == day.variety or key.split_by(column).repeats > 0
        return column.is_full and (unseen or (pair.is_common and visits))
    far = _comes_on_far_days(key, day) and (pair.is_together or not key.is_together)
    return _parts_runs(key, pair) or (far and (unseen or pair.is_common))


def _is_counter(column: Column) -> bool:
    return 0 < max(column.numbers, default=0) < LARGEST_COUNTER


def _parts_runs(key: Key, pair: Key) -> bool:
    """Whether the pair leaves neighbouring rows together, and parts those that lie far apart."""
    runs_stay = pair.neighbours >= max((1 - SOME) * key.neighbours, FEW * len(key.rows))
    return runs_stay and key.returns - pair.returns >= max(1, FEW * key.returns)


def _comes_on_far_days(key: Key, day: Column) -> bool:
    """The lines of one order may be shipped on different days, but those are close together."""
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
    if named and owner and strays > FEW * min(key.count, key.repeats):
        return not key.is_together or key.split_by(column).is_together
    settled = not strays or (key.is_together and not key.returns)
    return not settled and _explains(key, column, others, item)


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
    pair, alone = key.split_by(column), key_of(column)
    if (
        pair.count == alone.count
        or not pair.is_common
        or _is_of_the_line(key, column, others, item)
    ):
        return False
    coarser = column.variety < key.lead.variety
    if _restores_order(key, pair):
        return coarser or key.lead.role is Role.BASKET or _rises(key.lead)
    gains = any(pair.fixes(c) and not (key.keeps(c) or alone.keeps(c)) for c in others)
    parted = key.doubles(item) * column.chance >= BEYOND_CHANCE and not pair.doubles(item)
    return (gains or parted) and coarser and not key.is_together


def _rises(column: Column) -> bool:
    return mostly([b > a for a, b in pairwise(column.numbers) if a != b], 1 - SOME)
