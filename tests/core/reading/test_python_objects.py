import io
import itertools
import sqlite3
from collections import Counter
from contextlib import closing

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from scipy import sparse

from tests.core.reading.shop import BASKETS, ITEMS, LINES, ONEHOT, PADDED
from vcsample_core.data.errors import DataError, SettingError
from vcsample_core.reading.options import ReadOptions, Upload
from vcsample_core.reading.python_objects import read_object

MATRIX = ONEHOT.to_numpy()
NUMBERED = [[str(ITEMS.index(item)) for item in basket] for basket in BASKETS]


def reading(data, **options):
    return read_object(data, ReadOptions(**options))[1]


def lists(data, **options):
    return reading(data, **options).baskets.to_lists()


def polars():
    return pytest.importorskip("polars")


def dask(module):
    return pytest.importorskip(f"dask.{module}")


def sqlite_rows():
    with closing(sqlite3.connect(":memory:")) as connection:
        LINES.to_sql("lines", connection, index=False)
        connection.row_factory = sqlite3.Row
        return connection.execute("select * from lines").fetchall()


OBJECTS = {
    "Polars frame": lambda: polars().from_pandas(LINES),
    "Polars lazy frame": lambda: polars().from_pandas(LINES).lazy(),
    "Polars categories": lambda: polars().from_pandas(LINES.astype({"product": "category"})),
    "Polars one-hot": lambda: polars().from_pandas(ONEHOT),
    "Polars series of lists": lambda: polars().Series("stuff", BASKETS),
    "Arrow table": lambda: pa.Table.from_pandas(LINES),
    "Arrow table with an index": lambda: pa.Table.from_pandas(LINES.set_index("order")),
    "Arrow batch": lambda: pa.RecordBatch.from_pandas(LINES),
    "Arrow reader": lambda: pa.Table.from_pandas(LINES).to_reader(7),
    "Arrow lists": lambda: pa.array(BASKETS),
    "DuckDB relation": lambda: duckdb.from_df(LINES),
    "dicts": lambda: LINES.to_dict("records"),
    "dicts, one by one": lambda: iter(LINES.to_dict("records")),
    "named tuples": lambda: LINES.itertuples(),
    "record array": lambda: LINES.to_records(index=False),
    "grouped series": lambda: LINES.groupby("order")["product"],
    "grouped frame": lambda: LINES.groupby("order"),
    "grouped columns": lambda: LINES.assign(x=1).groupby(["order", "x"])[["product"]],
    "arrays in a series": lambda: LINES.groupby("order")["product"].unique(),
    "a column named like a method": lambda: LINES.assign(ngroup=1),
    "SQLite rows": sqlite_rows,
    "bytes": lambda: [map(str.encode, basket) for basket in BASKETS],
    "counters": lambda: map(Counter, BASKETS),
    "sets": lambda: map(set, BASKETS),
    "padded array": lambda: PADDED.to_numpy(),
    "Dask bag": lambda: dask("bag").from_sequence(BASKETS, npartitions=2),
}


@pytest.mark.parametrize("kind", OBJECTS)
def test_each_object_gives_the_same_baskets(kind):
    assert lists(OBJECTS[kind]()) == BASKETS


@pytest.mark.parametrize(
    "form",
    [
        np.asarray,
        lambda matrix: matrix.astype(int),
        sparse.csr_matrix,
        sparse.coo_array,
        lambda matrix: sparse.csc_array(matrix * 3.0),
        lambda matrix: dask("array").from_array(matrix, 8),
    ],
)
def test_a_matrix_is_one_hot(form):
    assert lists(form(MATRIX)) == NUMBERED
    assert lists(form(MATRIX), labels=ITEMS) == BASKETS


