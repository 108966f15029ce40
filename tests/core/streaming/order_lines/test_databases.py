"""Reaching a database, holding one snapshot of it, stopping, and every kind of bad input."""

import json
import signal
import socket
import sqlite3
import subprocess
import sys
import threading
import time
import traceback
from contextlib import closing

import duckdb
import numpy as np
import pytest
import sqlalchemy as sa

import vcsample
from benchmarks.postgres import HOST, Meter
from tests.core.streaming.forms import rows as patterns
from tests.core.streaming.order_lines.conftest import PASSWORD
from tests.core.streaming.order_lines.stores import Stores, lines
from vcsample import DataError, Goal, SettingError, VcsampleError
from vcsample_core.data.errors import Cancelled
from vcsample_core.reading.options import ReadOptions
from vcsample_core.streaming.order_lines.databases import (
    database_name,
    is_database,
    list_tables,
    open_database,
)
from vcsample_core.streaming.order_lines.errors import TableChanged
from vcsample_core.streaming.order_lines.sql import alchemy
from vcsample_core.streaming.order_lines.sql.statement import checked_select

BASKETS = [["bread", "milk"], ["jam", "milk", "tea"], ["tea"], ["bread", "milk"]] * 5
TABLE = lines([(key, item, 1) for key, basket in enumerate(BASKETS) for item in basket])
ENDLESS = (
    "WITH RECURSIVE up(n) AS (SELECT 1 UNION ALL SELECT n % 9 + 1 FROM up) "
    "SELECT n AS order_id, 'milk' AS item FROM up WHERE n < 0"
)
each_database = pytest.mark.parametrize("store", Stores.DATABASES)


def every_basket(data):
    return sorted(data.source.head(data.baskets).to_lists())


def engine_of(url):
    return sa.create_engine(
        url.replace("postgresql:", "postgresql+psycopg:"), poolclass=sa.NullPool
    )


def readers(owner):
    states = owner.execute("SELECT state FROM pg_stat_activity WHERE usename = 'reader'")
    return [state for (state,) in states]


