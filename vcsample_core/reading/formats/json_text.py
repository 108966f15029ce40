"""JSON documents and JSON Lines. Whole numbers stay as they are written."""

import ast
import io
import json
import re
import tokenize
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice, pairwise
from typing import Any

from vcsample_core.data.errors import DataError
from vcsample_core.data.messages import Note
from vcsample_core.reading.formats.cells import Cell, Table, cells_from_rows
from vcsample_core.reading.formats.delimited import Scan, whole_lines
from vcsample_core.reading.formats.typed_values import cell_of
from vcsample_core.reading.notes import listed
from vcsample_core.reading.roles import ITEM_ROLES, role_of

LIST_COLUMN = ("items",)
"""The one column of records that are bare lists of items."""

_NESTED = re.compile(r"""\s*(?:\[\s*[\[{(]|\[\s*$|\{\s*"(?:[^"\\]|\\.)*"\s*:|\{\s*$)""")
_COMMENT = re.compile(r"\s*(?:#|//|--|%|;|/\*.*\*/\s*$).*")
_ASSIGNMENT = re.compile(r"\s*(?:(?:const|let|var) )?\w+ ?= ?(?=\[\s*(?:[\[{(]|$))", re.MULTILINE)
_LONGEST_LITERAL = 1_000_000

Records = Sequence[tuple[int, Any]]
"""Each record with its line, or with its number in a document."""


class LateField(DataError):
    """A record has a field that the first ones lack, so the file must be read whole."""


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        raise _repeated_key(key for key, _ in pairs)
    return record


def _repeated_key(keys: Iterable[object]) -> DataError:
    key = Counter(map(str, keys)).most_common(1)[0][0]
    return DataError(
        f"An object has the key {listed([key])} twice, so one of its values would be lost. "
        "Rename or remove one."
    )


_DECODER = json.JSONDecoder(parse_int=str, object_pairs_hook=_object)


def json_kind(lines: list[str], name: str) -> str | None:
    """ "lines" for a record on each line, "document" for one value, None for other text."""
    some = list(islice((line for line in lines if line.strip() and not _COMMENT.match(line)), 50))
    suffix = re.search(r"\.(json|jsonl|ndjson)(\.\w+)?$", name.lower())
    if not some or some[0].lstrip()[0] not in "[{":
        if 2 * sum(isinstance(_value(line), dict) for line in some) > len(some) > 2:
            return "lines"  # Under a title or a broken line, which is then refused by its number.
        begins = suffix and any(line.lstrip()[0] in "[{" for line in some)
        return "document" if begins or (some and _ASSIGNMENT.match(some[0])) else None
    first = _value(some[0])
    if suffix and suffix[1] != "json" and first is not None:
        return "lines"
    if len(some) > 1 and (isinstance(first, dict) or None not in map(_value, some)):
        return "lines"
    return "document" if suffix or _NESTED.match(some[0]) else None


def _value(line: str) -> dict[str, Any] | list[Any] | None:
    with suppress(ValueError, RecursionError):
        value = _python_literal(line) if line.startswith("{'") else _DECODER.decode(line)
        return value if isinstance(value, dict | list) else None
    return None


@dataclass(frozen=True)
class JsonLines:
    names: tuple[str, ...] | None
    """None where each line is a list of the cells of a row."""
    strict: bool = True
    """Whether a field that the first records lack would matter."""

    def scan(
        self, text: bytes, first_line: int = 1, final: bool = True, skipped: Sequence[int] = ()
    ) -> Scan:
        lines, used = whole_lines(text, first_line, final)
        cells, names, _ = records_table(line_records(lines, first_line), self.names)
        if names and self.names and len(names) > len(self.names):
            late = cells.columns >= len(self.names)
            if self.strict and late.any():
                raise LateField(
                    f"Line {cells.line_of(int(late.argmax())):,} has the field "
                    f"{listed([names[cells.columns[late.argmax()]]])}, which the first records "
                    "lack. Load the file instead of streaming it."
                )
            known = tuple(pair for pair in cells.unreadable if pair[0] < len(self.names))
            cells = replace(cells.keep_cells(~late), unreadable=known)
        comments = sum(1 for line in lines if _COMMENT.match(line))
        return Scan(replace(cells, comment_lines=comments), used, len(lines))