def test_a_matrix_keeps_its_empty_rows_and_is_not_changed():
    matrix = sparse.csr_array(np.array([[2.0, -1], [0, 0], [np.nan, 1]]))
    found = reading(matrix, labels=("a", "b"))
    assert found.baskets.to_lists() == [["a"], [], ["b"]]
    assert "1 cell holding a negative number" in " ".join(found.notes)
    assert matrix.data[:2].tolist() == [2, -1]


def test_a_matrix_of_other_numbers_needs_its_layout():
    matrix = np.array([[3, 0, 2], [1, 1, 0]])
    with pytest.raises(DataError, match=r"layout='onehot'.*layout='baskets'"):
        lists(matrix)
    assert lists(matrix, layout="onehot") == [["0", "2"], ["0", "1"]]
    assert lists(matrix, layout="baskets") == [["0", "2", "3"], ["0", "1"]]
    weighted = reading(matrix, layout="onehot", labels=("n", "a", "b"), weight_column="n").baskets
    assert (weighted.to_lists(), weighted.weights.tolist()) == ([["b"], ["a"]], [3, 1])


@pytest.mark.parametrize("kind", [int, float, bool])
def test_lists_of_bits_need_their_layout(kind):
    rows = MATRIX.astype(kind).tolist()
    with pytest.raises(DataError, match=r"layout='onehot'.*layout='baskets'"):
        lists(rows)
    assert lists(rows, layout="onehot") == NUMBERED
    assert lists(rows, labels=ITEMS) == lists([ITEMS, *rows], header=True) == BASKETS
    assert len(reading(rows, layout="baskets").baskets.labels) == 2


def test_pairs_stay_baskets_with_a_note_until_they_are_called_order_lines():
    pairs = LINES.to_numpy().tolist()
    assert len(lists(pairs)) == len(pairs)
    assert "layout='long'" in reading(pairs).notes[0]
    assert lists(pairs, layout="long") == BASKETS


def test_missing_values_are_no_items():
    missing = [None, pd.NA, pd.NaT, np.float32("nan"), np.datetime64("NaT", "s"), float("nan")]
    found = reading([["tea", *missing], ["nan"], [None]])
    assert found.baskets.to_lists() == [["tea"], ["nan"], []]
    assert "Left out 7 missing values" in found.notes[0]
    assert "'nan' occurs 1 time" in found.notes[-1]


def test_labels_in_lists_are_exact_but_equal_numbers_are_one():
    found = lists([[1, 1.0, np.int8(1), np.float32(1), 1.5], ["Tea", "tea ", "a,b", ("x", 1)]])
    assert found == [["1", "1.5"], ["('x', 1)", "Tea", "a,b", "tea "]]


def test_lists_take_exclusions_and_names():
    assert lists([["tea", 1.0], ["tea"], ["Tea"]], exclude=("tea", 1)) == [[], [], ["Tea"]]
    assert lists([[7, 8], [7]], names=Upload("n.csv", b"7,tea\n8,jam")) == [["jam", "tea"], ["tea"]]


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ({"a": [1]}, {}, "A dict does not say"),
        (7, {}, "does not say"),
        (io.StringIO("tea,jam"), {}, "Give a path"),
        ([LINES[:9], LINES[9:]], {}, "Basket 1 is a DataFrame"),
        (["tea", "jam"], {}, "Basket 1 is 'tea'"),
        ([], {}, "no item"),
        ([(1, ["tea"])], {}, "holds a list"),
        (itertools.groupby("aab"), {}, "where an item should be"),
        ([{"a": 1}, ["b"]], {}, "Row 2 is not a record"),
        (np.zeros((2, 2, 2)), {}, "3 dimensions"),
        (MATRIX, {"labels": ("a",)}, "1 names for 7 columns"),
        (MATRIX[:, :2], {"labels": ("a", "a")}, "repeated 'a'"),
    ],
    ids=range(12),
)
def test_what_cannot_be_read_is_refused_by_name(data, options, message):
    with pytest.raises((DataError, SettingError), match=message):
        lists(data, **options)
