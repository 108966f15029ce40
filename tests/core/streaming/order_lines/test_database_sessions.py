"""A session's life: one snapshot, until it is idle, cancelled or lost."""

import signal
import sqlite3
import subprocess
import sys
import threading
import time

import duckdb
import numpy as np
import pytest

import vcsample
from tests.core.streaming.forms import every_basket
from tests.core.streaming.forms import rows as patterns
from tests.core.streaming.order_lines.shop import BASKETS, TABLE, each_database
from tests.core.streaming.order_lines.stores import lines
from vcsample import DataError
from vcsample_core.data.errors import Cancelled
from vcsample_core.reading.options import ReadOptions
from vcsample_core.streaming.order_lines.databases import (
    open_database,
)
from vcsample_core.streaming.order_lines.errors import TableChanged
from vcsample_core.streaming.order_lines.sql import alchemy

ENDLESS = (
    "WITH RECURSIVE up(n) AS (SELECT 1 UNION ALL SELECT n % 9 + 1 FROM up) "
    "SELECT n AS order_id, 'milk' AS item FROM up WHERE n < 0"
)


def readers(owner):
    states = owner.execute("SELECT state FROM pg_stat_activity WHERE usename = 'reader'")
    return [state for (state,) in states]


def soon(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_a_duckdb_file_that_this_program_writes_to_is_read_in_one_snapshot(stores):
    place = stores.duckdb(TABLE)
    with duckdb.connect(place) as writer:
        data = vcsample.read(place, stream=True)
        writer.execute("INSERT INTO lines VALUES (1, 'oil', 1)")
        assert every_basket(data) == sorted(BASKETS)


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
