"""PostgreSQL, SQLite and any other database that SQLAlchemy can reach."""

import sqlite3
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from typing import Any, TypeVar, cast

import numpy as np
import sqlalchemy as sa

from vcsample_core.data.rows import offsets_of
from vcsample_core.runtime.progress import REPORT_SECONDS
from vcsample_core.streaming.order_lines.engine import Grouped
from vcsample_core.streaming.order_lines.sql.dialects import POSTGRESQL, SQLITE, Dialect, Kind
from vcsample_core.streaming.order_lines.sql.session import (
    IDLE_SECONDS,
    LOCKING_IDLE_SECONDS,
    Row,
    Tick,
    watched,
)
from vcsample_core.streaming.order_lines.sql.statement import Values, quoted
from vcsample_core.streaming.order_lines.sql.urls import database_fault

Answer = TypeVar("Answer")

BATCH_ROWS = 100_000


@dataclass(frozen=True, repr=False)
class AlchemyDatabase:
    engine: sa.Engine
    unchanged = nullcontext

    @property
    def can_be_held(self) -> bool:
        return not isinstance(self.engine.pool, sa.SingletonThreadPool | sa.StaticPool)

    def connect(self, tick: Tick) -> "AlchemyLink":
        return _LINKS.get(self.engine.name, AlchemyLink)(self.engine, tick)


class AlchemyLink:
    """For an untried database. It is asked only for its rows, in a single plain SELECT."""

    dialect: Dialect | None = None
    idle_seconds = IDLE_SECONDS

    def __init__(self, engine: sa.Engine, tick: Tick) -> None:
        self._url = engine.url
        with self._faults(connecting=True):
            self._connection = self._connect(engine, tick)
        self._driver: Any = self._connection.connection.driver_connection
        with self._faults():
            self._begin()

    def tables(self) -> dict[str, str]:
        preparer = self._connection.dialect.identifier_preparer
        marks = preparer.initial_quote, preparer.final_quote
        tables: dict[str, str] = {}
        with self._faults():
            inspector = sa.inspect(self._connection)
            usual = inspector.default_schema_name
            others = set(inspector.get_schema_names()) - {usual, "information_schema"}
            for schema in (usual, *sorted(others)):
                names = inspector.get_table_names(schema) + inspector.get_view_names(schema)
                if self.dialect is POSTGRESQL:
                    names += inspector.get_materialized_view_names(schema)
                    names += cast(Any, inspector).get_foreign_table_names(schema)
                for name in sorted(names):
                    full = [schema, name] if schema else [name]
                    tables.setdefault(
                        name if schema == usual else ".".join(full), quoted(full, *marks)
                    )
        return tables

    def head(self, select: str, count: int, tick: Tick) -> tuple[list[str], list[Row]]:
        limit = f" LIMIT {count}" if self.dialect else ""
        sql = f"SELECT * FROM (\n{select}\n) head{limit}"
        with self._result(sql, Values(), tick, many=not limit) as result:
            return list(result.keys()), self._run(lambda: list(result.fetchmany(count)), tick)

    def kinds(self, select: str, columns: Sequence[int], tick: Tick) -> list[Kind]:
        return [Kind.OTHER] * len(columns)

    def rows(self, sql: str, values: Values, tick: Tick, many: bool) -> Iterator[list[Row]]:
        with self._result(sql, values, tick, many) as result:
            while batch := self._run(lambda: list(result.fetchmany(BATCH_ROWS)), tick):
                yield batch

    def baskets(self, sql: str, values: Values, tick: Tick, many: bool) -> Iterator[Grouped]:
        for batch in self.rows(sql, values, tick, many):
            numbers = np.fromstring(" ".join([row[0] for row in batch]), np.int32, sep=" ")
            lengths = np.array([row[0].count(" ") + 1 for row in batch])
            yield Grouped(numbers - 1, offsets_of(lengths))

    def close(self) -> None:
        self._connection.close()

    def _connect(self, engine: sa.Engine, tick: Tick) -> sa.Connection:
        return engine.connect()

    def _begin(self) -> None:
        """Start the snapshot. A single statement needs none."""

    def _run(self, work: Callable[[], Answer], tick: Tick) -> Answer:
        tick()
        return work()

    @contextmanager
    def _result(
        self, sql: str, values: Values, tick: Tick, many: bool
    ) -> Generator[Any, None, None]:
        statement, parameters = values.render(sql, self._connection.dialect.paramstyle)
        options = {"stream_results": many, "no_parameters": not parameters}

        def start() -> Any:
            return self._connection.exec_driver_sql(statement, parameters or None, options)

        with self._faults(), self._run(start, tick) as result:
            yield result

    @contextmanager
    def _faults(self, connecting: bool = False) -> Generator[None, None, None]:
        try:
            yield
        except sa.exc.SQLAlchemyError as error:
            raise database_fault(error, self._url, connecting) from None


