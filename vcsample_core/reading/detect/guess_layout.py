"""Which layout a sample has, and which of its columns hold the items."""

from collections import Counter
from dataclasses import replace

from vcsample_core.data.errors import DataError, SettingError
from vcsample_core.reading import values
from vcsample_core.reading.decode.layouts import TOTALS
from vcsample_core.reading.decode.plan import Plan
from vcsample_core.reading.detect.columns import Column, Sample, repeat_in_rows, share_vocabulary
from vcsample_core.reading.detect.guess_baskets import (
    aside_columns,
    baskets_plan,
    left_packed,
    numbered_family,
    padding_word,
)
from vcsample_core.reading.detect.guess_lists import holds_baskets, list_column
from vcsample_core.reading.detect.guess_long import long_plan, looks_long, named_items
from vcsample_core.reading.detect.separators import mostly
from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.roles import ITEM_ROLES, role_of, stem_of


def guess_plan(sample: Sample, options: ReadOptions) -> tuple[Plan, list[str]]:
    """The plan, and notes on it."""
    if options.layout in (None, "baskets") and (word := padding_word(sample)):
        rows = [row[:1] + [cell * (cell != word) for cell in row[1:]] for row in sample.rows]
        bare = Sample(sample.header, rows, sample.spaced)
        if (options.layout or _layout(bare, options)) == "baskets":
            plan, said = guess_plan(bare, options)
            said.append(f"Took {word!r} at the end of a row as padding, and not as an item.")
            return replace(plan, padding=word), said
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
        plan = baskets_plan(sample, options, notes)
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
    aside = aside_columns(sample, options)
    rest = [column for column in sample.columns if column not in aside]
    family = numbered_family(sample)
    if _looks_onehot(sample, rest, bool(family)):
        return "onehot"
    if family:
        about_items = role_of(stem_of(family[0].name)) in ITEM_ROLES
        padded = any(len(column.filled) < len(column.cells) for column in family)
        if about_items or share_vocabulary(family) or (padded and left_packed(family)):
            return "baskets"
    if list_column(sample, rest):
        return "baskets"
    if looks_long(sample, options):
        return "long"
    if len(rest) < 2 or not sample.is_rectangular:
        return "baskets"
    # Dense one-hot beside a category. It comes after `looks_long`, as long data can have bits too.
    bits = sum(column.distinct == {"0", "1"} for column in rest)
    if sample.header and bits >= max(3, 0.75 * len(rest)):
        return "onehot"
    full = mostly([column.cells.count("") <= 0.1 * len(column.cells) for column in rest])
    if not sample.header:
        few = len(set().union(*(column.distinct for column in rest))) < len(sample.rows)
        repeats = len(rest) > 2 and len(sample.rows) >= 8 and repeat_in_rows(rest, 0.9)
        return "table" if full and few and repeats and not sample.spaced else "baskets"
    texts = [column for column in rest if column.is_text] or rest
    return (
        "baskets"
        if share_vocabulary(texts)
        and left_packed(rest)
        and (not full or all(len(column.distinct) > 3 for column in texts))
        else "table"
    )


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
            return not numbered or not left_packed(rest)
    amounts = [column for column in rest if column.is_flags or column.is_numbers]
    cells = Counter(cell for column in amounts for cell in column.cells)
    absent = sum(count for cell, count in cells.items() if values.presence(cell) == 0)
    share = absent / max(cells.total(), 1)
    padding = left_packed(amounts) and absent - cells[""] < 0.1 * cells.total()
    if len(amounts) < len(rest):
        return len(amounts) >= 0.8 * len(rest) and share > 0.65 and not padding
    if len(rest) < 2 or (named_items(sample) and not numbered and len(flags) < 0.5 * len(rest)):
        return False
    return share > 0.15 and not (padding and (numbered or share_vocabulary(rest)))


def _has_no_stray(column: Column) -> bool:
    return all(values.is_flag(cell) or cell == column.name for cell in column.distinct)


def _columns_plan(sample: Sample, options: ReadOptions, layout: str, notes: list[str]) -> Plan:
    if options.item_column:
        raise SettingError(
            f"--item-column does not belong to the {layout} layout. Leave it out, or choose "
            "--layout long or baskets."
        )
    aside = aside_columns(sample, options)
    if layout == "onehot" and not options.basket_columns:
        aside = sorted({*aside, *_measures(sample)}, key=lambda column: column.index)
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
        if not column.is_flags
        and mostly(
            [values.presence(cell) is None for cell in column.filled if cell != column.name], 0.3
        )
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


def _measures(sample: Sample) -> list[Column]:
    """In a one-hot table, a row's total, or a number such as age that would be in every basket."""
    ones = sum(column.is_flags for column in sample.columns) >= 0.7 * sample.width
    return [
        column
        for column in sample.columns
        if column.is_numbers
        and len(column.distinct) > 1
        and (
            (column.name == "All" or TOTALS.fullmatch(column.name.lower()))
            or (ones and len(column.distinct) > 3 and all(map(values.presence, column.cells)))
        )
    ]
