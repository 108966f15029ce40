"""Which columns of the long layout name the basket."""

from vcsample_core.data.errors import DataError
from vcsample_core.reading import values
from vcsample_core.reading.detect.columns import Column, Sample, variety
from vcsample_core.reading.detect.separators import mostly
from vcsample_core.reading.notes import listed
from vcsample_core.reading.roles import Role, names_place


def guess_keys(sample: Sample, taken: list[Column | None], notes: list[str]) -> list[Column]:
    free = [column for column in sample.columns if column not in taken and column.filled]
    days = [column for column in free if _holds_days(column) and mostly(column.cells)]
    baskets, customers, ids = (
        [column for column in sample.having(role) if column in free and not column.is_dates]
        for role in (Role.BASKET, Role.CUSTOMER, Role.ID)
    )
    # A bare `Sales` is an amount, and `order_number` beside `order_id` counts a customer's orders.
    baskets = [column for column in baskets if not column.is_amounts]
    baskets.sort(key=lambda column: (column.is_unique, "id" not in column.name.lower()))
    if baskets:
        places = [column for column in free if names_place(column.name)]
        return _with_scope(sample, baskets[0], places + customers[:1], days[:1], notes)

    codes = [c for c in free if c.is_codes and not (c.is_dates or c.is_amounts or c.numbers_lines)]
    unnamed = [c for c in codes if not c.role or (c.role is Role.ITEM and c.is_grouped)]
    shaped = [column for column in unnamed if column.is_grouped]
    repeated_ids = [c for c in ids if len(c.distinct) < len(c.filled) and not c.numbers_lines]
    if not sample.header and len(shaped) > 1 and sample.width == len(unnamed):
        shaped = [max(shaped[:-1] if shaped[-1] is free[-1] else shaped, key=variety)]
    repeating = [column for column in unnamed if not column.is_unique]
    choices = customers or repeated_ids or shaped or repeating or days or ids or unnamed or free
    if not choices:
        raise DataError("No column seems to name the basket. Give it with --basket-column.")
    key = choices[0]
    if customers and shaped and variety(shaped[0]) > variety(key):
        notes.append(f"The basket could also be {_flags(sample, shaped[:1])}.")
    day = next((day for day in days if day is not key), None)
    if day is None or _count([key, day]) == variety(key):
        if key.role not in (Role.CUSTOMER, Role.ID) and sample.width > 2:
            notes.append("If another column names the basket, give it with --basket-column.")
        if day is None or not customers:
            return [key]
    timed = day.mostly(lambda cell: len(values.moment(cell) or "") > 10)
    if timed and _count([key, day]) == len(day.cells):
        notes.append(f"For a basket per visit, give {_flags(sample, [key, day])}.")
        return [key]
    notes.append(f"For one basket over all dates, give {_flags(sample, [key])} alone.")
    return [key, day]


def _with_scope(
    sample: Sample, key: Column, owners: list[Column], days: list[Column], notes: list[str]
) -> list[Column]:
    """Receipt numbers may start again in each store, for each customer, or every day."""
    keys = [key]
    for owner in owners:
        # A file that is sorted by store shows only one at its head.
        lone_place = names_place(owner.name) and variety(owner) == 1
        if "" not in owner.cells and (lone_place or _count([*keys, owner]) > 1.1 * _count(keys)):
            keys.append(owner)
    for day in days:
        dates = [(values.moment(cell) or cell)[:10] for cell in day.cells]
        dated = len(set(zip(dates, *(column.cells for column in keys), strict=True)))
        if dated > 2 * _count(keys) and dated == _count([*keys, day]) and "" not in dates:
            keys.append(day)
        elif dated > 1.1 * _count(keys):
            notes.append(
                f"Values of {sample.listed([key])} recur on different days. If they are "
                f"reused, give {_flags(sample, [*keys, day])}."
            )
    if len(keys) > 1:
        notes.append(f"If its numbers are never reused, give {_flags(sample, [key])} alone.")
    return keys


def check_keys_are_filled(sample: Sample, keys: list[Column]) -> None:
    for key in keys:
        once_each = len(key.distinct) == len(key.filled) > 1 and key.cells[0]
        if once_each and len(key.filled) < min(0.95 * len(key.cells), len(key.cells) - 1):
            raise DataError(
                f"The basket {sample.listed([key])} is empty in many rows, as if it were written "
                "only on each basket's first row. Fill it down, or give another --basket-column."
            )


def _holds_days(column: Column) -> bool:
    serial = column.role is Role.DATE and column.mostly(lambda c: len(c) == 5 and c.isdecimal())
    return serial or column.mostly(values.moment)  # Excel may leave a day as its number.


def _count(keys: list[Column]) -> int:
    return len(set(zip(*(key.cells for key in keys), strict=True)))


def _flags(sample: Sample, keys: list[Column]) -> str:
    return " ".join(f"--basket-column {listed([sample.names[key.index]])}" for key in keys)
