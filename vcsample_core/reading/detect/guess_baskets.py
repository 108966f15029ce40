"""Where the items are, when each row is a basket."""

from collections import Counter
from itertools import pairwise

from vcsample_core.data.errors import DataError
from vcsample_core.reading.decode.labels import PLACEHOLDERS
from vcsample_core.reading.decode.layouts import FLOAT_END, TAG
from vcsample_core.reading.decode.plan import Plan
from vcsample_core.reading.detect.columns import Column, Sample
from vcsample_core.reading.detect.guess_lists import inner_separator, list_column
from vcsample_core.reading.detect.guess_long import given_columns, named_items
from vcsample_core.reading.detect.id_columns import id_columns
from vcsample_core.reading.detect.separators import mostly
from vcsample_core.reading.formats.lists import BRACKETS
from vcsample_core.reading.notes import listed
from vcsample_core.reading.options import ReadOptions, separator_name
from vcsample_core.reading.roles import (
    ITEM_ROLES,
    KEY_ROLES,
    Role,
    names_several,
    role_of,
    stem_of,
)


def aside_columns(sample: Sample, options: ReadOptions) -> list[Column]:
    return given_columns(sample, options) if options.basket_columns else id_columns(sample)


def numbered_family(sample: Sample) -> list[Column]:
    """Columns named alike, such as `Item 1`, `Item 2`, with any unnamed ones after them."""
    if not sample.header:
        return []
    stems = {column: stem_of(column.name) for column in sample.columns if column.name}
    if not stems:
        return []
    stem, count = Counter(stems.values()).most_common(1)[0]
    family = [column for column in stems if stems[column] == stem]
    if count == 1 or stem == "unnamed":
        # Where baskets span rows, a few extra cells are stray separators, and not more items.
        keys = sample.having(Role.BASKET, Role.CUSTOMER, Role.ID)
        spanning = any(len(key.distinct) < 0.9 * len(key.filled) for key in keys[:1])
        family = [] if spanning and not sample.overflows else named_items(sample)[-1:]
    if not family:
        return []
    later = sample.columns[family[-1].index + 1 :]
    family += [c for c in later if stems.get(c, "unnamed") == "unnamed" and c.filled]
    return family if len(family) > 1 else []


def left_packed(columns: list[Column]) -> bool:
    rows = zip(*(column.cells for column in columns), strict=True)
    return mostly([not any(row[row.index("") :]) if "" in row else True for row in rows], 0.98)


def baskets_plan(sample: Sample, options: ReadOptions, notes: list[str]) -> Plan:
    chosen = options.basket_columns or options.item_column
    if not chosen and sample.width > 1 and _is_tagged(sample.columns[0]):
        notes.append("Read a basket per row, with an item in each cell.")
        notes.append("Set aside the id that begins each row. Keep it with --basket-column none.")
        return Plan("baskets", tagged=True)
    aside = aside_columns(sample, options)
    family = numbered_family(sample)
    if family and not options.basket_columns:
        named = set(sample.columns[: len(sample.header or ())]) - set(family)
        aside = [c for c in sample.columns if c in aside or (c in named and c.name)]
    rest = [column for column in sample.columns if column not in aside]
    item = None
    if options.item_column:
        item = sample.find(options.item_column, "--item-column")
    elif not family and not sample.overflows:
        item = list_column(sample, rest) or (rest[0] if len(rest) == 1 else None)
    separator = inner_separator(sample, item) if item else None
    if item and not separator and names_several(item.name) and sample.width > 1:
        separator = ","
    if item and separator:
        if sample.width == 1 and options.layout is None:
            _refuse_squeezed(sample, separator)
        how = "as a list" if separator == BRACKETS else f"split at each {_word(separator)}"
        notes.append(f"Read a basket per row from {sample.listed([item])}, {how}.")
        others = tuple(column.index for column in sample.columns if column is not item)
        if sample.width == 1 and separator != BRACKETS:
            return Plan("baskets", inner=separator)
        return Plan("baskets", aside=others, item=item.index, inner=separator)
    if item and options.item_column:
        aside = [column for column in sample.columns if column is not item]
    notes.append("Read a basket per row, with an item in each cell.")
    floated = _is_floated(rest)
    if floated:
        notes.append("Took numbers such as 12.0, which padded columns are written with, as 12.")
    return Plan("baskets", aside=tuple(column.index for column in aside), floated=floated)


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
    endings = {
        ("" in column.cells, FLOAT_END.search(cell) is not None)
        for column in columns
        for cell in column.distinct
    }
    whole = (FLOAT_END.sub("", cell).isdecimal() for c in columns for cell in c.distinct)
    return endings == {(False, False), (True, True)} and all(whole)


def _is_tagged(first: Column) -> bool:
    """Whether each row begins with an id of its own: `T1: milk`, or else 1, 2, 3 and a space."""
    tags = [found for found in map(TAG.match, first.cells) if found]
    if first.is_dates or not len({tag[0] for tag in tags}) == len(first.cells) > 1:
        return False
    numbers = [int(tag[2][-18:]) for tag in tags if tag[2]]
    steps = {after - before for before, after in pairwise(numbers)}
    return not numbers or (len(numbers) == len(tags) > 2 and len(steps) == 1 and min(steps) > 0)


def _refuse_squeezed(sample: Sample, separator: str) -> None:
    names = (sample.header or sample.rows[0])[0].split(separator)
    roles = {role_of(name) for name in names}
    if roles & set(KEY_ROLES) and roles & set(ITEM_ROLES) and None not in roles:
        raise DataError(
            f"Each row is one cell, under {listed([separator.join(names)])}, as when a CSV file is "
            "opened with the wrong separator. Split it into columns, or give --layout baskets."
        )


def _word(separator: str) -> str:
    return "line end" if separator == "\n" else separator_name(separator)
