"""Whatever a Python program gives as data: a frame of any library, a matrix, records or lists."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from io import IOBase
from itertools import chain, islice
from typing import Any

import numpy as np

from vcsample_core.data.errors import DataError, SettingError
from vcsample_core.data.messages import Note, Setting
from vcsample_core.reading.decode.parts import Joiner, Part
from vcsample_core.reading.formats.arrow_types import arrow_columns, index_names
from vcsample_core.reading.formats.typed_values import text_of
from vcsample_core.reading.names import with_names
from vcsample_core.reading.notes import Event, listed, settings
from vcsample_core.reading.options import NO_COLUMN, ReadOptions
from vcsample_core.reading.python_lists import checked_rows, doubts, lists_part
from vcsample_core.reading.read import Reading, read_frame
from vcsample_core.reading.spelling import clean_label
from vcsample_core.sources.memory import MemorySource

_GROUP = "(group)"
_ABOUT_COLUMNS = (
    "basket_columns", "item_column", "quantity_column", "weight_column", "bins", "separator",
    "header",
)  # fmt: skip


def read_object(data: Any, options: ReadOptions) -> tuple[str, Reading]:
    """What to call the data, and its reading. Other libraries are known by their methods alone.

    >>> read_object([{"order": 1, "item": "tea"}], ReadOptions("long"))[1].baskets.to_lists()
    [['tea']]
    """
    options = with_names(options)
    data = _in_memory(data)
    if hasattr(type(data), "ngroup"):
        return "groups", _read_groups(data, options)
    if (frame := _as_frame(data)) is not None:
        return "data frame", _read_frame(frame, options)
    if getattr(data, "ndim", 0) > 1:
        data = data if hasattr(data, "tocsr") else np.asanyarray(data)
        if data.dtype.kind in "biuf":
            return "matrix", _read_matrix(data, options)
    if isinstance(data, Mapping | bytes | IOBase) or not isinstance(data, Iterable):
        hint = " If its values are the baskets, give .values()." * isinstance(data, Mapping)
        raise DataError(
            f"A {type(data).__name__} does not say what its baskets are. Give a path, a data "
            f"frame, a matrix, or a list of lists of items.{hint}"
        )
    rows = iter(data)
    first = list(islice(rows, 1))
    if first and _as_record(first[0]) is not None:
        return "records", _read_frame(_records_frame(chain(first, rows)), options)
    return "lists", _read_lists(checked_rows(chain(first, rows)), options)


def _in_memory(data: Any) -> Any:
    """A Dask bag or array, a Polars lazy frame or an Arrow dataset, worked out."""
    if hasattr(type(data), "__dask_graph__") and hasattr(type(data), "compute"):
        from dask.base import get_scheduler

        # A bag would start processes, which fail in a script with no `if __name__` guard.
        return data.compute(scheduler=get_scheduler() or "threads")
    for sign, method in (("collect_schema", "collect"), ("scanner", "to_table")):
        if hasattr(type(data), sign) and hasattr(type(data), method):
            return getattr(data, method)()
    return data


def _as_frame(data: Any) -> Any:
    """As a pandas frame or series, or None if it has no columns."""
    if hasattr(type(data), "iloc"):
        return data
    if hasattr(data, "__arrow_c_stream__") or hasattr(data, "__arrow_c_array__"):
        return _from_arrow(data)
    if isinstance(data, np.ndarray) and data.dtype.names:
        import pandas as pd

        return pd.DataFrame(data)
    return None


def _from_arrow(data: Any) -> Any:
    import pandas as pd
    import pyarrow as pa

    try:
        column = pa.chunked_array(data if hasattr(data, "__arrow_c_stream__") else [pa.array(data)])
    except pa.ArrowException as error:
        raise DataError(
            f"The {type(data).__name__} could not give its rows ({error!s:.200}). Select just the "
            "columns that you need, with ordinary types."
        ) from None
    if isinstance(data, pa.Table | pa.RecordBatch):
        table = pa.table(data)
    elif pa.types.is_struct(column.type):
        table = pa.table(column.flatten(), names=[field.name for field in column.type])
    else:
        table = pa.table([column], names=[getattr(data, "name", "") or "items"])
    fields = arrow_columns(table)
    frame = pd.DataFrame({at: pd.arrays.ArrowExtensionArray(a) for at, (_, a) in enumerate(fields)})
    frame.columns = [field.name for field, _ in fields]
    index = sorted(index_names(table))
    return frame.set_index(index) if index else frame


def _read_frame(frame: Any, options: ReadOptions) -> Reading:
    options.check_applies({"frame"})
    return read_frame(frame, options)


def _read_groups(groups: Any, options: ReadOptions) -> Reading:
    """What pandas' `groupby` gives: each group is a basket."""
    if options.layout not in (None, "long") or options.basket_columns:
        unfit = Setting("basket_columns" if options.basket_columns else "layout")
        raise SettingError("Each group is a basket, so leave out ", unfit, ".")
    held = groups.obj if groups.obj.ndim == 1 else groups.obj[groups.shift(0).columns]
    frame = held.to_frame("item" if held.name is None else held.name) if held.ndim == 1 else held
    frame = frame.reset_index(drop=True)
    only = text_of(frame.columns[0]) if frame.shape[1] == 1 else None
    numbers = groups.ngroup().to_numpy(float)
    frame.insert(frame.shape[1], _GROUP, np.where(numbers < 0, np.nan, numbers))
    item = options.item_column or only
    return _read_frame(
        frame, replace(options, layout="long", basket_columns=(_GROUP,), item_column=item)
    )


