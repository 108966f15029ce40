import json

import pandas as pd
import pytest

from tests.core.reading.helpers import lists, notes, read
from tests.core.reading.shop import BASKETS, ITEMS, LINES, ONEHOT, PADDED
from vcsample_core.data.errors import DataError, SettingError

RECORDS = LINES.to_dict("records")
SALES = [{"id": number, "items": basket} for number, basket in enumerate(BASKETS)]


def json_lines(records):
    return "".join(json.dumps(record) + "\n" for record in records)


@pytest.mark.parametrize("orient", ["records", "columns", "index", "split", "table", "values"])
def test_each_way_that_pandas_writes_order_lines(orient):
    assert lists(LINES.to_json(orient=orient)) == BASKETS


@pytest.mark.parametrize("orient", ["records", "columns", "index", "split", "table"])
@pytest.mark.parametrize("ids", ["{}", "T{}"])
def test_each_way_that_pandas_writes_one_hot(orient, ids):
    frame = ONEHOT.rename(index=ids.format)
    assert lists(frame.to_json(orient=orient)) == BASKETS


@pytest.mark.parametrize("orient", ["records", "columns", "index", "split", "values"])
def test_each_way_that_pandas_writes_padded_rows(orient):
    assert lists(PADDED.to_json(orient=orient)) == BASKETS


@pytest.mark.parametrize("kind", [bool, int])
def test_bare_rows_of_yes_and_no_are_one_hot(kind):
    numbered = [[str(ITEMS.index(item) + 1) for item in basket] for basket in BASKETS]
    assert lists(ONEHOT.astype(kind).to_json(orient="values")) == numbered


def test_an_index_that_repeats_names_the_baskets():
    assert lists(LINES.set_index("order").to_json(orient="split")) == BASKETS


def test_what_is_pasted_from_a_program():
    assert lists("\n".join(map(str, RECORDS))) == BASKETS
    assert lists(f"dataset = {BASKETS}".replace("], ", "],\n")) == BASKETS
    assert lists(f"const sales = {json.dumps(SALES, indent=1)};") == BASKETS


@pytest.mark.parametrize(
    "text", ["Sales\n" + json_lines(RECORDS), json_lines(RECORDS)[5:]], ids="ab"
)
def test_records_under_a_line_that_is_none_are_not_cut_at_commas(text):
    with pytest.raises(DataError, match="Line 1 is not a JSON"):
        read(text)


def test_equally_long_lists_are_columns_if_far_longer_than_many():
    assert lists(json.dumps(ONEHOT.to_dict("list"))) == BASKETS


@pytest.mark.parametrize("write", [json.dumps, json_lines])
def test_bare_rows_take_the_layout_that_is_given(write):
    rows = [list(ONEHOT), *ONEHOT.astype(int).to_numpy().tolist()]
    assert lists(write(rows), layout="onehot") == BASKETS
    assert lists(write([[n, basket] for n, basket in enumerate(BASKETS)])) == BASKETS


@pytest.mark.parametrize("mark", ["# exported, by hand", "// a", "-- a", "% a", "/* a */"])
@pytest.mark.parametrize("write", [json.dumps, json_lines])
@pytest.mark.parametrize("records", [RECORDS, SALES, BASKETS])
def test_a_comment_may_come_first(mark, write, records):
    text = f"{mark}\n{write(records)}"
    assert lists(text) == BASKETS
    assert "comment" in notes(text)


def test_nested_fields_that_hold_no_items_are_passed_over():
    extra = {"taxes": [{"rate": 0.2}], "route": [[1, 2], [3, 4]]}
    for records in (SALES, RECORDS):
        text = json_lines(record | extra for record in records)
        assert lists(text) == BASKETS
        assert "unreadable values in 'taxes' and 'route'" in notes(text)


def test_what_lies_beside_the_records_is_noted():
    assert "under 'sales', not 'page'" in notes(json.dumps({"page": 1, "sales": SALES}))


def test_strings_in_a_printed_list_are_never_glued():
    text = """items\n"['a' 'b', 'c']"\n"['a', 'b']"\n"""
    assert lists(text) == [["a", "b", "c"], ["a", "b"]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[["jam" "milk"], ["tea"]]', 'lacks a comma between "jam" and "milk"'),
        ("[['tea'],\n['jam'\n'milk']]", "Line 3 lacks a comma"),
        ('{"T1": ["jam"], "T1": ["tea"]}', "key 'T1' twice"),
        ("{'T1': ['jam'], 'T1': ['tea']}", "key 'T1' twice"),
        (json.dumps({"sales": SALES, "staff": [{"id": 1, "who": "a"}]}), "several tables"),
        ('{"columns": ["a", "b"], "data": [[1, 2], [1, 2, 3]]}', "Row 2 of 'data'"),
        (json.dumps([{"id": 1, "items": [["a"], ["b"]]}]), "stands inside another"),
        (json.dumps([{"id": 1, "lines": [{"what": "a"}]}]), "none of them names the item"),
        (json.dumps([{"n": 1, "x": [{"sku": "a"}]}, {"x": [{"sku": "a", "qty": -1}]}]), "return"),
        ("id,items\n1,['a' 'b' ... 'y' 'z']\n2,['a' 'b']\n", "in place of some items"),
    ],
    ids=range(10),
)
def test_json_that_would_lose_something_is_refused(text, message):
    with pytest.raises(DataError, match=message):
        read(text, "data.json" if text[0] in "[{" else "data")


def test_a_broken_line_among_lists_is_refused():
    with pytest.raises(DataError, match="Line 2 is not a JSON"):
        read('["a", "b"]\n["a", "b\n["a"]\n', "data.jsonl")


def test_objects_cannot_be_without_a_header():
    with pytest.raises(SettingError, match="header=False"):
        read(pd.DataFrame(RECORDS).to_json(orient="records"), header=False)
