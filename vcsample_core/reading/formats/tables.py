"""Typed tables as cells: Arrow (and so Parquet), pandas, and values from JSON and Excel."""

import math
from collections.abc import Iterable, Mapping
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from vcsample_core.data.arrays import Flags, Integers
from vcsample_core.data.errors import DataError
from vcsample_core.data.rows import offsets_of
from vcsample_core.reading import values
from vcsample_core.reading.decode.plan import Plan
from vcsample_core.reading.formats.cells import Cell, Cells
from vcsample_core.reading.notes import listed
from vcsample_core.reading.roles import ITEM_ROLES, Role, role_of

_COLLECTIONS = (list, tuple, set, frozenset, np.ndarray)


def text_of(value: object) -> str:
    """A value as a spreadsheet shows it. A missing one is "".

    >>> [text_of(value) for value in (12.0, 0.5, float("nan"), datetime(2015, 7, 21))]
    ['12', '0.5', '', '2015-07-21']
    """
    if isinstance(value, str):
        return str(value)
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, float | np.floating | Decimal):
        if math.isnan(value):
            return ""
        return str(int(value)) if math.isfinite(value) and value == int(value) else str(value)
    if isinstance(value, datetime) and value.time() == time():
        return date.isoformat(value)
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    return str(value)


def cell_of(value: object) -> Cell:
    if isinstance(value, Mapping):  # Items and their quantities.
        return [
            text_of(item) for item, held in value.items() if values.presence(text_of(held)) != 0
        ]
    if not isinstance(value, _COLLECTIONS):
        return text_of(value)
    texts = [item if type(item) is str else _element(item) for item in value]
    return sorted(texts) if isinstance(value, set | frozenset) else texts


def _element(element: object) -> str:
    """An item in a list. A record, such as {"sku": "a", "qty": 2}, gives its item."""
    if isinstance(element, _COLLECTIONS):
        raise DataError(
            f"The list {element!s:.60} stands inside another, where an item should be. Give "
            "each basket as one flat list."
        )
    if not isinstance(element, Mapping):
        return text_of(element)
    fields = {role_of(str(name)): value for name, value in reversed(list(element.items()))}
    amount = values.quantity(text_of(fields.get(Role.QUANTITY)))
    if amount is not None and amount <= 0:
        raise DataError(
            f"The listed record {element!s:.80} is a return. Give such data a row per item, "
            "so that returns can be left out and counted."
        )
    for role in (*ITEM_ROLES, Role.ID):
        if role in fields:
            return text_of(fields[role])
    raise DataError(
        f"A list holds records with the fields {listed([str(name) for name in element])}, and "
        "none of them names the item. Call that field 'item', or list the items alone."
    )


class _Column(NamedTuple):
    """Row `rows[i]` holds `texts[codes[i]]`. For a column of lists, `listing` marks their rows."""

    rows: Integers
    codes: Integers
    texts: list[str]
    listing: Flags | None = None
    implicit_zeros: bool = False


def arrow_names(table: Any) -> list[str]:
    return [name for name, _ in _arrow_columns(table)]


def arrow_cells(table: Any, plan: Plan | None = None, first_row: int = 1) -> Cells:
    arrays = [array for _, array in _arrow_columns(table)]
    columns = ((index, _arrow_column(arrays[index])) for index in _needed(len(arrays), plan))
    return _cells(columns, table.num_rows, len(arrays), plan, first_row)


def frame_cells(arrays: list[Any], rows: int, plan: Plan | None = None) -> Cells:
    """The first `rows` of some pandas arrays. Sparse ones are never made dense."""
    columns = (
        (index, _frame_column(arrays[index], rows, plan is not None and plan.layout == "onehot"))
        for index in _needed(len(arrays), plan)
    )
    return _cells(columns, rows, len(arrays), plan, 1)


def _needed(width: int, plan: Plan | None) -> list[int]:
    return sorted(set(range(width)).difference(plan.unused if plan else ()))


def _arrow_columns(table: Any) -> list[tuple[str, Any]]:
    import pyarrow as pa

    table = pa.table(table)
    while any(pa.types.is_struct(field.type) for field in table.schema):
        table = table.flatten()
    return list(zip(table.column_names, table.columns, strict=True))


