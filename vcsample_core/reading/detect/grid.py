"""From the first cells of any format to a recipe, and the check that a folder has one shape."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import compress, pairwise, zip_longest

from vcsample_core.data.errors import DataError, SettingError
from vcsample_core.data.messages import Note, Setting
from vcsample_core.reading.decode.layouts import TOTALS
from vcsample_core.reading.decode.plan import Plan
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.detect.columns import Row, Sample, used_width
from vcsample_core.reading.detect.header import find_header, further_header_rows, is_banner
from vcsample_core.reading.detect.question import Choice, NoRows, Question, Unsure
from vcsample_core.reading.detect.rules import decide
from vcsample_core.reading.formats.cells import Cells
from vcsample_core.reading.notes import count_of, listed, settings
from vcsample_core.reading.options import NO_COLUMN, ReadOptions
from vcsample_core.reading.spelling import clean_label

__all__ = ["NoRows", "cells_recipe"]

HEAD_ROWS, HEAD_CELLS = 2000, 100_000


def cells_recipe(
    cells: Cells,
    names: Sequence[str] | None,
    options: ReadOptions,
    like: Recipe | None = None,
    separator: str | None = None,
    partial: bool = False,
) -> Recipe:
    """`names` are the columns' if the format has them. `separator` is the one that cut the text.

    `partial` says that the cells are only the head of the data.
    """
    raw = cells.rows(HEAD_ROWS, HEAD_CELLS, at_least=16)
    shown = tuple(" | ".join(row)[:1000] for row in ([names] if names else []) + raw[:20])[:20]
    sample, skipped, notes = _sample(raw, cells.lines.tolist(), names, options, like, separator)
    sample.partial = partial or len(raw) < len(cells) or len(raw) == HEAD_ROWS

    def recipe_by(chosen: ReadOptions) -> Recipe:
        plan, said = decide(sample, _settled(chosen, like))
        plan = replace(plan, counted=like.plan.counted) if like else plan
        resolved = _resolved(chosen, plan, sample.header is not None)
        plan = _with_native_lists(replace(plan, header=_repeatable(sample, names)), cells)
        return Recipe(plan, resolved, (*said, *notes), shown, skip_lines=skipped)

    try:
        recipe = recipe_by(options)
    except Unsure as unsure:
        body, head_only = cells.keep_rows(cells.lines > skipped), partial or len(cells) == HEAD_ROWS
        question = Question.between(
            _choices(unsure, options, recipe_by, body, head_only), unsure.reason
        )
        question.columns, question.raw_rows = sample.names, shown
        raise question from None
    if like:
        _check_shape(recipe.plan, sample.header is not None, like)
    return recipe


def _choices(
    unsure: Unsure,
    given: ReadOptions,
    recipe_by: Callable[[ReadOptions], Recipe],
    cells: Cells,
    head_only: bool,
) -> list[Choice]:
    found, faults = [], []
    for title, changes in unsure.readings:
        options = replace(given, **changes)
        try:
            part = recipe_by(options).decode_cells(cells)
            found.append(Choice.of(title, options, changes, part, head_only))
        except DataError as fault:  # A reading that the first rows contradict is not offered.
            faults.append(fault)
    if not found:
        raise faults[0] from None
    return found


def _sample(
    raw: list[Row],
    lines: list[int],
    names: Sequence[str] | None,
    options: ReadOptions,
    like: Recipe | None,
    separator: str | None,
) -> tuple[Sample, int, list[str]]:
    """The sample, how many lines come before its rows, and notes on those."""
    rows, lines = _clean_rows(raw, lines)
    header: Row | None = list(map(clean_label, names or ()))
    first, notes = 0, list[str]()
    if names is None:
        header, first, notes = _header(rows, lines, options, like, separator == " ")
    elif options.header is False:
        raise SettingError(
            "This format names its columns. Leave out ", Setting("header", False), "."
        )
    if not raw or header == [] or (first and first == len(rows)):
        raise NoRows("The data has no rows of items. Check the file, and ", settings("header"))
    gaps = sum(after > before + 1 for before, after in pairwise(lines[first:]))
    sample = Sample(header or None, _body(rows[first:], header), separator == " ", gaps=gaps)
    sample.ordered = not (options.table or options.query)
    sample.inner = _inner(sample, options, separator)
    return sample, lines[first] - 1 if first else 0, notes


def _clean_rows(raw: list[Row], lines: list[int]) -> tuple[list[Row], list[int]]:
    """Those that are not blank, and their lines."""
    cleaned = {text: _clean_lines(text) for text in set().union(*raw)}
    rows = [list(map(cleaned.__getitem__, row)) for row in raw]
    return list(filter(any, rows)), list(compress(lines, map(any, rows)))


def _begins_as(row: Row, header: Sequence[str]) -> bool:
    return list(map(str.lower, row[:2])) == list(map(str.lower, header[:2]))


def _header(
    rows: list[Row], lines: list[int], options: ReadOptions, like: Recipe | None, spaced: bool
) -> tuple[Row | None, int, list[str]]:
    """The header if there is one, the first row of data, and notes."""
    if not rows:
        raise NoRows("The data is empty. Give at least one basket that holds an item.")
    given = options.header
    if given is None and like and _begins_as(rows[0], like.plan.header):
        given = True  # Else a further file must show its own.
    start, found = find_header(rows, lines, given, spaced)
    notes: list[str] = []
    if titles := [next(filter(None, row)) for row in rows[:start]]:
        notes.append(f"Skipped {count_of(start, 'title row')}: {listed(titles, 2)}.")
    if options.header is None and (found or not spaced):
        said = f"Took line {lines[start]:,} as the header." if found else "Found no header."
        notes.append(
            Note(f"{said} If that is wrong, give ", Setting("header", not found), ".", routine=True)
        )
    if not found:
        return None, start, notes
    header, first = _with_more_rows(rows, start)
    notes += [f"Took line {line:,} as a further header row." for line in lines[start + 1 : first]]
    return header, first, notes


def _with_more_rows(rows: list[Row], start: int) -> tuple[Row, int]:
    header = list(map(clean_label, rows[start]))
    first = start + 1 + further_header_rows(rows[start + 1 :])
    if start and is_banner(rows[start - 1]):  # The last row of a pivot's header names its index.
        header = [low or high for high, low in zip_longest(header, rows[first - 1], fillvalue="")]
    body = rows[first:]
    # R numbers the rows in a column that its header leaves out.
    numbered = all(
        row[0] == str(n) and used_width(row) == len(header) + 1 for n, row in enumerate(body, 1)
    )
    return [""] * (numbered and len(body) > 2) + header, first


def _clean_lines(text: str) -> str:
    """Line ends stay, as they may be what separates a cell's items."""
    if text.isascii() and text.isalnum():
        return text
    return "\n".join(filter(None, map(clean_label, text.split("\n"))))