def soon(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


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


def test_a_duckdb_file_that_this_program_writes_to_is_read_in_one_snapshot(stores):
    place = stores.duckdb(TABLE)
    with duckdb.connect(place) as writer:
        data = vcsample.read(place, stream=True)
        writer.execute("INSERT INTO lines VALUES (1, 'oil', 1)")
        assert every_basket(data) == sorted(BASKETS)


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


@pytest.mark.parametrize("store", ["sqlite", "postgres"])
def test_a_run_sees_one_snapshot_while_others_insert(stores, store, request):
    place = getattr(stores, store)(TABLE)
    if store == "sqlite":
        writer = sqlite3.connect(place, isolation_level=None, check_same_thread=False)
        request.addfinalizer(writer.close)
        writer.execute("PRAGMA journal_mode = WAL")
    else:
        writer = request.getfixturevalue("owner")
    stop, keys = threading.Event(), [100]

    def insert():
        while not stop.wait(0.001):
            key = keys[-1] + 1
            writer.execute(f"INSERT INTO lines VALUES ({key}, 'oil', 1), ({key}, 'salt', 1)")
            keys.append(key)

    def after_an_insert(stage, done):
        before = len(keys)
        soon(lambda: len(keys) > before + 1)

    thread = threading.Thread(target=insert)
    thread.start()
    try:
        source = open_database(place, ReadOptions(), True, after_an_insert).source
        dealt = source.deck(np.random.default_rng(0)).deal(source.n, after_an_insert)
        whole = source.whole(1, after_an_insert)
    finally:
        stop.set()
        thread.join()
    assert 0 < source.n - len(BASKETS) < len(keys) - 2
    expected = sorted(BASKETS + [["oil", "salt"]] * (source.n - len(BASKETS)))
    assert sorted(dealt.to_lists()) == sorted(whole.to_lists()) == expected


def test_an_idle_snapshot_is_given_up_and_a_new_one_is_checked(stores, owner, monkeypatch):
    monkeypatch.setattr(alchemy.AlchemyLink, "idle_seconds", 0.05)
    data = stores.read("postgres", TABLE)
    soon(lambda: not readers(owner))
    assert every_basket(data) == sorted(BASKETS)
    soon(lambda: not readers(owner))
    owner.execute("INSERT INTO lines VALUES (1, 'oil', 1)")
    for _ in range(2):
        with pytest.raises(TableChanged, match="Open them again"):
            every_basket(data)


def test_a_snapshot_ends_with_its_dataset(stores, owner):
    data = stores.read("postgres", TABLE)
    assert readers(owner) == ["idle in transaction"]
    del data
    soon(lambda: not readers(owner))


def test_a_query_that_gives_other_rows_each_time_gives_no_result(stores):
    query = (
        "SELECT order_id * 9 + abs(random() % 9) AS order_id, item FROM lines WHERE random() > 0"
    )
    table = lines([(key, f"item {item}", 1) for key in range(500) for item in range(9)])
    data = stores.read("sqlite", table, query=query, layout="long")

    def two_results():
        for _ in range(3):  # Once, the counts might agree by chance.
            vcsample.mine(data, method="exact")

    with pytest.raises(TableChanged):
        two_results()


@each_database
def test_cancelling_stops_the_query(stores, store, request):
    place, calls = getattr(stores, store)(TABLE), []

    def cancel_soon(stage, done):
        calls.append(stage)
        if len(calls) > 4:
            raise Cancelled

    with pytest.raises(Cancelled):
        open_database(place, ReadOptions(query=ENDLESS), progress=cancel_soon)
    assert not [
        thread
        for thread in threading.enumerate()
        if thread.name == "vcsample-query" and (thread.join(9) or thread.is_alive())
    ]
    if store == "postgres":
        soon(lambda: not readers(request.getfixturevalue("owner")))


def test_ctrl_c_stops_the_query_on_the_server(owner, readers_url):
    query = "SELECT 1 AS order_id, 'tea' AS item FROM pg_sleep(600)"
    command = [sys.executable, "-m", "vcsample", "mine", readers_url, "--query", query]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # `&` would ignore it.
    ) as process:
        try:
            sleeping = "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'"
            soon(lambda: owner.execute(sleeping).fetchone() == (1,))
            process.send_signal(signal.SIGINT)
            output, errors = process.communicate(timeout=60)
        finally:
            process.kill()
    assert (process.returncode, output) == (130, b"")
    assert b"Traceback" not in errors
    soon(lambda: not readers(owner))


def test_a_lost_connection_is_an_error_and_the_next_run_connects_again(stores, owner):
    data = stores.read("postgres", TABLE)
    owner.execute(
        "SELECT pg_terminate_backend(pid, 9000) FROM pg_stat_activity WHERE usename = 'reader'"
    )
    with pytest.raises(DataError, match=r"connection to postgresql.*was lost"):
        vcsample.mine(data)
    assert patterns(vcsample.mine(data)) == patterns(vcsample.mine(BASKETS))


@each_database
def test_a_wrong_table_column_or_query_is_named(stores, store):
    place = getattr(stores, store)(TABLE)
    getattr(stores, store)(TABLE.slice(0, 0), "none")
    for options, message in [
        ({}, "Choose among 'lines' and 'none' with table="),
        ({"table": "line"}, "no table or view named 'line'. Choose among 'lines'"),
        ({"table": "none"}, "table has no rows"),
        ({"table": "lines", "item_column": "sku"}, "'sku'"),
        ({"table": "lines", "sheet": "one"}, "applies to"),
        ({"query": "SELECT sku FROM lines"}, "says: .*sku"),
        ({"query": "DELETE FROM lines"}, "not a single SELECT"),
    ]:
        with pytest.raises(VcsampleError, match=message):
            vcsample.read(place, **options)
    assert vcsample.read(place, table="lines").baskets == len(BASKETS)


@pytest.mark.parametrize(
    "query",
    [
        "DROP TABLE lines",
        "/* SELECT */ UPDATE lines SET item = 'x'",
        "SELECT 1; DROP TABLE lines",
        "SELECT 1) a; COMMIT; DROP TABLE lines; --",
        "WITH gone AS (DELETE FROM lines RETURNING *) SELECT * FROM gone",
        "WITH a AS (SELECT 1) INSERT INTO lines SELECT * FROM a",
        "SELECT '\0'",
        " ",
    ],
)
def test_only_one_select_is_run(query):
    with pytest.raises(SettingError, match="not a single SELECT"):
        checked_select(query)


