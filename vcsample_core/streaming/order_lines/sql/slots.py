"""Count a table's keys, and give each a numbered slot by which it can be drawn."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.data.rows import offsets_of
from vcsample_core.streaming.order_lines.sql.columns import Table
from vcsample_core.streaming.order_lines.sql.session import Row
from vcsample_core.streaming.order_lines.sql.statement import Values

SPARSEST = 8  # Slots for each basket, past which ranking the keys is better than trying numbers.
MOST_BITS = 10**9 - 1
ROWS_PER_BUCKET, MOST_BUCKETS = 64, 2**18
PLACES = 2**40  # In one bucket.


@dataclass(frozen=True)
class CloseKeys:
    """A slot for each whole number from `first` on, whether or not it is a basket's key."""

    first: int
    count: int

    def keys_at(self, slots: Integers, table: Table, values: Values) -> str:
        return table.among((slots + self.first).tolist(), values)


@dataclass(frozen=True)
class RankedKeys:
    """A slot for each key, by its bucket and its rank there, so a draw sorts only some buckets.

    Every key has one slot whatever the hash, so a poor hash could make a draw slow, but not unfair.
    """

    sizes: tuple[int, ...]

    @property
    def count(self) -> int:
        return sum(self.sizes)

    def keys_at(self, slots: Integers, table: Table, values: Values) -> str:
        starts, keys = offsets_of(np.array(self.sizes)), table.keys
        buckets = np.searchsorted(starts, slots, side="right") - 1
        places = table.among((buckets * PLACES + slots - starts[buckets] + 1).tolist(), values)
        bucket, touched = table.bucket(len(self.sizes)), np.unique(buckets).tolist()
        return (
            f"(SELECT {keys} FROM (SELECT {keys}, {bucket} * {PLACES} + row_number() OVER "
            f"(PARTITION BY {bucket} ORDER BY {keys}) AS place FROM vcsample_lines "
            f"WHERE {bucket} IN {table.among(touched, values)} GROUP BY {keys}) AS ranked "
            f"WHERE place IN {places})"
        )


Slots = CloseKeys | RankedKeys


class Keyed(NamedTuple):
    """SQL for the `keys` of the `rows` that are purchases or returns. `bought` drops the latter."""

    table: Table
    keys: list[str]
    rows: str
    bought: str
    most_rows: int
    bounds: list[int]
    """The least and the greatest key are among these, if keys are whole numbers."""


class Counted(NamedTuple):
    """`n` baskets, of which some are `spanning` files. Other keys have only `returned` rows."""

    n: int
    spanning: int
    returned: int
    slots: Slots


def count_keys(keyed: Keyed, ask: Callable[[str], list[Row]]) -> Counted:
    table = keyed.table
    low, high = min(keyed.bounds, default=0), max(keyed.bounds, default=2**64)
    close = CloseKeys(low, high - low + 1)
    fits = close.count <= min(SPARSEST * keyed.most_rows, MOST_BITS)
    if fits and table.dialect.count_close and table.file_column is None:
        sql = table.dialect.count_close.format(
            key=keyed.keys[0], rows=keyed.rows, bought=keyed.bought, low=low, high=high
        )
        named, n = (int(count or 0) for count in ask(sql)[0])
        if close.count <= SPARSEST * n:
            return Counted(n, 0, named - n, close)
    buckets = min(keyed.most_rows // ROWS_PER_BUCKET + 1, MOST_BUCKETS)
    counts = np.zeros((buckets if table.dialect.hash else 1, 3), np.int64)
    cells = chain.from_iterable(ask(_by_bucket(keyed, len(counts))))
    found = np.fromiter(cells, np.int64).reshape(-1, 4)
    counts[found[:, 0]] = found[:, 1:]
    n, spanning, returned = counts.sum(axis=0).tolist()
    is_dense = close.count <= SPARSEST * n
    slots = close if is_dense else RankedKeys(tuple(counts[:, 0].tolist()))
    return Counted(n, spanning, returned, slots)


def _by_bucket(keyed: Keyed, buckets: int) -> str:
    table, bought, file = keyed.table, keyed.bought, keyed.table.file_column
    named = ", ".join(f"{key} AS k{number}" for number, key in enumerate(keyed.keys))
    numbers = ", ".join(str(number + 1) for number in range(len(keyed.keys)))
    spans = "FALSE" if file is None else f"min(c{file}){bought} < max(c{file}){bought}"
    counts = (f"count(*) FILTER (WHERE {test})" for test in ("lines > 0", "spans", "lines = 0"))
    return (
        f"SELECT {table.bucket(buckets)}, {', '.join(counts)} FROM (SELECT {named}, "
        f"count(*){bought} AS lines, {spans} AS spans {keyed.rows} GROUP BY {numbers}) AS keys "
        "GROUP BY 1"
    )
