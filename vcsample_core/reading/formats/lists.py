"""Lists of items inside one cell: `milk,bread`, `['milk', 'bread']` or `{milk,bread}`."""

import ast
import json
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain

import numpy as np

from vcsample_core.data.errors import DataError
from vcsample_core.data.rows import Rows, offsets_of
from vcsample_core.reading.formats.cells import Cells
from vcsample_core.reading.formats.typed_values import cell_of
from vcsample_core.reading.notes import listed

BRACKETS = "[]"
"""In place of a separator: the cell is a list in brackets of any kind."""
PLUS, ANGLES = " + ", "><"

_LIST = re.compile(
    r"\s*(?:(?:frozenset|set|list|array)\((?=.*\)\s*$))?(?:\[(.*)\]|\{(.*)\}|c?\((.*)\))\)?\s*",
    re.DOTALL,
)
_STRING = r"""(?:'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+")"""
_STRINGS = re.compile(rf"\s*+(?:{_STRING}(?:\s*+,\s*+|\s++|\Z))++", re.DOTALL)
_ABRIDGED = re.compile(r"""['"\d],?\s+\.\.\.,?\s+['"\d]""")
_RECORD = re.compile(rf"\s*\{{\s*{_STRING}\s*:")


def list_body(cell: str) -> str | None:
    """What stands between the brackets, if the cell is one list."""
    found = _LIST.fullmatch(cell.strip())
    if not found:
        return "" if cell.strip() in ("set()", "frozenset()") else None
    group = found.lastindex or 1
    opener, closer = ("[]", "{}", "()")[group - 1]
    bare = re.sub(_STRING, "", found[group])
    closes_early = closer in bare and not 0 <= bare.find(opener) < bare.find(closer)
    return None if closes_early else found[group]


def split_list(cell: str, separator: str) -> list[str]:
    """
    >>> split_list('''['salt, fine', "baker's"]''', BRACKETS), split_list("a| b", "|")
    (['salt, fine', "baker's"], ['a', 'b'])
    """
    if separator == " ":
        return cell.split()
    if separator == PLUS:
        return cell.split(PLUS)
    if separator == ANGLES:
        return cell.strip().removeprefix("<").removesuffix(">").split(ANGLES)
    if separator != BRACKETS:
        return _split(cell, separator, '"(?:[^"]|"")*+"' if '"' in cell else None)
    body = list_body(cell)
    if body is None:
        return [cell]
    if _RECORD.match(body):
        for parse in (json.loads, ast.literal_eval):
            with suppress(ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
                if isinstance(items := cell_of(parse(f"[{body}]")), list):
                    return items
                raise DataError(items)
    if "..." in body and _ABRIDGED.search(re.sub(_STRING, "''", body)):
        raise DataError(
            f"The list {listed([cell])} was printed with ... in place of some items. Save it "
            "again in full."
        )
    if _STRINGS.fullmatch(body):  # NumPy prints them with no commas.
        return [_unquote(string) for string in re.findall(_STRING, body, re.DOTALL)]
    if re.fullmatch(r"[\d\s]*", body):
        return body.split()
    mark = next((mark for mark in ",;|" if mark in body), ",")
    return _split(body, mark, _STRING)


def _split(text: str, separator: str, string: str | None) -> list[str]:
    if string is None:
        return [piece.strip() for piece in text.split(separator)]
    mark = re.escape(separator)
    pieces = re.findall(rf"(?: *+({string}) *+|([^{mark}]*+))(?:{mark}|\Z)", text)
    return [
        _unquote(quoted) if quoted else plain.strip() for quoted, plain in pieces if quoted or plain
    ]


def _unquote(string: str) -> str:
    if "\\" in string:
        with suppress(ValueError):
            return str(json.loads(string))
        if not re.search(r"""\\[^\\'"ntrxuU]""", string.replace("\\\\", "")):
            with suppress(ValueError, SyntaxError):
                return str(ast.literal_eval(string))
    return string[1:-1].replace('""', '"')


def expand(cells: Cells, pieces_of: Callable[[str], Sequence[str]], column: int | None) -> Cells:
    """Put its pieces in the place of each cell of the column, or of every column."""
    chosen = np.ones(len(cells.codes), np.bool_) if column is None else cells.columns == column
    used, which = np.unique(cells.codes[chosen], return_inverse=True)
    known = len(cells.texts)
    new: dict[str, int] = {}
    pieces = [
        [known + new.setdefault(piece, len(new)) for piece in pieces_of(cells.texts[code]) if piece]
        for code in used.tolist()
    ]
    # A table in which each old code stands for itself, followed by the pieces of the chosen ones.
    lengths = np.array([1] * known + [len(row) for row in pieces], np.int64)
    entries = np.fromiter(chain(range(known), *pieces), np.int32)
    wanted = cells.codes.astype(np.int64)
    wanted[chosen] = known + which
    codes, ends = Rows(entries, offsets_of(lengths)).gather(wanted)
    return replace(
        cells,
        texts=[*cells.texts, *new],
        codes=codes,
        columns=np.repeat(cells.columns, np.diff(ends)),
        offsets=ends[cells.offsets],
    )
