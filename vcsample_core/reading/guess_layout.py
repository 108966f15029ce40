"""Which layout a sample has, and which of its columns hold the items."""

from collections import Counter
from dataclasses import replace

from vcsample_core.errors import DataError, SettingError
from vcsample_core.reading import values
from vcsample_core.reading.columns import Column, Sample, repeat_in_rows, share_vocabulary
from vcsample_core.reading.guess_lists import holds_baskets, inner_separator, list_column
from vcsample_core.reading.guess_long import given_columns, long_plan, looks_long, named_items
from vcsample_core.reading.id_columns import id_columns
from vcsample_core.reading.layouts import TAG
from vcsample_core.reading.lists import BRACKETS
from vcsample_core.reading.options import ReadOptions, separator_name
from vcsample_core.reading.plan import Plan
from vcsample_core.reading.roles import ITEM_ROLES, Role, names_several, role_of, stem_of
from vcsample_core.reading.separators import mostly


def guess_plan(sample: Sample, options: ReadOptions) -> tuple[Plan, list[str]]:
    """The plan, and notes on it."""
    layout = options.layout or _layout(sample, options)
    if layout != "long" and options.quantity_column not in (None, "none"):
        raise SettingError(
            f"--quantity-column belongs to the long layout, not to {layout}. Leave it out, or "
            "give --layout long."
        )
    if layout != "baskets":
        sample = sample.without_spills()
    notes: list[str] = []
    if layout == "long":
        plan = long_plan(sample, options, notes)
    elif layout == "baskets":
        plan = _baskets_plan(sample, options, notes)
    else:
        plan = _columns_plan(sample, options, layout, notes)
    if options.layout is None:
        notes[0] += " If that is wrong, set --layout."
    if plan.aside and not plan.is_long:
        aside = [sample.columns[index] for index in plan.aside]
        notes.append(
            f"Set aside {sample.listed(aside)} as not holding items."
            + " To read every column as items, give --basket-column none."
            * (not options.basket_columns and plan.item is None)
        )
    return replace(plan, names=sample.names), notes


def _layout(sample: Sample, options: ReadOptions) -> str:
    if options.quantity_column not in (None, "none"):
        return "long"
    if options.item_column:
        item = sample.find(options.item_column, "--item-column")
        return "baskets" if sample.width == 1 or holds_baskets(sample, item) else "long"
    if sample.width == 1 or sample.overflows:
        return "baskets"
    aside = _aside(sample, options)
    rest = [column for column in sample.columns if column not in aside]
    family = _numbered_family(sample)
    if _looks_onehot(sample, rest, bool(family)):
        return "onehot"
    if family:
        about_items = role_of(stem_of(family[0].name)) in ITEM_ROLES
        padded = any(len(column.filled) < len(column.cells) for column in family)
        if about_items or share_vocabulary(family) or (padded and _left_packed(family)):
            return "baskets"
    if list_column(sample, rest):
        return "baskets"
    if looks_long(sample, options):
        return "long"
    if len(rest) < 2 or not sample.is_rectangular:
        return "baskets"
    full = mostly([column.cells.count("") <= 0.1 * len(column.cells) for column in rest])
    if not sample.header:
        few = len(set().union(*(column.distinct for column in rest))) < len(sample.rows)
        repeats = len(rest) > 2 and len(sample.rows) >= 8 and repeat_in_rows(rest, 0.9)
        return "table" if full and few and repeats and not sample.spaced else "baskets"
    texts = [column for column in rest if column.is_text] or rest
    return (
        "baskets"
        if share_vocabulary(texts)
        and _left_packed(rest)
        and (not full or all(len(column.distinct) > 3 for column in texts))
        else "table"
    )


def _aside(sample: Sample, options: ReadOptions) -> list[Column]:
    return given_columns(sample, options) if options.basket_columns else id_columns(sample)


def _numbered_family(sample: Sample) -> list[Column]:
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


def _left_packed(columns: list[Column]) -> bool:
    rows = zip(*(column.cells for column in columns), strict=True)
    return mostly([not any(row[row.index("") :]) if "" in row else True for row in rows], 0.98)


