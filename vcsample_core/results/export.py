"""A result as the bytes of a file."""

import csv
import io
import json
import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from vcsample_core.data.errors import LimitError
from vcsample_core.data.text import listed
from vcsample_core.results.comparison import Comparison
from vcsample_core.results.result import Result
from vcsample_core.results.summary import result_summary
from vcsample_core.results.tables import LABEL_COLUMNS, Columns, pattern_columns

EXCEL_ROWS = 1_048_576


def as_csv(result: Result, comparison: Comparison | None = None) -> bytes:
    """Labels stand in braces, so that no spreadsheet takes one for a formula, number or date."""
    columns = pattern_columns(result, lambda labels: f"{{{listed(labels)}}}", comparison, True)
    text = io.StringIO()
    csv.writer(text).writerows(_rows(columns))
    # Without the byte order mark, Excel assumes a legacy code page.
    return text.getvalue().encode("utf-8-sig")


def as_excel(result: Result, comparison: Comparison | None = None) -> bytes:
    import xlsxwriter

    if len(result) >= EXCEL_ROWS:
        raise LimitError(f"An Excel sheet cannot hold {len(result):,} rows. Use CSV or Parquet.")
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet("rules" if result.goal.task == "rules" else "itemsets")
        sheet.freeze_panes(1, 0)
        columns = pattern_columns(result, listed, comparison, all_measures=True)
        for place, name in enumerate(columns):
            sheet.set_column(place, place, 45 if name in LABEL_COLUMNS else 20)
        _fill(sheet, _rows(columns))
        about = book.add_worksheet("about")
        about.set_column(0, 1, 20)
        facts = {"result": result.headline, "promise": result.promise, "method": result.method}
        settings = {name: value for name, value in vars(result.goal).items() if value is not None}
        _fill(about, iter((facts | {"seed": result.seed} | settings).items()))
    return content.getvalue()


def as_parquet(result: Result, comparison: Comparison | None = None) -> bytes:
    import pyarrow as pa
    import pyarrow.parquet as pq

    arrays = {
        name: pa.array(values, pa.list_(pa.string()) if name in LABEL_COLUMNS else None)
        for name, values in pattern_columns(result, list, comparison, all_measures=True).items()
    }
    content = io.BytesIO()
    pq.write_table(pa.table(arrays, metadata={"promise": result.promise}), content)
    return content.getvalue()


def as_json(result: Result, comparison: Comparison | None = None) -> bytes:
    summary = result_summary(result, comparison, all_measures=True)
    return json.dumps(summary, ensure_ascii=False).encode()


class Format(NamedTuple):
    title: str
    media_type: str
    write: Callable[[Result, Comparison | None], bytes]


FORMATS = {
    ".csv": Format("CSV", "text/csv", as_csv),
    ".xlsx": Format(
        "Excel", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", as_excel
    ),
    ".parquet": Format("Parquet", "application/vnd.apache.parquet", as_parquet),
    ".json": Format("JSON", "application/json", as_json),
}


def _rows(columns: Columns) -> Iterator[tuple[Any, ...]]:
    yield tuple(columns)
    yield from zip(*(values.tolist() for values in columns.values()), strict=True)


def _fill(sheet: Any, rows: Iterator[tuple[Any, ...]]) -> None:
    """Write each cell by its type: the library's guess would turn `=1+1` into a formula."""
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if isinstance(cell, bool):
                sheet.write_boolean(row, column, cell)
            elif not isinstance(cell, str) and math.isfinite(cell):
                sheet.write_number(row, column, cell)
            else:
                _write_text(sheet, row, column, str(cell))


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # The library would copy this into the file as markup of its own.
        failed = sheet.write_rich_string(row, column, "<", "r", text[2:])
    else:
        failed = sheet.write_string(row, column, text)
    if failed:
        raise LimitError("A pattern is too long for an Excel cell. Use CSV or Parquet.")
