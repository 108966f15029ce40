"""From the head of the data to its recipe."""

import codecs
import re
from dataclasses import replace
from typing import IO, Any

from vcsample_core.data.errors import DataError
from vcsample_core.reading import limits
from vcsample_core.reading.decode.recipe import LineRule, Recipe, check_row_bytes
from vcsample_core.reading.detect.delimited import delimited_recipe
from vcsample_core.reading.detect.grid import cells_recipe
from vcsample_core.reading.formats.arff import arff_header, is_arff
from vcsample_core.reading.formats.encoding import find_encoding
from vcsample_core.reading.formats.json_text import json_kind, json_lines_syntax
from vcsample_core.reading.formats.tables import arrow_cells, arrow_names
from vcsample_core.reading.options import ReadOptions

HEAD_BYTES = 2**17
SAMPLE_ROWS = 2000

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")


def read_head(stream: IO[bytes]) -> bytes:
    """The first bytes of a file: enough for some rows past any header, however long they are."""
    head = stream.read(HEAD_BYTES)
    while len(head) < limits.MAX_ROW_BYTES and _needs_more(head):
        more = stream.read(len(head))
        if not more:
            break
        head += more
    return head


def _needs_more(head: bytes) -> bool:
    lines = head.splitlines()[-20:]
    return len(lines) < 20 or any(line.startswith(b"@") for line in lines)


def text_recipe(
    head: bytes, name: str, options: ReadOptions, like: Recipe | None = None
) -> Recipe | None:
    """The recipe of the text file that begins with `head`, or None for a JSON document."""
    encoding, mark = find_encoding(head, options.encoding)
    lines = _head_lines(head[mark:], encoding)
    kind = json_kind(lines, name)
    if kind == "document":
        return None
    if kind == "lines":
        records = json_lines_syntax(lines)
        cells = records.scan("".join(lines).encode()).cells
        recipe = cells_recipe(cells, records.names, options, like)
        recipe = replace(recipe, syntax=replace(records, strict=recipe.plan.item is None))
    elif is_arff(lines):
        recipe = _arff_recipe(lines, options, like)
    else:
        recipe = delimited_recipe(lines, name, options, like)
    notes = recipe.notes
    if encoding != "utf-8":
        guessed = "" if mark or options.encoding else " If letters look wrong, set --encoding."
        notes = (*notes, f"Read the text as {encoding}.{guessed}")
    skipped = "".join(lines[: recipe.skip_lines])
    return replace(
        recipe,
        options=replace(recipe.options, encoding=encoding),
        notes=notes,
        raw_rows=tuple(line.rstrip("\r\n")[:1000] for line in lines[:20]),
        encoding=encoding,
        skip_bytes=mark + len(skipped.encode(encoding)),
        line_rule=recipe.line_rule and _encoded(recipe.line_rule, encoding),
    )


def table_recipe(table: Any, options: ReadOptions, like: Recipe | None = None) -> Recipe:
    """The recipe of an Arrow table or record batch, from its first rows."""
    names = arrow_names(table)
    rows = max(5, min(SAMPLE_ROWS, 200_000 // max(len(names), 1)))
    return cells_recipe(arrow_cells(table.slice(0, rows)), names, options, like)


def _head_lines(head: bytes, encoding: str) -> list[str]:
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(head)
        text.encode()
    except UnicodeError as error:
        before = head[: getattr(error, "start", 0)].decode(encoding, "ignore")
        raise DataError(
            f"Line {len(_LINE.findall(before + '.')):,} is not {encoding} text. Name the file's "
            "encoding with --encoding, such as cp1252."
        ) from None
    lines = _LINE.findall(text)
    if len(head) > HEAD_BYTES // 2 and len(lines) > 10:
        return lines[:-1]  # The last may be cut off.
    if not text.lstrip().startswith(("[", "{")):
        check_row_bytes(len(head) + 4, 1)
    return lines


def _arff_recipe(lines: list[str], options: ReadOptions, like: Recipe | None) -> Recipe:
    syntax, skip = arff_header(lines)
    cells = syntax.scan("".join(lines[skip : skip + syntax.sample_lines]).encode(), skip + 1).cells
    recipe = cells_recipe(cells, syntax.names, replace(options, separator="none"), like)
    plan = recipe.plan
    if plan.layout == "onehot":
        categories = tuple(set(syntax.categories).difference(plan.aside))
        plan = replace(plan, categories=categories, blank_is_basket=True)
        syntax = syntax.without_zeros()
    return replace(
        recipe,
        plan=plan,
        options=replace(recipe.options, separator=options.separator),
        notes=(*recipe.notes, "Read Weka's ARFF format, in which ? is no item."),
        syntax=syntax,
        skip_lines=skip,
    )


def _encoded(rule: LineRule, encoding: str) -> LineRule | None:
    if "\n,".encode(encoding) != b"\n," or encoding.startswith(("iso2022", "utf-7", "hz")):
        return None
    blanks = rule.blank.decode().encode(encoding, "ignore")
    return replace(rule, blank=blanks) if encoding != "gb18030" else None
