"""Text with a separator between cells: CSV, TSV, FIMI, SPMF and Orange files."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from vcsample_core.data.errors import DataError
from vcsample_core.data.messages import Part, Setting
from vcsample_core.reading.formats import scanner
from vcsample_core.reading.formats.cells import Cells

_SPACES = " \t\x0b\x0c\x1a\xa0"


class Scan(NamedTuple):
    """The whole rows at the start of some text, and how many bytes and lines they took."""

    cells: Cells
    used: int
    lines: int


class Syntax(Protocol):
    """A way of writing rows as text."""

    def scan(
        self, text: bytes, first_line: int = 1, final: bool = True, skipped: Sequence[int] = ()
    ) -> Scan:
        """Cut UTF-8 text into cells. The `skipped` columns are not needed."""


class NotUtf8(DataError):
    """Text that was taken for UTF-8 turns out not to be. Its argument is the line."""

    @property
    def parts(self) -> tuple[Part, ...]:
        return (
            f"Line {self.args[0]:,} is not UTF-8 text. Name the file's encoding with ",
            Setting("encoding"),
            ", such as cp1252, or save it again as UTF-8.",
        )


@dataclass(frozen=True)
class Delimited:
    """A quote counts only where it opens a cell, so inch marks and apostrophes are plain text.

    >>> Delimited(",").scan(b'12" pizza,"salt, fine"').cells.rows(1, 10)
    [['12" pizza', 'salt, fine']]
    """

    separator: str
    comments: str = ""
    brackets: str = ""
    """An opening bracket, if lists such as [a, b] stand in the text without quotes."""

    def blanks(self, padding: bool) -> str:
        """The characters of a blank line; with `padding`, also those of a row of empty cells."""
        if padding or self.separator in " \n":
            return _SPACES + '"' + self.separator.strip("\n")
        return _SPACES.replace(self.separator, "") + '"'

    def scan(
        self, text: bytes, first_line: int = 1, final: bool = True, skipped: Sequence[int] = ()
    ) -> Scan:
        data = np.frombuffer(text, np.uint8)
        unwanted = np.zeros(max(skipped, default=-1) + 1, np.bool_)
        unwanted[list(skipped)] = True
        starts, ends, columns, rows, totals = scanner.cut(
            data, self.kinds(), self.separator == " ", unwanted, final
        )
        row_count, count, used, lines, blank, comments, folded, open_quote = totals.tolist()
        if open_quote:
            raise DataError(
                f"Line {first_line + lines:,} opens a quote that never closes. Close it or remove "
                "it, and check that the file is not cut short."
            )
        bits, enough = 12, False
        while not enough:
            bits += 4 if bits < 20 else 2
            codes, firsts, enough = scanner.intern(data, starts[:count], ends[:count], bits)
        row_ends, widths, row_lines, filled = rows[:row_count].T
        offsets = np.concatenate([[0], row_ends])
        texts: list[str] = []
        cells = Cells(
            texts,
            codes,
            columns[:count],
            offsets,
            widths,
            row_lines + first_line,
            filled > 0,
            blank_lines=blank,
            comment_lines=comments,
            folded_rows=folded,
        )
        try:
            for start, end in zip(starts[firsts].tolist(), ends[firsts].tolist(), strict=True):
                cell = text[start:end].decode()
                texts.append(unquote(cell) if '"' in cell else cell)
        except UnicodeDecodeError:
            raise NotUtf8(cells.line_of(firsts[len(texts)])) from None
        return Scan(cells, used, lines)

    def kinds(self) -> scanner.Bytes:
        kinds = np.zeros(256, np.uint8)
        for characters, kind in (
            ("\r\n" + (" \t" if self.separator == " " else self.separator), scanner.ENDS_CELL),
            ("\r\n", scanner.ENDS_LINE),
            (self.blanks(padding=True), scanner.BLANK),
            (self.comments, scanner.COMMENT),
            (' "' + self.brackets, scanner.OPENS),
        ):
            kinds[list(characters.encode())] |= kind
        return kinds


def whole_lines(text: bytes, first_line: int, final: bool) -> tuple[list[str], int]:
    """The complete lines of some UTF-8 text, and the bytes that they take."""
    used = len(text) if final else max(text.rfind(b"\n"), text.rfind(b"\r", 0, -1)) + 1
    lines: list[str] = []
    try:
        for line in text[:used].splitlines():
            lines.append(line.decode())
    except UnicodeDecodeError:
        raise NotUtf8(first_line + len(lines)) from None
    return lines, used


def unquote(cell: str) -> str:
    stripped = cell.strip(" ")
    if len(stripped) < 2 or stripped[0] != '"' or stripped[-1] != '"':
        return cell
    inside = stripped[1:-1]
    if '"' not in inside.replace('""', ""):
        return inside.replace('""', '"')
    return inside.replace('\\"', '"') if '"' not in inside.replace('\\"', "") else cell
