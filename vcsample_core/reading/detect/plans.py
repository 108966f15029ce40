"""The plans of the layouts in which a row is a basket."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from vcsample_core.data.errors import DataError, SettingError
from vcsample_core.data.messages import Note, Setting
from vcsample_core.reading import values
from vcsample_core.reading.decode.layouts import FLOAT_END, TAG, TOTALS
from vcsample_core.reading.decode.plan import Plan
from vcsample_core.reading.detect.columns import (
    ENOUGH_ROWS,
    MOST,
    SOME,
    Column,
    Sample,
    mostly,
    vocabulary,
)
from vcsample_core.reading.detect.facts import Facts
from vcsample_core.reading.formats.lists import BRACKETS, split_list
from vcsample_core.reading.notes import listed
from vcsample_core.reading.options import NO_COLUMN, separator_name
from vcsample_core.reading.roles import ITEM_ROLES, KEY_ROLES, names_several, role_of
from vcsample_core.reading.spelling import PLACEHOLDERS

Planned = tuple[Plan, list[str]]
"""A plan, and its notes. The first of them says what was read."""

_PER_CELL = "Read a basket per row, with an item in each cell."
_COUNTS = (r"^\s*(\d+) ?[x×*] +(?=\D)", r"(?<=\D) +[x×*] ?(\d+)\s*$")
_KEEP_ALL = Note(" To read every column as items, give ", Setting("basket_columns", NO_COLUMN), ".")


def baskets_plan(facts: Facts, layout: str) -> Planned:
    plan, notes = _cells_plan(facts, layout)
    kept = (c for c in facts.sample.columns[:ENOUGH_ROWS] if c.index not in plan.aside)
    cells = [cell for column in kept for cell in column.filled[:200]]
    items = [x for cell in cells for x in split_list(cell, plan.inner)] if plan.inner else cells
    for pattern in () if facts.options.keep_case else _COUNTS:
        if counted := _counted(items, pattern):
            said = f"Took the quantity off items such as {listed(counted[:1])}. To keep it, give "
            keep = Note(said, Setting("keep_case", True), ".")
            return replace(plan, counted=pattern), [*notes, keep]
    return plan, notes


def _counted(items: list[str], pattern: str) -> list[str]:
    """Those with a quantity, if it is no part of their names, as it is of `6 x 330 ml`."""
    counted = [item for item in items if re.search(pattern, item)]
    merged = len(set(items)) - len({re.sub(pattern, "", item) for item in items})
    return counted if len(counted) > MOST * len(items) or merged > 2 else []


def _cells_plan(facts: Facts, layout: str) -> Planned:
    sample, given = facts.sample, facts.options.basket_columns
    if not (given or facts.item) and sample.width > 1 and _is_tagged(sample.columns[0]):
        note = Note("Set aside the id or bullet that begins each row.", _KEEP_ALL)
        return Plan(layout, tagged=True), [_PER_CELL, note]
    item = facts.item or _only_column(facts)
    if item and (mark := _mark(facts, item)):
        return _list_plan(facts, item, mark)
    kept = _item_columns(facts)
    plan, notes = _keeping(facts, Plan(layout, floated=_is_floated(kept)), kept)
    if plan.floated:
        notes.append(Note("Took numbers such as 12.0 in padded columns as 12.", routine=True))
    return plan, [_PER_CELL, *notes]


def _item_columns(facts: Facts) -> list[Column]:
    if facts.item:
        return [facts.item]
    family = set() if facts.options.basket_columns else set(facts.family)
    return [column for column in facts.rest if not family or column in family or not column.name]


def _only_column(facts: Facts) -> Column | None:
    """The one column that holds all of a row's items, if there is such a one."""
    options, sample = facts.options, facts.sample
    if facts.family or sample.overflows:
        return None
    if len(facts.rest) == 1:
        return facts.rest[0]
    lists = facts.list_column
    by_cell = options.layout and options.separator and (len(facts.words) > 1 or not sample.header)
    return None if lists and by_cell and not names_several(lists.name) else lists


