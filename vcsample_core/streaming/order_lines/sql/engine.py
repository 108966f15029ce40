"""The queries that choose baskets by their keys, and give each basket's items as one value."""

from collections.abc import Generator, Iterable
from contextlib import contextmanager
from functools import partial

import numpy as np

from vcsample_core.data.arrays import Flags, Integers
from vcsample_core.data.rows import NO_ROWS, Rows, join_rows
from vcsample_core.runtime.progress import Progress
from vcsample_core.streaming.order_lines.engine import DRAWING, GROUPING, LONGEST, Grouped
from vcsample_core.streaming.order_lines.errors import CannotPushDown, TableChanged
from vcsample_core.streaming.order_lines.sql.census import take_census
from vcsample_core.streaming.order_lines.sql.columns import Table
from vcsample_core.streaming.order_lines.sql.session import Link, Row, Session, Tick
from vcsample_core.streaming.order_lines.sql.statement import Values

PARTITION_ROWS = 2**23


class SqlEngine:
    def __init__(self, session: Session, table: Table, link: Link, tick: Tick) -> None:
        """`link` and `tick` are those of the session's present turn."""
        self._session, self._table = session, table
        self.census, self._purchases = take_census(table, partial(self._ask, link, tick))

    def at(self, slots: Integers, progress: Progress) -> Grouped:
        values = self._purchases.values.copy()
        keys = self._purchases.slots.keys_at(slots, self._table, values)
        return self._with_keys(keys, values, progress, DRAWING)

    def longest(self, count: int, progress: Progress) -> Grouped:
        keys = self._table.keys
        longest = (
            f"(SELECT {keys} FROM vcsample_lines GROUP BY {keys} "
            f"ORDER BY count(*) DESC, {keys} LIMIT {count})"
        )
        return self._with_keys(longest, self._purchases.values.copy(), progress, LONGEST)

    def every(self, kept: Flags, progress: Progress) -> Generator[Grouped, None, None]:
        codes, tests = np.flatnonzero(kept).astype(np.int32), ["TRUE"]
        count = -(-int(np.array(self.census.uses)[kept].sum()) // PARTITION_ROWS)
        if count > 1 and self._table.dialect.gathers_in_memory:
            tests = [f"{self._table.bucket(count)} = {part}" for part in range(count)]
        with self._turn(progress, GROUPING) as (link, tick):
            for test in tests:
                values = self._purchases.values.copy()
                sql = self._gathering(test, codes.tolist(), values, ordered=bool(kept.all()))
                for batch in link.baskets(sql, values, tick, many=True):
                    yield Grouped(codes[batch.codes], batch.offsets)

    def _with_keys(self, keys: str, values: Values, progress: Progress, stage: str) -> Grouped:
        test, codes = f"({self._table.keys}) IN {keys}", range(len(self.census.spellings))
        sql = self._gathering(test, codes, values, ordered=True)
        with self._turn(progress, stage) as (link, tick):
            batches = [Rows(*batch[:2]) for batch in link.baskets(sql, values, tick, many=False)]
        joined = join_rows([NO_ROWS, *batches])
        return Grouped(joined.items, joined.offsets)

    def _gathering(self, test: str, codes: Iterable[int], values: Values, ordered: bool) -> str:
        """Each basket that passes the `test`, as the places of its spellings among `codes`."""
        table, purchases = self._table, self._purchases
        items = table.numbered([purchases.items[code] for code in codes], values)
        return (
            f"{purchases.opening}, vcsample_items AS {table.dialect.keeps_codes} ({items}) "
            f"SELECT {table.dialect.gather.format('vcsample_items.number')} "
            "FROM vcsample_lines CROSS JOIN vcsample_items "
            f"WHERE item = vcsample_items.value AND {test} "
            f"GROUP BY {table.keys}" + f" ORDER BY {table.keys}" * ordered
        )

    @contextmanager
    def _turn(self, progress: Progress, stage: str) -> Generator[tuple[Link, Tick], None, None]:
        """A new snapshot serves only if its census is the same."""
        with self._session.turn(progress, stage) as (link, tick, is_new):
            try:
                found = is_new and take_census(self._table, partial(self._ask, link, tick))
            except CannotPushDown:
                raise TableChanged from None
            if is_new and found != (self.census, self._purchases):
                raise TableChanged
            yield link, tick

    def _ask(self, link: Link, tick: Tick, sql: str, values: Values) -> list[Row]:
        batches = link.rows(f"{self._table.opening} {sql}", values, tick, many=False)
        return [row for batch in batches for row in batch]