def _looks_onehot(sample: Sample, rest: list[Column], numbered: bool) -> bool:
    flags = [column for column in rest if column.is_flags]
    if not any(column.filled for column in rest) and sample.width < 3:
        return False
    if not sample.header:
        only_bits = all(column.distinct <= {"0", "1"} for column in rest)
        zeros = any("0" in column.distinct for column in rest)
        return sample.is_rectangular and len(rest) > 2 and only_bits and zeros
    if len(flags) == len(rest):
        if len(rest) > 1 and all(_has_no_stray(column) for column in rest):
            return all(item.distinct != {"1"} or "" in item.cells for item in named_items(sample))
        if len(rest) > 3:
            return not numbered or not _left_packed(rest)
    amounts = [column for column in rest if column.is_flags or column.is_numbers]
    cells = Counter(cell for column in amounts for cell in column.cells)
    absent = sum(count for cell, count in cells.items() if values.presence(cell) == 0)
    share = absent / max(cells.total(), 1)
    if len(amounts) < len(rest):
        return len(amounts) >= 0.8 * len(rest) and share > 0.65 and not _left_packed(amounts)
    if len(rest) < 2 or (named_items(sample) and not numbered and len(flags) < 0.5 * len(rest)):
        return False
    padding = _left_packed(rest) and absent - cells[""] < 0.1 * cells.total()
    return share > 0.15 and not (padding and (numbered or share_vocabulary(rest)))


def _has_no_stray(column: Column) -> bool:
    return all(values.is_flag(cell) or cell == column.name for cell in column.distinct)


def _baskets_plan(sample: Sample, options: ReadOptions, notes: list[str]) -> Plan:
    aside = _aside(sample, options)
    family = _numbered_family(sample)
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
        how = "as a list" if separator == BRACKETS else f"split at each {_word(separator)}"
        notes.append(f"Read a basket per row from {sample.listed([item])}, {how}.")
        others = tuple(column.index for column in sample.columns if column is not item)
        if sample.width == 1 and separator != BRACKETS:
            return Plan("baskets", inner=separator)
        return Plan("baskets", aside=others, item=item.index, inner=separator)
    if item and options.item_column:
        aside = [column for column in sample.columns if column is not item]
    notes.append("Read a basket per row, with an item in each cell.")
    first = sample.columns[0]
    tags = {found[0] for found in map(TAG.match, first.cells) if found}
    tagged = not aside and not options.basket_columns and len(tags) == len(first.cells) > 1
    if tagged:
        notes.append(
            "Set aside the tag before each row's colon. Keep it with --basket-column none."
        )
    return Plan("baskets", aside=tuple(column.index for column in aside), tagged=tagged)


def _word(separator: str) -> str:
    return "line end" if separator == "\n" else separator_name(separator)


def _columns_plan(sample: Sample, options: ReadOptions, layout: str, notes: list[str]) -> Plan:
    if options.item_column:
        raise SettingError(
            f"--item-column does not belong to the {layout} layout. Leave it out, or choose "
            "--layout long or baskets."
        )
    aside = _aside(sample, options)
    set_aside = set(aside)
    rest = [column for column in sample.columns if column not in set_aside]
    if not rest:
        raise DataError("Every column is set aside, so none holds items. Check --basket-column.")
    plan = Plan(
        layout,
        aside=tuple(column.index for column in aside),
        full_rows=all(len(row) >= sample.width for row in sample.rows[:-1]),
    )
    if not sample.header:
        notes.append("There is no header, so a column's name is its number.")
    if layout == "table":
        notes.insert(0, "Read a table of categories, where an item is column=value.")
        measured = [column for column in rest if column.is_numbers and len(column.distinct) > 20]
        if measured:
            notes.append(
                f"Each number in {sample.listed(measured)} is an item of its own. Group the "
                "numbers into ranges first, or set them aside with --basket-column."
            )
        return plan
    notes.insert(0, "Read a column per item, which is in a basket where it is true or above zero.")
    categories = [
        column
        for column in rest
        if not column.is_flags and column.mostly(lambda cell: values.presence(cell) is None, 0.6)
    ]
    if 2 * len(categories) > len(rest):
        categories = []  # Not one-hot at all: decoding refuses, with the line.
    if categories:
        notes.append(f"Read {sample.listed(categories)} as categories: column=value.")
    written_no = any(
        values.presence(cell) == 0 for column in rest[:1000] for cell in column.distinct
    )
    return replace(
        plan,
        categories=tuple(column.index for column in categories),
        blank_is_basket=not aside and not written_no,
    )
