"""What counts as a database, and reaching it. No driver is imported until one is needed."""

import os
import re
from pathlib import Path
from typing import Any

from vcsample_core.reading.names import with_names
from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.read import Reading
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.streaming.order_lines.errors import DatabaseError
from vcsample_core.streaming.order_lines.sql.session import Database, Session

DIALECTS = ("postgresql", "postgres", "sqlite", "duckdb", "mysql", "mariadb", "mssql", "oracle")
_SIGNATURES = {"sqlite": rb"SQLite format 3\0", "duckdb": rb"(?s).{8}DUCK..\0\0"}
_SCHEME = re.compile(r"(\w+)(\+\w+)?://")
_MISWRITTEN = re.compile(
    rf"(?i)(^|\W)({'|'.join(DIALECTS)})(\+\w+)?:.*(@|password=)|(^|[\s;])password *="
)
"""Refused as a missing file, this would be shown with its password."""


def is_database(data: object) -> bool:
    """A SQLAlchemy engine or URL, the path of a SQLite or DuckDB file, or a connection."""
    if hasattr(type(data), "cursor"):
        return True
    if not isinstance(data, str | os.PathLike):
        return any(kind.__module__.startswith("sqlalchemy.") for kind in type(data).__mro__)
    if not (scheme := _SCHEME.match(os.fspath(data))):
        return not _is_path(data) or _kind_of_file(Path(data)) is not None
    if scheme[1].lower() in DIALECTS:
        return True
    from importlib.metadata import entry_points

    return scheme[1] in entry_points(group="sqlalchemy.dialects").names


def database_name(data: Any) -> str:
    """Its path, or its URL without the password. Either can be opened again."""
    if _is_path(data):
        return os.fsdecode(data)
    from vcsample_core.streaming.order_lines.sql.urls import public_url, url_of

    return public_url(url_of(data))


def database_path(data: Any) -> Path | None:
    """The file that it is, if it is one."""
    if _is_path(data):
        return Path(data)
    from vcsample_core.streaming.order_lines.sql.urls import file_of, url_of

    return file_of(url_of(data))


def list_tables(data: Any, progress: Progress = silent) -> list[str]:
    """Tables and views, as `ReadOptions.table` names them."""
    session = Session(_database(data))
    with session.turn(progress, "Listing the tables") as (link, _, _):
        names = list(link.tables())
    session.close()
    return names


def open_database(
    data: Any, options: ReadOptions, stream: bool | None = None, progress: Progress = silent
) -> Reading:
    """Unless `stream` says otherwise, a large table of order lines stays where it is."""
    from vcsample_core.streaming.order_lines.sql.tables import open_table

    options.check_applies({"database"})
    database = _database(data)
    return open_table(
        database, with_names(options), stream if database.can_be_held else False, progress
    )


def _database(data: Any) -> Database:
    path = database_path(data)
    kind = path and _kind_of_file(path)
    if path and not kind:  # Connecting would create it.
        raise DatabaseError(f"{str(path)!r} is no SQLite or DuckDB file. Check the path.")
    is_engine = hasattr(data, "connect")
    if kind == "duckdb" and not is_engine:
        from vcsample_core.streaming.order_lines.sql.duck import DuckFile

        return DuckFile(str(Path(str(path)).resolve()))
    from vcsample_core.streaming.order_lines.sql import urls
    from vcsample_core.streaming.order_lines.sql.alchemy import AlchemyDatabase

    if is_engine:
        return AlchemyDatabase(data)
    return AlchemyDatabase(
        urls.engine_of_sqlite_file(path) if path else urls.engine_of_url(urls.url_of(data))
    )


def _is_path(data: object) -> bool:
    if not isinstance(data, str):
        return isinstance(data, os.PathLike)
    return not _SCHEME.match(data) and (not _MISWRITTEN.search(data) or os.path.lexists(data))


def _kind_of_file(path: Path) -> str | None:
    try:
        if not path.is_file():  # Looking into a pipe would use up its first bytes.
            return None
        with path.open("rb") as file:
            start = file.read(16)
    except (OSError, ValueError):
        return None
    return next((kind for kind, mark in _SIGNATURES.items() if re.match(mark, start)), None)