def _body(rows: list[Row], header: Row | None) -> list[Row]:
    if not rows and not any(header or ()):
        raise NoRows("The data has only empty cells. Give at least one basket that holds an item.")
    return [
        r for r in rows if not header or (r != header and not TOTALS.fullmatch(r[0].lower()))
    ] or rows


def _inner(sample: Sample, options: ReadOptions, separator: str | None) -> str | None:
    if separator is None:
        return options.separator and options.separator.strip("\n")
    if sample.width > 1:
        return None
    return (
        separator if separator not in " \n" and any(separator in r[0] for r in sample.rows) else ""
    )


def _repeatable(sample: Sample, names: Sequence[str] | None) -> tuple[str, ...]:
    """The header, if a row that repeats it cannot be a basket."""
    header = sample.header or []
    telling = (
        names is None
        and used_width(header) > 1
        and not all(map(str.isdecimal, filter(None, header)))
    )
    return tuple(header) if telling else ()


def _with_native_lists(plan: Plan, cells: Cells) -> Plan:
    """The sample shows a list in brackets, but its items are already cells of their own."""
    if cells.lists.intersection(plan.keys):
        raise DataError(
            "A column of lists cannot name the basket. Check ", settings("basket_columns")
        )
    return (
        replace(plan, inner=None)
        if plan.item in cells.lists or (cells.lists and plan.item is None)
        else plan
    )


def _resolved(options: ReadOptions, plan: Plan, header: bool) -> ReadOptions:
    def name(column: int | None) -> str | None:
        return None if column is None else plan.names[column]

    described = plan.keys or [c for c in plan.aside if c not in (plan.weight, plan.item)]
    return replace(
        options,
        layout="long" if plan.blocks else plan.layout,
        header=header,
        basket_columns=tuple(plan.names[column] for column in described) or options.basket_columns,
        item_column=name(plan.item),
        quantity_column=name(plan.quantity) or options.quantity_column,
    )


def _settled(options: ReadOptions, like: Recipe | None) -> ReadOptions:
    """The options, with the choices that a folder's first file has made for all."""
    if like is None:
        return options
    plain = like.layout == "baskets" and not (
        like.options.header or like.plan.tagged or like.plan.item is not None
    )
    return replace(like.options, basket_columns=like.options.basket_columns or (NO_COLUMN,) * plain)


def _check_shape(plan: Plan, header: bool, like: Recipe) -> None:
    ours, theirs = (set(map(str.casefold, names)) for names in (plan.names, like.plan.names))
    nested = plan.layout == "baskets" and (ours <= theirs or theirs <= ours)
    if header != like.options.header or not (ours == theirs or nested):
        expected = f"the columns {listed(like.plan.names)}" if like.options.header else "no header"
        found = f"the columns {listed(plan.names)}" if header else "no header"
        raise DataError(
            f"It has {found}, but the file that set the shape has {expected}. Keep only files of "
            "one shape together, or set ",
            settings("header"),
        )
