"""What is read from a database: its tables, queries, names and types."""

import sqlite3
from contextlib import closing

import pytest
import sqlalchemy as sa

import vcsample
from benchmarks.postgres import Meter
from tests.core.streaming.forms import every_basket
from tests.core.streaming.order_lines.conftest import PASSWORD
from tests.core.streaming.order_lines.shop import BASKETS, TABLE, each_database, engine_of
from tests.core.streaming.order_lines.stores import lines
from vcsample import DataError, Goal
from vcsample_core.streaming.order_lines.databases import (
    is_database,
    list_tables,
)
from vcsample_core.streaming.order_lines.sql import alchemy


def test_a_database_is_a_file_a_url_or_an_engine(stores):
    lite, duck = stores.sqlite(TABLE), stores.duckdb(TABLE)
    in_memory = sa.create_engine("sqlite://")
    TABLE.to_pandas().to_sql("lines", in_memory, index=False)
    engines = (engine_of(f"sqlite:///{lite}"), in_memory, sa.make_url(f"sqlite:///{lite}"))
    for place in (lite, str(duck), f"sqlite:///{lite}", f"duckdb:///{duck}", *engines):
        assert list_tables(place) == ["lines"]
        assert every_basket(vcsample.read(place, stream=True)) == sorted(BASKETS)
    assert not any(map(is_database, [stores.csv(TABLE), stores.folder, "s3://shop/a.db", BASKETS]))
    with closing(sqlite3.connect(":memory:")) as raw, pytest.raises(DataError, match="its file"):
        vcsample.read(raw, table="lines")
    with in_memory.connect() as connection, pytest.raises(DataError, match="SQLAlchemy engine"):
        vcsample.read(connection)
    with pytest.raises(DataError, match="no SQLite or DuckDB file"):
        vcsample.read(f"sqlite:///{stores.folder}/none.db")
    assert not (stores.folder / "none.db").exists()


def test_an_untried_dialect_is_only_asked_for_its_rows(stores, monkeypatch):
    monkeypatch.setattr(alchemy, "_LINKS", {})
    data = stores.read("sqlite", TABLE)
    assert every_basket(data) == sorted(BASKETS)
    assert f"Fetched all {len(TABLE)} rows, since only PostgreSQL" in " ".join(data.notes)


@each_database
def test_a_table_with_a_basket_in_each_row_is_loaded(stores, store):
    table = lines(
        [(key, ", ".join(basket)) for key, basket in enumerate(BASKETS)], "order_id items"
    )
    assert every_basket(stores.read(store, table)) == sorted(BASKETS)


@each_database
def test_names_and_values_are_never_taken_for_sql(stores, store):
    name, key, item = 'a "b"; DROP TABLE c -- %s :d ?', 'the "key" %(x)s', "it's: ? \\"
    labels = ["'); DROP TABLE c; --", "100%", "%s", "?", ":a", '\\"{,}', "NULL"]
    rows = [(spelling, label) for label in labels for spelling in ("O'Neil %s", "o'neil %S")]
    place = getattr(stores, store)(lines(rows, "a b").rename_columns([key, item]), name)
    assert list_tables(place) == [name]
    data = vcsample.read(
        place, table=name, basket_columns=[key], item_column=item, layout="long", stream=True
    )
    assert every_basket(data) == [sorted(labels)]


@each_database
def test_a_null_key_is_no_basket_even_below_a_first_line(stores, store):
    rows = [(None if item else key, f"item {item}", 1) for key in range(9) for item in range(2)]
    data = stores.read(store, lines(rows), layout="long")
    assert every_basket(data) == [["item 0"]] * 9
    assert "Left out 9 rows with an empty basket column." in data.notes


@pytest.mark.parametrize("store", ["sqlite", "duckdb"])
def test_a_database_file_is_only_read(stores, store):
    place = getattr(stores, store)(TABLE)
    before = place.read_bytes()
    one, other = (vcsample.read(place, stream=True) for _ in range(2))
    assert every_basket(one) == every_basket(other) == sorted(BASKETS)
    assert (list(stores.folder.iterdir()), place.read_bytes()) == ([place], before)


