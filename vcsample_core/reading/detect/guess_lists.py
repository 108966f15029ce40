"""Whether a column holds a whole basket in each cell, and what separates its items."""

import re

from vcsample_core.reading.detect.columns import Column, Sample
from vcsample_core.reading.detect.guess_long import named_items
from vcsample_core.reading.detect.separators import best_mark, spaces_separate
from vcsample_core.reading.formats.lists import BRACKETS, PLUS
from vcsample_core.reading.roles import Role, names_several


def list_column(sample: Sample, rest: list[Column]) -> Column | None:
    """The column that has a whole basket in each cell, if there is one."""
    named = named_items(sample)
    candidates = [*named, *(column for column in sample.columns if names_several(column.name))]
    candidates += [column for column in rest if column.is_lists]
    if len(rest) == 1 or (not named and sample.is_rectangular and len(rest) <= 4):
        candidates += rest
    return next((c for c in candidates if c.filled and holds_baskets(sample, c)), None)


def holds_baskets(sample: Sample, column: Column) -> bool:
    keys = [key for key in sample.having(Role.BASKET) if key is not column]
    keys = keys or [key for key in sample.columns[:1] if key is not column and key.is_grouped]
    several = names_several(column.name)
    if column.is_lists:
        return not any(key.role is Role.BASKET and not key.is_unique for key in keys[:1])
    mark = inner_separator(sample, column)
    if not mark or column.is_dates:
        return False
    if any(len(key.distinct) < 0.9 * len(key.filled) for key in keys[:1]):
        mixed = _recombines(column, mark) or keys[0].role is not Role.BASKET
        return several and mark != " " and mixed and column.mostly(lambda cell: mark in cell, 0.3)
    if mark == " ":
        return several or column.mostly(lambda cell: re.fullmatch(r"[\d ]+", cell))
    if several:
        return True
    if column.is_numbers and sample.width > 2:
        return False
    common = column.mostly(lambda cell: mark in cell, 0.3)
    few = len(column.cells) < 30 and sample.width == 2 and bool(sample.header or keys)
    counted = bool(sample.having(Role.QUANTITY))
    lone = sample.width == 2 and sample.columns[0].is_codes and sample.columns[0].is_unique
    return common and not counted and (few or _recombines(column, mark) or lone)


def _recombines(column: Column, mark: str) -> bool:
    """Whether the pieces turn up in many mixes, unlike those of `Milk, whole`."""
    pieces = [piece.strip() for cell in column.distinct for piece in cell.split(mark)]
    return len(pieces) >= 2 * len(set(pieces))


def inner_separator(sample: Sample, column: Column) -> str | None:
    if column.is_lists:
        return BRACKETS
    if sample.inner is not None:
        return sample.inner or None
    marks = [mark for mark in "\n;|," if any(mark in cell for cell in column.distinct)]
    if marks:
        return best_mark(column.filled, marks)
    if column.mostly(lambda cell: PLUS in cell, 0.3):
        return PLUS
    return " " if spaces_separate(column.filled) else None
