import bz2
import gzip
import io
import json
import lzma
import sys
from datetime import date

import pyarrow as pa
import pytest

from tests.core.reading.helpers import SHOPPING, lists, notes, read
from tests.core.reading.writers import parquet, workbook, zipped
from vcsample_core.data.errors import DataError
from vcsample_core.reading.read import read_path

TEXT = b"milk,bread\neggs\nmilk,bread,eggs\njam,milk\n"
RECORDS = [{"order": n, "item": item} for n, basket in enumerate(SHOPPING) for item in basket]
ARFF = "% a remark\n@RELATION shop\n" + "".join(
    f"@attribute {name} {{0, 1}}\n" for name in ("milk", "'bread'", "eggs", "jam")
)
FORMS = {
    "gzip": gzip.compress(TEXT),
    "bzip2": bz2.compress(TEXT),
    "xz": lzma.compress(TEXT),
    "zip": zipped({"a/b.csv": TEXT, "__MACOSX/a/._b.csv": b"\0\5", "README.md": b"Hello"}),
    "zip of two": zipped({"1.csv": TEXT[:16], "2.csv.gz": gzip.compress(TEXT[16:])}),
    "SPMF": "@CONVERTED_FROM_TEXT\n@ITEM=1=milk\n@ITEM=2=bread\n@ITEM=3=eggs\n@ITEM=4=jam\n"
    "1 2\n# one, two\n3\n% three\n1 2 3\n1 4\n",
    "dense ARFF": ARFF + "@data\n1,1,0,0\n0,0,1,?\n% more\n1, 1, 1, 0\n1,0,0,'1'\n",
    "sparse ARFF": ARFF + "@DATA\n{0 1, 1 1}\n{2 1}\n{0 1,1 1,2 1}\n{0 1, 3 '1'}\n",
    "JSON lists": json.dumps(SHOPPING),
    "JSON indented": json.dumps(SHOPPING, indent=2),
    "JSON wrapped": json.dumps({"version": 1, "baskets": SHOPPING}),
    "JSON by id": json.dumps({f"T{n}": basket for n, basket in enumerate(SHOPPING)}),
    "JSON records": json.dumps(RECORDS),
    "JSON columns": json.dumps({name: [row[name] for row in RECORDS] for name in RECORDS[0]}),
    "JSON one-hot": json.dumps([dict.fromkeys(basket, True) for basket in SHOPPING]),
    "JSON nested": json.dumps(
        [{"id": 1, "lines": [{"sku": item, "qty": 1} for item in basket]} for basket in SHOPPING]
    ),
    "JSON Lines": "\n".join(map(json.dumps, SHOPPING)),
    "JSON Lines records": "\n".join(json.dumps({"n": 5, "tags": basket}) for basket in SHOPPING),
    "JSON Lines long": "\r\n".join(map(json.dumps, RECORDS)),
    "Parquet lists": parquet(pa.table({"id": range(4), "stuff": SHOPPING})),
    "Parquet long": parquet(pa.Table.from_pylist(RECORDS)),
    "Parquet one-hot": parquet(
        pa.table(
            {i: [i in basket for basket in SHOPPING] for i in ("milk", "bread", "eggs", "jam")}
        )
    ),
    "Excel": workbook({"Sheet1": SHOPPING}),
    "Excel in one cell": workbook({"Sheet1": [[", ".join(basket)] for basket in SHOPPING]}),
    "Excel long": workbook(
        {
            "About": [["An export"]],
            "Data": [["Sales"], [], ["Order", "Item"], *(row.values() for row in RECORDS)],
        }
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_format_gives_the_same_baskets(form):
    assert lists(FORMS[form]) == SHOPPING


@pytest.mark.parametrize("form", ["gzip", "xz", "zip", "Parquet long", "Excel", "JSON indented"])
@pytest.mark.parametrize("share", [0.3, 0.6, 0.95])
def test_a_file_that_is_cut_short_is_refused(form, share):
    with pytest.raises(DataError, match="cut short"):
        read(FORMS[form][: int(len(FORMS[form]) * share)])


def test_orange_quantities_are_not_part_of_the_item():
    assert lists("id, items=2\nitems, tea=0.5\n", "a.basket") == [["id", "items"], ["items", "tea"]]


def test_a_sparse_arff_row_holds_the_first_value_of_what_it_leaves_out():
    text = "@relation r\n@attribute sky {sun,'light, rain'}\n@attribute air {hot,cold}\n@data\n"
    found = lists(text + "{0 'light, rain'}\n{}\n{1 ?}\n")
    assert found == [["air=hot", "sky=light, rain"], ["air=hot", "sky=sun"], ["sky=sun"]]


def test_an_empty_arff_row_is_an_empty_basket():
    assert lists(ARFF + "@data\n{0 1}\n{}\n?,?,?,?\n") == [["milk"], [], []]


def test_excel_values_are_as_they_are_shown():
    content = workbook({"A": [[12, "007", 1.5], [12.0, 7, None]], "B": [["tea", "jam"]]})
    assert lists(content) == [["007", "1.5", "12"], ["12", "7"]]
    assert read(content).sheets == ("A", "B")
    assert "not 'B'. Choose with sheet=" in notes(content)
    assert lists(content, sheet="b") == [["jam", "tea"]]
    with pytest.raises(DataError, match="sheet= to one of 'A' and 'B'"):
        read(content, sheet="C")


def test_an_excel_date_is_the_same_day_as_its_text():
    rows = [["member", "date", "item"], [1, date(2015, 7, 21), "a"], [1, "21.07.2015", "b"]]
    assert lists(workbook({"A": rows})) == [["a", "b"]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"\n \n", "is empty"),
        (b"order,item\n", "no rows"),
        (b"\0\1\2\3\0\0\0\0", "not text"),
        (bytes(range(1, 128)), "not text"),
        (b"a,b\n" * 40_000 + b"c,\0\0\n", "Line 40,001 .* not text"),
        (b"%PDF-1.7", "format that is not read here. Export"),
        (b"{\\rtf1\\ansi a,b}", "Rich Text"),
        (b'<table border="1">\n<tr><td>tea</td></tr>', "a web page"),
        (b"-- A dump\n\nCREATE TABLE lines (id int);\n", "SQL"),
        (b"version https://git-lfs.github.com/spec/v1\nsize 12\n", "only a Git LFS pointer"),
        (b"\3ana" + b" " * 51 + b"\3\0a\0n\0a\0" + b" \0" * 51, "lock on an open"),
        (zipped({"word/document.xml": "<w/>"}), "a Word document"),
        ("café,tea\n".encode() + "thé,tea\n".encode("cp1252"), "Line 2 is not UTF-8"),
        (b'a,b\n"c,d\ne,f\n', "Line 2 opens a quote"),
        (b'a,b\n"c,d\ne,"f"\n', "Line 2 opens a quote"),
        (b"1 2 -1 3 -1 -2\n1 -1 -2\n", "sequence format"),
        (b"1 2\n" * 40_000 + b"3,4\n", "Line 40,001 has '3,4'.*separator="),
        (b'{"items": ["a"]}\n{"items": ["a\n', "Line 2 is not a JSON"),
        (ARFF + "@data\n1,0\n", "Line 8 does not fit the 4 attributes"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_bad_content_is_refused_with_its_cause(content, message):
    with pytest.raises(DataError, match=message):
        read(content)


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(FORMS["gzip"])))
    assert read_path("-").baskets.to_lists() == SHOPPING
