"""Readings of the sample as a row per item, scored by the evidence for them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vcsample_core.reading.detect.columns import ENOUGH_ROWS, FEW, MOST, SOME, Column, Sample
from vcsample_core.reading.detect.keys import BEYOND_CHANCE, Key, filled_down, with_scope
from vcsample_core.reading.roles import ITEM_ROLES, KEY_ROLES, Role, is_vague

CLEAR_LEAD = 2
"""The points by which the best reading must beat a different one. With fewer, the user is asked."""
MOST_COLUMNS, MOST_CANDIDATES = 100, 8


@dataclass(eq=False)
class Lines:
    """One reading. `singles` has a key for each column that could name a basket or an item."""

    sample: Sample
    singles: dict[int, Key]
    key: Key
    item: Column

    def __post_init__(self) -> None:
        self.lead, self.rows = self.key.lead, len(self.item.cells)
        self.doubles = self.key.doubles(self.item)
        self.crowding = self.doubles / max(self.key.repeats, 1)
        self.by_item = Key(self.item)
        self.is_swappable = self.lead.is_words == self.item.is_words and not self.lead.is_dates

    @cached_property
    def score(self) -> int:
        return sum(clue.points for clue in CLUES if clue.holds(self))

    @cached_property
    def constants(self) -> list[Column]:
        """The columns that describe the basket."""
        others = (c for c in self.sample.columns[:MOST_COLUMNS] if c.index not in self.key.indices)
        return [column for column in others if self.key.fixes(column)]

    @cached_property
    def rival_items(self) -> list[Key]:
        taken = (self.item.index, *self.key.indices)
        others = (one for index, one in self.singles.items() if index not in taken)
        return [one for one in others if could_be_item(one.lead) and not self.key.keeps(one.lead)]

    @property
    def is_dated(self) -> bool:
        return any(column.is_dates for column in self.constants)

    @property
    def has_id(self) -> bool:
        return self.lead.is_ids and not self.lead.is_measures

    @property
    def avoids_doubles(self) -> bool:
        return self.key.chance_doubles(self.item) >= BEYOND_CHANCE * (1 + self.doubles)

    @property
    def has_few_baskets(self) -> bool:
        return max(self.key.count, 2) ** 2 < self.rows and (
            self.doubles > 0 or not self.key.is_together
        )

    @property
    def has_lone_rows(self) -> bool:
        """In the head of shuffled lines, a key need not repeat. Sorted ones would."""
        if self.key.is_common or self.rows < 3:
            return False
        return not self.sample.partial or self.lead.numbers_rows

    @property
    def has_lone_items(self) -> bool:
        return self.rows >= ENOUGH_ROWS and self.item.variety > MOST * self.rows

    def has_finer_key(self) -> bool:
        """As an order is within a customer, and a receipt within a shift."""
        least = FEW * self.key.repeats * self.key.is_together
        return any(
            one.count > self.key.count and one.repeats > least and not one.keeps(self.item)
            for one in self.singles.values()
            if one.lead.is_ids and all(map(one.fixes, self.key.columns))
        )

    def has_finer_item(self) -> bool:
        """As a product is within a category."""
        return any(
            one.lead.is_words == self.item.is_words or self.key.doubles(one.lead) < self.doubles
            for one in self.rival_items
            if MOST * one.count > self.item.variety and one.is_common and one.fixes(self.item)
        )

    def has_richer_item(self) -> bool:
        alike = [one.count for one in self.rival_items if one.lead.is_words == self.item.is_words]
        return self.key.repeats >= BEYOND_CHANCE and max(alike, default=0) > 1.5 * self.item.variety

    def item_fixes(self, kind: Callable[[Column], bool]) -> bool:
        return any(kind(c) and self.by_item.fixes(c) for c in self.sample.columns[:MOST_COLUMNS])

    def is_like(self, other: "Lines") -> tuple[bool, bool]:
        """Whether it has much the same baskets, and the same items under other labels."""
        keys = all(map(self.key.keeps, other.key.columns)) and all(
            map(other.key.keeps, self.key.columns)
        )
        items = self.by_item.keeps(other.item) and other.by_item.keeps(self.item)
        return keys or self.lead is other.lead, items or self.item is other.item


class Clue(NamedTuple):
    points: int
    name: str
    holds: Callable[[Lines], object]


CLUES = (
    Clue(3, "a basket's rows stand together", lambda r: r.key.is_together),
    Clue(2, "the key looks like an id", lambda r: r.has_id),
    Clue(2, "a basket has one date or time", lambda r: r.is_dated),
    Clue(1, "other columns are constant within a basket", lambda r: r.constants),
    Clue(-1, "the key needs several columns", lambda r: len(r.key.columns) > 1),
    Clue(-3, "a finer key lies within it", Lines.has_finer_key),
    Clue(-3, "a few baskets hold everything", lambda r: r.has_few_baskets),
    Clue(-6, "the key hardly repeats", lambda r: r.has_lone_rows),
    Clue(2, "the items are words", lambda r: r.item.is_words),
    Clue(1, "an item has one price", lambda r: r.item_fixes(lambda column: column.is_amounts)),
    Clue(-2, "the items are ids, and the key is not", lambda r: r.lead.is_words and r.item.is_ids),
    Clue(-2, "a column of its kind is more varied than the item", Lines.has_richer_item),
    Clue(-2, "items often repeat within a basket", lambda r: r.crowding > SOME),
    Clue(-9, "a basket has one item, over and over", lambda r: r.crowding > MOST),
    Clue(-3, "a finer item lies within it", Lines.has_finer_item),
    Clue(-3, "there are only a few items", lambda r: r.item.variety**3 < r.rows),
    Clue(-2, "the items are small numbers", lambda r: r.item.is_measures),
    Clue(-4, "hardly an item comes twice", lambda r: r.has_lone_items),
    Clue(-3, "an item has one date", lambda r: r.item_fixes(lambda column: column.is_dates)),
    # Where the key and the item look alike, these tell which is which.
    Clue(-2, "the item comes first", lambda r: r.is_swappable and r.item.index < r.lead.index),
    Clue(
        -2,
        "the key has best sellers",
        lambda r: r.is_swappable and _skew(Key(r.lead)) > 2 * _skew(r.by_item),
    ),
    # Names come last, and cannot outweigh a shape that is against them.
    Clue(6, "the key is named as a basket", lambda r: r.lead.role is Role.BASKET),
    Clue(2, "the key is named as a customer or id", lambda r: r.lead.role in KEY_ROLES[1:]),
    Clue(
        -3,
        "the key is named as something else",
        lambda r: _is_misnamed(r.lead, *KEY_ROLES, Role.DATE),
    ),
    Clue(6, "the item is named as one", lambda r: names_item(r.item)),
    Clue(
        2,
        "the item is named as a label or group",
        lambda r: r.item.role in ITEM_ROLES and not names_item(r.item),
    ),
    Clue(-3, "the item is named as something else", lambda r: _is_misnamed(r.item, *ITEM_ROLES)),
)


def readings(
    sample: Sample, free: Sequence[Column], keys: Sequence[Column], item: Column | None
) -> list[Lines]:
    """The best first. `keys` and `item` are those that were given; the rest come from `free`."""
    free = [column for column in free if column.filled][:MOST_COLUMNS]
    down = [filled_down(column, sample.partial) for column in free]
    singles = {column.index: Key(column) for column in free if not column.is_amounts}
    items = [item] if item else sorted(filter(could_be_item, free), key=_item_rank)
    found = [Key(*(filled_down(key, sample.partial) for key in keys))] if keys else []
    for lead in (
        [] if keys else sorted(filter(_could_be_key, down), key=_key_rank)[:MOST_CANDIDATES]
    ):
        others = [c for c in down if c.index != lead.index and not c.is_amounts]
        varying = [c for c in items if c.index != lead.index and not Key(lead).keeps(c)]
        found.append(with_scope(sample, lead, others, varying[0]) if varying else Key(lead))
    pairs = [(key, one) for key in found for one in _items_under(key, items)]
    return sorted((Lines(sample, singles, *pair) for pair in pairs), key=lambda one: -one.score)


def rivals(best: Lines, others: Sequence[Lines]) -> list[Lines]:
    """The different readings that are nearly as good, unless the columns' names break the tie."""
    found = [best]
    key_is_named = best.lead.role in KEY_ROLES and not best.has_lone_rows
    for other in others:
        same_key, same_item = best.is_like(other)
        settled = (same_key or key_is_named) and (same_item or best.item.role in ITEM_ROLES)
        close = other.score > best.score - CLEAR_LEAD
        if other.lead.role is Role.BASKET and other.has_lone_rows and same_item:
            close, settled = True, best.lead.role is Role.BASKET  # Its name and its shape disagree.
        if close and not settled and not any(all(one.is_like(other)) for one in found):
            found.append(other)
    return found[1:]


