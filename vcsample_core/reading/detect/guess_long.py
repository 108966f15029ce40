"""Whether the sample has a row per item, and if so which columns say what."""

from vcsample_core.data.errors import DataError
from vcsample_core.reading import values
from vcsample_core.reading.decode.plan import Plan
from vcsample_core.reading.detect.columns import Column, Sample, share_vocabulary, variety
from vcsample_core.reading.detect.guess_keys import check_keys_are_filled, guess_keys
from vcsample_core.reading.formats.lists import BRACKETS
from vcsample_core.reading.notes import listed
from vcsample_core.reading.options import NO_COLUMN, ReadOptions
from vcsample_core.reading.roles import ITEM_ROLES, Role


def named_items(sample: Sample) -> list[Column]:
    """The columns whose names say that they hold the item, the likeliest first."""
    columns = [
        column
        for column in sample.having(*ITEM_ROLES)
        if not (column.is_flags and (sample.width > 3 or not column.filled))
    ]

    def rank(column: Column) -> tuple[bool, ...]:
        # A bare `Name` or `Title` may be the customer's.
        vague = column.name.lower() in ("name", "nom", "nombre", "nome", "title", "label")
        return (
            column.numbers_lines,
            column.name.lower() in ("tag", "tags"),
            column.role is Role.CATEGORY,
            vague,
            not (column.is_text and column.role is Role.ITEM),
        )

    return sorted(columns, key=rank)


def looks_long(sample: Sample, options: ReadOptions) -> bool:
    if sample.width < 2 or sample.overflows or (not sample.header and not sample.is_rectangular):
        return False
    items = named_items(sample)
    if items:
        if sample.having(Role.BASKET, Role.CUSTOMER, Role.QUANTITY) or options.basket_columns:
            return True
        others = [column for column in sample.columns if column not in items]
        return sample.width == 2 or any(
            column.is_grouped or (column.role in (Role.ID, Role.DATE) and not column.is_unique)
            for column in others
            if column.is_codes or column.is_dates or column.role is Role.ID
        )
    if sample.width == 2 and sample.having(Role.BASKET, Role.CUSTOMER):
        return True
    if not sample.header and any(len(c.filled) < 0.9 * len(c.cells) for c in sample.columns[:2]):
        return False
    texts = [column for column in sample.columns if column.is_text and not column.is_codes]
    if len(texts) > 1 and share_vocabulary(texts):
        return False
    if not texts:
        return _codes_look_long(sample)
    keys = [column for column in sample.columns if column.is_codes or column.is_dates]
    if len(texts) == 1:
        repeated = any(not key.is_unique and not key.is_flags for key in keys)
        return repeated or sample.width == 2 == len(keys) + 1
    if sample.width == 2:
        return texts[0].is_grouped and len(sample.rows) >= 5 and len(texts[1].distinct) > 2
    named = sample.having(Role.BASKET)
    return any(
        key.is_grouped and (key in named or 50 * len(key.distinct) > len(key.cells) > 5)
        for key in (*named, *keys[:2])
    ) and (len(texts) <= 3 or bool(named))


def _codes_look_long(sample: Sample) -> bool:
    """Rows such as `7,1043` are a basket and an item, unless they read well as two items."""
    first, second = sample.columns[:2]
    if sample.width > 3 or first.is_unique or len(first.distinct) < 2:
        return bool(sample.header) and sample.width == 2
    if sample.header or first.is_dates or first.is_numbers != second.is_numbers:
        return True
    shared = len(first.distinct & second.distinct)
    if sample.width == 3:
        return first.is_grouped and len(sample.rows) >= 20 and len(first.distinct) >= 5
    if first.is_grouped:
        ascending = all((len(row[0]), row[0]) < (len(row[1]), row[1]) for row in sample.rows)
        return not (ascending and shared) and len(sample.rows) >= (10 if sample.spaced else 4)
    return len(sample.rows) >= 20 and 2 * shared < max(len(first.distinct), len(second.distinct))


