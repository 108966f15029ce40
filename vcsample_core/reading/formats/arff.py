"""Weka's ARFF format, dense and sparse."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from vcsample_core.data.errors import DataError
from vcsample_core.reading import values
from vcsample_core.reading.formats.cells import cells_from_rows
from vcsample_core.reading.formats.delimited import Scan, whole_lines
from vcsample_core.reading.formats.typed_values import text_of
from vcsample_core.reading.notes import listed

WEIGHT = "instance weight"

_QUOTED = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
# A quote opens a value only at its start, so that 12" and baker's are plain text.
_WORD = re.compile(rf"{_QUOTED}|[^\s,]+")
_CELL = re.compile(rf"\s*+({_QUOTED}|(?!{_QUOTED})[^,]*?)\s*,")
_CELLS = re.compile(f"(?:{_CELL.pattern})++")
_BEFORE_COMMENT = re.compile(rf"(?:(?<![^\s,{{])(?:{_QUOTED})|[^%])*+")
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(.*)", re.IGNORECASE | re.DOTALL)
_WEIGHT = re.compile(r"(?<=[\s,}])\{\s*([-+\d.eE]+)\s*\}$")
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|[0-3]?[0-7]{1,2}|.)")


@dataclass(frozen=True)
class Arff:
    attributes: tuple[str, ...]
    defaults: tuple[tuple[int, str], ...]
    """What a sparse row means by leaving an attribute out: 0, or its first value."""
    categories: tuple[int, ...]
    """The nominal attributes that are not a yes or no."""
    numeric: frozenset[int]
    weighted: bool = False
    """Whether a last column holds the weight that a row may end in, as `{5}`."""

    @property
    def names(self) -> tuple[str, ...]:
        return self.attributes + (WEIGHT,) * self.weighted

    @property
    def sample_lines(self) -> int:
        return max(20, 100_000 // len(self.attributes))

    def without_zeros(self, measures: Sequence[int]) -> "Arff":
        """For one-hot data, where a default that means "absent" need not be filled in."""
        named = {*self.categories, *measures}
        kept = [(at, v) for at, v in self.defaults if at in named or values.presence(v) != 0]
        return replace(self, defaults=tuple(kept))

    def scan(
        self, text: bytes, first_line: int = 1, final: bool = True, skipped: Sequence[int] = ()
    ) -> Scan:
        lines, used = whole_lines(text, first_line, final)
        return Scan(cells_from_rows(self._rows(lines, first_line)), used, len(lines))

    def _rows(
        self, lines: list[str], first_line: int
    ) -> Iterator[tuple[int, int, Iterable[tuple[int, str]]]]:
        width = len(self.attributes)
        for number, line in enumerate(map(_without_comment, lines), first_line):
            if not line:
                continue
            weight = "1"
            if found := line[-1] == "}" and _WEIGHT.search(line):
                line, weight = line[: found.start()].rstrip(", \t"), found[1]
            if not self.weighted and values.number(weight) != 1:
                raise DataError(
                    f"Line {number:,} has an instance weight, which the first rows lack. Write "
                    "{1} at the end of the first row."
                )
            row = self._sparse(line) if line.startswith("{") else _dense(line, width)
            if row is None:
                raise DataError(
                    f"Line {number:,} does not fit the {width:,} attributes that the ARFF header "
                    "declares. Correct it, and put quotes around a value with a space, comma or %."
                )
            if self.numeric:
                row = [(at, _number(cell) if at in self.numeric else cell) for at, cell in row]
            yield number, width + self.weighted, row + [(width, weight)] * self.weighted

    def _sparse(self, line: str) -> list[tuple[int, str]] | None:
        words = _WORD.findall(line[1:-1])
        columns = [int(word) if word.isdecimal() else -1 for word in words[::2]]
        row = dict(zip(columns, map(_value, words[1::2]), strict=False))
        known = all(0 <= column < len(self.attributes) for column in columns)
        if line[-1] != "}" or not known or 2 * len(row) != len(words):
            return None
        return sorted((dict(self.defaults) | row).items())


def is_arff(lines: list[str]) -> bool:
    first = next((line for line in map(str.strip, lines) if line and line[0] != "%"), "")
    return first.lower().startswith("@relation")


def arff_header(lines: list[str]) -> tuple[Arff, int]:
    """The attributes, and how many lines come before the data."""
    lines = list(map(_without_comment, lines))
    start = next((at for at, line in enumerate(lines, 1) if line.lower().startswith("@data")), 0)
    declarations = re.split(r"\n(?=@)", "\n".join(lines[:start]))
    attributes = [found.groups() for text in declarations if (found := _ATTRIBUTE.match(text))]
    if not attributes:
        raise DataError("The ARFF header lacks @attribute or @data. Check that it is complete.")
    defaults, categories, numeric = [], [], set()
    for column, (name, kind) in enumerate(attributes):
        if kind.lower().startswith("relational"):
            raise DataError(f"The attribute {listed([name])} is relational. Flatten it first.")
        if kind.lower().startswith(("numeric", "real", "integer")):
            numeric.add(column)
        choices = _choices(kind.replace("\n", " "))
        if len(choices) > 1 or column in numeric:
            defaults.append((column, choices[0] if choices else "0"))
        if len(choices) > 2 or not all(map(values.is_flag, choices)):
            categories.append(column)
    names = tuple(_value(name) for name, _ in attributes)
    weighted = any(map(_WEIGHT.search, lines[start:]))
    return Arff(names, tuple(defaults), tuple(categories), frozenset(numeric), weighted), start


@lru_cache(maxsize=4096)
def _number(text: str) -> str:
    """1, 1.0 and 1e0 are one value of a numeric attribute."""
    number = None if text.isdecimal() else values.number(text)
    return text if number is None else text_of(number)


def _without_comment(line: str) -> str:
    if "%" in line and (kept := _BEFORE_COMMENT.match(line)):
        line = kept[0]
    return line.strip()


def _choices(kind: str) -> list[str]:
    body = kind[1 : kind.rfind("}")] if kind.startswith("{") else ""
    by_commas = "," in body and _CELLS.fullmatch(body + ",")
    return [_value(word) for word in (_CELL if by_commas else _WORD).findall(body + ",") if word]


def _dense(line: str, width: int) -> list[tuple[int, str]] | None:
    """Commas or white space part the values. If commas alone fit, a value may hold a space."""
    if "'" not in line and '"' not in line:
        words = list(map(str.strip, line.split(",")))
    else:
        words = _CELL.findall(line + ",") if _CELLS.fullmatch(line + ",") else []
    if len(words) != width:
        words = _WORD.findall(line)
    return list(enumerate(map(_value, words))) if len(words) == width else None


def _value(word: str) -> str:
    r"""Only a bare ? is missing.

    >>> [_value(word) for word in ("?", "'?'", r"'5\% off'", r'"a\"b"')]
    ['', '?', '5% off', 'a"b']
    """
    if len(word) > 1 and word[0] == word[-1] and word[0] in "'\"":
        return _ESCAPE.sub(_unescaped, word[1:-1])
    return "" if word == "?" else word


def _unescaped(found: re.Match[str]) -> str:
    code = found[1]
    if code[0] == "u" and len(code) > 1:
        return chr(int(code[1:], 16))
    if code[0] in "01234567":
        return chr(int(code, 8))
    return {"n": "\n", "r": "\r", "t": "\t"}.get(code, code)
