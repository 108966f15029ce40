"""JSON documents and JSON Lines. Numbers stay as they are written."""

import ast
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from vcsample_core.data.errors import DataError
from vcsample_core.reading.formats.cells import Cell, Cells, cells_from_rows
from vcsample_core.reading.formats.delimited import Scan, whole_lines
from vcsample_core.reading.formats.tables import cell_of
from vcsample_core.reading.notes import listed
from vcsample_core.reading.roles import ITEM_ROLES, role_of

_DECODER = json.JSONDecoder(parse_int=str)
_NESTED = re.compile(r"""\s*(?:\[\s*[\[{(]|\[\s*$|\{\s*"(?:[^"\\]|\\.)*"\s*:|\{\s*$)""")
_LONGEST_LITERAL = 1_000_000

Pairs = Iterable[tuple[int, Cell]]


class LateField(DataError):
    """A record has a field that the first ones lack, so the file must be read whole."""


def json_kind(lines: list[str], name: str) -> str | None:
    """ "lines" for a record on each line, "document" for one value, None for other text."""
    some = [line for line in lines[:50] if line.strip()]
    if not some:
        return None
    records = isinstance(_value(some[0]), dict)
    if len(some) > 1 and (records or all(isinstance(_value(line), list) for line in some)):
        return "lines"
    named = re.search(r"\.json(\.\w+)?$", name.lower()) and some[0].lstrip()[:1] in "[{"
    return "document" if named or _NESTED.match(some[0]) else None


def _value(line: str) -> object:
    with suppress(ValueError, RecursionError):
        return _DECODER.decode(line)
    return None


@dataclass(frozen=True)
class JsonLines:
    names: tuple[str, ...]
    strict: bool = True
    """Whether a field that the first records lack would matter."""

    def scan(
        self, text: bytes, first_line: int = 1, final: bool = True, skipped: Sequence[int] = ()
    ) -> Scan:
        lines, used = whole_lines(text, first_line, final)
        names = {name: column for column, name in enumerate(self.names)}
        rows = []
        for number, record in parsed_lines(lines, first_line):
            pairs = [
                pair for pair in _pairs(record, names) if self.strict or pair[0] < len(self.names)
            ]
            if self.strict and len(names) > len(self.names):
                raise LateField(
                    f"Line {number:,} has the field {listed([list(names)[-1]])}, which the first "
                    "records lack. Load the file instead of streaming it."
                )
            rows.append((number, len(self.names), pairs))
        return Scan(cells_from_rows(rows), used, len(lines))


def json_lines_syntax(lines: list[str]) -> JsonLines:
    return JsonLines(records_cells(parsed_lines(lines))[1])


def parsed_lines(lines: Iterable[str], first_line: int = 1) -> Iterator[tuple[int, Any]]:
    for number, line in enumerate(lines, first_line):
        if line.strip():
            record = _value(line)
            if not isinstance(record, dict | list):
                raise DataError(
                    f"Line {number:,} is not a JSON list or object, as the first lines are. "
                    "Correct it, and check that the file is not cut short."
                )
            yield number, record


def records_cells(records: Iterable[tuple[int, Any]]) -> tuple[Cells, tuple[str, ...]]:
    """The cells of numbered records, and the names of all their fields."""
    names: dict[str, int] = {}

    def rows() -> Iterator[tuple[int, int, Pairs]]:
        for number, record in records:
            pairs = _pairs(record, names)
            yield number, len(names), pairs

    cells = cells_from_rows(rows())
    cells.widths[:] = len(names)
    return cells, tuple(names)


def _pairs(record: Any, names: dict[str, int]) -> list[tuple[int, Cell]]:
    fields = _flat(record) if isinstance(record, dict) else [("items", record)]
    return [(names.setdefault(name, len(names)), cell_of(value)) for name, value in fields]


def _flat(record: dict[Any, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict) and not _maps_items(str(key), value):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _maps_items(name: str, value: dict[Any, Any]) -> bool:
    """Whether it is like "items": {"milk": 2}, and not like "product": {"name": "milk"}."""
    return role_of(name) in ITEM_ROLES and not any(role_of(str(key)) for key in value)


def document_records(text: str) -> list[Any]:
    """The rows of a JSON document, whichever way round it holds them."""
    try:
        document = _DECODER.decode(text)
    except (ValueError, RecursionError) as error:
        document = _python_literal(text, error)
    while isinstance(document, dict):
        if isinstance(document.get("columns"), list) and isinstance(document.get("data"), list):
            rows = [row for row in document["data"] if isinstance(row, list)]
            return [dict(zip(map(str, document["columns"]), row, strict=False)) for row in rows]
        tables = [value for value in document.values() if _is_table(value)]
        if len(tables) != 1:
            return _keyed_records(document)
        document = tables[0]
    return list(document) if isinstance(document, list | tuple) else [document]


def _python_literal(text: str, error: Exception) -> Any:
    """Lists pasted from Python, such as [['milk', 'bread'], ['eggs']]."""
    if len(text) <= _LONGEST_LITERAL:
        with suppress(ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            return ast.literal_eval(text.strip())
    raise DataError(
        f"This is not valid JSON: {error}. Correct it, and check that the file is not cut short."
    )


def _is_table(value: object) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], list | dict)


def _keyed_records(document: dict[Any, Any]) -> list[Any]:
    """An object of columns, as pandas writes, or else of baskets by their ids."""
    held = list(document.values())
    if held and all(isinstance(value, dict) for value in held):
        keys = list(held[0])
        if keys and all(list(value) == keys for value in held) and all(map(_is_index, keys)):
            return [{name: column[key] for name, column in document.items()} for key in keys]
        return [{"id": key, **value} for key, value in document.items()]
    if not all(isinstance(value, list) for value in held):
        return [document]
    if (
        len({len(value) for value in held}) == 1
        and any(role_of(str(name)) in ITEM_ROLES for name in document)
        and len(held) > 1
    ):
        return [dict(zip(document, row, strict=True)) for row in zip(*held, strict=True)]
    return [{"id": key, "items": value} for key, value in document.items()]


def _is_index(key: object) -> bool:
    return str(key).isdecimal()
