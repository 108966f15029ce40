"""The plan of a row per item: the best reading, or a question if there is no clear one."""

import re
from collections import Counter
from dataclasses import replace

from vcsample_core.data.errors import DataError
from vcsample_core.data.messages import Note, Setting
from vcsample_core.reading import values
from vcsample_core.reading.decode.layouts import TOTALS
from vcsample_core.reading.decode.plan import Plan
from vcsample_core.reading.detect.columns import ENOUGH_ROWS, FEW, MOST, SOME, Column, Sample
from vcsample_core.reading.detect.facts import Facts
from vcsample_core.reading.detect.keys import drifts, key_of
from vcsample_core.reading.detect.order_lines import Lines, rivals
from vcsample_core.reading.detect.plans import Planned
from vcsample_core.reading.detect.question import Unsure
from vcsample_core.reading.formats.lists import BRACKETS
from vcsample_core.reading.notes import listed, settings
from vcsample_core.reading.roles import ITEM_ROLES, Role


def long_plan(facts: Facts, layout: str) -> Planned:
    sample, given = facts.sample, [facts.quantity, facts.weight, *facts.keys]
    if sample.width == 1 and sample.gaps and sample.ordered and not any(given):
        what = "Read an item per line, with a blank line after each basket."
        return Plan("baskets", blocks=True), [what]
    lines = _best(facts)
    if not (facts.options.layout or facts.options.exclude):
        _ask_about_subtotals(lines)
    item, quantity = lines.item, _quantity(facts, lines)
    plan = Plan(
        layout,
        aside=tuple(column.index for column in sample.columns if column is not item),
        item=item.index,
        inner=BRACKETS if item.is_lists else (sample.inner or None),
        quantity=quantity.index if quantity else None,
        full_rows=sample.has_full_rows,
    )
    what = (
        f"Read a row per item: the basket is {sample.listed(*lines.key.columns)}, and the item is "
        f"{sample.listed(item)}."
    )
    what += f" The quantity is {sample.listed(quantity)}." if quantity else ""
    plan, notes = _with_keys(plan, lines)
    return plan, [what, *notes, *_other_readings(facts, lines), *_returns(facts, plan)]


def _ask_about_subtotals(lines: Lines) -> None:
    label, count = Counter(lines.item.cells).most_common(1)[0]
    words = re.findall(r"\w+", label.lower())
    if count >= max(3, MOST * lines.key.count) and any(map(TOTALS.fullmatch, words)):
        raise Unsure(
            f"Nearly every basket has a row {listed([label])}.",
            ("It is a total, and no item", {"exclude": (label,)}),
            ("It is an item", {"layout": "long"}),
        )


def _with_keys(plan: Plan, lines: Lines) -> Planned:
    sample, notes = lines.sample, list[str]()
    keys = [sample.columns[index] for index in lines.key.indices]
    dated = [key for key in keys if key.role is Role.DATE or key.mostly(values.moment, SOME)]
    daily = tuple(day.index for day in dated if drifts(lines.key, day))
    orders = tuple(_day_order(sample, day, day.index in daily, notes) for day in dated)
    pairs = zip(lines.key.columns, keys, strict=True)
    if filled := any(len(used.filled) > len(written.filled) for used, written in pairs):
        gap = f"a row with nothing in {sample.listed(*keys)}"
        notes.append(f"Took {gap} as part of the basket above.")
    return replace(plan, keys=lines.key.indices, dated=orders, daily=daily, fill_down=filled), notes


def _best(facts: Facts) -> Lines:
    sample, options = facts.sample, facts.options
    given = [*facts.keys, *filter(None, [facts.item, facts.quantity, facts.weight])]
    spent = [name for name in ("quantity_column", "weight_column") if getattr(options, name)]
    if len(set(given)) < len(given):
        names = settings("basket_columns", "item_column", *spent)
        raise DataError("One column cannot serve twice. Give different ones to ", names)
    unseen = sample.partial or (facts.item and facts.item.filled)
    if empty := [facts.item] * (not unseen) if facts.item else facts.empty_items:
        said = f"The item {sample.listed(*empty)} is empty. Fill it, or choose another with "
        raise DataError(said, settings("item_column"))
    if not facts.readings:
        only = ", but there is only one column" * (sample.width == 1)
        raise DataError(
            f"The long layout needs a basket column and an item column{only}. Check ",
            settings("basket_columns", "item_column", *spent, "separator", "layout"),
        )
    return _clear_best(facts)


