"""The same Arrow table in every place that can hold order lines."""

import csv
import gzip
import sqlite3
from contextlib import closing

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

import vcsample
from vcsample_core.reading.formats.typed_values import key_text

SQL_TYPES = {"int64": "bigint", "double": "double precision", "date32[day]": "date"}
SQL_TYPES |= {"string": "text", "bool": "boolean", "timestamp[us]": "timestamp", "binary": "bytea"}


def lines(rows, names="order_id item quantity"):
    return pa.table(dict(zip(names.split(), map(list, zip(*rows, strict=True)), strict=True)))


def tuples(table):
    return list(zip(*(column.to_pylist() for column in table.columns), strict=True))


def quote(name):
    return '"' + name.replace('"', '""') + '"'


def creating(table, name):
    columns = (f"{quote(field.name)} {SQL_TYPES[str(field.type)]}" for field in table.schema)
    return f"CREATE TABLE {quote(name)} ({', '.join(columns)})"


def write_csv(table, path, quoting=csv.QUOTE_MINIMAL, encoding="utf-8"):
    with (gzip.open if path.suffix == ".gz" else open)(
        path, "wt", encoding=encoding, newline=""
    ) as file:
        writer = csv.writer(file, quoting=quoting)
        writer.writerows([table.column_names, *(map(key_text, row) for row in tuples(table))])
    return path


class Stores:
    """Each method stores a table, and gives what `vcsample.read` takes to find it."""

    FILES = ("csv", "quoted", "utf16", "csv_folder", "parquet", "parquet_folder", "parquet_scanned")
    DATABASES = ("sqlite", "duckdb", "postgres")

    def __init__(self, folder, request):
        self.folder, self.request = folder, request

    def read(self, store, table, stream=True, **options):
        return vcsample.read(getattr(self, store)(table), stream=stream, **options)

    def csv(self, table):
        return write_csv(table, self.folder / "lines.csv")

    def quoted(self, table):
        return write_csv(table, self.folder / "lines.csv.gz", csv.QUOTE_ALL)

    def utf16(self, table):
        return write_csv(table, self.folder / "wide.csv", encoding="utf-16")

    def csv_folder(self, table):
        return self._folder(table, write_csv, "csv")

    def parquet(self, table):
        pq.write_table(table, self.folder / "line[s].parquet", row_group_size=100)
        return self.folder / "line[s].parquet"

    def parquet_folder(self, table):
        return self._folder(table, pq.write_table, "parquet")

    def parquet_scanned(self, table):
        """DuckDB is not given a packed file."""
        (self.folder / "lines.gz").write_bytes(gzip.compress(self.parquet(table).read_bytes()))
        return self.folder / "lines.gz"

    def sqlite(self, table, name="lines"):
        rows = [[key_text(v) if hasattr(v, "year") else v for v in row] for row in tuples(table)]
        with closing(sqlite3.connect(self.folder / "shop.db")) as database, database:
            database.execute(creating(table, name))
            marks = ", ".join("?" * table.num_columns)
            database.executemany(f"INSERT INTO {quote(name)} VALUES ({marks})", rows)
        return self.folder / "shop.db"

    def duckdb(self, table, name="lines"):
        with duckdb.connect(self.folder / "shop.duckdb") as database:
            database.register("given", table)
            database.execute(f"CREATE TABLE {quote(name)} AS SELECT * FROM given")
        return self.folder / "shop.duckdb"

    def postgres(self, table, name="lines"):
        owner = self.request.getfixturevalue("owner")
        owner.execute(creating(table, name))
        with owner.cursor().copy(f"COPY {quote(name)} FROM STDIN") as copy:
            for row in tuples(table):
                copy.write_row(row)
        return self.request.getfixturevalue("readers_url")

    def _folder(self, table, write, suffix):
        (self.folder / suffix).mkdir()
        for part in range(3):
            write(
                table.take(list(range(part, len(table), 3))),
                self.folder / suffix / f"{part}.{suffix}",
            )
        return self.folder / suffix
