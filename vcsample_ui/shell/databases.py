"""The databases that a visitor may open: Streamlit's connections, and files under `--data`."""

import time
from collections.abc import Mapping
from typing import Any

import streamlit as st

from vcsample_core.data.errors import DataError
from vcsample_core.streaming.order_lines.databases import is_database, list_tables
from vcsample_ui.shell.folder import allowed_path, is_offered, listed_names, version_of
from vcsample_ui.shell.origin import Origin

FRESH_SECONDS = 300  # For this long, visitors share one reading of a table.


def offered_databases() -> list[Origin]:
    files = [Origin("file", name) for name in listed_names()]
    connections = [Origin("database", name) for name in _connection_names()]
    return connections + list(filter(is_offered_database, files))


def is_offered_database(origin: Origin) -> bool:
    if origin.kind == "file":
        return is_offered(origin.name) and is_database(allowed_path(origin.name))
    return origin.kind == "database" and origin.name in _connection_names()


def tables_of(origin: Origin) -> list[str]:
    return _tables(Origin(origin.kind, origin.name), version(origin))


def version(origin: Origin) -> tuple[object, ...]:
    """It changes when a file does. A server cannot tell us, so there it changes with time."""
    if origin.kind == "database":
        return (time.monotonic() // FRESH_SECONDS,)
    return version_of(allowed_path(origin.name))


def engine_of(name: str) -> Any:
    """SQLAlchemy's own errors may quote the URL, so none of them reaches a visitor."""
    if name not in _connection_names():
        raise DataError(f"This server offers no database {name!r:.80}. Choose another.")
    try:
        return st.connection(name, type="sql").engine
    except ImportError:
        remedy = "Its driver is missing. For PostgreSQL, install vcsample[postgres], and begin the "
        remedy += "URL with postgresql+psycopg://."
    except Exception:
        remedy = "Check its entry in .streamlit/secrets.toml."
    raise DataError(f"The connection {name!r} is not set up rightly on this server. {remedy}")


@st.cache_data(max_entries=64, show_spinner="Listing the tables")
def _tables(origin: Origin, version: tuple[object, ...]) -> list[str]:
    is_file = origin.kind == "file"
    return list_tables(allowed_path(origin.name) if is_file else engine_of(origin.name))


def _connection_names() -> list[str]:
    try:
        entries = dict(st.secrets["connections"])
    except (FileNotFoundError, KeyError):
        return []
    return sorted(name for name, entry in entries.items() if _is_sql(entry))


def _is_sql(entry: object) -> bool:
    if not isinstance(entry, Mapping):
        return False
    return entry.get("type", "sql") == "sql" and ("url" in entry or "dialect" in entry)
