"""Tables and queries that are refused, and why."""

import pytest

import vcsample
from tests.core.streaming.order_lines.shop import BASKETS, TABLE, each_database
from vcsample import DataError, SettingError, VcsampleError
from vcsample_core.streaming.order_lines.sql.statement import checked_select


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
