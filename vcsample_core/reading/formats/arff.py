"""Weka's ARFF format, dense and sparse."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from vcsample_core.data.errors import DataError
from vcsample_core.reading import values
from vcsample_core.reading.formats.cells import cells_from_rows
from vcsample_core.reading.formats.delimited import Scan, whole_lines
from vcsample_core.reading.formats.lists import BRACKETS, split_list

_NAME = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[^\s{]+"""
_ATTRIBUTE = re.compile(rf"\s*@attribute\s+({_NAME})\s*(.*?)\s*", re.IGNORECASE | re.DOTALL)
_ENTRY = re.compile(r"""\s*(\d{1,9})\s+('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[^,]*?)\s*(?:,|$)""")


@dataclass(frozen=True)
class Arff:
    names: tuple[str, ...]
    defaults: tuple[tuple[int, str], ...]
    """What a sparse row means by leaving a nominal attribute out: its first value."""
    categories: tuple[int, ...]
    """The nominal attributes that are not a yes or no."""

    @property
    def sample_lines(self) -> int:
        return max(20, 100_000 // len(self.names))

    def without_zeros(self) -> "Arff":
        """For one-hot data, where a default that means "absent" need not be filled in."""
        kept = [(c, v) for c, v in self.defaults if c in self.categories or values.presence(v) != 0]
        return replace(self, defaults=tuple(kept))

    def scan(
        self, text: bytes, first_line: int = 1, final: bool = True, skipped: Sequence[int] = ()
    ) -> Scan:
        lines, used = whole_lines(text, first_line, final)
        return Scan(cells_from_rows(self._rows(lines, first_line)), used, len(lines))

    def _rows(
        self, lines: list[str], first_line: int
    ) -> Iterator[tuple[int, int, Iterable[tuple[int, str]]]]:
        width = len(self.names)
        for number, line in enumerate(map(str.strip, lines), first_line):
            if not line or line[0] == "%":
                continue
            if line[0] == "{":
                entries = _ENTRY.findall(line[1:-1])
                row = dict(self.defaults) | {
                    int(at): _values(held)[0] for at, held in entries if held
                }
                fits = line.count("}") and not re.search(r"\}\s*,\s*\{[\d.]+\}$", line)
                fits = fits and line[-1] == "}" and max(row, default=0) < width
                pairs = sorted(row.items())
            else:
                pairs = list(enumerate(_values(line)))
                fits = len(pairs) == width
            if not fits:
                raise DataError(
                    f"Line {number:,} does not fit the {width:,} attributes that the ARFF header "
                    "declares. Correct it, and remove any instance weights."
                )
            yield number, width, [pair for pair in pairs if pair[1] != "?"]


def is_arff(lines: list[str]) -> bool:
    first = next((line for line in map(str.strip, lines) if line and line[0] != "%"), "")
    return first.lower().startswith("@relation")


def arff_header(lines: list[str]) -> tuple[Arff, int]:
    """The attributes, and how many lines come before the data."""
    names: list[str] = []
    defaults: list[tuple[int, str]] = []
    categories: list[int] = []
    for number, line in enumerate(lines, 1):
        if line.strip().lower().startswith("@data") and names:
            return Arff(tuple(names), tuple(defaults), tuple(categories)), number
        if attribute := _ATTRIBUTE.fullmatch(line):
            name, kind = attribute.groups()
            if kind.lower().startswith("relational"):
                raise DataError(
                    f"Line {number:,} declares a relational attribute. Flatten it first."
                )
            choices = _values(kind[1 : kind.rfind("}")]) if kind.startswith("{") else []
            if len(choices) > 1:
                defaults.append((len(names), choices[0]))
            if len(choices) > 2 or not all(values.is_flag(choice) for choice in choices):
                categories.append(len(names))
            names.append("".join(_values(name)))
    raise DataError("The ARFF header has no @attribute and @data lines. Check that it is complete.")


def _values(text: str) -> list[str]:
    if "'" in text or '"' in text:
        return split_list(f"[{text},]", BRACKETS) or [text]
    return [value.strip() for value in text.split("," if "," in text else "\t")]