def line_records(lines: Iterable[str], first_line: int = 1) -> Records:
    records = []
    for number, line in enumerate(lines, first_line):
        if (record := _value(line)) is not None:
            records.append((number, record))
        elif line.strip() and not _COMMENT.match(line):
            raise DataError(
                f"Line {number:,} is not a JSON list or object, as the other lines are. "
                "Correct it, and check that the file is not cut short."
            )
    return records


def are_rows(records: Records, layout: str | None) -> bool:
    """Whether bare lists may be the rows of a table, which detection must then judge."""
    lists = [record for _, record in records]
    if not lists or not all(isinstance(record, list | tuple) for record in lists):
        return False
    widths = set(map(len, lists))
    if any(isinstance(value, dict) for value in lists[0]):
        return False
    return layout not in (None, "baskets") or (len(widths) == 1 and min(widths) > 1 < len(lists))


def records_table(records: Records, known: Sequence[str] | None = ()) -> Table:
    """Fields come after the `known` ones. With None, each record is a row without names."""
    if known is None:
        return Table(cells_from_rows(_row(number, record) for number, record in records))
    names = {name: column for column, name in enumerate(known)}
    cells = cells_from_rows((number, 0, _fields(record, names)) for number, record in records)
    cells.widths[:] = len(names)
    return Table(cells, tuple(names))


def _row(number: int, record: Any) -> tuple[int, int, Iterable[tuple[int, Cell]]]:
    if isinstance(record, dict):
        raise DataError(f"Line {number:,} is a JSON object among lists. Write all lines alike.")
    return number, len(record), enumerate(map(cell_of, record))


def _fields(record: Any, names: dict[str, int]) -> list[tuple[int, Cell]]:
    fields = _flat(record) if isinstance(record, dict) else [(*LIST_COLUMN, record)]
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


def document_records(lines: list[str]) -> tuple[Records, list[str]]:
    """The rows of a JSON document, whichever way round it holds them, and notes."""
    text, notes = "".join(lines), list[str]()
    if comments := re.match(f"(?m:{_COMMENT.pattern})+", text):
        text = "\n" * comments[0].count("\n") + text[comments.end() :]
        notes.append(Note("Skipped the comment at the top.", routine=True))
    if assigned := _ASSIGNMENT.match(text):  # As pasted from a program.
        text = "\n" * assigned[0].count("\n") + text[assigned.end() :].rstrip().removesuffix(";")
    try:
        document = _DECODER.decode(text)
    except (ValueError, RecursionError) as error:
        if (document := _python_literal(text)) is None:
            raise DataError(
                f"This is not valid JSON: {error}. Correct it, and check that the file is not "
                "cut short."
            ) from None
    while isinstance(document, dict):
        tables = [key for key, value in document.items() if _is_table(value)]
        if isinstance(document.get("columns"), list) and tables == ["data"]:
            document = _split_records(document["columns"], document["data"], document.get("index"))
        elif len(tables) == 1:
            if others := [str(key) for key in document if key not in tables]:
                notes.append(f"Read the records under {tables[0]!r:.60}, not {listed(others)}.")
            document = _without_index(document[tables[0]], document.get("schema"))
        else:
            _check_one_kind({str(key): document[key] for key in tables})
            document = _keyed_records(document)
    return list(enumerate(document if isinstance(document, list | tuple) else [document], 1)), notes


