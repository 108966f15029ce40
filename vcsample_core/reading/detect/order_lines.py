"""Readings of the sample as a row per item, scored by the evidence for them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from vcsample_core.reading.detect.columns import (
    ENOUGH_ROWS,
    FEW,
    LARGEST_MEASURE,
    MOST,
    SOME,
    Column,
    Sample,
)
from vcsample_core.reading.detect.keys import BEYOND_CHANCE, Key, filled_down, key_of, with_scope
from vcsample_core.reading.roles import ITEM_ROLES, KEY_ROLES, Role, is_vague, names_several

CLEAR_LEAD = 2
"""The points by which the best reading must beat a different one. With fewer, the user is asked."""
MOST_COLUMNS, MOST_CANDIDATES = 100, 8


@dataclass(eq=False)
class Lines:
    """One reading. `leads` and `items` are all the columns that could name a basket or an item."""

    sample: Sample
    leads: Sequence[Column]
    items: Sequence[Column]
    key: Key
    item: Column

    def __post_init__(self) -> None:
        key, item = self.key, self.item
        self.lead, self.rows, self.by_item = key.lead, len(item.cells), key_of(item)
        self.doubles = key.doubles(item)
        self.crowding = self.doubles / max(key.repeats, 1)
        taken = (item.index, *key.indices)
        others = [c for c in self.sample.columns[:MOST_COLUMNS] if c.index not in taken]
        self.constants = list(filter(key.fixes, others))
        """The columns that describe the basket."""
        self.details = list(filter(self.by_item.fixes, others))
        """The columns that describe the item."""
        self.is_dated = any(column.is_dates for column in self.constants)
        self.has_id = self.lead.is_ids and not self.lead.is_measures
        self.has_id &= key.is_together or not self.lead.is_counts
        self.is_described = self.is_dated or any(c.chance < SOME for c in self.constants)
        self.is_filled_down = self.lead is not self.sample.columns[self.lead.index]

    @cached_property
    def score(self) -> int:
        return sum(clue.points for clue in CLUES if clue.holds(self))

    @cached_property
    def rival_items(self) -> list[Column]:
        """The other columns that could be the item. None can beat a label that is named as one."""
        named = names_item(self.item) and self.item.is_words
        others = set(self.items).difference([self.item])
        return [] if named else list(filter(self._rivals_item, others))

    def _rivals_item(self, column: Column) -> bool:
        key, item = self.key, self.item
        amount = item.is_ids and item.is_even and column.is_numbers and not column.is_even
        if amount or column.index in key.indices or is_lone(column) or column.is_smooth:
            return False
        return not key.keeps(column) and key.doubles(column) <= self.doubles + 2

    @property
    def has_long_id(self) -> bool:
        """A code, or a number longer than a year or most measurements are."""
        return self.has_id and (not self.lead.is_numbers or len(self.lead.filled[-1]) > 4)

    @property
    def is_numbered(self) -> bool:
        return any(map(self.key.is_numbered_by, self.sample.columns[:MOST_COLUMNS]))

    @property
    def is_priced(self) -> bool:
        return any(column.is_amounts for column in self.details)

    @property
    def is_measured(self) -> bool:
        """Whether the item is a number such as an age or a quantity."""
        item = self.item
        sold = self.is_priced and 2 * item.variety < self.rows and not item.is_counts
        return not sold and (item.is_measures or item.is_counts or item.is_smooth)

    @property
    def avoided_doubles(self) -> float:
        """By what factor an item comes twice in a basket less often than chance would have it."""
        return self.key.chance_doubles(self.item) / (1 + self.doubles)

    @property
    def has_few_baskets(self) -> bool:
        few = max(self.key.count, 2) ** 2 < self.rows
        return few and (self.doubles > 0 or not self.key.is_together)

    @property
    def has_lone_rows(self) -> bool:
        """In the head of shuffled lines, a key repeats seldom, and a named one need not at all."""
        key = self.key
        if key.is_common or self.rows < 3:
            return False
        if self.sample.partial:
            unseen = self.lead.role in KEY_ROLES[:2] and not self.lead.numbers_rows
            return self.lead.is_unique and not unseen
        return key.repeats < BEYOND_CHANCE or not (key.is_together or self.is_dated)

    @property
    def is_grid(self) -> bool:
        """Whether nearly every key has every item, as in a series of measurements."""
        count = self.key.count
        return self.rows - self.doubles >= max(12, MOST * count * self.item.variety - count)

    @property
    def is_plausible(self) -> bool:
        odd = self.has_few_baskets or self.has_lone_rows or self.crowding > SOME or self.is_grid
        return not odd and self.item.variety > 2 and (self.is_sure or not is_lone(self.item))

    @property
    def is_sure(self) -> bool:
        """Whether the key is so plain that a catalogue too large for the sample is the likelier."""
        long_id = self.has_long_id and not self.item.is_unique
        unseen = self.sample.partial and self.item.is_words
        return self.key.is_together and (self.is_dated or long_id or unseen)

    @property
    def cuts_across_a_sort(self) -> bool:
        """Whether the rows are in the order of a small number that says nothing about the key."""
        first = self.sample.columns[0]
        small = first.is_numbers and (first.is_measures or first.magnitudes[-1] < LARGEST_MEASURE)
        unrelated = first not in (self.lead, self.item, *self.constants, *self.details)
        return small and unrelated and key_of(first).is_together and not self.key.is_together

    @property
    def is_reversible(self) -> bool:
        """Whether nothing but the columns' order and skew says which of the two is the key."""
        return self.lead.is_words == self.item.is_words and not (
            self.lead.is_dates or self.is_dated
        )

    def has_finer_key(self) -> bool:
        """As an order is within a customer, and a receipt within a shift."""
        least = FEW * self.key.repeats * (self.key.is_together or not self.sample.partial)
        return any(
            one.count > self.key.count and one.repeats > least and not one.keeps(self.item)
            for one in map(key_of, self.leads)
            if one.lead.is_ids and all(map(one.fixes, self.key.columns))
        )

    def has_finer_item(self) -> bool:
        """As a product is within a category."""
        finer = (key_of(c) for c in self.rival_items if MOST * c.variety > self.item.variety)
        return any(one.is_common and one.fixes(self.item) for one in finer)

    def has_richer_item(self) -> bool:
        alike = [c.variety for c in self.rival_items if c.is_words == self.item.is_words]
        return self.key.repeats >= BEYOND_CHANCE and max(alike, default=0) > 1.5 * self.item.variety

    def is_like(self, other: "Lines") -> tuple[bool, bool]:
        """Whether it has much the same baskets, and the same items under other labels."""
        ours, theirs = self.key, other.key
        keys = all(map(ours.keeps, theirs.columns)) and all(map(theirs.keeps, ours.columns))
        items = self.by_item.keeps(other.item) and other.by_item.keeps(self.item)
        return keys or self.lead is other.lead, items or self.item is other.item