def names_item(column: Column) -> bool:
    return column.role in (Role.ITEM, Role.ITEM_CODE) and not is_vague(column.name)


def could_be_item(column: Column) -> bool:
    if column.numbers_lines or column.is_dates or (column.is_amounts and not names_item(column)):
        return False
    named = column.role in ITEM_ROLES
    return named or (2 * len(column.filled) > len(column.cells) and bool(column.strays))


def _could_be_key(column: Column) -> bool:
    named = column.role in KEY_ROLES
    counts_lines = column.numbers_lines and column.variety > 2 and column.role is not Role.BASKET
    if column.is_amounts or column.is_lists or counts_lines:
        return False
    yes_or_no = not column.strays and len(column.cells) >= ENOUGH_ROWS
    return not yes_or_no and (
        named or (column.is_full and (column.variety > 1 or not column.index))
    )


def _items_under(key: Key, items: Sequence[Column]) -> list[Column]:
    free = [item for item in items if item.index not in key.indices]
    return sorted(free, key=key.keeps)[:MOST_CANDIDATES]


def _key_rank(column: Column) -> tuple[bool, bool, bool, int]:
    alone = Key(column)
    return column.role not in KEY_ROLES, not alone.is_together, not column.is_ids, -alone.count


def _item_rank(column: Column) -> tuple[bool, bool, bool, int]:
    return (
        not names_item(column),
        not column.is_words,
        column.role is not Role.ITEM,
        -column.variety,
    )


def _skew(key: Key) -> float:
    """How unequal the groups are, from 1 for those that are no more so than random ones."""
    return max(float(np.var(key.sizes) / np.mean(key.sizes)), 1) if key.count else 1


def _is_misnamed(column: Column, *roles: Role) -> bool:
    return column.role not in (None, *roles) and not is_vague(column.name)