class PostgresLink(AlchemyLink):
    dialect = POSTGRESQL

    # For this transaction only. Any role may set them.
    SETTINGS = (
        "synchronize_seqscans = off",  # The first rows are then always the same ones.
        "plan_cache_mode = force_custom_plan",
        "cursor_tuple_fraction = 1",
        "jit = off",
    )
    MOMENTS = (1082, 1114, 1184)
    KINDS = (  # By the types' object ids, which never change.
        dict.fromkeys((20, 21, 23), Kind.INTEGER)
        | dict.fromkeys((700, 701, 1700), Kind.NUMBER)
        | dict.fromkeys((19, 25, 1042, 1043), Kind.TEXT)
        | dict.fromkeys((16, 1083, 2950, *MOMENTS), Kind.VALUE)
        | {17: Kind.BYTES}
    )

    def head(self, select: str, count: int, tick: Tick) -> tuple[list[str], list[Row]]:
        """Dates of infinity, which Python cannot hold, are left blank."""
        names, types = self._described(select, tick)
        columns = [f"c{number}" for number in range(len(names))]
        finite = [
            f"CASE WHEN isfinite({column}) THEN {column} END" if oid in self.MOMENTS else column
            for column, oid in zip(columns, types, strict=True)
        ]
        shown = f"SELECT {', '.join(finite)} FROM (\n{select}\n) AS named({', '.join(columns)})"
        return names, super().head(shown, count, tick)[1] if names else []

    def kinds(self, select: str, columns: Sequence[int], tick: Tick) -> list[Kind]:
        types = self._described(select, tick)[1]
        sql = "SELECT oid FROM pg_type WHERE typtype = 'e' OR typname = 'citext'"
        [texts] = list(self.rows(sql, Values(), tick, False)) or [[]]
        kinds = self.KINDS | {row[0]: Kind.TEXT for row in texts}
        return [kinds.get(types[column], Kind.OTHER) for column in columns]

    def _described(self, select: str, tick: Tick) -> tuple[list[str], list[int]]:
        sql = f"SELECT * FROM (\n{select}\n) head LIMIT 0"
        with self._result(sql, Values(), tick, False) as result:
            described = result.cursor.description if result.returns_rows else []
            return [column[0] for column in described], [column[1] for column in described]

    def _connect(self, engine: sa.Engine, tick: Tick) -> sa.Connection:
        return watched(engine.connect, tick, None)

    def _begin(self) -> None:
        self._connection.execution_options(isolation_level="REPEATABLE READ")
        self._connection.exec_driver_sql("SET TRANSACTION READ ONLY")
        for setting in self.SETTINGS:
            self._connection.exec_driver_sql(f"SET LOCAL {setting}")

    def _run(self, work: Callable[[], Answer], tick: Tick) -> Answer:
        return watched(work, tick, getattr(self._driver, "cancel", None))


class SqliteLink(AlchemyLink):
    dialect = SQLITE

    STEPS_PER_LOOK = 100_000

    def kinds(self, select: str, columns: Sequence[int], tick: Tick) -> list[Kind]:
        """Any column can hold any type, so only its values tell."""
        names = ", ".join(f"c{number}" for number in range(len(self.head(select, 0, tick)[0])))
        types = ", ".join(f"typeof(c{column})" for column in columns)
        sql = f"WITH named({names}) AS (\n{select}\n) SELECT DISTINCT {types} FROM named"
        rows = [row for batch in self.rows(sql, Values(), tick, False) for row in batch]
        return [_sqlite_kind(set(found) - {"null"}) for found in zip(*rows, strict=True)]

    def _begin(self) -> None:
        if self._connection.exec_driver_sql("PRAGMA journal_mode").scalar() != "wal":
            self.idle_seconds = LOCKING_IDLE_SECONDS
        if not self._driver.in_transaction:
            self._connection.exec_driver_sql("BEGIN")

    def _run(self, work: Callable[[], Answer], tick: Tick) -> Answer:
        """On this thread, to which a connection may be tied. SQLite calls back as it works."""
        raised: list[BaseException] = []
        last = time.monotonic()

        def look() -> bool:
            nonlocal last
            try:
                if time.monotonic() - last > REPORT_SECONDS:
                    last = time.monotonic()
                    tick()
            except BaseException as error:
                raised.append(error)
            return bool(raised)

        tick()
        self._driver.set_progress_handler(look, self.STEPS_PER_LOOK)
        try:
            return work()
        except sa.exc.OperationalError as error:
            if getattr(error.orig, "sqlite_errorcode", None) == sqlite3.SQLITE_INTERRUPT:
                # SQLite swallows a Ctrl-C that comes just as it calls back.
                raise (raised[0] if raised else KeyboardInterrupt()) from None
            raise
        finally:
            self._driver.set_progress_handler(None, 0)


def _sqlite_kind(types: set[str]) -> Kind:
    for kind, allowed in (
        (Kind.INTEGER, {"integer"}),
        (Kind.NUMBER, {"integer", "real"}),
        (Kind.TEXT, {"integer", "text"}),
        (Kind.BYTES, {"blob"}),
    ):
        if types <= allowed:
            return kind
    return Kind.OTHER


_LINKS: dict[str, type[AlchemyLink]] = {"postgresql": PostgresLink, "sqlite": SqliteLink}