def _mark(facts: Facts, item: Column) -> str | None:
    by_name = names_several(item.name) and facts.sample.width > 1 and facts.sample.inner is None
    return facts.inner_separator(item) or ("," if by_name else None)


def _list_plan(facts: Facts, item: Column, mark: str) -> Planned:
    sample = facts.sample
    word = "line end" if mark == "\n" else separator_name(mark)
    how = "as a list" if mark == BRACKETS else f"split at each {word}"
    if sample.width == 1 and not facts.options.layout:
        _refuse_squeezed((sample.header or sample.rows[0])[0], mark)
    whole = (facts.keyless and not facts.item) or (sample.width == 1 and mark != BRACKETS)
    kept = facts.rest if whole else [item]
    plan, notes = _keeping(
        facts, Plan("baskets", item=None if whole else item.index, inner=mark), kept
    )
    return plan, [f"Read a basket per row from {sample.listed(*kept)}, {how}.", *notes]


def _keeping(facts: Facts, plan: Plan, kept: list[Column]) -> Planned:
    """The plan with every other column set aside."""
    among = set(kept)
    aside = [column for column in facts.sample.columns if column not in among]
    if not kept:
        raise DataError(
            "Every column is set aside, so none holds items. Check ", Setting("basket_columns"), "."
        )
    said = [column for column in aside if column is not facts.weight]
    guessed = not (facts.options.basket_columns or facts.item)
    note = Note(
        f"Set aside {facts.sample.listed(*said)} as not holding items.", routine=not guessed
    )
    notes: list[str] = [Note(note, _KEEP_ALL) if guessed else note] if said else []
    return replace(plan, aside=tuple(column.index for column in aside)), notes


def columns_plan(facts: Facts, layout: str) -> Planned:
    """Of a table of categories, or a one-hot one."""
    sample, rest = facts.sample, facts.rest
    if layout == "onehot":
        plan, notes = _onehot_plan(facts)
    elif facts.item:
        raise SettingError(
            Note(Setting("item_column"), " does not belong to the table layout. Leave it out, or"),
            Note(" choose another ", Setting("layout"), "."),
        )
    else:
        plan, notes = _keeping(facts, Plan(layout), rest)
        plan, said = _with_ranges(facts, plan, rest)
        notes = ["Read a table of categories, where an item is column=value.", *notes, *said]
    if not sample.header:
        notes.append(Note("There is no header, so a column's name is its number.", routine=True))
    return replace(plan, full_rows=sample.has_full_rows), notes


def _onehot_plan(facts: Facts) -> Planned:
    options, label = facts.options, facts.item or facts.item_rows
    measures = _measures(facts) if options.bins or not options.basket_columns else []
    dropped = {*_totals(facts), *([] if options.bins else measures), label}
    rest = [column for column in facts.rest if column not in dropped]
    plan, notes = _keeping(facts, Plan("onehot"), rest)
    if label:
        return _transposed(facts, plan, label, notes)
    if words := facts.two_words:
        yes, no = values.opposites(*words) or words
        what = f"Read a column per item, which is in a basket at {yes!r} and not at {no!r}."
        return replace(plan, ticks=(yes, no)), [what, *notes]
    plan, said = _with_categories(facts, plan, rest, measures)
    what = "Read a column per item, which is in a basket where it is true or above zero."
    return plan, [what, *notes, *said]


def _transposed(facts: Facts, plan: Plan, label: Column, notes: list[str]) -> Planned:
    if facts.weight:
        said = " cannot apply where each column is a basket. Leave it out, or turn the table."
        raise SettingError(Setting("weight_column"), said)
    what = f"Read a basket per column, and an item per row from {facts.sample.listed(label)}."
    return replace(plan, item=label.index, transposed=True), [what, *notes[: len(plan.aside) - 1]]