def _arrow_column(array: Any) -> _Column:
    import pyarrow as pa
    import pyarrow.compute as pc

    array = array.combine_chunks()
    if pa.types.is_map(array.type):
        return _python_column([None if row is None else dict(row) for row in array.to_pylist()])
    rows, listing = np.arange(len(array)), None
    if pa.types.is_nested(array.type):
        if pa.types.is_nested(array.type.value_type):
            return _python_column(array.to_pylist())
        listing = np.asarray(array.is_valid())
        rows = np.repeat(rows, np.asarray(pc.list_value_length(array).fill_null(0)))
        array = array.flatten()
    if pa.types.is_null(array.type):
        return _Column(rows[:0], rows[:0], [], listing)
    coded = array if pa.types.is_dictionary(array.type) else array.dictionary_encode()
    codes = np.asarray(coded.indices.cast(pa.int64()).fill_null(-1))
    return _Column(rows, codes, [text_of(value) for value in coded.dictionary.to_pylist()], listing)


def _frame_column(array: Any, count: int, onehot: bool) -> _Column:
    import pandas as pd

    if isinstance(array, pd.arrays.SparseArray):
        rows, held = array.sp_index.indices.astype(np.int64), array.sp_values
        rows, held = rows[rows < count], held[rows < count]
        fill = text_of(array.fill_value)
        if fill and not (onehot and values.presence(fill) == 0):
            dense = np.full(count, array.fill_value, object)
            dense[rows] = held
            rows, held = np.arange(count), dense
        codes, distinct = pd.factorize(held)
        texts = [text_of(value) for value in distinct]
        return _Column(rows, codes, texts, implicit_zeros=bool(fill))
    array = array[:count]
    if array.dtype.kind == "O" and not isinstance(
        array.dtype, pd.StringDtype | pd.CategoricalDtype
    ):
        return _python_column(list(array))
    codes, distinct = pd.factorize(array)
    return _Column(np.arange(count), codes, [text_of(value) for value in distinct])


def _python_column(column: list[object]) -> _Column:
    cells = [value if type(value) is str else cell_of(value) for value in column]
    listing = np.array([isinstance(cell, list) for cell in cells], np.bool_)
    lists = [cell if isinstance(cell, list) else [cell] for cell in cells]
    known: dict[str, int] = {}
    codes = [known.setdefault(text, len(known)) for texts in lists for text in texts]
    rows = np.repeat(np.arange(len(lists)), np.array([len(texts) for texts in lists], np.int64))
    return _Column(rows, np.array(codes, np.int64), list(known), listing if listing.any() else None)


def _cells(
    columns: Iterable[tuple[int, _Column]], count: int, width: int, plan: Plan | None, first: int
) -> Cells:
    known: dict[str, int] = {}
    filled = np.zeros(count, np.bool_)
    rows, codes, indices, lists = [np.zeros(0, np.int64)], [np.zeros(0, np.int32)], [0], set()
    flagged = set() if not plan or plan.layout != "onehot" else set(range(width))
    flagged -= {*plan.aside, *plan.categories} if plan else set()
    everywhere = False
    for index, column in columns:
        coded = [
            known.setdefault(text, len(known)) if text.strip() else -1 for text in column.texts
        ]
        new_codes = np.array([*coded, -1], np.int32)[column.codes]
        kept = new_codes >= 0
        filled[column.rows[kept]] = True
        if index in flagged:  # Dropping the zeros here keeps a wide table small.
            zeros = [text in ("0", "False") for text in column.texts]
            kept &= ~np.array([*zeros, True])[column.codes]
        if column.listing is not None:
            lists.add(index)
            filled |= column.listing
        everywhere |= column.implicit_zeros
        rows.append(column.rows[kept])
        codes.append(new_codes[kept])
        indices.append(index)
    all_rows = np.concatenate(rows)
    order = np.argsort(all_rows, kind="stable")
    return Cells(
        list(known),
        np.concatenate(codes)[order],
        np.repeat(np.array(indices, np.int32), [len(part) for part in rows])[order],
        offsets_of(np.bincount(all_rows, minlength=count)),
        np.full(count, width),
        np.arange(first, first + count),
        filled | everywhere,
        frozenset(lists),
    )