def long_plan(sample: Sample, options: ReadOptions, notes: list[str]) -> Plan:
    if sample.width < 2:
        raise DataError(
            "The long layout needs a basket column and an item column, but there is only one "
            "column. Check --separator, or choose another --layout."
        )
    keys = given_columns(sample, options)
    item = sample.find(options.item_column, "--item-column") if options.item_column else None
    quantity = _quantity(sample, options, [*keys, item])
    others: list[str] = []
    if not keys:
        named = [item] if item else named_items(sample)[:1]
        keys = guess_keys(sample, [*named, quantity], others)
    item = item or _item(sample, [*keys, quantity], others)
    if quantity is None and options.quantity_column is None:
        quantity = _presence(sample, keys, item)
    if item in keys or quantity in (item, *keys):
        raise DataError(
            "One column cannot serve twice. Give different columns to --basket-column, "
            "--item-column and --quantity-column."
        )
    check_keys_are_filled(sample, keys)
    notes.append(
        f"Read a row per item: the basket is {sample.listed(keys)}, and the item is "
        f"{sample.listed([item])}."
        + (f" The quantity is {sample.listed([quantity])}." if quantity else "")
    )
    notes += others
    if quantity is None and options.quantity_column is None:
        notes += _possible_returns(sample, [*keys, item])
    return Plan(
        "long",
        aside=tuple(column.index for column in sample.columns if column is not item),
        item=item.index,
        inner=BRACKETS if item.is_lists else None,
        keys=tuple(key.index for key in keys),
        dated=tuple(_day_order(sample, key, notes) for key in keys if _is_dated(key)),
        quantity=quantity.index if quantity else None,
        full_rows=all(len(row) >= sample.width for row in sample.rows[:-1]),
    )


def given_columns(sample: Sample, options: ReadOptions) -> list[Column]:
    names = [name for name in options.basket_columns if name != NO_COLUMN or name in sample.names]
    return list(dict.fromkeys(sample.find(name, "--basket-column") for name in names))


def _is_dated(column: Column) -> bool:
    return column.role is Role.DATE or column.mostly(values.moment, 0.3)


def _quantity(sample: Sample, options: ReadOptions, taken: list[Column | None]) -> Column | None:
    if options.quantity_column == NO_COLUMN:
        return None
    if options.quantity_column:
        return sample.find(options.quantity_column, "--quantity-column")
    for column in sample.having(Role.QUANTITY):
        if column not in taken and column.mostly(lambda c: values.quantity(c) is not None, 0.5):
            return column
    return None


def _presence(sample: Sample, keys: list[Column], item: Column) -> Column | None:
    """The yes or no of a one-hot table that was melted, so that every basket lists every item."""
    baskets = list(zip(*(key.cells for key in keys), strict=True))
    pairs = len(set(zip(baskets, item.cells, strict=True)))
    if pairs < 0.9 * len(set(baskets)) * len(item.distinct) - len(set(baskets)) or pairs < 12:
        return None
    flags = (c for c in sample.columns if c not in (*keys, item) and c.filled and c.is_flags)
    return next((c for c in flags if 0 in map(values.presence, c.distinct)), None)


def _item(sample: Sample, taken: list[Column | None], notes: list[str]) -> Column:
    free = [column for column in sample.columns if column not in taken]
    choices = [column for column in named_items(sample) if column in free]
    if not choices:
        unnamed = [column for column in free if column.role is None] or free
        unnamed = [
            c for c in unnamed if not any(t and c.cells == t.cells for t in taken)
        ] or unnamed
        choices = sorted((c for c in unnamed if c.is_text), key=variety, reverse=True)
        choices = choices or sorted(
            (c for c in unnamed if not c.is_dates and not c.is_amounts), key=variety, reverse=True
        )
    if not choices:
        raise DataError("No column seems to hold the item. Give it with --item-column.")
    if len(choices) > 1:
        notes.append(
            f"The item could also be {sample.listed(choices[1:])}: give "
            f"--item-column {listed([sample.names[choices[1].index]])}."
        )
    return choices[0]


def _possible_returns(sample: Sample, taken: list[Column]) -> list[str]:
    return [
        f"The {sample.listed([column])} has negative values. If it is the quantity, leave returns "
        f"out with --quantity-column {listed([sample.names[column.index]])}."
        for column in sample.columns
        if column not in taken and column.is_numbers and any(c[0] == "-" for c in column.distinct)
    ][:1]


def _day_order(sample: Sample, key: Column, notes: list[str]) -> tuple[int, bool]:
    day_first = values.day_comes_first(key.distinct)
    spelled = {cell: values.moment(cell, day_first is not False) for cell in key.distinct}
    if day_first is None and any(values.moment(c, False) != spelled[c] for c in spelled):
        notes.append(
            f"Took dates such as 01/02/2015 in {sample.listed([key])} as day, then month. That "
            "matters only where the same day is also spelled another way."
        )
    if any(len(moment or "") > 10 for moment in spelled.values()):
        notes.append(f"The time of day in {sample.listed([key])} also tells baskets apart.")
    return key.index, day_first is not False
