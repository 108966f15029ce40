import sqlite3
from contextlib import closing

import pytest
import streamlit as st

from tests.ui.driving import control, metric, rerun, session, set_to, visit, words
from vcsample_core.streaming.order_lines.errors import TableChanged
from vcsample_ui.shell import databases, mining
from vcsample_ui.shell.launch import DATA_VARIABLE

TABLE = "Table or view. Large ones are sampled inside the database."


def add_orders(path, orders):
    rows = [(order, item) for order in orders for item in ("tea", "milk", "jam")[: 1 + order % 3]]
    with closing(sqlite3.connect(path)) as link, link:
        link.execute("CREATE TABLE IF NOT EXISTS lines (order_id INTEGER, product TEXT)")
        link.execute("CREATE TABLE IF NOT EXISTS staff (name TEXT)")
        link.executemany("INSERT INTO lines VALUES (?, ?)", rows)


@pytest.fixture
def shop(tmp_path, monkeypatch):
    path = tmp_path / "shop.db"
    add_orders(path, range(30))
    connections = {
        tmp_path.name: {"url": f"sqlite:///{path}"},
        "broken": {"url": "no url at all, with hunter2 in it"},
        "bucket": {"type": "files", "url": "somewhere"},
    }
    monkeypatch.setattr(st, "secrets", {"connections": connections})
    secrets = property(lambda self: st.runtime.secrets.AttrDict(connections[self._connection_name]))
    monkeypatch.setattr(st.connections.SQLConnection, "_secrets", secrets)
    return path


def pick(app, name):
    control(app.selectbox, "Database").select_index(
        control(app.selectbox, "Database").options.index(name)
    )
    return rerun(app)


def test_a_visitor_picks_a_connection_and_a_table(shop):
    app, name = visit(example="toy"), shop.parent.name
    assert control(app.selectbox, "Database").options == ["broken", name]
    assert control(pick(app, name).selectbox, TABLE).options == ["lines", "staff"]
    assert metric(set_to(app, "selectbox", TABLE, "lines"), "Baskets") == "30"
    assert str(shop) not in words(app) + str(app.query_params)
    assert metric(visit(database=name, table="lines"), "Baskets") == "30"


def test_a_database_file_in_the_folder_is_offered(shop, monkeypatch):
    monkeypatch.setenv(DATA_VARIABLE, str(shop.parent))
    app = set_to(pick(visit(example="toy"), "shop.db"), "selectbox", TABLE, "lines")
    assert metric(app, "Baskets") == "30"
    add_orders(shop, [30])
    assert metric(visit(file="shop.db", table="lines"), "Baskets") == "31"


def test_a_link_can_carry_no_url_and_no_sql(shop):
    name = shop.parent.name
    for query in (
        {"database": f"sqlite:///{shop}", "table": "lines"},
        {"database": "bucket"},
        {"database": name, "query": "SELECT * FROM lines"},
        {"database": name, "table": "(SELECT * FROM lines)"},
    ):
        assert session(visit(**query)).data is None


def test_a_faulty_connection_does_not_show_its_url(shop):
    text = words(pick(visit(example="toy"), "broken")) + words(visit(database="broken"))
    assert "secrets.toml" in text
    assert "hunter2" not in text


def test_a_table_is_read_again_after_a_while(shop, monkeypatch):
    link = {"database": shop.parent.name, "table": "lines"}
    monkeypatch.setattr(databases, "FRESH_SECONDS", 1e12)
    visit(**link)
    add_orders(shop, [30])
    assert metric(visit(**link), "Baskets") == "30"
    monkeypatch.setattr(databases, "FRESH_SECONDS", 1e-3)
    assert metric(visit(**link), "Baskets") == "31"


def test_a_table_that_has_changed_under_a_run_is_opened_again(shop, monkeypatch):
    def changed(*_, **__):
        add_orders(shop, [30])
        raise TableChanged

    monkeypatch.setattr(databases, "FRESH_SECONDS", 1e12)
    with monkeypatch.context() as patch:
        patch.setattr(mining, "mine_dataset", changed)
        app = visit(database=shop.parent.name, table="lines")
    assert "has changed" in words(app)
    assert metric(rerun(app), "Baskets") == "31"
