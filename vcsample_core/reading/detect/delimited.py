"""The recipe of text with a separator between its cells."""

import re
from dataclasses import replace

from vcsample_core.data.errors import DataError
from vcsample_core.reading.decode.recipe import LineRule, Recipe
from vcsample_core.reading.detect.grid import cells_recipe
from vcsample_core.reading.detect.separators import MARKS, guess_separator, mostly
from vcsample_core.reading.formats.cells import Cells
from vcsample_core.reading.formats.delimited import Delimited, Syntax
from vcsample_core.reading.notes import count_of
from vcsample_core.reading.options import NO_COLUMN, ReadOptions, separator_name

_SPMF_COMMENTS = "#%@"
_PLAIN = {"layout": "baskets", "header": False, "basket_columns": (NO_COLUMN,)}


def delimited_recipe(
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
    content = [line for line in content if line[0] not in comments][:2000]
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
    data = [line for line in lines if line.strip() and line[0] not in _SPMF_COMMENTS][:2000]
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
