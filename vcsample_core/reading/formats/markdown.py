"""Text as it is pasted from a chat, a web page or a database shell: fences and drawn tables."""

import re
from itertools import islice

from vcsample_core.data.errors import DataError
from vcsample_core.data.messages import Note
from vcsample_core.reading.formats.cells import Table, cells_from_rows
from vcsample_core.reading.notes import count_of, listed

_FENCE = re.compile(r"\s*(```+|~~~+)[ \t]*(?:[\w+-]*(?: \w+=.*)?|\{.*\})\s*")
_RULE = re.compile(r"\s*(?=.*[|+]|-{9})(?=[|+]|.*--)[|+]?(?: *:?(?:-+|=+):? *(?:[|+]|\s*$))++\s*")
_BAR = re.compile(r"(?<!\\)\|")
_MARKED_UP = re.compile(r"(\*\*|`)((?:(?!\1).)+)\1")
_MOST_LINES_ABOVE = 20


def has_fence(lines: list[str]) -> bool:
    ends = lines[:_MOST_LINES_ABOVE] + lines[-2:]
    return any(_FENCE.fullmatch(line) or line.startswith("```") for line in ends)


def unfenced(lines: list[str]) -> tuple[list[str], list[str]]:
    """The lines with all but the fenced ones made blank, so that their numbers hold; and notes."""
    fences = [number for number, line in enumerate(lines) if _FENCE.fullmatch(line)]
    for number, line in enumerate(lines):
        if number not in fences and "```" in (line[:3], line.rstrip()[-3:]):
            raise DataError(
                f"Line {number + 1:,} has a code fence beside other text. Remove the fence, or "
                "give it a line of its own."
            )
    if len(fences) > 2:
        raise DataError(
            f"Line {fences[2] + 1:,} begins a second block of code. Keep only the block that "
            "holds the baskets."
        )
    if len(fences) == 1:
        closes = not any(map(str.strip, lines[fences[0] + 1 :]))
        fences = [-1, *fences] if closes else [*fences, len(lines)]
    start, end = fences
    around = lines[: max(start, 0)] + lines[end + 1 :]
    notes = [Note("Read the text inside the code fence.", routine=True), *_skipped(around)]
    return ["\n"] * (start + 1) + lines[start + 1 : end], notes


def is_drawn_table(lines: list[str]) -> bool:
    if any(line.startswith(("┌─", "╭─", "┏━", "╒═")) for line in lines[:_MOST_LINES_ABOVE]):
        raise DataError(
            "This is a table as a program shows it in a box, which may leave out rows and cut "
            "labels short. Export it as CSV."
        )
    return _header_line(lines) is not None


def drawn_table(lines: list[str], header: bool) -> Table:
    """A Markdown table, or one that psql, MySQL or SAP drew."""
    start = _header_line(lines)
    assert start is not None
    end = start
    while end < len(lines) and ("|" in lines[end] or _RULE.fullmatch(lines[end])):
        end += 1
    for number, line in enumerate(lines[end:], end + 1):
        if _BAR.search(line):
            raise DataError(
                f"Line {number:,} is a row of a table, but the table above it ends at line "
                f"{end:,}. Keep one table, with no other lines among its rows."
            )
    bordered = lines[start].lstrip().startswith("|")
    rows = [
        (number, _cells(line, bordered))
        for number, line in enumerate(lines[start:end], start + 1)
        if not _is_rule(line, number == start + 2) and (number == start + 1 or line != lines[start])
    ]
    names = tuple(rows.pop(0)[1]) if header else ()
    cells = cells_from_rows((number, len(row), enumerate(row)) for number, row in rows)
    around = [line for line in lines[:start] + lines[end:] if not _RULE.fullmatch(line)]
    notes = (Note("Read a Markdown table.", routine=True), *_skipped(around))
    return Table(cells, names if any(names) else None, notes)


def _header_line(lines: list[str]) -> int | None:
    """The first line with a bar, if a rule underlines it."""
    filled = (pair for pair in enumerate(lines[:-1]) if pair[1].strip())
    for number, line in islice(filled, _MOST_LINES_ABOVE):
        if "|" in line and not _RULE.fullmatch(line):
            return number if _RULE.fullmatch(lines[number + 1]) else None
    return None


def _is_rule(line: str, under_header: bool) -> bool:
    """Elsewhere, `| - | - |` is a row of placeholders."""
    return (under_header or "---" in line or "+" in line) and bool(_RULE.fullmatch(line))


def _cells(line: str, bordered: bool) -> list[str]:
    cells = _BAR.split(line.strip())
    if bordered:
        cells = cells[not cells[0] : len(cells) - (not cells[-1])]
    texts = [cell.strip().replace("\\|", "|") for cell in cells]
    return [found[2] if (found := _MARKED_UP.fullmatch(text)) else text for text in texts]


def _skipped(lines: list[str]) -> list[str]:
    texts = [line.strip() for line in lines if line.strip()]
    note = f"Skipped {count_of(len(texts), 'line')} of text around it: {listed(texts, 2)}."
    return [note] if texts else []
