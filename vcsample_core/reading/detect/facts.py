"""What the rules ask about a sample, each found once."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from vcsample_core.reading import values
from vcsample_core.reading.detect import order_lines
from vcsample_core.reading.detect.columns import (
    MOST,
    SOME,
    Column,
    Sample,
    has_digit,
    left_packed,
    vocabulary,
)
from vcsample_core.reading.detect.details import detail_columns
from vcsample_core.reading.detect.keys import key_of
from vcsample_core.reading.detect.separators import best_mark, spaces_separate
from vcsample_core.reading.formats.lists import ANGLES, BRACKETS, PLUS, split_list
from vcsample_core.reading.options import NO_COLUMN, ReadOptions
from vcsample_core.reading.roles import (
    ITEM_ROLES,
    KEY_ROLES,
    Role,
    names_several,
    role_of,
    stem_of,
)


@dataclass(eq=False)
class Facts:
    sample: Sample
    options: ReadOptions

    def __post_init__(self) -> None:
        sample, options = self.sample, self.options
        self.item, self.quantity, self.weight = map(
            self._given, ("item_column", "quantity_column", "weight_column")
        )
        names = [n for n in options.basket_columns if n != NO_COLUMN or n in sample.names]
        self.keys = list(dict.fromkeys(sample.find(name, "basket_columns") for name in names))
        self.keyless = bool(options.basket_columns) and not self.keys
        details = (
            self.keys if options.basket_columns else detail_columns(sample, bool(options.bins))
        )
        aside = {*details, self.weight} - {self.item}
        self.rest = [column for column in sample.columns if column not in aside]
        """The columns that may hold items, if a row is a basket."""

    @cached_property
    def named_items(self) -> list[Column]:
        named, wide = self.sample.having(*ITEM_ROLES), self.sample.width > 3
        return [column for column in named if not (wide and column.is_flags and column.filled)]

    def _given(self, setting: str) -> Column | None:
        name = getattr(self.options, setting)
        absent = not name or (name == NO_COLUMN and setting == "quantity_column")
        return None if absent else self.sample.find(name, setting)

    @cached_property
    def words(self) -> list[Column]:
        return [column for column in self.rest if column.is_words and not column.is_flags]

    @cached_property
    def readings(self) -> list[order_lines.Lines]:
        """As a row per item, the best first."""
        taken = (*self.keys, self.item, self.quantity, self.weight)
        free = [column for column in self.sample.columns if column not in taken]
        if self.keyless or not self.sample.rows:
            return []
        return order_lines.readings(self.sample, free, self.keys, self.item)

    @cached_property
    def family(self) -> list[Column]:
        """Columns named alike, such as `Item 1`, `Item 2`, with any unnamed ones after them."""
        alike = defaultdict(list)
        for column in self.rest:
            if column.name and stem_of(column.name) != "unnamed":
                alike[stem_of(column.name)].append(column)
        families = [one for one in alike.values() if len(one) > 1]
        family = max(families, key=lambda one: (is_of_items(one), len(one)), default=[])
        # Where baskets span rows, a few extra cells are stray separators, and not more items.
        if not family and (self.sample.overflows or not self._spans(*KEY_ROLES)):
            family = self.named_items[-1:]
        return self._with_unnamed(family)

    def _with_unnamed(self, family: list[Column]) -> list[Column]:
        later = self.sample.columns[family[-1].index + 1 :] if family else []
        family = family + [
            c for c in later if c.filled and stem_of(c.name or "unnamed") == "unnamed"
        ]
        return family if len(family) > 1 else []

    def _spans(self, *roles: Role) -> bool:
        """Whether the first column with such a name repeats, without being constant."""
        return any(
            1 < key.variety < MOST * len(key.filled) for key in self.sample.having(*roles)[:1]
        )

    @cached_property
    def list_column(self) -> Column | None:
        """The column that has a whole basket in each cell, if there is one."""
        sample, rest = self.sample, self.rest
        candidates = [*self.named_items, *(c for c in sample.columns if names_several(c.name))]
        candidates += [column for column in rest if column.is_lists]
        if len(rest) == 1 or (not self.named_items and sample.is_rectangular and len(rest) <= 4):
            candidates += rest
        found = filter(self._holds_baskets, [self.item] if self.item else dict.fromkeys(candidates))
        return max(found, key=_list_rank, default=None)

    def _holds_baskets(self, column: Column) -> bool:
        mark = self.inner_separator(column)
        if not mark or column.is_dates or not column.filled:
            return False
        several = names_several(column.name)
        if column.role is not Role.BASKET and self._spans(Role.BASKET):
            return several and mark not in (" ", BRACKETS) and _recombines(column, mark, several)
        if mark == BRACKETS:  # Beside other items, [sale] is a label.
            return several or self.words == [column] or _has_real_lists(column)
        return several or self._looks_joined(column, mark)

    def _looks_joined(self, column: Column, mark: str) -> bool:
        sample, first = self.sample, self.sample.columns[0]
        if key_of(first).is_together and first is not column:
            return mark != " " and _recombines(column, mark)
        if mark == " ":
            return column.mostly(lambda cell: cell.replace(" ", "").isdecimal())
        if sample.width > 2:
            counted = any([column.is_numbers, column.is_amounts, sample.having(Role.QUANTITY)])
            return not counted and _recombines(column, mark)
        return _recombines(column, mark) or (_has_lone_cells(sample) and _is_common(column, mark))

    def inner_separator(self, column: Column) -> str | None:
        if column.is_lists:
            return BRACKETS
        if self.sample.inner is not None:
            return self.sample.inner or None
        if marks := [mark for mark in "\n;|," if any(mark in cell for cell in column.distinct)]:
            return best_mark(column.filled, marks)
        if rarer := [mark for mark in (PLUS, ANGLES, *"、，；") if _is_common(column, mark)]:
            return rarer[0]
        return " " if spaces_separate(column.filled) else None

    @cached_property
    def row_labels(self) -> Column | None:
        """The column that names the rows, if this is a one-hot table with ids in its header."""
        columns, label = self.sample.columns, self.item or self.sample.columns[0]
        ids = [column for column in columns if column is not label and has_digit(column.name)]
        if (
            not label.is_unique
            or len(ids) < max(3, len(columns) - 3)
            or self.options.basket_columns
        ):
            return None
        amounts = set(map(values.presence, vocabulary(ids)))
        return label if None not in amounts and (0 in amounts or not left_packed(ids)) else None

    @cached_property
    def item_rows(self) -> Column | None:
        """Those labels, if they are known to be the items."""
        label, above = self.row_labels, role_of(stem_of(self.sample.names[-2:][0]))
        known = label and (
            self.item or order_lines.names_item(label) or (not label.role and above is Role.BASKET)
        )
        return label if known else None

    @cached_property
    def empty_items(self) -> list[Column]:
        """The columns in which order lines would have their items, if those are empty."""
        empty = [column for column in self.sample.columns if column.name and not column.filled]
        named = list(filter(order_lines.names_item, self.named_items))
        if not empty or not named:
            return empty if empty and _has_only_keys(self.sample.columns) else []
        remarks = all("desc" in column.name.lower() for column in named) and self.words
        return [] if remarks or not set(named) <= set(empty) else named

    @cached_property
    def two_words(self) -> tuple[str, ...]:
        """The words, the rarer first, if every column holds the same two and neither is known."""
        words = vocabulary(self.rest)
        if len(words) != 2 or len(self.rest) < 3 or not self.sample.header:
            return ()
        full = all(column.is_full for column in self.rest)
        if not full or all(values.presence(word) is not None for word in words):
            return ()
        return tuple(sorted(words, key=lambda w: (sum(c.cells.count(w) for c in self.rest), w)))


def is_of_items(family: list[Column]) -> bool:
    return bool(family) and role_of(stem_of(family[0].name)) in (Role.ITEM, Role.ITEM_CODE)


def _list_rank(column: Column) -> tuple[bool, int]:
    """`line_items` comes before `tags`, and of unknown names, the most varied."""
    named = order_lines.names_item(column)
    return named, 0 if named else column.variety


def _has_lone_cells(sample: Sample) -> bool:
    """Whether pieces cannot be expected to come again, or a row is a basket in any case."""
    first = sample.columns[0]
    return (len(sample.rows) < 30 and bool(sample.header)) or (first.is_ids and first.is_unique)


def _has_real_lists(column: Column) -> bool:
    return any(len(split_list(cell, BRACKETS)) != 1 for cell in column.distinct)


def _has_only_keys(columns: list[Column]) -> bool:
    """Whether, beside counts, amounts and dates, there are ids whose rows stand together."""
    ids = [c for c in columns if c.filled and not (c.is_amounts or c.is_counts or c.is_dates)]
    return bool(ids) and all(c.is_ids and not c.is_measures and key_of(c).has_runs for c in ids)


def _is_common(column: Column, mark: str) -> bool:
    return column.mostly(lambda cell: mark in cell, SOME)


def _recombines(column: Column, mark: str, named: bool = False) -> bool:
    """Whether the pieces turn up in many mixes and places, unlike those of `Shirt, red, M`."""
    cells = [list(map(str.strip, cell.split(mark))) for cell in column.distinct]
    firsts, later = {cell[0] for cell in cells}, {piece for cell in cells for piece in cell[1:]}
    mixed = sum(map(len, cells)) >= (1.2 if named else 2) * len(firsts | later)
    return _is_common(column, mark) and mixed and len(firsts & later) >= SOME * len(firsts)
