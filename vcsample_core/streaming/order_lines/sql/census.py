"""The first look at a table: which rows are purchases, of what, and in how many baskets."""

import math
from collections import Counter
from dataclasses import dataclass, field

from vcsample_core.reading.decode.layouts import quantity_of
from vcsample_core.reading.formats.typed_values import text_of
from vcsample_core.reading.notes import Event, listed
from vcsample_core.reading.spelling import clean_label
from vcsample_core.streaming.order_lines import rules
from vcsample_core.streaming.order_lines.engine import Census
from vcsample_core.streaming.order_lines.errors import CannotPushDown
from vcsample_core.streaming.order_lines.sql.columns import Ask, Table, check_table, key_sql
from vcsample_core.streaming.order_lines.sql.dialects import Kind
from vcsample_core.streaming.order_lines.sql.session import Row
from vcsample_core.streaming.order_lines.sql.slots import Keyed, Slots, count_keys
from vcsample_core.streaming.order_lines.sql.statement import Values


@dataclass(frozen=True)
class Purchases:
    """The rows that belong to a basket, as the table `vcsample_lines` of keys and `item`."""

    opening: str
    items: tuple[int | str, ...]
    """What `item` is for each of the census's spellings."""
    values: Values
    """What the `opening` binds."""
    slots: Slots


@dataclass
class _Tally:
    """The rows by item and quantity."""

    rows: int = 0
    events: Counter[Event] = field(default_factory=Counter)
    uses: Counter[tuple[str, int | str]] = field(default_factory=Counter)
    blank_items: set[int | str] = field(default_factory=set)
    returns: set[str] = field(default_factory=set)
    key_bounds: list[int] = field(default_factory=list)


def take_census(table: Table, ask: Ask) -> tuple[Census, Purchases]:
    check_table(table, ask)
    values = Values()
    columns = [key_sql(table, column, values, ask) for column in table.plan.keys]
    keys, keyed = [key for key, _ in columns], " AND ".join(test for _, test in columns)
    tally = _Tally()
    for row in ask(_tally_sql(table, keyed), values):
        _add(tally, row, table)
    events = tally.events

    # A test that no row fails is left out, since it may keep an index from being used.
    keyed = keyed if events[Event.NO_KEY] else "TRUE"
    returned = _returned(table, tally, values) if events[Event.RETURN] else "FALSE"
    has_item = _has_item(table, tally, values) if events[Event.NO_ITEM] else "TRUE"
    where = f"{keyed} AND NOT {returned} AND {has_item}"
    counted = count_keys(
        Keyed(
            table,
            keys,
            f"FROM vcsample_rows WHERE {keyed} AND ({returned} OR {has_item})",
            f" FILTER (WHERE NOT {returned})" if events[Event.RETURN] else "",
            tally.rows,
            tally.key_bounds if _has_whole_key(table) else [],
        ),
        lambda sql: ask(sql, values),
    )
    events[Event.SPANS_FILES], events[Event.RETURNED_BASKET] = counted.spanning, counted.returned

    found = sorted(tally.uses)
    spellings, uses = tuple(text for text, _ in found), tuple(map(tally.uses.__getitem__, found))
    census = Census(counted.n, counted.slots.count, tally.rows, spellings, uses, events)
    items = tuple(value for _, value in found)
    opening = (
        f"{table.opening}, vcsample_lines({table.keys}, item) AS NOT MATERIALIZED "
        f"(SELECT {', '.join(keys)}, {_item(table)} FROM vcsample_rows WHERE {where})"
    )
    return census, Purchases(opening, items, values, counted.slots)


def _tally_sql(table: Table, keyed: str) -> str:
    item, quantity = table.plan.item, table.plan.quantity
    assert item is not None
    shown = _item(table) if table.kinds[item] is Kind.TEXT else f"c{item}"
    amount = "1 + 0"  # A bare number would name a column in GROUP BY.
    if quantity is not None:
        amount = f"c{quantity} > 0" if _is_numeric(table, quantity) else table.text(quantity)
    key = f"c{table.plan.keys[0]}" if _has_whole_key(table) else "0"
    # Equal numbers may be written differently, as 7 and 7.0 are.
    matched, groups = ("NULL", "1, 2, 3") if shown == _item(table) else (_item(table), "1, 2, 3, 4")
    return (
        f"SELECT {shown}, {amount}, {keyed}, {matched}, count(*), min({key}), max({key}) "
        f"FROM vcsample_rows GROUP BY {groups}"
    )


def _add(tally: _Tally, row: Row, table: Table) -> None:
    shown, amount, keyed, matched, rows, low, high = row
    tally.rows += rows
    if not keyed:
        tally.events[Event.NO_KEY] += rows
    quantity = quantity_of(clean_label(text_of(amount)))
    if quantity is None:
        raise CannotPushDown(f"the quantity {listed([amount])} is not a number")
    tally.events[Event.NO_QUANTITY] += rows * (quantity == math.inf)
    if not keyed:
        return
    tally.key_bounds += [low, high]
    spelling, value = text_of(shown), shown if matched is None else matched
    if quantity <= 0:
        tally.events[Event.RETURN] += rows
        tally.returns.add(amount)
    elif rules.may_be_refused(spelling, table.plan):
        raise CannotPushDown(f"the item {listed([spelling])} is not a label")
    elif clean_label(spelling):
        tally.uses[spelling, value] += rows
    else:
        tally.events[Event.NO_ITEM] += rows
        tally.blank_items.update([] if value is None else [value])


def _returned(table: Table, tally: _Tally, values: Values) -> str:
    column = table.plan.quantity
    assert column is not None
    test = f"c{column} <= 0"
    if not _is_numeric(table, column):
        test = f"{table.text(column)} IN {table.among(sorted(tally.returns), values)}"
    return f"(c{column} IS NOT NULL AND {test})"


def _has_item(table: Table, tally: _Tally, values: Values) -> str:
    if not tally.blank_items:
        return f"c{table.plan.item} IS NOT NULL"
    return f"{_item(table)} NOT IN {table.among(sorted(tally.blank_items), values)}"


def _item(table: Table) -> str:
    column = table.plan.item
    assert column is not None
    return f"c{column}" if table.kinds[column] is Kind.INTEGER else table.text(column)


def _is_numeric(table: Table, column: int) -> bool:
    return table.kinds[column] in (Kind.INTEGER, Kind.NUMBER)


def _has_whole_key(table: Table) -> bool:
    return [table.kinds[column] for column in table.plan.keys] == [Kind.INTEGER]
