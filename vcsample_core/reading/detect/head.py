"""From the head of the data to its recipe."""

import codecs
import re
from dataclasses import replace
from typing import IO, Any

from vcsample_core.data.errors import DataError
from vcsample_core.reading import limits
from vcsample_core.reading.decode.recipe import LineRule, Recipe, check_row_bytes
from vcsample_core.reading.detect.grid import cells_recipe
from vcsample_core.reading.detect.separators import MARKS, guess_separator, mostly
from vcsample_core.reading.formats.arff import arff_header, is_arff
from vcsample_core.reading.formats.cells import Cells
from vcsample_core.reading.formats.delimited import Delimited, Syntax
from vcsample_core.reading.formats.encoding import find_encoding
from vcsample_core.reading.formats.json_text import json_kind, json_lines_syntax
from vcsample_core.reading.formats.tables import arrow_cells, arrow_names
from vcsample_core.reading.notes import count_of
from vcsample_core.reading.options import NO_COLUMN, ReadOptions, separator_name

HEAD_BYTES = 2**17
SAMPLE_ROWS = 2000

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_SPMF_COMMENTS = "#%@"
_PLAIN = {"layout": "baskets", "header": False, "basket_columns": (NO_COLUMN,)}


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
        recipe = _delimited_recipe(lines, name, options, like)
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


def _delimited_recipe(
    lines: list[str], name: str, options: ReadOptions, like: Recipe | None
) -> Recipe:
    notes: list[str] = []
    separator, skip = options.separator, 0
    if declared := re.fullmatch(r'"?sep=(.)"?\W*', lines[0] if lines else "", re.IGNORECASE):
        separator, skip = separator or ReadOptions(separator=declared[1]).separator, 1
    comments = _comment_marks(lines[skip:])
    for number, line in enumerate(lines[skip:-1], skip + 1):
        if re.match(r"(#+|//|%+)\s|#\w+:", line) and not _is_number_column(line, lines[number]):
            skip = number
        elif line.strip():
            break
    remarks = sum(line[0] in "#/%" for line in lines[:skip])
    content = [line.rstrip("\r\n") for line in lines[skip:] if line.strip()]
    content = [line for line in content if line[0] not in comments][:SAMPLE_ROWS]
    orange = re.search(r"\.(basket|bsk)(\.\w+)?$", name.lower()) is not None
    if not content:
        content = [""]
    guessed, bracket = guess_separator([line[:20_000] for line in content])
    if like and isinstance(like.syntax, Delimited):
        in_labels = guessed == " " and not all(re.fullmatch(r"[\d ]+", line) for line in content)
        if in_labels or not _splits(guessed, content):
            guessed = like.syntax.separator
    if orange or comments:
        guessed = "," if orange else " "
        options = _plain(options) if orange or any(line[0] == "@" for line in lines) else options
    syntax = Delimited(separator or guessed, comments, bracket)
    if syntax.separator == " " and options.layout is None:
        _refuse_other_spmf(content)
    cells = _sample_cells(syntax, lines, skip)
    recipe = cells_recipe(cells, None, options, like, syntax.separator)
    if remarks:
        notes.append(f"Skipped {count_of(remarks, 'comment line')} at the top.")
    if _splits(syntax.separator, content) and not separator:
        notes.append(
            f"Split lines at each {separator_name(syntax.separator)}. If that is wrong, set "
            "--separator" + ("; give none for one item per line." if guessed == " " else ".")
        )
    renamed = re.findall(r"^@ITEM=(\d+)=(.*?)\s*$", "\n".join(lines), re.MULTILINE)
    if renamed and comments:
        notes.append(f"Named {count_of(len(renamed), 'item')} from the @ITEM lines.")
    unsettled = not separator and (guessed == " " or not _splits(guessed, content))
    foreign = [mark for mark in MARKS if not any(mark in line for line in lines[skip:])]
    plan = replace(
        recipe.plan,
        weighted=orange,
        renamed=tuple(renamed) if comments else (),
        foreign="".join(foreign).replace(guessed, "") if unsettled else "",
    )
    recipe = replace(
        recipe,
        plan=plan,
        options=replace(recipe.options, separator=syntax.separator),
        notes=(*recipe.notes, *notes),
        syntax=syntax,
        skip_lines=max(skip, recipe.skip_lines),
    )
    return replace(recipe, line_rule=_line_rule(recipe, syntax, cells))


def _plain(options: ReadOptions) -> ReadOptions:
    """The options for a format that is known to be a basket per line and nothing else."""
    unsaid = {name: value for name, value in _PLAIN.items() if getattr(options, name) in (None, ())}
    return replace(options, **unsaid)  # type: ignore[arg-type]


def _is_number_column(line: str, below: str) -> bool:
    """Whether this # heads a column of row numbers, and so begins no comment."""
    return line.startswith("#\t") and line.count("\t") == below.count("\t")


def _splits(separator: str, lines: list[str]) -> bool:
    return any(separator in line.strip() for line in lines)


def _comment_marks(lines: list[str]) -> str:
    """SPMF's comment marks, which count only in a file of numbers: `#1 combo` can be an item."""
    data = [line for line in lines if line.strip() and line[0] not in _SPMF_COMMENTS][:SAMPLE_ROWS]
    numbers = mostly([re.fullmatch(r"[\d \r\n]+", line) for line in data], 1)
    return _SPMF_COMMENTS if numbers else ""


def _refuse_other_spmf(lines: list[str]) -> None:
    data = [line for line in lines if line[:1] not in _SPMF_COMMENTS]
    for kind, pattern in (("sequence", r".* -1 -2\s*"), ("utility", r"[\d ]+:\d+:[\d ]+ \d+\s*")):
        if mostly([re.fullmatch(pattern, line) for line in data], 0.5):
            raise DataError(
                f"This looks like SPMF's {kind} format, whose lines are not plain baskets. Convert "
                "it to a transaction database, or give --layout baskets to read it as it is."
            )


def _sample_cells(syntax: Syntax, lines: list[str], skip: int) -> Cells:
    text = "".join(lines[skip:]).rstrip("\r\n")
    return syntax.scan(f"{text}\n".encode(), skip + 1, final=False).cells


def _line_rule(recipe: Recipe, syntax: Delimited, cells: Cells) -> LineRule | None:
    if recipe.plan.is_long or cells.folded_rows:
        return None
    blanks = syntax.blanks(padding=not recipe.plan.blank_is_basket)
    return LineRule(blanks.encode(), syntax.comments.encode())


def _encoded(rule: LineRule, encoding: str) -> LineRule | None:
    if "\n,".encode(encoding) != b"\n," or encoding.startswith(("iso2022", "utf-7", "hz")):
        return None
    blanks = rule.blank.decode().encode(encoding, "ignore")
    return replace(rule, blank=blanks) if encoding != "gb18030" else None
