"""Typed columns as cells: Arrow's (and so Parquet's), and those of pandas."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, Protocol

import numpy as np

from vcsample_core.data.arrays import Flags, Integers
from vcsample_core.data.rows import offsets_of
from vcsample_core.reading import values
from vcsample_core.reading.formats.arrow_types import arrow_columns, plain_array, python_values
from vcsample_core.reading.formats.cells import Cells, Unreadable
from vcsample_core.reading.formats.typed_values import cell_of, key_text, text_of

Spell = Callable[[object], str]


class Wanted(Protocol):
    """What a plan says of the columns, so that no work is spent on cells it would drop."""

    @property
    def unused(self) -> Sequence[int]: ...
    @property
    def aside(self) -> Sequence[int]: ...
    @property
    def categories(self) -> Sequence[int]: ...
    @property
    def keys(self) -> Sequence[int]: ...
    @property
    def layout(self) -> str: ...


class _Column(NamedTuple):
    """Row `rows[i]` holds `texts[codes[i]]`. For a column of lists, `listing` marks their rows."""

    rows: Integers
    codes: Integers
    texts: list[str]
    listing: Flags | None = None
    implicit_zeros: bool = False


def arrow_names(table: Any) -> list[str]:
    return [field.name for field, _ in arrow_columns(table)]


def arrow_cells(table: Any, plan: Wanted | None = None, first_row: int = 1) -> Cells:
    """From an Arrow table or record batch."""
    pairs = arrow_columns(table)
    columns = (
        (index, _arrow_column(*pairs[index], spell)) for index, spell in _needed(len(pairs), plan)
    )
    return _cells(columns, table.num_rows, _flags(len(pairs), plan), first_row)


def frame_cells(
    arrays: list[Any], rows: int, plan: Wanted | None = None, first_row: int = 1
) -> Cells:
    """The first `rows` of some pandas arrays. Sparse ones are never made dense."""
    flags = _flags(len(arrays), plan)
    columns = (
        (index, _frame_column(arrays[index], rows, flags[index], spell))
        for index, spell in _needed(len(arrays), plan)
    )
    return _cells(columns, rows, flags, first_row)


def _needed(width: int, plan: Wanted | None) -> list[tuple[int, Spell]]:
    unused, keys = (plan.unused, plan.keys) if plan else ((), ())
    needed = sorted(set(range(width)).difference(unused))
    return [(index, key_text if index in keys else text_of) for index in needed]


def _flags(width: int, plan: Wanted | None) -> list[bool]:
    """For each column, whether a zero in it only says that an item is absent."""
    others = {*plan.aside, *plan.categories} if plan and plan.layout == "onehot" else range(width)
    return [index not in others for index in range(width)]


def _arrow_column(field: Any, array: Any, spell: Spell) -> _Column:
    import pyarrow as pa
    import pyarrow.compute as pc

    array = plain_array(array)
    if pa.types.is_map(array.type):
        maps: list[Any] = python_values(field, array)
        return _python_column([row and {text_of(k): v for k, v in row} for row in maps], spell)
    rows, listing = np.arange(len(array)), None
    if hasattr(array.type, "value_field") and not pa.types.is_nested(array.type.value_type):
        listing = np.asarray(array.is_valid())
        rows = np.repeat(rows, np.asarray(pc.list_value_length(array).fill_null(0)))
        field, array = array.type.value_field, plain_array(array.flatten())
    with suppress(pa.ArrowNotImplementedError):
        array = array if pa.types.is_dictionary(array.type) else array.dictionary_encode()
    if pa.types.is_dictionary(array.type) and not pa.types.is_nested(array.type.value_type):
        codes = np.asarray(array.indices.cast(pa.int64()).fill_null(-1))
        texts = list(map(spell, python_values(field, array.dictionary)))
        return _Column(rows, codes, texts, listing)
    column = _python_column(python_values(field, array), spell)
    return column if listing is None else column._replace(rows=rows[column.rows], listing=listing)


def _frame_column(array: Any, count: int, is_flag: bool, spell: Spell) -> _Column:
    import pandas as pd

    if isinstance(array, pd.arrays.SparseArray):
        rows, held = array.sp_index.indices.astype(np.int64), array.sp_values
        rows, held = rows[rows < count], held[rows < count]
        fill = text_of(array.fill_value)
        if fill and not (is_flag and values.presence(fill) == 0):
            dense = np.full(count, array.fill_value, object)
            dense[rows] = held
            rows, held = np.arange(count), dense
        codes, distinct = pd.factorize(held)
        return _Column(rows, codes, list(map(spell, distinct)), implicit_zeros=bool(fill))
    array = array[:count]
    if isinstance(array.dtype, pd.ArrowDtype):
        import pyarrow as pa

        return _arrow_column(pa.field("", array.dtype.pyarrow_dtype), pa.array(array), spell)
    if array.dtype.kind == "O" and not isinstance(
        array.dtype, pd.StringDtype | pd.CategoricalDtype
    ):
        return _python_column(list(array), spell)
    codes, distinct = array.factorize()
    return _Column(np.arange(count), codes, list(map(spell, distinct)))


def _python_column(column: Sequence[object], spell: Spell) -> _Column:
    cells = [
        value if type(value) is str else spell(value) if type(value) is bytes else cell_of(value)
        for value in column
    ]
    listing = np.array([isinstance(cell, list) for cell in cells], np.bool_)
    lists = [cell if isinstance(cell, list) else [cell] for cell in cells]
    known: dict[str, int] = {}
    codes = [known.setdefault(text, len(known)) for texts in lists for text in texts]
    rows = np.repeat(np.arange(len(lists)), np.array([len(texts) for texts in lists], np.int64))
    return _Column(rows, np.array(codes, np.int64), list(known), listing if listing.any() else None)


def _cells(
    columns: Iterable[tuple[int, _Column]], count: int, flags: list[bool], first: int
) -> Cells:
    known: dict[str, int] = {}
    unreadable: dict[int, str] = {}
    filled = np.zeros(count, np.bool_)
    rows, codes, indices, lists = [np.zeros(0, np.int64)], [np.zeros(0, np.int32)], [0], set()
    for index, column in columns:
        coded = []
        for text in column.texts:
            if type(text) is Unreadable:
                unreadable.setdefault(index, text)
                text = ""
            coded.append(known.setdefault(text, len(known)) if text.strip() else -1)
        new_codes = np.array([*coded, -1], np.int32)[column.codes]
        kept = new_codes >= 0
        filled[column.rows[kept]] = True
        if flags[index]:  # Dropping the zeros here keeps a wide table small.
            zeros = [text in ("0", "False") for text in column.texts]
            kept &= ~np.array([*zeros, True])[column.codes]
        if column.listing is not None:
            lists.add(index)
            filled |= column.listing
        if column.implicit_zeros:
            filled[:] = True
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
        np.full(count, len(flags)),
        np.arange(first, first + count),
        filled,
        frozenset(lists),
        unreadable=tuple(unreadable.items()),
    )
