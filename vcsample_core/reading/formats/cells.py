"""Cells: what every format is turned into, and what every layout is read from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from vcsample_core.data.arrays import Codes, Flags, Integers
from vcsample_core.data.rows import offsets_of


class Unreadable(str):
    """In place of a nested value that is no list of items: why not. It matters only if used."""


Cell = str | list[str]
"""A cell's text, or the texts of a list that the format itself marks as one."""


@dataclass(frozen=True, eq=False, repr=False)
class Cells:
    """Row `i` has the cells `offsets[i]:offsets[i + 1]`; each has a text's code and a column.

    Empty cells are left out, so sparse data stays sparse. A list is several cells in one column.
    Each distinct text is held once, so that rules written in Python run once for it.
    """

    texts: list[str]
    codes: Codes
    columns: Codes
    offsets: Integers
    widths: Integers
    """How many cells each row has, with the empty ones."""
    lines: Integers
    """Each row's line in its file, or its number in its table, from 1."""
    filled: Flags
    """False for a row of nothing but empty cells."""
    lists: frozenset[int] = frozenset()
    blank_lines: int = 0
    comment_lines: int = 0
    folded_rows: int = 0
    """Rows in which a quoted cell runs over a line end."""
    unreadable: tuple[tuple[int, str], ...] = ()
    """The columns with a cell that was left out as `Unreadable`, each with the first reason."""

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def row_numbers(self) -> Integers:
        """The row of each cell."""
        return np.repeat(np.arange(len(self)), np.diff(self.offsets))

    def line_of(self, cell: int) -> int:
        return int(self.lines[np.searchsorted(self.offsets, cell, side="right") - 1])

    def column(self, column: int) -> Codes:
        """Each row's code in one column, or -1."""
        found = np.flatnonzero(self.columns == column)
        codes = np.full(len(self), -1, np.int32)
        codes[np.searchsorted(self.offsets, found, side="right") - 1] = self.codes[found]
        return codes

    def keep_cells(self, kept: Flags) -> "Cells":
        if kept.all():
            return self
        found = np.flatnonzero(kept)
        offsets = np.searchsorted(found, self.offsets)
        return replace(self, codes=self.codes[found], columns=self.columns[found], offsets=offsets)

    def keep_rows(self, kept: Flags) -> "Cells":
        if kept.all():
            return self
        lengths = np.diff(self.offsets)
        inside = np.repeat(kept, lengths)
        return replace(
            self,
            codes=self.codes[inside],
            columns=self.columns[inside],
            offsets=offsets_of(lengths[kept]),
            widths=self.widths[kept],
            lines=self.lines[kept],
            filled=self.filled[kept],
        )

    def rows(self, most_rows: int, most_cells: int, at_least: int = 5) -> list[list[str]]:
        """The first rows in full, with "" for an empty cell and brackets around a list."""
        fitting = int(np.searchsorted(np.cumsum(self.widths[:most_rows]), most_cells))
        rows = []
        for index in range(min(len(self), most_rows, max(fitting, at_least))):
            span = slice(self.offsets[index], self.offsets[index + 1])
            row = [""] * int(self.widths[index])
            lists: dict[int, list[str]] = {column: [] for column in self.lists if column < len(row)}
            for column, code in zip(
                self.columns[span].tolist(), self.codes[span].tolist(), strict=True
            ):
                if column in lists:
                    lists[column].append(self.texts[code])
                else:
                    row[column] = self.texts[code]
            for column, texts in lists.items():
                row[column] = f"[{', '.join(texts)}]"
            rows.append(row)
        return rows


class Table(NamedTuple):
    """Cells that were read whole, with the columns' names if the format gives them."""

    cells: Cells
    names: tuple[str, ...] | None = None
    notes: tuple[str, ...] = ()


def cells_from_rows(rows: Iterable[tuple[int, int, Iterable[tuple[int, Cell]]]]) -> Cells:
    """Cells from each row's line, width and (column, cell) pairs."""
    known: dict[str, int] = {}
    codes: list[int] = []
    columns: list[int] = []
    lists = set()
    unreadable: dict[int, str] = {}
    offsets, widths, lines, filled = [0], [], [], []
    for line, width, pairs in rows:
        has_content = False
        for column, cell in pairs:
            if isinstance(cell, list):
                lists.add(column)
                codes.extend([known.setdefault(text, len(known)) for text in cell])
                columns.extend([column] * len(cell))
                has_content = True
            elif type(cell) is Unreadable:
                unreadable.setdefault(column, cell)
                has_content = True
            elif cell and not cell.isspace():
                codes.append(known.setdefault(cell, len(known)))
                columns.append(column)
                has_content = True
        offsets.append(len(codes))
        widths.append(width)
        lines.append(line)
        filled.append(has_content)
    return Cells(
        list(known),
        np.array(codes, np.int32),
        np.array(columns, np.int32),
        np.array(offsets, np.int64),
        np.array(widths, np.int64),
        np.array(lines, np.int64),
        np.array(filled, np.bool_),
        frozenset(lists),
        unreadable=tuple(unreadable.items()),
    )


def cells_from_grid(rows: Iterable[Sequence[Cell]], first_line: int = 1) -> Cells:
    """
    >>> cells_from_grid([["a", "", ["b", "c"]]]).rows(10, 100)
    [['a', '', '[b, c]']]
    """
    numbered = enumerate(rows, first_line)
    return cells_from_rows((line, len(row), enumerate(row)) for line, row in numbered)
