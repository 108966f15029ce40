"""Weights, bins and names, loaded and streamed, and options that cannot apply."""

import gzip
import json
import sqlite3
from collections import Counter
from contextlib import closing

import duckdb
import numpy as np
import pandas as pd
import pytest

import vcsample
from tests.core.reading.helpers import lists, notes, read
from tests.core.reading.shop import BASKETS, ITEMS, LINES, ONEHOT, PADDED
from tests.core.reading.writers import workbook, zipped
from vcsample_core.data.errors import DataError, SettingError
from vcsample_core.reading.options import ReadOptions, Upload

TIMES = np.arange(len(BASKETS)) % 4
WEIGHTED = {
    "one-hot": ONEHOT.astype(int).assign(times=TIMES),
    "lists": pd.DataFrame({"times": TIMES * 1.0, "items": map(",".join, BASKETS)}),
    "padded": PADDED.add_prefix("item ").assign(times=TIMES),
    "long": LINES.assign(times=TIMES[LINES["order"] - 700]).sample(frac=1, random_state=1),
}
CODES = {item: 300 + number for number, item in enumerate(ITEMS)}
CODED = LINES.assign(product=LINES["product"].map(CODES)).to_csv(index=False)
LOOK_UP = pd.DataFrame({"sku": CODES.values(), "name": ITEMS, "aisle": [1, 1, 1, 2, 2, 2, 2]})
LOOK_UPS = {
    "CSV": LOOK_UP.to_csv(index=False).encode(),
    "with an index": LOOK_UP.to_csv().encode(),
    "bare, in UTF-16": LOOK_UP.to_csv(index=False, header=False, sep=";").encode("utf-16"),
    "floats, packed": gzip.compress(LOOK_UP.astype({"sku": float}).to_csv(index=False).encode()),
    "spaces": "".join(f"{code} {item}\n" for item, code in CODES.items()).encode(),
    "Parquet": LOOK_UP.to_parquet(),
    "Excel": workbook({"A": [list(LOOK_UP), *LOOK_UP.to_numpy().tolist()]}),
    "JSON records": LOOK_UP.to_json(orient="records").encode(),
    "JSON object": json.dumps({code: item for item, code in CODES.items()}).encode(),
}
NAMES = Upload("names.csv", LOOK_UPS["CSV"])


@pytest.fixture(params=["loaded", "streamed", "Parquet", "frame", "Dask", "SQLite", "DuckDB"])
def counted(request, tmp_path):
    """How often each basket occurs in a frame, read by each way in."""

    def count(frame, **options):
        data, stream = tmp_path / "data", request.param != "loaded"
        if request.param == "frame":
            data, stream = frame, None
        elif request.param == "Dask":
            data = pytest.importorskip("dask.dataframe").from_pandas(frame, 3)
        elif request.param == "SQLite":
            with closing(sqlite3.connect(data)) as connection:
                frame.to_sql("sales", connection, index=False, if_exists="replace")
        elif request.param == "DuckDB":
            data = tmp_path / f"{len(list(tmp_path.iterdir()))}.duckdb"
            with duckdb.connect(data) as connection:
                connection.from_df(frame).create("sales")
        elif request.param == "Parquet":
            frame.to_parquet(data, index=False, row_group_size=16)
        else:
            frame.to_csv(data, index=False)
        source = vcsample.read(data, stream=stream, **options).source
        baskets, found = source.whole(1) or source.head(source.n), Counter()
        for basket, weight in zip(baskets.to_lists(), baskets.weights.tolist(), strict=True):
            found[tuple(basket)] += weight
        assert found.total() == source.n
        return found

    return count


@pytest.mark.parametrize("form", WEIGHTED)
def test_a_weight_is_the_basket_written_so_many_times(counted, form):
    expected = Counter(tuple(b) for b, n in zip(BASKETS, TIMES, strict=True) for _ in range(n))
    assert counted(WEIGHTED[form], weight_column="times") == expected


def test_a_huge_weight_takes_no_room_and_a_zero_is_noted():
    text = "n,tea,jam\n1e+12,1,0\n0,1,1\n2,0,0\n"
    assert read(text, weight_column="n").baskets.n == 10**12 + 2
    assert "1 row with a weight of 0.\nCounted 2 baskets with no" in notes(text, weight_column="n")


@pytest.mark.parametrize("weight", ["2.5", "-1", "", "many", "1.000", "1e16"])
def test_a_weight_must_be_a_whole_number(weight):
    with pytest.raises(DataError, match=r"Line 3 has .* weight column 'n'.*weight_column="):
        read(f"n,tea,jam\n1,1,0\n{weight},1,1\n", weight_column="n", layout="onehot")


def test_weights_may_not_add_up_past_the_limit():
    with pytest.raises(DataError, match="add up to more"):
        read("n,tea,jam\n" + "1e15,1,0\n" * 10_000, weight_column="n", layout="onehot")


def test_the_lines_of_a_basket_must_agree_on_its_weight(counted):
    lines = pd.concat(
        [WEIGHTED["long"], pd.DataFrame([[701, "oats", 9]], columns=[*LINES, "times"])]
    )
    with pytest.raises(DataError, match=r"has the weight \d on one line.*quantity_column="):
        counted(lines, weight_column="times")