def _as_record(row: Any) -> dict[Any, Any] | None:
    """A dict, a named tuple or a database's row. A `Counter` is a basket of its keys."""
    if hasattr(row, "_asdict"):
        return {name: value for name, value in row._asdict().items() if name != "Index"}
    is_record = hasattr(row, "keys") and not (isinstance(row, Counter) or hasattr(row, "iloc"))
    return dict(row) if is_record else None


def _records_frame(rows: Iterable[Any]) -> Any:
    import pandas as pd

    records = list(map(_as_record, rows))
    if None in records:
        raise DataError(
            f"Row {records.index(None) + 1:,} is not a record with named fields, as the first is. "
            "Give only records, or only lists of items."
        )
    return pd.DataFrame(records, dtype=object)


def _read_lists(rows: Iterable[list[object]], options: ReadOptions) -> Reading:
    if options.layout in (None, "baskets") and not (options.labels or _has_columns(options)):
        options.check_applies({"lists"})
        part = lists_part(rows)
        notes = [] if options.layout else doubts(part)
        return _reading(part, "baskets", notes, options)
    import pandas as pd

    grid = list(rows)
    width = max(map(len, grid), default=0)
    frame = pd.DataFrame([row + [None] * (width - len(row)) for row in grid], dtype=object)
    options = replace(options, layout=options.layout or ("onehot" if options.labels else None))
    if not (options.header and grid):
        return _read_unnamed(frame, options)
    frame.columns = _labels(options, width) if options.labels else map(text_of, frame.iloc[0])
    return _read_frame(frame.iloc[1:], replace(options, labels=()))


def _read_matrix(matrix: Any, options: ReadOptions) -> Reading:
    """A NumPy or SciPy matrix of numbers. One-hot is the only layout that need not be given."""
    import pandas as pd
    from scipy import sparse

    options.check_applies({"matrix"})
    if options.header:
        raise SettingError(
            Setting("header"),
            " does not apply to a matrix. Name its columns with ",
            settings("labels"),
        )
    if matrix.ndim != 2:
        raise DataError(f"The array has {matrix.ndim} dimensions. Give a row for each basket.")
    is_sparse = sparse.issparse(matrix)
    matrix = matrix if is_sparse else np.asarray(np.ma.filled(matrix, 0))
    if not (options.layout or is_sparse or options.bins or np.isin(matrix, (0, 1)).all()):
        raise DataError(
            "The matrix holds other numbers than 0 and 1. If they are quantities, give ",
            Setting("layout", "onehot"),
            ". If they are the items, give ",
            Setting("layout", "baskets"),
            ".",
        )
    options = replace(options, layout=options.layout or ("table" if options.bins else "onehot"))
    if options.layout != "onehot" or _has_columns(options):
        frame = pd.DataFrame.sparse.from_spmatrix(matrix) if is_sparse else pd.DataFrame(matrix)
        return _read_unnamed(frame, options)
    rows = sparse.csr_array(
        matrix.astype(np.float32) if matrix.dtype == np.half else matrix, copy=True
    )
    rows.sum_duplicates()
    events = Counter({Event.NEGATIVE_FLAG: int((rows.data < 0).sum())})
    events[Event.UNKNOWN_FLAG] = int(np.isnan(rows.data).sum())
    rows.data = rows.data > 0
    rows.eliminate_zeros()
    used, codes, uses = np.unique(rows.indices, return_inverse=True, return_counts=True)
    labels = _labels(options, rows.shape[1])
    spellings = tuple(labels[column] for column in used.tolist())
    part = Part(codes.astype(np.int32), rows.indptr.astype(np.int64), spellings, uses, events)
    said: list[str | Setting] = [
        "Read a column per item, which is in a basket where it is true or above zero."
    ]
    if not options.labels:
        said += [" Items are column numbers from 0, unless ", Setting("labels"), " names them."]
    return _reading(part, "onehot", [Note(*said, routine=True)], options)


def _read_unnamed(frame: Any, options: ReadOptions) -> Reading:
    """Columns with no names of their own. As items they count from 0, and as columns from 1."""
    width, onehot = frame.shape[1], options.layout == "onehot"
    frame.columns = _labels(options, width, 0 if onehot else 1)
    aside = options.basket_columns or (NO_COLUMN,) * (options.layout not in (None, "long"))
    return _read_frame(frame, replace(options, labels=(), header=None, basket_columns=aside))


def _labels(options: ReadOptions, width: int, first: int = 0) -> list[str]:
    labels = list(map(clean_label, options.labels))
    if not labels:
        return list(map(str, range(first, first + width)))
    if len(labels) != width:
        raise SettingError(
            Setting("labels"), f" has {len(labels):,} names for {width:,} columns. Name each."
        )
    if unfit := [label for label, count in Counter(labels).items() if count > 1 or not label]:
        raise SettingError(
            Setting("labels"), f" has the empty or repeated {listed(unfit)}. Name each column anew."
        )
    return labels


def _has_columns(options: ReadOptions) -> bool:
    """Whether an option says that the rows are those of a table."""
    return any(getattr(options, name) not in (None, (), False) for name in _ABOUT_COLUMNS)


def _reading(part: Part, layout: str, notes: list[Note], options: ReadOptions) -> Reading:
    joiner = Joiner(options, verbatim=layout == "baskets")
    joiner.add(part)
    baskets, changes = joiner.finish()
    resolved = replace(options, layout=layout, header=False)
    return Reading(MemorySource(baskets), layout, (*notes, *changes), resolved)
