"""Files of order lines: which engine reads them."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.files.faults import check_unpacked
from vcsample_core.reading.open_files import OpenFiles
from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.read import Reading, load
from vcsample_core.runtime.progress import Progress
from vcsample_core.streaming.first_pass import cut_files
from vcsample_core.streaming.order_lines.engine import Engine
from vcsample_core.streaming.order_lines.reading import reading_of
from vcsample_core.streaming.order_lines.scan.blocks import can_be_quick, quickened
from vcsample_core.streaming.order_lines.scan.engine import ScanEngine
from vcsample_core.streaming.runner import Client
from vcsample_core.streaming.shards import LazyShard

QUICK_FROM = 2**20  # Bytes of text. Below this, the general reader takes no time either.
QUERIED_FROM = 2**19  # Rows of Parquet. Below this, starting DuckDB costs more than it saves.


def stream_order_lines(opened: OpenFiles, client: Client | None, progress: Progress) -> Reading:
    engine = _engine(opened, client, client is None, progress)
    return reading_of(engine, opened.recipe, opened.options, opened.notes, False, progress)


def load_order_lines(opened: OpenFiles, progress: Progress) -> Reading:
    """As `load`, but sooner."""
    if opened.text_bytes < QUICK_FROM or not all(
        one.can_stream and can_be_quick(one.recipe) for one in opened.files
    ):
        return load(opened, progress)
    return opened.mending(partial(_load_quickly, progress=progress), progress)


def open_partitions(
    partitions: Sequence[Any],
    recipe: Recipe,
    given: ReadOptions,
    client: Client | None,
    progress: Progress,
) -> Reading:
    """The delayed partitions of a Dask data frame."""
    import dask

    from vcsample_core.streaming.order_lines.scan.frames import FramePiece

    piece = dask.delayed(partial(FramePiece, recipe=recipe))
    engine = ScanEngine([[LazyShard(piece(one), 0) for one in partitions]], client, progress)
    return reading_of(engine, recipe, given, recipe.notes, False, progress)


def _load_quickly(opened: OpenFiles, progress: Progress) -> Reading:
    parquet_rows = sum(sum(one.row_groups) for one in opened.files)
    engine = _engine(opened, None, parquet_rows >= QUERIED_FROM, progress)
    if packed := [one.file for one in opened.files if one.file.is_packed or one.row_groups]:
        # As text, a row is four bytes at least.
        check_unpacked(4 * engine.census.rows // len(opened.files), packed[0].name)
    return reading_of(engine, opened.recipe, opened.options, opened.notes, True, progress)


def _engine(
    opened: OpenFiles, client: Client | None, may_query: bool, progress: Progress
) -> Engine:
    if may_query and all(one.file.kind == "parquet" for one in opened.files):
        from vcsample_core.streaming.order_lines.sql.parquet import parquet_engine

        if engine := parquet_engine(opened.files, progress):
            return engine
    return ScanEngine(cut_files(quickened(opened.files), client, progress), client, progress)