def test_a_select_that_writes_is_refused_even_to_an_owner(stores, server, owner):
    stores.postgres(TABLE)
    owner.execute("CREATE SEQUENCE counter")
    with pytest.raises(DataError, match="read-only"):
        vcsample.read(server.url(), query="SELECT nextval('counter') AS order_id, item FROM lines")
    assert owner.execute("SELECT is_called FROM counter").fetchone() == (False,)


def test_a_table_that_may_not_be_read_is_named(stores, owner):
    url = stores.postgres(TABLE)
    owner.execute("REVOKE SELECT ON lines FROM reader")
    with pytest.raises(DataError, match=r"permission denied for table lines.*right to SELECT"):
        vcsample.read(url)


def test_a_failure_to_connect_names_the_cause_and_never_the_password(server, monkeypatch):
    def refusal(url):
        with pytest.raises(DataError) as caught:
            vcsample.read(url, table="lines")
        assert "s3c" not in "".join(traceback.format_exception(caught.value, limit=0))
        return str(caught.value)

    right = server.url("reader", PASSWORD)
    assert "Check the user's name and the password" in refusal(server.url("reader", "s3cond"))
    assert '"postgres2" does not exist' in refusal(right + "2")
    assert "Cannot connect" in refusal(server.url("reader", "a") + "?password=s3cond")
    with socket.socket() as unused:
        unused.bind((HOST, 0))
        assert "server is running" in refusal(
            server.url("reader", PASSWORD, unused.getsockname()[1])
        )
    assert "cannot be understood" in refusal(right.replace(f":{server.port}", ":s3c"))
    assert "No driver for postgresql+none" in refusal(right.replace("://", "+none://"))
    monkeypatch.setitem(sys.modules, "psycopg", None)
    assert "pip install 'vcsample[postgres]'" in refusal(right)


def test_a_password_with_a_bare_at_sign_is_not_taken_for_a_host():
    with pytest.raises(DataError, match="%40") as caught:
        database_name(f"postgresql://reader:one@s3c@{HOST}/postgres")
    assert "s3c" not in str(caught.value)


def test_the_password_is_in_nothing_that_is_shown_or_saved(stores, capsys):
    from vcsample.cli import main

    url = stores.postgres(TABLE)
    for place in (url, f"{url}?password={PASSWORD}", engine_of(url)):
        data = vcsample.read(place, stream=True)
        result = vcsample.mine(data)
        assert data.name.endswith(url.replace(f":{PASSWORD}", "").removeprefix("postgresql"))
        assert PASSWORD not in f"{data!r} {data.reading!r} {result!r} {vars(result)}"
    for saved in (stores.folder / "result.json", stores.folder / "report.html"):
        with pytest.raises(SystemExit):
            main(["mine", url, "--table", "lines", "--json", "--output", str(saved)])
        shown = capsys.readouterr()
        assert json.loads(shown.out)["baskets"] == len(BASKETS)
        assert PASSWORD not in shown.out + shown.err + saved.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "written",
    [
        "postgressql://reader:s3cret@{}/postgres",
        "PostgreSQL://reader:s3cret@{}/postgres",
        "jdbc:postgresql://{}/postgres?user=reader&password=s3cret",
        "jdbc:postgresql://{}/d?password=s3cret",
        "URL=postgresql://reader:s3cret@{}/postgres",
        "postgresql:/reader:s3cret@{}/postgres",
        " postgresql://reader:s3cret@{}/postgres",
        "postgresql://reader:s3cret/postgres",
        "host={} user=reader password=s3cret",
    ],
)
def test_a_miswritten_url_does_not_show_its_password(server, written):
    with pytest.raises(VcsampleError) as caught:
        vcsample.read(written.format(f"{HOST}:{server.port}"), table="lines")
    assert "s3c" not in str(caught.value)
