"""The recipe of text with a separator between its cells."""

import re
from dataclasses import replace

from vcsample_core.data.errors import DataError
from vcsample_core.data.messages import Note, Setting
from vcsample_core.reading.decode.plan import Plan
from vcsample_core.reading.decode.recipe import LineRule, Recipe
from vcsample_core.reading.detect.columns import FEW, mostly
from vcsample_core.reading.detect.grid import HEAD_ROWS, cells_recipe
from vcsample_core.reading.detect.separators import MARKS, all_numbers, guess_separator, word_reuse
from vcsample_core.reading.formats.delimited import Delimited
from vcsample_core.reading.notes import count_of, settings
from vcsample_core.reading.options import NO_COLUMN, ReadOptions, separator_name

_SPMF_COMMENTS = "#%@"
_ORANGE_WEIGHT = r"\s*=\s*([-+]?[\d.]+)\s*$"
_OTHER_SPMF = {"sequence": r".* -1 -2\s*", "utility": r"[\d ]+:\d+:[\d ]+ \d+\s*"}


def delimited_recipe(
    lines: list[str], name: str, options: ReadOptions, like: Recipe | None, partial: bool = False
) -> Recipe:
    declared, skip = _preamble(lines)
    given, body = options.separator or declared, lines[skip:]
    orange = re.search(r"\.(basket|bsk)(\.\w+)?$", name.lower()) is not None
    syntax = _syntax(body, given or "," * orange, like, options)
    mark = given or _listing_mark(syntax.separator, body)
    if not mark.isascii():  # The scanner cuts at single bytes, so each line is one cell, of a list.
        syntax = Delimited("\n")
    named = "\n".join(line for line in lines if line[0] == "@" and syntax.comments)
    if orange or named:
        options = _plain(options)
    text = "".join(body).rstrip("\r\n")
    cells = syntax.scan(f"{text}\n".encode(), skip + 1, final=False).cells
    recipe = cells_recipe(cells, None, options, like, mark, partial)
    renamed = tuple(re.findall(r"(?m)^@ITEM=(\d+)=(.*?)\s*$", named))
    plan = replace(
        recipe.plan,
        counted=_ORANGE_WEIGHT if orange else recipe.plan.counted,
        renamed=renamed,
        foreign="" if given else _foreign(syntax, text),
    )
    return replace(
        recipe,
        plan=plan,
        options=replace(recipe.options, separator=mark),
        notes=(
            *recipe.notes,
            *_notes(lines, skip, "" if given else mark, len(renamed)),
        ),
        syntax=syntax,
        skip_lines=max(skip, recipe.skip_lines),
        line_rule=_line_rule(syntax, plan, cells.folded_rows),
    )


def _syntax(body: list[str], given: str, like: Recipe | None, options: ReadOptions) -> Delimited:
    data = [line.rstrip("\r\n") for line in body if line.strip() and line[0] not in _SPMF_COMMENTS]
    # SPMF's comment marks count only in a file of numbers: `#1 combo` can be an item.
    comments = _SPMF_COMMENTS * mostly([re.fullmatch(r"[\d ]+", line) for line in data], 1)
    guessed, bracket = (" ", "") if comments else _separator(body, like)
    if (given or guessed) == " " and not (options.layout or comments):
        _refuse_other_spmf(data)
    return Delimited(given or guessed, comments, bracket)


def _listing_mark(guessed: str, body: list[str]) -> str:
    """Chinese and Japanese have a comma of their own for lists."""
    return "、" if _splits("、", body) and not _splits(guessed, body) else guessed


def _line_rule(syntax: Delimited, plan: Plan, folded_rows: int) -> LineRule | None:
    if plan.is_long or plan.needs_whole or folded_rows:
        return None
    blanks = syntax.blanks(padding=not plan.blank_is_basket)
    return LineRule(blanks.encode(), syntax.comments.encode())


def _preamble(lines: list[str]) -> tuple[str | None, int]:
    """The separator that Excel's `sep=` line gives, and how many lines come before the rows."""
    declared = re.fullmatch(r'"?sep=(.)"?\W*', "".join(lines[:1]), re.IGNORECASE)
    skip = int(bool(declared))
    for number, line in enumerate(lines[skip:-1], skip + 1):
        heads_numbers = line.startswith("#\t") and line.count("\t") == lines[number].count("\t")
        if re.match(r"(#+|//|%+)\s|#\w+:", line) and not heads_numbers:
            skip = number
        elif line.strip():
            break
    return declared and ReadOptions(separator=declared[1]).separator, skip


def _separator(body: list[str], like: Recipe | None) -> tuple[str, str]:
    content = [line.rstrip("\r\n")[:20_000] for line in body if line.strip()][:HEAD_ROWS] or [""]
    guessed, bracket = guess_separator(content)
    in_blocks = FEW < sum(map(str.isspace, body)) / max(len(body), 1) < 0.45
    in_labels = guessed == " " and not all_numbers(content)
    if in_labels and in_blocks and word_reuse(content) < 2:
        guessed = ","  # An item per line, with blank lines between the baskets.
    first = like.syntax if like else None
    if isinstance(first, Delimited) and (in_labels or not _splits(guessed, content)):
        guessed = first.separator
    return guessed, bracket


def _foreign(syntax: Delimited, text: str) -> str:
    """The marks that would show a separator to be wrong, where the head could not settle it."""
    settled = syntax.separator != " " and syntax.separator in text
    return "" if settled else "".join(m for m in MARKS if m not in text and m != syntax.separator)


def _notes(lines: list[str], skip: int, guessed: str, renamed: int) -> list[Note]:
    notes = []
    if remarks := sum(line[0] in "#/%" for line in lines[:skip]):
        notes.append(Note(f"Skipped {count_of(remarks, 'comment line')} at the top.", routine=True))
    if guessed and _splits(guessed, lines[skip:]):
        said = f"Split lines at each {separator_name(guessed)}. If that is wrong, set "
        words = guessed == " " and not all_numbers(lines[skip:])
        lone = Note(" For one item per line, give ", Setting("separator", "none"), ".")
        notes.append(Note(said, settings("separator"), lone if words else "", routine=not words))
    if renamed:
        notes.append(Note(f"Named {count_of(renamed, 'item')} from the @ITEM lines.", routine=True))
    return notes


def _plain(options: ReadOptions) -> ReadOptions:
    """The options for a format that is known to be a basket per line and nothing else."""
    layout, keys = options.layout or "baskets", options.basket_columns or (NO_COLUMN,)
    return replace(options, layout=layout, header=bool(options.header), basket_columns=keys)


def _splits(separator: str, lines: list[str]) -> bool:
    return any(separator in line.strip() for line in lines)


def _refuse_other_spmf(data: list[str]) -> None:
    for kind, pattern in _OTHER_SPMF.items():
        if mostly([re.fullmatch(pattern, line) for line in data[:HEAD_ROWS]], 0.5):
            raise DataError(
                f"This looks like SPMF's {kind} format, whose lines are not plain baskets. Convert "
                "it to a transaction database, or read it as it is with ",
                Note(Setting("layout", "baskets"), "."),
            )