@each_database
def test_a_query_chooses_the_rows(stores, store):
    query = "-- tea; or jam\nSELECT * FROM lines WHERE item NOT LIKE 'b%' AND ':x;' <> '?'; -- done"
    data = stores.read(store, TABLE, query=query)
    assert every_basket(data) == sorted([i for i in basket if i != "bread"] for basket in BASKETS)


def test_views_and_other_schemas_are_offered(stores, owner):
    url = stores.postgres(TABLE)
    owner.execute(
        "CREATE SCHEMA other; GRANT USAGE ON SCHEMA other TO reader;"
        "CREATE VIEW other.\"Teas\" AS SELECT * FROM lines WHERE item <> 'bread';"
        "CREATE MATERIALIZED VIEW kept AS SELECT * FROM lines"
    )
    assert list_tables(engine_of(url)) == ["kept", "lines", "other.Teas"]
    for name in ("other.Teas", "teas", "public.lines", "KEPT", 'other."Teas"'):
        assert vcsample.read(url, table=name).baskets == len(BASKETS)


def test_postgresqls_own_types_are_read(stores, owner):
    url = stores.postgres(TABLE)
    owner.execute(
        "CREATE TYPE food AS ENUM ('bread', 'jam', 'milk', 'tea'); CREATE TABLE typed AS SELECT "
        "md5(order_id::text)::uuid AS order_id, 'n'::char(4) AS till, item::food, "
        "1.5::numeric AS quantity, 'infinity'::date AS until, '{}'::jsonb AS more FROM lines"
    )
    options = {"basket_columns": ["order_id", "till"], "item_column": "item", "stream": True}
    data = vcsample.read(url, table="typed", **options)
    assert data.notes[-1].startswith("Streamed")
    assert every_basket(data) == sorted(BASKETS)


@pytest.mark.parametrize("store", ["sqlite", "postgres"])
def test_equal_numbers_are_one_key_and_one_item_however_they_are_written(stores, store):
    rows = ("1 AS order_id, 7 AS item", "1.0, 8.5", "2, 7.0", "3.00, 7.00", "3, 8.5")
    query = " UNION ALL ".join(f"SELECT {row}" for row in rows)
    data = stores.read(store, TABLE, query=query, layout="long")
    assert every_basket(data) == [["7"], ["7", "8.5"], ["7", "8.5"]]


@each_database
def test_a_query_may_join_tables_whose_columns_share_a_name(stores, store):
    query = "SELECT * FROM lines JOIN (SELECT 1 AS order_id) one ON lines.order_id = one.order_id"
    data = stores.read(store, TABLE, query=query, basket_columns=["1"], item_column="item")
    assert every_basket(data) == [BASKETS[1]]


def test_a_collation_that_ignores_case_does_not_join_codes(tmp_path):
    with closing(sqlite3.connect(tmp_path / "shop.db")) as database, database:
        database.execute("CREATE TABLE lines (order_id COLLATE NOCASE, item COLLATE NOCASE)")
        rows = [("a1", "tea"), ("A1", "Tea"), (7, 7), ("7", "007"), (None, "jam")]
        database.executemany("INSERT INTO lines VALUES (?, ?)", rows)
    data = vcsample.read(tmp_path / "shop.db", layout="long", keep_case=True, stream=True)
    assert every_basket(data) == [["007", "7"], ["Tea"], ["tea"]]
    assert "Left out 1 row with an empty basket column." in data.notes


@pytest.mark.parametrize("key", ["key", "'T' || key"])
def test_only_the_sample_travels(server, owner, key):
    owner.execute(
        f"CREATE TABLE lines AS SELECT {key} AS order_id, 'item ' || item AS item "
        "FROM generate_series(1, 30000) key, generate_series(1, 5) item WHERE key % item = 0"
    )
    with closing(Meter(server)) as meter:
        url, goal = server.url("reader", PASSWORD, meter.port), Goal(theta=0.3, epsilon=0.1)
        result = vcsample.mine(url, goal, method="certified", seed=0)
    [(whole,)] = owner.execute("SELECT sum(length(order_id || ' ' || item) + 15) FROM lines")
    assert (result.baskets, result.exact) == (30_000, False)
    assert meter.bytes < whole / 8  # Most of it is the first rows, from which columns are detected.
