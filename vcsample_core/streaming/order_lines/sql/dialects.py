"""The few things that PostgreSQL, SQLite and DuckDB spell differently."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto


class Kind(Enum):
    """What a column holds, as far as reading cares."""

    INTEGER = auto()
    NUMBER = auto()
    TEXT = auto()
    VALUE = auto()  # Such as a date or a UUID: never blank, and with one spelling.
    BYTES = auto()
    OTHER = auto()


@dataclass(frozen=True)
class Dialect:
    """Templates, for `str.format`. A list of values is bound as one, and its SQL type is {1}."""

    text: str
    """A value as text that is compared byte by byte, whatever its column's collation."""
    is_plain: str
    """What `rules.PLAIN_KEY` matches."""
    listed: str
    """A table of a list's values, and their numbers from 1."""
    gather: str
    """The aggregate that makes one value of a basket's numbers."""
    count_close: str | None = None
    """Counts whole-number keys from `low` to `high` with a bit for each, so all fit in memory.

    It gives how many keys the `rows` have, and how many of them `bought`.
    """
    is_number: str = "{0} <> 'NaN'"
    no_bytes: str = "''"
    hash: str = ""
    """A number from 0 to 2³¹ that equal values share."""
    gathers_in_memory: bool = False
    keeps_codes: str = ""
    lists_as_json: bool = True

    def bound(self, values: Sequence[int | str]) -> object:
        return json.dumps(values, ensure_ascii=False) if self.lists_as_json else list(values)


_PLAIN = "[A-Za-z_#/:-]*[0-9][0-9A-Za-z_#/:-]*"
_BITS = "bit_or(CAST(1 AS BIGINT) << CAST({key} & 31 AS INTEGER))"
_ONES = "sum(length(replace(CAST(CAST({0} AS BIT(32)) AS TEXT), '0', '')))"
_BITMAP = "bitstring_agg(CAST({key} AS BIGINT), {low}, {high})"

POSTGRESQL = Dialect(
    text='CAST({0} AS TEXT) COLLATE "C"',
    is_plain=f"{{0}} ~ '^{_PLAIN}$'",
    listed="SELECT * FROM unnest(CAST({0} AS {1}[])) WITH ORDINALITY AS list(value, number)",
    gather="string_agg(CAST({0} AS TEXT), ' ')",
    count_close=(
        f"SELECT {_ONES.format('named')}, {_ONES.format('bought')} FROM "
        f"(SELECT {_BITS} AS named, {_BITS}{{bought}} AS bought {{rows}} "
        "GROUP BY {key} >> 5) AS keys"
    ),
    hash="CAST(hash_array(ARRAY[{0}]) & 2147483647 AS BIGINT)",
    lists_as_json=False,
)
SQLITE = Dialect(
    text="CAST({0} AS TEXT) COLLATE BINARY",
    is_plain="({0} GLOB '*[0-9]*' AND {0} NOT GLOB '*[^0-9A-Za-z_#/:-]*')",
    listed="SELECT CAST(value AS {1}) AS value, key + 1 AS number FROM json_each({0})",
    gather="group_concat({0}, ' ')",
    is_number="{0} IS NOT NULL",
    no_bytes="x''",
    keeps_codes="MATERIALIZED",  # Only then does it index them.
)
DUCKDB = Dialect(
    text='CAST({0} AS TEXT) COLLATE "binary"',
    is_plain=f"regexp_full_match({{0}}, '{_PLAIN}')",
    listed="""FROM unnest(from_json({0}, '["{1}"]')) WITH ORDINALITY list(value, number)""",
    gather="list(CAST({0} AS INTEGER))",
    count_close=f"SELECT bit_count({_BITMAP}), bit_count({_BITMAP}{{bought}}) {{rows}}",
    is_number="NOT isnan({0})",
    hash="CAST(hash({0}) >> 33 AS BIGINT)",
    gathers_in_memory=True,
)
