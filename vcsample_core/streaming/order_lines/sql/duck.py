"""DuckDB, over its own database files and over Parquet files."""

import re
import tempfile
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from typing import Any

import duckdb
import numpy as np

from vcsample_core.runtime.cores import core_count
from vcsample_core.streaming.order_lines.engine import Grouped
from vcsample_core.streaming.order_lines.errors import DatabaseError
from vcsample_core.streaming.order_lines.sql.dialects import DUCKDB, Kind
from vcsample_core.streaming.order_lines.sql.session import LOCKING_IDLE_SECONDS, Row, Tick, watched
from vcsample_core.streaming.order_lines.sql.statement import Values, quoted

MEGABYTES_PER_THREAD = 256
BATCH_ROWS = 2**18

_NO_DOWNLOADS = {"autoinstall_known_extensions": False}
_KINDS = {
    Kind.INTEGER: r"U?(TINYINT|SMALLINT|INTEGER)|BIGINT",
    Kind.NUMBER: r"FLOAT|DOUBLE|DECIMAL\(.*\)|U?HUGEINT|UBIGINT",
    Kind.TEXT: r"VARCHAR|ENUM\(.*\)",
    Kind.VALUE: r"BOOLEAN|DATE|TIME|TIMESTAMP(_M?S| WITH TIME ZONE)?|UUID",
    Kind.BYTES: r"BLOB",
}


@dataclass(frozen=True)
class DuckFile:
    path: str
    can_be_held = True
    unchanged = nullcontext

    def connect(self, tick: Tick) -> "DuckLink":
        return DuckLink(self.path)


@dataclass(frozen=True)
class ParquetFiles:
    """`check` raises if any of them has changed."""

    paths: tuple[str, ...]
    check: Callable[[], None]
    can_be_held = True

    def connect(self, tick: Tick) -> "DuckLink":
        return DuckLink(None)

    def select(self) -> str:
        """Their columns, and then each row's file. Paths are patterns to DuckDB, so are escaped."""
        paths = (re.sub(r"[*?\[]", r"[\g<0>]", path) for path in self.paths)
        listed = ", ".join(map(_literal, paths))
        return f"SELECT *, file_index FROM read_parquet([{listed}], hive_partitioning = false)"

    @contextmanager
    def unchanged(self) -> Generator[None, None, None]:
        self.check()
        try:
            yield
        except DatabaseError:
            self.check()  # A change is the cause of whatever else went wrong.
            raise
        self.check()


class DuckLink:
    dialect = DUCKDB

    def __init__(self, path: str | None) -> None:
        self.idle_seconds = None if path is None else LOCKING_IDLE_SECONDS
        self._folder = tempfile.TemporaryDirectory(prefix="vcsample-")
        settings: dict[str, Any] = {"temp_directory": self._folder.name, "threads": core_count()}
        if path is None:  # A user's query may need more.
            settings["memory_limit"] = f"{MEGABYTES_PER_THREAD * max(2, core_count())}MiB"
        with _faults():
            self._connection = duckdb.connect(config=settings | _NO_DOWNLOADS)
            if path is not None:
                self._attach(path)
            self._connection.execute("SET enable_progress_bar = false")
            self._connection.execute("BEGIN TRANSACTION READ ONLY")

    def tables(self) -> dict[str, str]:
        with _faults():
            found = self._connection.execute(
                "SELECT table_catalog, table_schema, table_name FROM information_schema.tables "
                "WHERE table_catalog = current_database() ORDER BY table_schema <> 'main', 2, 3"
            ).fetchall()
        return {".".join(names[1 + (names[1] == "main") :]): quoted(names) for names in found}

    def head(self, select: str, count: int, tick: Tick) -> tuple[list[str], list[Row]]:
        sql = f"SELECT * FROM (\n{select}\n) LIMIT {count}"
        rows = [row for batch in self.rows(sql, Values(), tick, False) for row in batch]
        return self.names(select), rows

    def names(self, select: str) -> list[str]:
        with _faults():
            return self._connection.sql(f"SELECT * FROM (\n{select}\n)").columns

    def kinds(self, select: str, columns: Sequence[int], tick: Tick) -> list[Kind]:
        with _faults():
            types = self._connection.sql(f"SELECT * FROM (\n{select}\n)").types
        return [_kind(str(types[column])) for column in columns]

    def rows(self, sql: str, values: Values, tick: Tick, many: bool) -> Iterator[list[Row]]:
        for batch in self._batches(sql, values, tick):
            yield list(zip(*map(_python_values, batch.columns), strict=True))

    def baskets(self, sql: str, values: Values, tick: Tick, many: bool) -> Iterator[Grouped]:
        for batch in self._batches(sql, values, tick):
            lists = batch.column(0)  # Through DLPack, since Arrow's own way imports pandas.
            offsets = np.from_dlpack(lists.offsets).astype(np.int64)
            numbers = np.from_dlpack(lists.flatten()).astype(np.int32, copy=False)
            yield Grouped(numbers - 1, offsets - offsets[0])

    def close(self) -> None:
        with self._folder:
            self._connection.close()

    def _attach(self, path: str) -> None:
        """Opened in the usual way, a file would get a folder of temporary files beside it."""
        try:
            self._connection.execute(f"ATTACH {_literal(path)} (READ_ONLY)")
        except duckdb.Error as error:
            if "handle conflict" not in str(error):
                raise
            self._connection = duckdb.connect(path)  # This program has it open for writing.
        else:
            named = "SELECT database_name FROM duckdb_databases() WHERE path IS NOT NULL"
            self._connection.execute(f"USE {quoted(self._connection.execute(named).fetchall()[0])}")

    def _batches(self, sql: str, values: Values, tick: Tick) -> Iterator[Any]:
        connection = self._connection
        statement, parameters = values.render(sql, "qmark")

        def start() -> Any:
            return connection.sql(statement, params=list(parameters)).to_arrow_reader(BATCH_ROWS)

        with _faults(), watched(start, tick, connection.interrupt) as reader:
            while (
                batch := watched(lambda: next(reader, None), tick, connection.interrupt)
            ) is not None:
                yield batch


def _literal(text: str) -> str:
    return quoted([text], "'", "'")


def _kind(name: str) -> Kind:
    return next((kind for kind, names in _KINDS.items() if re.fullmatch(names, name)), Kind.OTHER)


def _python_values(column: Any) -> list[Any]:
    try:
        return list(column.to_pylist())
    except (OverflowError, ValueError):  # Such as a date of infinity.
        return list(column.cast("string").to_pylist())


@contextmanager
def _faults() -> Generator[None, None, None]:
    try:
        yield
    except (duckdb.Error, OSError) as error:
        said = str(error).strip().partition("\n")[0].rstrip(".!")
        remedy = "Check the file, and the query if there is one."
        if "lock" in said:
            remedy = "Close the other program that has the file open."
        elif "Out of Memory" in said or "space" in said:
            remedy = "Set TMPDIR to a folder with more room."
        raise DatabaseError(f"DuckDB says: {said}. {remedy}") from None