class Clue(NamedTuple):
    points: int
    name: str
    holds: Callable[[Lines], object]


# fmt: off
CLUES = (
    Clue(+3, "a basket's rows stand together", lambda r: r.key.is_together),
    Clue(+2, "the key looks like an id", lambda r: r.has_id),
    Clue(+2, "other columns are constant within a basket", lambda r: r.constants),
    Clue(+2, "one of them is a date or time", lambda r: r.is_dated),
    Clue(+3, "a column numbers its rows", lambda r: r.is_numbered),
    Clue(-1, "the key needs several columns", lambda r: len(r.key.columns) > 1),
    Clue(-3, "the key is written only once", lambda r: r.is_filled_down),
    Clue(-4, "a finer key lies within it", Lines.has_finer_key),
    Clue(-4, "a few baskets hold everything", lambda r: r.has_few_baskets),
    Clue(-1, "the key seldom repeats", lambda r: not r.key.is_common),
    Clue(-5, "the key hardly repeats", lambda r: r.has_lone_rows),

    Clue(+2, "the items are words", lambda r: r.item.is_labels),
    Clue(+1, "the items are even codes", lambda r: r.item.is_even and not r.item.is_labels),
    Clue(+1, "an item has one price", lambda r: r.is_priced),
    Clue(-2, "a column of its kind is more varied than the item", Lines.has_richer_item),
    Clue(-2, "items repeat within a basket as if by chance",
         lambda r: r.doubles > 2 and r.avoided_doubles < 2),
    Clue(-2, "items often repeat within a basket", lambda r: r.crowding > SOME),
    Clue(-9, "a basket has one item, over and over", lambda r: r.crowding > MOST),
    Clue(-4, "a finer item lies within it", Lines.has_finer_item),
    Clue(-3, "there are only a few items", lambda r: r.item.variety**3 < r.rows),
    Clue(-2, "the items are measured or counted", lambda r: r.is_measured),
    Clue(-2, "hardly an item comes twice", lambda r: is_lone(r.item)),
    Clue(-2, "and the key is not beyond doubt", lambda r: is_lone(r.item) and not r.is_sure),
    Clue(-3, "an item has one date", lambda r: any(c.is_dates for c in r.details)),

    # These tell which of the two is the key.
    Clue(-2, "the items are ids, and the key is not",
         lambda r: r.lead.is_words and not r.item.is_labels),
    Clue(-2, "the item comes first", lambda r: r.is_reversible and r.item.index < r.lead.index),
    Clue(-2, "the key has best sellers",
         lambda r: not r.is_dated and key_of(r.lead).skew > 2 * r.by_item.skew),

    # A name breaks a tie, and cannot outweigh a shape that is against it.
    Clue(+4, "the key is named as a basket", lambda r: r.lead.role is Role.BASKET),
    Clue(+2, "the key is named as a customer or id", lambda r: r.lead.role in KEY_ROLES[1:]),
    Clue(-3, "the key is named as something else",
         lambda r: _is_misnamed(r.lead, *KEY_ROLES, Role.DATE)),
    Clue(+4, "the item is named as one", lambda r: names_item(r.item)),
    Clue(+2, "the item is named as a label or group", lambda r: r.item.role in ITEM_ROLES),
    Clue(-3, "the item is named as something else",
         lambda r: _is_misnamed(r.item, *ITEM_ROLES, Role.ID)),
)
# fmt: on


