"""Python values, from JSON, Excel, Arrow or pandas, as the text of a cell."""

import math
import re
from collections.abc import Collection, Mapping
from datetime import date, datetime, time
from decimal import Decimal
from typing import TypeGuard

import numpy as np

from vcsample_core.reading import values
from vcsample_core.reading.formats.cells import Cell, Unreadable
from vcsample_core.reading.notes import listed
from vcsample_core.reading.roles import ITEM_ROLES, Role, role_of

FRACTIONAL = (float, np.floating, Decimal)
_PLAIN = {str, int, float, bool, type(None)}
_CONTROL_BYTE = re.compile(rb"[\0-\x08\x0b\x0c\x0e-\x1f]")


def is_missing(value: object) -> bool:
    """None, or any library's NaN, NaT or NA."""
    if isinstance(value, FRACTIONAL):
        return math.isnan(value)
    if isinstance(value, np.datetime64 | np.timedelta64):
        return bool(np.isnat(value))
    return value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant")


def _is_collection(value: object) -> TypeGuard[Collection[object]]:
    """A list, a set or any library's array."""
    has_members = isinstance(value, Collection) and not isinstance(value, str | bytes | Mapping)
    return has_members and getattr(value, "ndim", 1) > 0


def text_of(value: object) -> str:
    """A value as a spreadsheet shows it. A missing one is "".

    >>> [text_of(value) for value in (12.0, 0.5, float("nan"), datetime(2015, 7, 21), b"\\0\\1")]
    ['12', '0.5', '', '2015-07-21', '0x0001']
    """
    if isinstance(value, str):
        return value if type(value) is Unreadable else str(value)
    if isinstance(value, FRACTIONAL) and math.isfinite(value):
        return str(int(value)) if value == int(value) else str(value)
    if type(value) is int:
        return str(value)
    if is_missing(value):
        return ""
    if (
        isinstance(value, datetime)
        and value.time() == time()
        and not getattr(value, "nanosecond", 0)
    ):
        return date.isoformat(value)
    if isinstance(value, bytes) and not _CONTROL_BYTE.search(value):
        return value.decode(errors="backslashreplace")
    return key_text(value) if isinstance(value, bytes) else str(value)


def key_text(value: object) -> str:
    """A value that names a basket. Bytes have no letter case or spaces to be tidied away."""
    return f"0x{value.hex()}" if isinstance(value, bytes) and value else text_of(value)


def cell_of(value: object) -> Cell:
    """
    >>> cell_of({"milk": 2, "tea": 0}), cell_of([{"sku": "jam", "qty": 1}, 7])
    (['milk'], ['jam', '7'])
    """
    if type(value) in _PLAIN:
        return text_of(value)
    if isinstance(value, Mapping):  # Items and their quantities.
        return [
            text_of(item) for item, held in value.items() if values.presence(text_of(held)) != 0
        ]
    if not _is_collection(value):
        return text_of(value)
    texts = [item if type(item) is str else _element(item) for item in value]
    for text in texts:
        if isinstance(text, Unreadable):
            return text
    return sorted(texts) if isinstance(value, set | frozenset) else texts


def _element(element: object) -> str:
    """An item in a list. A record, such as {"sku": "a", "qty": 2}, gives its item."""
    if _is_collection(element):
        return Unreadable(
            f"The list {element!s:.60} stands inside another, where an item should be. Give "
            "each basket as one flat list."
        )
    if not isinstance(element, Mapping):
        return text_of(element)
    fields = {role_of(str(name)): value for name, value in reversed(list(element.items()))}
    amount = values.quantity(text_of(fields.get(Role.QUANTITY)))
    if amount is not None and amount <= 0:
        return Unreadable(
            f"The listed record {element!s:.80} is a return. Give such data a row per item, "
            "so that returns can be left out and counted."
        )
    for role in (*ITEM_ROLES, Role.ID):
        if role in fields:
            return _element(fields[role])
    return Unreadable(
        f"A list holds records with the fields {listed([str(name) for name in element])}, and "
        "none of them names the item. Call that field 'item', or list the items alone."
    )
