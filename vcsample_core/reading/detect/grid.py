"""From the first cells of any format to a recipe, and the check that a folder has one shape."""

from collections.abc import Sequence
from dataclasses import replace

from vcsample_core.data.errors import DataError
from vcsample_core.reading.decode.labels import clean_label
from vcsample_core.reading.decode.layouts import TOTALS
from vcsample_core.reading.decode.plan import Plan
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.detect.columns import Sample, used_width
from vcsample_core.reading.detect.guess_layout import guess_plan
from vcsample_core.reading.detect.header import find_header
from vcsample_core.reading.detect.question import NoRows
from vcsample_core.reading.formats.cells import Cells
from vcsample_core.reading.notes import count_of, listed
from vcsample_core.reading.options import NO_COLUMN, ReadOptions

__all__ = ["NoRows", "cells_recipe"]


def cells_recipe(
    cells: Cells,
    names: Sequence[str] | None,
    options: ReadOptions,
    like: Recipe | None = None,
    separator: str | None = None,
    partial: bool = False,
) -> Recipe:
    """`names` are the columns' if the format has them. `separator` is the one that cut the text."""
    raw = cells.rows(2000, 100_000, at_least=16)
    cleaned = {text: _clean_lines(text) for row in raw for text in set(row)}
    rows = [[cleaned[text] for text in row] for row in raw]
    notes: list[str] = []
    skip_lines, header = 0, None if names is None else [clean_label(name) for name in names]
    raw_rows = [" | ".join(row)[:1000] for row in ([names] if names else []) + raw[:20]]
    if names is None and rows:
        lines = cells.lines.tolist()
        given = _header_like(like, rows) if like and options.header is None else options.header
        start, has_header = find_header(rows, lines, given, separator == " ")
        titles = [next(filter(None, row)) for row in rows[:start] if any(row)]
        if titles:
            notes.append(f"Skipped {count_of(len(titles), 'title row')}: {listed(titles, 2)}.")
        header = list(map(clean_label, rows[start])) if has_header else None
        first = start + has_header
        if has_header or titles:
            skip_lines = lines[first] - 1 if first < len(lines) else lines[-1]
        rows = [row for row in rows[first:] if row != header]
        if options.header is None and has_header:
            notes.append(
                f"Took line {lines[start]:,} as the header. If it is data, give --no-header."
            )
        elif options.header is None and separator != " ":
            notes.append("Found no header. If the first row is one, give --header.")
    if not raw and names is None:
        raise NoRows("The data is empty. Give at least one basket that holds an item.")
    if not rows or (header is None and not any(map(any, rows))) or header == []:
        raise NoRows("The data has no rows of items. Check the file, and --header/--no-header.")
    if header is not None and names is None and _lacks_index_name(header, rows):
        header = ["", *header]
    sample = Sample(header, _without_totals(rows, header), separator == " ")
    if not sample.width:
        raise NoRows("The data has only empty cells. Give at least one basket that holds an item.")
    if separator is None:
        sample.inner = options.separator and options.separator.strip("\n")
    elif sample.width == 1:
        quoted = any(separator in row[0] for row in sample.rows) and separator not in " \n"
        sample.inner = separator if quoted else ""
    plan, layout_notes = guess_plan(sample, _settled(options, like))
    if like:
        _check_shape(plan, header is not None, like)
    if cells.lists:
        plan = _with_native_lists(plan, cells, sample)
    if options.weight_column:
        weight = sample.find(options.weight_column, "--weight-column").index
        plan = replace(plan, weight=weight, aside=tuple(sorted({*plan.aside, weight})))
    if options.bins and plan.layout == "table":
        numeric = (c.index for c in sample.columns if c.is_numbers and c.index not in plan.aside)
        plan = replace(plan, binned=tuple(numeric))
    if header and names is None and not all(name.isdecimal() or not name for name in header):
        plan = replace(plan, header=tuple(header) if used_width(header) > 1 else ())
    resolved = _resolved(options, plan, header is not None)
    return Recipe(
        plan, resolved, (*layout_notes, *notes), tuple(raw_rows[:20]), skip_lines=skip_lines
    )


def _clean_lines(text: str) -> str:
    """Line ends stay, as they may be what separates a cell's items."""
    if "\n" not in text:
        return clean_label(text)
    return "\n".join(filter(None, map(clean_label, text.split("\n"))))


def _lacks_index_name(header: list[str], rows: list[list[str]]) -> bool:
    """Whether every row begins with a row number that the header leaves out, as R writes them."""
    numbered = all(row[0] == str(number) for number, row in enumerate(rows, 1))
    return (
        numbered and len(rows) > 2 and all(len(row) == len(header) + 1 and row[-1] for row in rows)
    )


def _without_totals(rows: list[list[str]], header: list[str] | None) -> list[list[str]]:
    kept = [row for row in rows if not (header and row and TOTALS.fullmatch(row[0].lower()))]
    return kept or rows


def _with_native_lists(plan: Plan, cells: Cells, sample: Sample) -> Plan:
    """The sample shows a list in brackets, but its items are already cells of their own."""
    if plan.item in cells.lists:
        return replace(plan, inner=None)
    if cells.lists.intersection(plan.keys):
        raise DataError("A column of lists cannot name the basket. Check --basket-column.")
    return plan


def _resolved(options: ReadOptions, plan: Plan, header: bool) -> ReadOptions:
    def name(column: int | None) -> str | None:
        return None if column is None else plan.names[column]

    described = plan.keys if plan.is_long else plan.aside
    return replace(
        options,
        layout=plan.layout,
        header=header,
        basket_columns=tuple(plan.names[column] for column in described) or options.basket_columns,
        item_column=name(plan.item),
        quantity_column=name(plan.quantity) or options.quantity_column,
    )


def _header_like(like: Recipe, rows: list[list[str]]) -> bool | None:
    """True if a further file begins as the first one's header does. Else it must show its own."""
    first = [name.lower() for name in rows[0][:2]]
    return (
        True if like.options.header and first == [n.lower() for n in like.plan.header[:2]] else None
    )


def _settled(options: ReadOptions, like: Recipe | None) -> ReadOptions:
    """The options, with the choices that a folder's first file has made for all."""
    if like is None:
        return options
    plain = like.layout == "baskets" and not like.options.header and not like.plan.tagged
    return replace(
        like.options,
        basket_columns=like.options.basket_columns or ((NO_COLUMN,) if plain else ()),
    )


def _check_shape(plan: Plan, header: bool, like: Recipe) -> None:
    ours, theirs = ({name.casefold() for name in names} for names in (plan.names, like.plan.names))
    nested = plan.layout == "baskets" and (ours <= theirs or theirs <= ours)
    if header != like.options.header or not (ours == theirs or nested):
        expected = f"the columns {listed(like.plan.names)}" if like.options.header else "no header"
        found = f"the columns {listed(plan.names)}" if header else "no header"
        raise DataError(
            f"It has {found}, but the file that set the shape has {expected}. Keep only files of "
            "one shape together, or give --header/--no-header."
        )
