"""Database URLs: the engine for one, and names and errors that never show its password."""

import sqlite3
from pathlib import Path
from urllib.parse import quote

import sqlalchemy as sa

from vcsample_core.data.messages import Setting
from vcsample_core.streaming.order_lines.errors import DatabaseError

CONNECT_SECONDS = 10
SHOWN_SETTINGS = ("host", "port", "dbname", "user", "service", "sslmode")

_REMEDIES = {  # By the start of the SQLSTATE.
    "42501": ("Ask for the right to SELECT from it.",),
    "25006": ("Nothing is ever written. Give a SELECT that only reads to ", Setting("query"), "."),
    "57014": ("If a time limit stopped it, ask for a longer statement_timeout.",),
    "53": ("The server ran short of room. Free some, or narrow the rows with a query.",),
}


def url_of(data: object) -> sa.URL:
    if isinstance(data, sa.Engine):
        return data.url
    if isinstance(data, str | sa.URL):
        return _parsed(data) if isinstance(data, str) else data
    raise DatabaseError(
        f"A {type(data).__name__} is not a source. Give the database's URL, its file or a "
        "SQLAlchemy engine, and then ",
        Setting("table"),
        " or ",
        Setting("query"),
        ".",
    )


def file_of(url: sa.URL) -> Path | None:
    in_file = url.get_backend_name() in ("sqlite", "duckdb") and "uri" not in url.query
    return (
        Path(str(url.database)) if in_file and url.database not in (None, "", ":memory:") else None
    )


def _parsed(text: str) -> sa.URL:
    """An @ in a password would make the rest of it a host's name, to be looked up and shown."""
    try:
        url = sa.make_url(text)
        after_password = text.partition(":")[2].partition(":")[2]
        if url.password is None or after_password.count("@") == 1:
            return url
    except (sa.exc.ArgumentError, ValueError):
        pass
    raise DatabaseError(
        "The database URL cannot be understood. Write it as "
        "postgresql://USER:PASSWORD@HOST:PORT/DATABASE, with %40 for any other @."
    )


def public_url(url: sa.URL) -> str:
    """
    >>> public_url(url_of("postgresql://ana:secret@shop/sales?password=secret&sslmode=require"))
    'postgresql://ana@shop/sales?sslmode=require'
    """
    shown = {name: value for name, value in url.query.items() if name in SHOWN_SETTINGS}
    bare = sa.URL.create(
        url.drivername, url.username, None, url.host, url.port, url.database, shown
    )
    return bare.render_as_string()


def engine_of_url(url: sa.URL) -> sa.Engine:
    if url.drivername in ("postgres", "postgresql"):
        url = url.set(drivername="postgresql+psycopg")
    if url.drivername.startswith("postgresql+psycopg"):
        patience = {"connect_timeout": str(CONNECT_SECONDS), "keepalives_idle": "30"}
        url = url.set(query={"application_name": "vcsample", **patience, **url.query})
    try:
        return sa.create_engine(url, poolclass=sa.NullPool)
    except (ImportError, sa.exc.NoSuchModuleError):
        remedy = "Install the one that SQLAlchemy names for it."
        if url.get_backend_name() == "postgresql":
            remedy = "Begin the URL with postgresql://, and run: pip install 'vcsample[postgres]'"
        raise DatabaseError(f"No driver for {url.drivername} is installed. {remedy}") from None
    except (sa.exc.SQLAlchemyError, ValueError, TypeError) as error:
        raise database_fault(error, url, connecting=True) from None


def engine_of_sqlite_file(path: Path) -> sa.Engine:
    def connect() -> sqlite3.Connection:
        address = f"{path.absolute().as_uri()}?mode=ro"
        return sqlite3.connect(address, uri=True, check_same_thread=False)

    url = sa.URL.create("sqlite", database=str(path))
    return sa.create_engine(url, creator=connect, poolclass=sa.NullPool)


def database_fault(error: Exception, url: sa.URL, connecting: bool) -> DatabaseError:
    cause = getattr(error, "orig", None) or error
    said = _without_secrets(str(cause), url).strip().partition("\n")[0].rstrip(".")
    name = public_url(url)
    if connecting:
        remedy = "Check the address and the database's name, and that the server is running."
        if "password" in str(cause).lower() or "authentication" in str(cause):
            remedy = "Check the user's name and the password."
        return DatabaseError(f"Cannot connect to {name}: {said}. {remedy}")
    if getattr(error, "connection_invalidated", False):
        return DatabaseError(
            f"The connection to {name} was lost: {said}. Check the server, and run again."
        )
    state = str(getattr(cause, "sqlstate", None) or getattr(cause, "pgcode", ""))
    remedies = (remedy for start, remedy in _REMEDIES.items() if state.startswith(start))
    usual = ("Check the database, and the query if there is one.",)
    return DatabaseError(f"The database says: {said}. ", *next(remedies, usual))


def _without_secrets(text: str, url: sa.URL) -> str:
    hidden = url.normalized_query.items()
    secrets = [value for name, values in hidden if _is_secret(name) for value in values]
    for secret in filter(None, [url.password, *secrets]):
        text = text.replace(str(secret), "***").replace(quote(str(secret), safe=""), "***")
    return text


def _is_secret(name: str) -> bool:
    return any(
        word in name.lower() for word in ("pass", "pwd", "secret", "token", "connect_str", "odbc")
    )
