"""The columns that describe a row's basket, and so hold no items: ids, dates and counts."""

from vcsample_core.reading import values
from vcsample_core.reading.detect.columns import Column, Sample
from vcsample_core.reading.detect.separators import mostly
from vcsample_core.reading.roles import KEY_ROLES, Role, names_several, stem_of

_LEADING = 4


def id_columns(sample: Sample) -> list[Column]:
    if sample.width < 2 or not sample.rows:
        return []
    aside: list[Column] = []
    for column in sample.columns:
        leading = len(aside) == column.index < min(_LEADING, sample.width - 1)
        if (sample.header and _is_named_so(sample, column)) or (
            _looks_so(sample, column) if leading else _trails(sample, column)
        ):
            aside.append(column)
    return aside if len(aside) < sample.width else aside[:1]


def _is_named_so(sample: Sample, column: Column) -> bool:
    if not column.name:  # As pandas and R write their row index.
        return column.index == 0 and column.is_unique
    if not column.filled or (column.is_flags and not (column.is_unique and column.index == 0)):
        return False
    if column.role in KEY_ROLES:
        if sample.overflows and not all(c.role for c in sample.columns if c.name):
            return column.is_unique
        quantities = column.is_numbers and "0" in column.distinct and not column.is_unique
        return not column.is_lists and not (quantities and "id" not in column.name.lower())
    if column.role in (Role.QUANTITY, Role.DETAIL) and column.is_numbers:
        return _counts_items(sample, column) or column.name.lower().startswith("total")
    return column.role is Role.DATE and (column.is_dates or len(column.distinct) > 31)


def _trails(sample: Sample, column: Column) -> bool:
    """Whether a column that does not lead the row holds dates."""
    filled = len(column.filled) >= 0.9 * len(column.cells)
    return filled and not column.is_flags and column.is_dates


def _looks_so(sample: Sample, column: Column) -> bool:
    if len(column.filled) < 0.9 * len(column.cells) or column.is_lists:
        return False
    if column.role is Role.ITEM and names_several(column.name) and column.is_text:
        return False
    if column.is_dates or _counts_items(sample, column):
        return True
    if len(sample.rows) < 2:
        return False
    others = [cell for row in sample.rows[:300] for cell in row[column.index + 1 : 500] if cell]
    if not others:
        return False
    distinct = set(others)
    if sample.header:
        if not column.is_unique:
            numeric = {cell for cell in distinct if values.number(cell) is not None}
            return column.is_numbers and sample.overflows and not numeric
        if all(values.presence(cell) is not None for cell in distinct):
            far_above = all(len(cell) > 2 for cell in column.cells) and len(column.cells) > 2
            return not column.is_numbers or far_above or _numbers_rows(column, 3)
        many = len(column.cells) >= 20 and not column.distinct & distinct
        return _numbers_rows(column, 3) or many or _is_coded_apart(column, distinct)
    if column.is_numbers:
        texts = mostly([values.number(cell) is None for cell in others], 0.5)
        if texts and column.mostly(str.isdecimal, 1) and not column.distinct & distinct:
            return len(sample.rows) > 2 or column.counts_up
        ragged = len({len(row) for row in sample.rows}) > 1 or distinct <= {"0", "1"}
        return not sample.spaced and ragged and _numbers_rows(column, 8)
    return column.is_unique and _is_coded_apart(column, distinct)


def _numbers_rows(column: Column, at_least: int) -> bool:
    return len(column.cells) >= at_least and column.counts_up and column.cells[0] in ("0", "1")


def _is_coded_apart(column: Column, others: set[str]) -> bool:
    """Whether it has codes such as T100, T200, of a kind that the other cells never are."""
    if not column.mostly(lambda cell: any(map(str.isdigit, cell)), 1) or column.distinct & others:
        return False
    stems = {stem_of(cell) for cell in column.distinct}
    if any(":" in cell.rstrip(":") for cell in column.distinct):
        return False
    if len(stems) == 1:
        return not any(stem_of(cell) in stems for cell in others)
    plain = mostly([not any(map(str.isdigit, cell)) for cell in others])
    return len(column.cells) >= 5 and column.is_codes and plain


def _counts_items(sample: Sample, column: Column) -> bool:
    """Whether each row's value is the number of cells that follow it."""
    if len(sample.rows) < (2 if sample.header else 5) or not column.mostly(str.isdecimal, 1):
        return False
    if len(column.distinct) < 2 or (sample.header and column.is_flags):
        return False
    following = (row[column.index + 1 :] for row in sample.rows)
    return all(
        cell == str(len(rest) - rest.count(""))
        for cell, rest in zip(column.cells, following, strict=True)
    )
