"""Parquet files on this machine's disks, queried by DuckDB."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from vcsample_core.reading.open_file import OpenFile
from vcsample_core.reading.spelling import clean_label
from vcsample_core.runtime.progress import Progress
from vcsample_core.streaming.order_lines.engine import COUNTING
from vcsample_core.streaming.order_lines.errors import CannotPushDown, DatabaseError
from vcsample_core.streaming.order_lines.sql.columns import Table, needed_columns
from vcsample_core.streaming.order_lines.sql.dialects import DUCKDB
from vcsample_core.streaming.order_lines.sql.duck import ParquetFiles
from vcsample_core.streaming.order_lines.sql.engine import SqlEngine
from vcsample_core.streaming.order_lines.sql.session import Session


def parquet_engine(files: Sequence[OpenFile], progress: Progress) -> SqlEngine | None:
    """None where DuckDB might read other values. A scan then reads them, or names the fault."""
    paths = tuple(filter(None, (one.file.local_path for one in files)))
    if len(paths) < len(files) or any(one.constants for one in files):
        return None
    plan, schema = files[0].recipe.plan, _schema(files[0])
    # DuckDB would cast a further file to the first one's types, and so 007 to 7.
    if any(one.recipe.plan != plan or _schema(one) != schema for one in files[1:]):
        return None
    database = ParquetFiles(paths, partial(_check_unchanged, files))
    session, select = Session(database), database.select()
    try:
        with session.turn(progress, COUNTING) as (link, tick, _):
            needed, names = needed_columns(plan), link.head(select, 0, tick)[0]
            if not all(_is_same(column, plan.names, names, schema) for column in needed):
                return None
            kinds = dict(zip(needed, link.kinds(select, needed, tick), strict=True))
            file_column = len(names) - 1 if len(files) > 1 else None
            table = Table(DUCKDB, select, len(names), plan, kinds, file_column)
            return SqlEngine(session, table, link, tick)
    except (CannotPushDown, DatabaseError):
        return None


def _is_same(column: int, ours: Sequence[str], theirs: Sequence[str], schema: Any) -> bool:
    """Whether DuckDB has this column in the same place, with no meaning that only Arrow knows."""
    if column >= len(schema) or "file_index" in map(str.lower, schema.names):
        return False
    field = schema.field(column)
    extension = getattr(field.type, "extension_name", None) or (field.metadata or {}).get(
        b"ARROW:extension:name"
    )
    return (
        clean_label(theirs[column]) == ours[column]
        and extension in (None, "arrow.uuid")
        and not str(field.type).startswith(("duration", "float", "halffloat"))
        and "tz=" not in str(field.type)
    )


def _schema(opened: OpenFile) -> Any:
    import pyarrow.parquet as pq

    with opened.file.reading(), opened.file.seekable() as stream:
        return pq.ParquetFile(stream).schema_arrow


def _check_unchanged(files: Sequence[OpenFile]) -> None:
    for one in files:
        with one.file.reading():
            pass