def _with_categories(facts: Facts, plan: Plan, rest: list[Column], also: list[Column]) -> Planned:
    found = [column for column in rest if column in also or _is_category(column)]
    if 2 * len(found) > len(rest):
        found = []  # Not one-hot at all: decoding refuses, with the line.
    plan, notes = _with_ranges(facts, plan, found)
    if found:
        notes.insert(0, f"Read {facts.sample.listed(*found)} as categories: column=value.")
    blank = not plan.aside and 0 not in map(values.presence, vocabulary(rest[:1000]))
    return replace(plan, categories=tuple(c.index for c in found), blank_is_basket=blank), notes


def _is_category(column: Column) -> bool:
    cells = [cell for cell in column.filled if cell != column.name] if not column.is_flags else []
    return mostly([values.presence(cell) is None for cell in cells], SOME)


def _totals(facts: Facts) -> list[Column]:
    named = (c for c in facts.rest if c.name == "All" or TOTALS.fullmatch(c.name.lower()))
    return (
        [] if facts.options.basket_columns else [c for c in named if c.is_numbers and c.variety > 1]
    )


def _measures(facts: Facts) -> list[Column]:
    """Among yes and no, the numbers such as age that would be in every basket."""
    if not mostly([column.is_flags for column in facts.sample.columns], 1 - SOME):
        return []
    return [
        c
        for c in facts.rest
        if c.variety > 3 and c.is_numbers and all(map(values.presence, c.cells))
    ]


def _with_ranges(facts: Facts, plan: Plan, columns: list[Column]) -> Planned:
    numeric = [column for column in columns if column.is_numbers]
    if facts.options.bins:
        return replace(plan, binned=tuple(column.index for column in numeric)), []
    measured = [c for c in numeric if c.variety > ENOUGH_ROWS or (c.is_amounts and c.variety > 5)]
    note = Note(
        f"Each number in {facts.sample.listed(*measured)} is an item of its own. Cut the numbers",
        Note(" into ranges with ", Setting("bins", 4), ", or set them aside with "),
        Note(Setting("basket_columns"), "."),
    )
    return plan, [note] if measured else []


def padding_word(sample: Sample) -> str:
    """The placeholder that fills rows up to the same length, if there is one."""
    ends = Counter(row[-1] for row in sample.rows if len(row) > 2 and row[-1] == row[-2] != "")
    word = max(ends, key=ends.__getitem__, default="")
    if not sample.is_rectangular or (word != "0" and word.lower() not in PLACEHOLDERS):
        return ""
    tails = (row[row.index(word, 1) :] for row in sample.rows if word in row[1:])
    return word if all(set(tail) == {word} for tail in tails) else ""


def _is_floated(columns: list[Column]) -> bool:
    """Whether all are whole numbers, with .0 after those of every column that has a blank."""
    cells = [(cell, len(c.filled) < len(c.cells)) for c in columns for cell in c.distinct]
    endings = {(gappy, FLOAT_END.search(cell) is not None) for cell, gappy in cells}
    whole = (FLOAT_END.sub("", cell).isdecimal() for cell, _ in cells)
    return endings == {(False, False), (True, True)} and all(whole)


def _is_tagged(first: Column) -> bool:
    """Whether each row begins with an id of its own: `T1: milk`, or else 1, 2, 3 and a space."""
    tags = list(filter(None, map(TAG.match, first.cells)))
    if first.is_dates or not len(tags) == len(first.cells) > 1:
        return False
    if not any(tag.lastindex for tag in tags):
        return True  # Bullets.
    numbers = [int(tag[2][-18:]) for tag in tags if tag[2]]
    return _count_up(numbers, len(tags)) if numbers else len({t[0] for t in tags}) == len(tags)


def _count_up(numbers: list[int], rows: int) -> bool:
    steps = {after - before for before, after in pairwise(numbers)}
    return len(numbers) == rows > 2 and len(steps) == 1 and min(steps) > 0


def _refuse_squeezed(cell: str, mark: str) -> None:
    roles = set(map(role_of, cell.split(mark)))
    if roles & set(KEY_ROLES) and roles & set(ITEM_ROLES) and None not in roles:
        raise DataError(
            f"Each row is one cell, under {listed([cell])}, as when a CSV file is opened with the ",
            Note("wrong separator. Split it into columns, or give ", Setting("layout", "baskets")),
            ".",
        )
