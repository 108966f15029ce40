"""Arrow's columns and types, whether or not pandas has registered its own with pyarrow."""

import json
import re
import uuid
from collections.abc import Callable, Iterator
from typing import Any

from vcsample_core.reading.formats.cells import Unreadable

_NO_FRACTION = re.compile(r"\.0+$")
_PANDAS_UNNAMED = re.compile(r"__index_level_\d+__|__null_dask_index__")


def arrow_columns(table: Any) -> list[tuple[Any, Any]]:
    """Each column's field and values. The members of a struct are columns too."""
    saved = _saved_index(table.schema)
    pairs = list(zip(table.schema, table.columns, strict=True))
    if len(pairs) - len(saved) > 1:  # Beside one column, a bare index may be what groups it.
        unnamed = set(filter(_PANDAS_UNNAMED.fullmatch, saved))
        pairs = [pair for pair in pairs if pair[0].name not in unnamed]
    return [leaf for field, array in pairs for leaf in _leaves(field, array)]


def index_names(table: Any) -> set[str]:
    """The columns that pandas or Dask saved as an index."""
    return _saved_index(table.schema) & {field.name for field, _ in arrow_columns(table)}


def _saved_index(schema: Any) -> set[str]:
    try:
        declared = json.loads((schema.metadata or {})[b"pandas"])["index_columns"]
    except (KeyError, TypeError, ValueError):
        declared = []
    return {name for name in schema.names if name in declared or _PANDAS_UNNAMED.fullmatch(name)}


def _leaves(field: Any, array: Any) -> Iterator[tuple[Any, Any]]:
    import pyarrow as pa

    if pa.types.is_struct(field.type) and not _extension(field)[0]:
        for member, held in zip(field.flatten(), array.flatten(), strict=True):
            yield from _leaves(member, held)
    else:
        yield field, array


def plain_array(array: Any) -> Any:
    """In one piece, and as it is stored."""
    import pyarrow as pa

    if isinstance(array, pa.ChunkedArray):
        array = array.combine_chunks()
    return getattr(array, "storage", array)


def python_values(field: Any, array: Any) -> list[object]:
    """The values of a plain array, as its field's type means them."""
    import pyarrow as pa

    if pa.types.is_floating(array.type):  # A float32 would gain digits as a Python float.
        return list(array.to_numpy(zero_copy_only=False))
    if pa.types.is_time(array.type):  # Python's own has no nanoseconds, and no 24:00.
        return [text and _NO_FRACTION.sub("", text) for text in array.cast(pa.string()).to_pylist()]
    try:
        stored: list[Any] = array.to_pylist()
    except (OverflowError, ValueError):
        stored = [_odd_value(scalar) for scalar in array]
    name, written = _extension(field)
    if name not in _MEANINGS:
        return stored
    details = json.loads(written or "{}")
    return [None if value is None else _MEANINGS[name](value, details) for value in stored]


def _odd_value(scalar: Any) -> object:
    """Also what Python cannot hold, such as the `infinity` date of PostgreSQL and DuckDB."""
    import pyarrow as pa

    try:
        return scalar.as_py()
    except (OverflowError, ValueError):
        if pa.types.is_struct(scalar.type):
            return {name: _odd_value(member) for name, member in scalar.items()}
        if pa.types.is_nested(scalar.type):
            return [_odd_value(member) for member in scalar.values]
    if not pa.types.is_temporal(scalar.type):
        return Unreadable("Its text is not in UTF-8.")
    if abs(scalar.value) >= 2 ** (scalar.type.bit_width - 1) - 1:
        return "infinity" if scalar.value > 0 else "-infinity"
    return f"{scalar.value} ({scalar.type})"


def _extension(field: Any) -> tuple[str, bytes]:
    """The name and details of a field's own type, or nothing for a type that is built in."""
    if hasattr(field.type, "extension_name"):
        details = getattr(field.type, "__arrow_ext_serialize__", bytes)()
        return field.type.extension_name, details
    held = field.metadata or {}
    name = held.get(b"ARROW:extension:name", b"").decode(errors="replace")
    return name, held.get(b"ARROW:extension:metadata", b"")


def _period(ordinal: int, details: dict[str, str]) -> object:
    import pandas as pd

    try:
        return pd.Period(ordinal=ordinal, freq=details["freq"])
    except ValueError:  # Each pandas has names of its own for years, hours and minutes.
        return f"{ordinal} ({details['freq']})"


def _interval(ends: dict[str, object], details: dict[str, str]) -> object:
    opener = "[" if details["closed"] in ("left", "both") else "("
    closer = "]" if details["closed"] in ("right", "both") else ")"
    return f"{opener}{ends['left']}, {ends['right']}{closer}"


_MEANINGS: dict[str, Callable[[Any, dict[str, str]], object]] = {
    "arrow.uuid": lambda value, _: uuid.UUID(bytes=value),
    "arrow.bool8": lambda value, _: bool(value),
    "pandas.period": _period,
    "pandas.interval": _interval,
}
