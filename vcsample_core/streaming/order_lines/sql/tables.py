"""Open a table or a query: detect its columns, and push the work down or fetch its rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from vcsample_core.data.errors import DataError, SettingError
from vcsample_core.data.messages import Note, Setting
from vcsample_core.reading.bins import range_cutter
from vcsample_core.reading.decode.parts import Joiner, Part
from vcsample_core.reading.decode.plan import Plan
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.detect.head import SAMPLE_ROWS, table_cells_recipe
from vcsample_core.reading.detect.sense import check_sense
from vcsample_core.reading.formats import cells
from vcsample_core.reading.formats.cells import Cells, cells_from_rows
from vcsample_core.reading.formats.typed_values import cell_of, key_text
from vcsample_core.reading.notes import count_of, listed
from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.read import Reading
from vcsample_core.runtime.progress import Progress
from vcsample_core.sources.memory import MemorySource
from vcsample_core.streaming.order_lines.engine import COUNTING
from vcsample_core.streaming.order_lines.errors import CannotPushDown
from vcsample_core.streaming.order_lines.reading import reading_of
from vcsample_core.streaming.order_lines.sql.columns import Table, needed_columns
from vcsample_core.streaming.order_lines.sql.engine import SqlEngine
from vcsample_core.streaming.order_lines.sql.session import Database, Link, Row, Session, Tick
from vcsample_core.streaming.order_lines.sql.statement import Values, checked_select

STREAM_FROM_ROWS = 50_000


@dataclass(frozen=True)
class _Opened:
    link: Link
    tick: Tick
    select: str
    width: int
    recipe: Recipe


def open_table(
    database: Database, options: ReadOptions, stream: bool | None, progress: Progress
) -> Reading:
    query = options.query and checked_select(options.query)
    session = Session(database)
    with session.turn(progress, COUNTING) as (link, tick, _):
        opened = _detect(link, tick, query, options)
        try:
            engine = _engine(session, opened)
        except CannotPushDown as obstacle:
            reading = _fetch_all(opened, options, str(obstacle))
        else:
            rows, recipe = engine.census.rows, opened.recipe
            if stream or (stream is None and rows >= STREAM_FROM_ROWS):
                return reading_of(engine, recipe, options, recipe.notes, False, progress)
            notes = (*recipe.notes, Note(f"Fetched all {count_of(rows, 'row')}.", routine=True))
            reading = reading_of(engine, recipe, options, notes, True, progress)
    session.close()
    return reading


def _detect(link: Link, tick: Tick, query: str | None, options: ReadOptions) -> _Opened:
    notes = []
    if not query:
        tables = link.tables()
        name = _table_name(list(tables), options.table)
        if not options.table:
            notes.append(Note(f"Read {listed([name])}, the only table.", routine=True))
        query, options = f"SELECT * FROM {tables[name]}", replace(options, table=name)
    names, rows = link.head(query, SAMPLE_ROWS, tick)
    if not rows:
        raise DataError(
            f"The {'query gives' if options.query else 'table has'} no rows. Check that it is the "
            "right one."
        )
    head = cells.Table(_cells(rows, 1, None), tuple(names))
    recipe = table_cells_recipe(head, options, None, partial=len(rows) == SAMPLE_ROWS)
    opened = _Opened(link, tick, query, len(names), recipe)
    recipe = range_cutter(recipe, lambda: (part for part, _ in _parts(opened)))(recipe)
    return replace(opened, recipe=replace(recipe, notes=(*notes, *recipe.notes)))


def _table_name(tables: list[str], given: str | None) -> str:
    """An exact name wins. Then case and quotes are ignored, and then the schema, if one fits."""
    if given in tables or (given is None and len(tables) == 1):
        return given or tables[0]
    wanted = (given or "").replace('"', "").casefold()
    for fitting in (
        [name for name in tables if name.casefold() == wanted],
        [name for name in tables if name.casefold().partition(".")[2] == wanted != ""],
        [name for name in tables if name.casefold() == re.sub(r"^(public|main)\.", "", wanted)],
    ):
        if len(fitting) == 1:
            return fitting[0]
    if not tables:
        raise DataError("The database has no table or view. Check that it is the right one.")
    raise SettingError(
        f"There is no table or view named {listed([given])}. " if given else "",
        f"Choose among {listed(tables, 20)} with ",
        Setting("table"),
        ", or give a SELECT to ",
        Setting("query"),
        ".",
    )


def _engine(session: Session, opened: _Opened) -> SqlEngine:
    link, plan = opened.link, opened.recipe.plan
    if not plan.is_long:
        raise CannotPushDown("only order lines, with a row for each item, are sampled there")
    if link.dialect is None:
        raise CannotPushDown("only PostgreSQL, SQLite and DuckDB are asked to group rows")
    needed = needed_columns(plan)
    kinds = dict(zip(needed, link.kinds(opened.select, needed, opened.tick), strict=True))
    table = Table(link.dialect, opened.select, opened.width, plan, kinds)
    return SqlEngine(session, table, link, opened.tick)


def _fetch_all(opened: _Opened, given: ReadOptions, reason: str) -> Reading:
    """Rows are decoded as they come, so only baskets are held."""
    joiner, rows = Joiner(given), 0
    for part, count in _parts(opened):
        joiner.add(part)
        rows += count
    baskets, changes = joiner.finish()
    check_sense(baskets, opened.recipe, given)
    note = Note(f"Fetched all {count_of(rows, 'row')}, since {reason}.", routine=True)
    return Reading.of(MemorySource(baskets), opened.recipe, (*opened.recipe.notes, note, *changes))


def _parts(opened: _Opened) -> Iterator[tuple[Part, int]]:
    link, plan, sql = opened.link, opened.recipe.plan, opened.select
    if link.dialect:
        unused = plan.unused
        columns = ("NULL" if number in unused else f"c{number}" for number in range(opened.width))
        opening = Table(link.dialect, sql, opened.width, plan, {}).opening
        sql = f"{opening} SELECT {', '.join(columns)} FROM vcsample_rows"
    first, batches = 1, link.rows(sql, Values(), opened.tick, many=True)
    for rows in batches if opened.recipe.can_be_cut else [list(chain.from_iterable(batches))]:
        yield opened.recipe.decode_cells(_cells(rows, first, plan)), len(rows)
        first += len(rows)


def _cells(rows: Sequence[Row], first: int, plan: Plan | None) -> Cells:
    width = len(rows[0])
    used = sorted(set(range(width)).difference(plan.unused if plan else ()))
    spell = [key_text if plan and column in plan.keys else cell_of for column in range(width)]
    return cells_from_rows(
        (number, width, ((column, spell[column](row[column])) for column in used))
        for number, row in enumerate(rows, first)
    )