def readings(
    sample: Sample, free: Sequence[Column], keys: Sequence[Column], item: Column | None
) -> list[Lines]:
    """The best first. `keys` and `item` are those that were given; the rest come from `free`."""
    free = [column for column in free if column.filled][:MOST_COLUMNS]
    items = [item] if item else sorted(filter(_could_be_item, free), key=_item_rank)
    leads = [lead for column in free if _could_be_key(lead := filled_down(sample, column))]
    if keys:
        found = [Key(*(filled_down(sample, key) for key in keys))]
    else:
        likeliest = sorted(leads, key=_key_rank)[:MOST_CANDIDATES]
        found = [with_scope(sample, lead, free, items) for lead in likeliest]
    every = (Lines(sample, leads, items, key, one) for key in found for one in _under(key, items))
    return sorted(every, key=lambda lines: (-lines.score, -lines.key.count))


def rivals(best: Lines, others: Sequence[Lines]) -> list[Lines]:
    """The different readings that are nearly as good."""
    found = [best]
    for other in others:
        if _is_close(best, other) and not any(all(one.is_like(other)) for one in found):
            found.append(other)
    return found[1:]


def _is_close(best: Lines, other: Lines) -> bool:
    """Not if the columns' names break the tie."""
    same_key, same_item = best.is_like(other)
    if other.has_lone_rows and same_item and names_basket_id(other.lead):
        return best.lead.role is not Role.BASKET  # Its name and its shape disagree.
    key_is_named = best.lead.role in KEY_ROLES and not best.has_lone_rows
    settled = (same_key or key_is_named) and (same_item or best.item.role in ITEM_ROLES)
    return other.score > best.score - CLEAR_LEAD and not settled


def names_item(column: Column) -> bool:
    return column.role in (Role.ITEM, Role.ITEM_CODE) and not is_vague(column.name)


def names_basket_id(column: Column) -> bool:
    return column.role is Role.BASKET and not names_several(column.name)


def is_lone(column: Column) -> bool:
    """Whether hardly a value comes twice."""
    return len(column.cells) >= ENOUGH_ROWS and column.variety > MOST * len(column.filled)


def _could_be_item(column: Column) -> bool:
    if column.numbers_lines or column.is_dates or (column.is_amounts and not names_item(column)):
        return False
    named = column.role in ITEM_ROLES
    return named or (2 * len(column.filled) > len(column.cells) and bool(column.strays))


def _could_be_key(column: Column) -> bool:
    counts_lines = column.numbers_lines and column.variety > 2 and column.role is not Role.BASKET
    yes_or_no = not column.strays and len(column.cells) >= ENOUGH_ROWS
    if column.is_amounts or column.is_lists or counts_lines or yes_or_no:
        return False
    return column.role in KEY_ROLES or (column.is_full and (column.variety > 1 or not column.index))


def _under(key: Key, items: Sequence[Column]) -> list[Column]:
    free = [item for item in items if item.index not in key.indices]
    varying = [item for item in free if not key.is_numbered_by(item)] or free
    return sorted(varying, key=key.keeps)[:MOST_CANDIDATES]


def _key_rank(column: Column) -> tuple[bool, bool, bool, bool, int]:
    alone, named = key_of(column), column.role in KEY_ROLES[:2]
    return not named, not alone.repeats, not alone.is_together, not column.is_ids, -alone.count


def _item_rank(column: Column) -> tuple[bool, bool, bool, int]:
    if names_item(column):
        return False, False, not column.is_words, column.index
    return True, is_lone(column), not column.is_words, -column.variety


def _is_misnamed(column: Column, *roles: Role) -> bool:
    return column.role not in (None, *roles) and not is_vague(column.name)