def _clear_best(facts: Facts) -> Lines:
    best, *others = facts.readings
    if not facts.keys and _is_torn_apart(best):
        whole = replace(best, key=key_of(best.lead))
        raise Unsure(
            "With the day in the key, most baskets hold one item.", *map(choice, [whole, best])
        )
    if close := rivals(best, others)[:3]:
        raise Unsure(
            "More than one choice of columns fits these rows.", *map(choice, [best, *close])
        )
    return best


def _is_torn_apart(lines: Lines) -> bool:
    """Whether the day leaves single items, of what would be baskets without it."""
    key, rows = lines.key, lines.rows
    daily = any(column.is_days for column in key.columns[1:]) and not lines.sample.partial
    lone = key.repeats < 2 * FEW * rows and 2 * key_of(key.lead).count < rows
    return daily and lone and rows > 2 * ENOUGH_ROWS


def choice(lines: Lines) -> tuple[str, dict[str, str | tuple[str, ...]]]:
    keys, (item,) = lines.sample.named(*lines.key.columns), lines.sample.named(lines.item)
    title = f"A basket of {item} for each {' and '.join(keys)}"
    return title, {"layout": "long", "basket_columns": keys, "item_column": item}


def _quantity(facts: Facts, lines: Lines) -> Column | None:
    if facts.options.quantity_column:
        return facts.quantity
    others = (c for c in lines.sample.columns if c.index not in lines.key.indices)
    free = [column for column in others if column not in (lines.item, facts.weight)]
    for column in free:
        if column.role is Role.QUANTITY and column.mostly(
            lambda c: values.quantity(c) is not None, 0.5
        ):
            return column
    found = presence_column(lines) if lines.is_grid else None
    return found if found in free else None


def presence_column(lines: Lines) -> Column | None:
    """The yes or no of a one-hot table that was melted, so that every basket lists every item."""
    others = (c for c in lines.sample.columns if c.index not in lines.key.indices and c.is_flags)
    return next((c for c in others if 0 in map(values.presence, c.distinct)), None)


def _day_order(sample: Sample, key: Column, daily: bool, notes: list[str]) -> tuple[int, bool]:
    day_first = values.day_comes_first(key.distinct)
    spelled = {cell: values.moment(cell, day_first is not False) for cell in key.distinct}
    if day_first is None and any(values.moment(cell, False) != spelled[cell] for cell in spelled):
        note = (
            f"Took dates such as 01/02/2015 in {sample.listed(key)} as day, then month. That "
            "matters only where the same day is also spelled another way."
        )
        notes.append(Note(note, routine=True))
    if any(len(moment or "") > 10 for moment in spelled.values()):
        effect = (
            "differs from line to line, so only the day counts"
            if daily
            else "also tells baskets apart"
        )
        notes.append(f"The time of day in {sample.listed(key)} {effect}.")
    return key.index, day_first is not False


def _other_readings(facts: Facts, best: Lines) -> list[Note]:
    sample, notes = facts.sample, []
    if len(best.key.columns) > 1 and not facts.keys:
        alone = Setting("basket_columns", sample.named(best.lead))
        notes.append(
            Note(
                f"If each value of {sample.listed(best.lead)} is one basket, give ",
                alone,
                " alone.",
            )
        )
    others = [c for c in sample.having(*ITEM_ROLES) if c.filled and c is not best.item]
    others = [column for column in others if column.index not in best.key.indices]
    if others and not facts.item:
        first = Setting("item_column", *sample.named(others[0]))
        notes.append(Note(f"The item could also be {sample.listed(*others)}: give ", first, "."))
    return notes


def _returns(facts: Facts, plan: Plan) -> list[Note]:
    sample = facts.sample
    if plan.quantity is not None or facts.options.quantity_column:
        return []
    return [
        Note(
            f"The {sample.listed(column)} has negative values. If it is the quantity, leave ",
            Note("returns out with ", Setting("quantity_column", *sample.named(column)), "."),
        )
        for column in sample.columns
        if column.index not in (*plan.keys, plan.item) and column.is_numbers
        if any(cell[0] == "-" for cell in column.distinct)
    ][:1]
