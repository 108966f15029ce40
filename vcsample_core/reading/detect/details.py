"""The columns that describe a row's basket, and so hold no items: ids, dates and counts."""

from itertools import chain

from vcsample_core.reading import values
from vcsample_core.reading.detect.columns import (
    ENOUGH_ROWS,
    Column,
    Sample,
    has_digit,
    is_serial,
    mostly,
)
from vcsample_core.reading.roles import KEY_ROLES, Role, names_several, stem_of

LEADING = 4
"""Ids that have no telling name are looked for in this many first columns."""


def detail_columns(sample: Sample, measures: bool) -> list[Column]:
    """If `measures` are expected, numbers are no ids merely because they never repeat."""
    if sample.width < 2 or not sample.rows:
        return []
    leading = sample.columns[: min(LEADING, sample.width - 1)]
    # What comes before a count of the items, as in IBM Quest's files, is no item either.
    counted = max((c.index + 1 for c in leading if _counts_items(sample, c)), default=0)
    aside = sample.columns[:counted]
    for column in sample.columns[counted:]:
        leads = len(aside) == column.index < len(leading)
        leads &= not (measures and column.is_numbers) or column.numbers_rows
        if _is_named_so(sample, column) or _is_shaped_so(sample, column, leads):
            aside.append(column)
    return aside if len(aside) < sample.width else aside[:1]


def _is_named_so(sample: Sample, column: Column) -> bool:
    is_first_id = column.index == 0 and column.is_unique
    if not column.name:  # As pandas and R write their row index.
        return bool(sample.header) and is_first_id
    if column.is_flags and not is_first_id:
        return False
    if column.role in KEY_ROLES:
        return _is_named_key(sample, column)
    if column.role in (Role.QUANTITY, Role.DETAIL) and column.is_numbers:
        return column.name.lower().startswith("total")
    return column.role is Role.DATE and (column.is_dates or column.variety > 31)


def _is_named_key(sample: Sample, column: Column) -> bool:
    """A one-hot table may count an item that is called `ticket` or `card`."""
    if sample.overflows and not all(c.role for c in sample.columns if c.name):
        return column.is_unique
    quantities = column.is_numbers and "0" in column.distinct and not column.is_unique
    return not column.is_lists and not (quantities and "id" not in column.name.lower())


def _is_shaped_so(sample: Sample, column: Column, leads: bool) -> bool:
    if not column.is_full or (column.is_flags and not leads):
        return False
    if column.is_dates or not leads:
        return column.is_dates
    others = list(filter(None, chain(*(row[column.index + 1 : 500] for row in sample.rows[:300]))))
    listing = column.is_lists or (column.role is Role.ITEM and names_several(column.name))
    if listing or not others or len(sample.rows) < 2:
        return False
    return (_is_id_under_header if sample.header else _is_bare_id)(sample, column, others)


def _is_id_under_header(sample: Sample, column: Column, others: list[str]) -> bool:
    distinct, rows = set(others), len(sample.rows)
    if column.is_amounts:
        return False
    if not column.is_unique:
        words = all(values.number(cell) is None for cell in distinct)
        return column.is_numbers and sample.overflows and words
    if column.numbers and rows > 2 and is_serial(column.cells):
        return True
    if None not in map(values.presence, distinct):
        return not column.is_numbers or min(rows, *map(len, column.cells)) > 2
    many = rows >= ENOUGH_ROWS and not column.distinct & distinct
    return many or _is_coded_apart(column, distinct)


def _is_bare_id(sample: Sample, column: Column, others: list[str]) -> bool:
    distinct, rows = set(others), len(sample.rows)
    if not column.is_numbers:
        return column.is_unique and _is_coded_apart(column, distinct)
    words = mostly([values.number(cell) is None for cell in others], 0.5)
    if words and column.mostly(str.isdecimal, 1) and not column.distinct & distinct:
        return rows > 2 or column.numbers_rows
    ragged = len(set(map(len, sample.rows))) > 1 or distinct <= {"0", "1"}
    return ragged and column.numbers_rows and rows >= (ENOUGH_ROWS if sample.spaced else 8)


def _is_coded_apart(column: Column, others: set[str]) -> bool:
    """Whether it has codes such as T100, T200, of a kind that the other cells never are."""
    coded = column.mostly(lambda cell: has_digit(cell) and ":" not in cell.rstrip(":"), 1)
    if not coded or column.distinct & others or column.is_amounts:
        return False
    stems = set(map(stem_of, column.distinct))
    if len(stems) == 1:
        return stems.isdisjoint(map(stem_of, others))
    return len(column.cells) >= 5 and column.is_ids and mostly([not has_digit(c) for c in others])


def _counts_items(sample: Sample, column: Column) -> bool:
    """Whether each row's value is the number of cells that follow it."""
    if len(sample.rows) < (2 if sample.header else 5) or column.variety < 2 or column.is_flags:
        return False
    following = (row[column.index + 1 :] for row in sample.rows)
    return bool(column.numbers) and column.numbers == [sum(map(bool, rest)) for rest in following]
