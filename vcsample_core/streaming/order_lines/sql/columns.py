"""The reading rules as SQL. Python judges each unusual value once, and SQL is told the verdicts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from vcsample_core.reading.decode.plan import Plan
from vcsample_core.reading.notes import listed
from vcsample_core.streaming.order_lines import rules
from vcsample_core.streaming.order_lines.errors import CannotPushDown
from vcsample_core.streaming.order_lines.sql.dialects import Dialect, Kind
from vcsample_core.streaming.order_lines.sql.session import Row
from vcsample_core.streaming.order_lines.sql.statement import Values

MOST_ODD_KEYS = 1_000_000
MOST_RESPELLED = 200  # Each costs a comparison in every row.

Ask = Callable[[str, Values], list[Row]]


@dataclass(frozen=True)
class Table:
    """A SELECT as the table `vcsample_rows`, with its columns renamed c0, c1 and so on."""

    dialect: Dialect
    select: str
    width: int
    plan: Plan
    kinds: dict[int, Kind]
    file_column: int | None = None

    @property
    def opening(self) -> str:
        columns = ", ".join(f"c{column}" for column in range(self.width))
        return f"WITH vcsample_rows({columns}) AS NOT MATERIALIZED (\n{self.select}\n)"

    @property
    def keys(self) -> str:
        """The names that the key columns get once they are made comparable."""
        return ", ".join(f"k{number}" for number in range(len(self.plan.keys)))

    def bucket(self, count: int) -> str:
        """A number below `count` that equal `keys` share."""
        hashes = (self.dialect.hash.format(key) or "0" for key in self.keys.split(", "))
        return f"(({' + '.join(hashes)}) % {count})"

    def text(self, column: int) -> str:
        return f"({self.dialect.text.format(f'c{column}')})"

    def numbered(self, members: Sequence[int | str], values: Values) -> str:
        sql_type = "TEXT" if members and isinstance(members[0], str) else "BIGINT"
        return self.dialect.listed.format(values.mark(self.dialect.bound(members)), sql_type)

    def among(self, members: Sequence[int | str], values: Values) -> str:
        return f"(SELECT value FROM ({self.numbered(members, values)}) AS members)"


def needed_columns(plan: Plan) -> list[int]:
    """The first one is among them, because it may mark a row of totals."""
    if not rules.is_simple(plan):
        raise CannotPushDown("the rows have weights, lists of items, or keys that are filled down")
    return sorted(set(range(len(plan.names))).difference(plan.unused))


def check_table(table: Table, ask: Ask) -> None:
    plan = table.plan
    for column in (*plan.keys, plan.item, plan.quantity):
        unusual = [Kind.OTHER] if column in plan.keys else [Kind.OTHER, Kind.BYTES]
        if column is not None and table.kinds[column] in unusual:
            raise CannotPushDown(f"{listed([plan.names[column]])} has an unusual or mixed type")
    if table.kinds[0] is Kind.TEXT and 0 in plan.aside and 0 not in plan.keys:
        _odd_values(table, 0, ask)


def key_sql(table: Table, column: int, values: Values, ask: Ask) -> tuple[str, str]:
    """The value that one basket's rows share in this column, and the test that there is one."""
    kind = table.kinds[column]
    if column in table.plan.daily and kind is not Kind.TEXT:
        if kind is not Kind.VALUE:
            raise CannotPushDown(f"{listed([table.plan.names[column]])} holds times as numbers")
        return f"CAST(c{column} AS DATE)", f"c{column} IS NOT NULL"
    if kind is not Kind.TEXT:
        tests = {
            Kind.NUMBER: table.dialect.is_number,
            Kind.BYTES: "{0} <> " + table.dialect.no_bytes,
        }
        return f"c{column}", tests.get(kind, "{0} IS NOT NULL").format(f"c{column}")
    odd, is_untidy = _odd_values(table, column, ask)
    text = f"trim({table.text(column)})" if is_untidy else table.text(column)
    blank, respelled = _verdicts(odd, column, table.plan)
    test = f"{text} NOT IN {table.among(blank, values)}" if blank else f"c{column} IS NOT NULL"
    cases = (f"WHEN {values.mark(one)} THEN {values.mark(key)}" for one, key in respelled.items())
    return f"CASE {text} {' '.join(cases)} ELSE {text} END" if respelled else text, test


def _odd_values(table: Table, column: int, ask: Ask) -> tuple[list[str], bool]:
    """Those that are not plain even when trimmed, and whether any value is not plain as it is."""
    text, trimmed = table.text(column), f"trim({table.text(column)})"
    is_plain = "{0} IS NULL" if _is_dated(column, table.plan) else table.dialect.is_plain
    found = ask(
        f"SELECT DISTINCT CASE WHEN NOT ({is_plain.format(trimmed)}) THEN {trimmed} END "
        f"FROM vcsample_rows WHERE NOT ({is_plain.format(text)}) LIMIT {MOST_ODD_KEYS + 2}",
        Values(),
    )
    odd = sorted(value for (value,) in found if value is not None)
    name = listed([table.plan.names[column]])
    if len(odd) > MOST_ODD_KEYS:
        raise CannotPushDown(f"{name} has too many values that are not plain codes")
    if column == 0 and any(map(rules.is_total, odd)):
        raise CannotPushDown(f"{name} marks rows of totals")
    return odd, bool(found)


def _verdicts(odd: list[str], column: int, plan: Plan) -> tuple[list[str], dict[str, str]]:
    """The values that name no basket, and those that must be respelled to meet their equals."""
    blank, respelled, first_of_key = [], {}, dict[str, str]()
    for text in odd:
        key = rules.key_of(text, column, plan)
        is_plain = rules.PLAIN_KEY.fullmatch(key) and not _is_dated(column, plan)
        if not key:
            blank.append(text)
        elif (shared := key if is_plain else first_of_key.setdefault(key, text)) != text:
            respelled[text] = shared
    if len(respelled) > MOST_RESPELLED:
        raise CannotPushDown(f"many keys in {listed([plan.names[column]])} need respelling")
    return blank, respelled


def _is_dated(column: int, plan: Plan) -> bool:
    return column in dict(plan.dated)
