import pytest

from benchmarks.postgres import postgres_server, programs
from tests.core.streaming.order_lines.stores import Stores
from vcsample_core.streaming.order_lines.scan import blocks

PASSWORD = "readers-s3cret"


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 4_000)


@pytest.fixture(scope="session")
def server():
    pytest.importorskip("psycopg")
    if programs() is None:
        pytest.skip("PostgreSQL is not installed.")
    with postgres_server() as started:
        with started.connect() as owner:
            owner.execute(f"CREATE ROLE reader LOGIN PASSWORD '{PASSWORD}'")
            owner.execute("REVOKE TEMPORARY ON DATABASE postgres FROM PUBLIC")
            owner.execute("ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO reader")
        yield started


@pytest.fixture
def owner(server):
    """A connection to an empty database."""
    with server.connect() as connection:
        connection.execute(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = 'reader'"
        )
        connection.execute("DROP SCHEMA IF EXISTS public, other CASCADE; CREATE SCHEMA public")
        connection.execute("GRANT USAGE ON SCHEMA public TO reader")
        yield connection


@pytest.fixture
def readers_url(server):
    """For a role that may SELECT and nothing else, not even make a temporary table."""
    return server.url("reader", PASSWORD)


@pytest.fixture
def stores(tmp_path, request):
    return Stores(tmp_path, request)