def test_bins_are_of_equal_count_over_all_of_the_data(counted):
    ages = np.arange(3000)  # Sorted, so that the rows that detection sees are not typical.
    frame = pd.DataFrame({"hue": ["red", "blue"] * 1500, "age": ages // 2, "mass": ages / -4})
    found = Counter()
    for basket, count in counted(frame, bins=3, layout="table").items():
        found.update(dict.fromkeys(basket, count))
    assert found == {"hue=red": 1500, "hue=blue": 1500} | dict.fromkeys(
        [
            *("age=0 to 499", "age=500 to 999", "age=1000 to 1499"),
            *("mass=-249.75 to 0", "mass=-499.75 to -250", "mass=-749.75 to -500"),
        ],
        1000,
    )


def test_bins_count_weights_and_never_part_equal_numbers():
    text = "n;x;y\n6;1;a\n1;2,5;a\n1;2,5;b\n1;3;b\n1;4;b\n1;?;b\n"
    found = lists(text, bins=3, weight_column="n", layout="table")
    assert [basket[0] for basket in found] == ["x=1", *["x=2.5"] * 2, *["x=3 to 4"] * 2, "x=?"]


@pytest.mark.parametrize("numbers", ["950;a\n1,200;b\n20;a", "0,5;a\n1.200;b\n20;a"])
def test_numbers_whose_order_is_unclear_are_not_binned(numbers):
    with pytest.raises(DataError, match="decimals or thousands"):
        read(f"x;y\n{numbers}", bins=2, basket_columns="none", layout="table")


def test_each_column_has_ranges_of_its_own_over_all_files_and_sheets():
    options = {"bins": 2, "basket_columns": "none", "layout": "table", "header": True}
    assert lists("N,n\n1,50\n2,60\n3,70\n4,80\n", **options)[0] == ["N=1 to 2", "n=50 to 60"]
    rows = [[["x", "y"], [1, "a"], [2, "b"], [2, "a"]], [["y", "X"], ["a", 3], ["b", 4], ["a", 4]]]
    book = workbook(dict(zip("AB", rows, strict=True)))
    archive = zipped({str(at): workbook({"A": held}) for at, held in enumerate(rows)})
    for found in (lists(book, all_sheets=True, **options), lists(archive, **options)):
        assert [basket[0].lower() for basket in found] == ["x=1 to 2"] * 3 + ["x=3 to 4"] * 3


@pytest.mark.parametrize("form", LOOK_UPS)
def test_a_look_up_may_be_in_any_format(form):
    assert lists(CODED, names=Upload("names", LOOK_UPS[form])) == BASKETS


def test_names_roll_items_up(counted, tmp_path):
    (path := tmp_path / "names.csv").write_bytes(NAMES.content)
    coded = LINES.assign(product=LINES["product"].map(CODES))
    assert counted(coded, names=path) == Counter(map(tuple, BASKETS))
    aisles = Counter(tuple(sorted({str(1 + (item > "g")) for item in b})) for b in BASKETS)
    assert counted(coded, names=path, name_column="Aisle") == aisles


def test_a_code_with_no_name_is_kept_apart_and_noted():
    text, options = "300 303\n2 999 303\n", {"names": NAMES, "name_column": "3"}
    assert lists(text, **options) == [["1", "2"], ["2", "2 (no name)", "999"]]
    assert "2 codes with no name in the look-up, of 4: '2' and '999'" in notes(text, **options)
    assert "no name" not in notes(CODED, names=NAMES)


def test_an_item_is_excluded_by_its_code_or_its_name():
    assert lists("300 301 302\n300 302\n", names=NAMES, exclude=("300", "Cocoa")) == [["flour"]] * 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"names": "no-such-file.csv"}, "names=: Cannot read 'no-such-file.csv'"),
        ({"names": Upload("n", b"1,tea\n1,jam\n")}, "code '1' has two names"),
        ({"names": Upload("n", b"1\n2\n")}, "no name"),
        ({"names": Upload("n", b"")}, "no name"),
        ({"names": Upload("n", b"id,name\n1,salt, fine\n")}, "Line 2 has more cells"),
        ({"names": NAMES, "name_column": "shelf"}, "name_column= to one of 'sku'"),
        ({"name_column": "aisle"}, "name_column=.*names="),
        ({"weight_column": "product", "item_column": "product"}, "same column"),
        ({"names": {300: "tea"}}, "names= is a dict"),
        ({"header": 0}, "header= is 0"),
        ({"bins": 1}, "bins"),
        ({"bins": 2.5}, "bins"),
        ({"bins": 3, "layout": "long"}, "bins=.*layout='table'"),
        ({"all_sheets": True, "sheet": "A"}, "not both"),
    ],
    ids=range(14),
)
def test_an_option_that_cannot_apply_is_refused_by_name(options, message):
    with pytest.raises((DataError, SettingError), match=message):
        read(CODED, **options)


def test_bins_need_numbers_in_a_table():
    with pytest.raises(SettingError, match="bins="):
        read(LINES.to_csv(index=False), bins=3)
    with pytest.raises(SettingError, match="bins= has no column of numbers"):
        read("hue,fit\nred,S\nblue,M\n", bins=3, layout="table")


def test_an_uploaded_look_up_is_part_of_the_options():
    assert len({ReadOptions(names=NAMES), ReadOptions(names=Upload(NAMES.name, b"1,a"))}) == 2