def _python_literal(text: str) -> Any:
    """What was pasted from Python, such as [['milk', 'bread'], ['eggs']], or None."""
    if len(text) <= _LONGEST_LITERAL:
        with suppress(ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            tree = ast.parse(text.strip(), mode="eval")
            value = ast.literal_eval(tree)
            _check_commas(text)
            for node in ast.walk(tree):
                if isinstance(node, ast.Dict):
                    _object([(ast.literal_eval(key), None) for key in node.keys if key])
            return value
    return None


def _check_commas(text: str) -> None:
    """Python would glue two texts that have no comma between them into one."""
    tokens = tokenize.generate_tokens(io.StringIO(text).readline)
    solid = (token for token in tokens if token.type not in (tokenize.NL, tokenize.COMMENT))
    for one, other in pairwise(solid):
        if one.type == other.type == tokenize.STRING:
            raise DataError(
                f"Line {other.start[0]:,} lacks a comma between {one.string:.60} and "
                f"{other.string:.60}. Add it."
            )


def _is_table(value: object) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], list | dict)


def _split_records(columns: list[Any], rows: list[Any], index: object) -> list[Any]:
    """From the form that pandas calls "split". An index that repeats may name the baskets."""
    for number, row in enumerate(rows, 1):
        if not isinstance(row, list) or len(row) != len(columns):
            raise DataError(
                f"Row {number:,} of 'data' does not have a value for each of the "
                f"{len(columns):,} 'columns'. Correct it."
            )
    if isinstance(index, list) and len(set(map(str, index))) < len(index) == len(rows):
        columns, rows = (
            ["index", *columns],
            [[at, *row] for at, row in zip(index, rows, strict=True)],
        )
    return [_object(list(zip(map(str, columns), row, strict=True))) for row in rows]


def _without_index(records: list[Any], schema: object) -> list[Any]:
    """In the form that pandas calls "table", an index with no name is the field `index`."""
    if isinstance(schema, dict) and "pandas_version" in schema and len(records[0]) > 2:
        for record in records if schema.get("primaryKey") == ["index"] else ():
            if isinstance(record, dict):
                record.pop("index", None)
    return records


def _check_one_kind(tables: dict[str, list[Any]]) -> None:
    """Lists of records under several keys are baskets by their ids only if they are alike."""
    fields = [set(rows[0]) if isinstance(rows[0], dict) else set() for rows in tables.values()]
    if fields and 2 * len(set.intersection(*fields)) <= min(map(len, fields)):
        raise DataError(
            f"The document holds several tables: {listed(list(tables))}. Save the one with the "
            "baskets as a file of its own."
        )


def _keyed_records(document: dict[Any, Any]) -> list[Any]:
    """An object of columns, as pandas writes, or else of baskets by their ids."""
    held = list(document.values())
    if held and all(isinstance(value, dict) for value in held):
        return _from_objects(document)
    if not all(isinstance(value, list) for value in held):
        return [document]
    if len(held) > 1 and len(set(map(len, held))) == 1 and _name_columns(document):
        return [dict(zip(document, row, strict=True)) for row in zip(*held, strict=True)]
    return [{"id": key, "items": value} for key, value in document.items()]


def _name_columns(document: dict[Any, list[Any]]) -> bool:
    """Whether equally long lists are columns: they are named so, or far longer than many."""
    length = len(next(iter(document.values())))
    named = any(role_of(str(name)) in ITEM_ROLES for name in document)
    return named or (length > 3 * len(document) and not _are_ids(document))


def _from_objects(document: dict[Any, dict[Any, Any]]) -> list[Any]:
    keys = list(next(iter(document.values())))
    alike = keys and all(list(value) == keys for value in document.values())
    by_rows = len(document) > len(keys) and all(str(key).isdecimal() for key in document)
    if alike and all(str(key).isdecimal() for key in keys) and not by_rows:
        return [{name: column[key] for name, column in document.items()} for key in keys]
    if alike and _are_ids(keys) and not _are_ids(document):
        return [{"id": key} | {name: held[key] for name, held in document.items()} for key in keys]
    return [{"id": key, **value} for key, value in document.items()]


def _are_ids(keys: Iterable[object]) -> bool:
    return all(re.search(r"\d", str(key)) for key in keys)
