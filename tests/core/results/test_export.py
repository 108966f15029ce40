import csv
import io
import json
import zipfile

import pyarrow.parquet as pq
import pytest
from python_calamine import CalamineWorkbook

from tests.awkward import LABELS, awkward_result, exactly, keys
from vcsample_core.data.errors import LimitError
from vcsample_core.results import export
from vcsample_core.results.filters import Filters, narrowed, passing


def unlisted(cell):
    """A cell's labels. They are quoted as in CSV, where they need it, but may hold a line end."""
    (labels,) = csv.reader([cell.replace("\n", "\u2424")], skipinitialspace=True)
    return [label.replace("\u2424", "\n") for label in labels]


def records(rows, parse):
    header, *rest = rows
    sides = ("items", "antecedent", "consequent")
    return [
        {
            name: parse(cell) if name in sides else cell
            for name, cell in zip(header, row, strict=True)
        }
        for row in rest
    ]


def csv_rows(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def sheet(content, index):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return book.get_sheet_by_index(index).to_python()


READERS = {
    ".csv": lambda content: records(csv_rows(content), lambda cell: unlisted(cell[1:-1])),
    ".xlsx": lambda content: records(sheet(content, 0), unlisted),
    ".parquet": lambda content: pq.read_table(io.BytesIO(content)).to_pylist(),
    ".json": lambda content: (lambda all: all.get("rules", all.get("itemsets")))(
        json.loads(content)
    ),
}
PROMISES = {
    ".xlsx": lambda content: dict(sheet(content, 1))["promise"],
    ".parquet": lambda content: pq.read_schema(io.BytesIO(content)).metadata[b"promise"].decode(),
    ".json": lambda content: json.loads(content)["promise"],
}


def filtered(result, **given):
    return narrowed(result, Filters(**given), passing(result, Filters(**given)))


@pytest.mark.parametrize("task", ["itemsets", "rules"])
@pytest.mark.parametrize("suffix", export.FORMATS)
def test_awkward_labels_come_back_unchanged(suffix, task):
    result = awkward_result(task)
    rows, frame = READERS[suffix](export.FORMATS[suffix].write(result, None)), result.to_frame()
    if task == "rules":
        found = [(set(row["antecedent"]), set(row["consequent"])) for row in rows]
        assert [float(row["lift"]) for row in rows] == pytest.approx(list(frame["lift"]))
    else:
        found = [set(row["items"]) for row in rows]
        assert set().union(*found) == set(LABELS)
    assert found == keys(frame)
    assert [float(row["frequency"]) for row in rows] == pytest.approx(list(frame["support"]))


@pytest.mark.parametrize("task", ["itemsets", "rules"])
def test_no_label_becomes_a_formula(task):
    result = awkward_result(task)
    sides = [
        cell for row in csv_rows(export.as_csv(result))[1:] for cell in row[: 1 + (task == "rules")]
    ]
    assert "{=1+1}" in sides
    assert all(cell.startswith("{") for cell in sides)
    with zipfile.ZipFile(io.BytesIO(export.as_excel(result))) as book:
        assert b"<t>=1+1</t>" in book.read("xl/sharedStrings.xml")
        cells = book.read("xl/worksheets/sheet1.xml")
    assert b"<f" not in cells
    assert b"hyperlink" not in cells


@pytest.mark.parametrize("suffix", PROMISES)
def test_a_filtered_file_says_so(suffix):
    result, write = awkward_result("rules"), export.FORMATS[suffix].write
    content = write(filtered(result, left=("=1+1",)), None)
    assert len(READERS[suffix](content)) == 2
    assert PROMISES[suffix](content).startswith("This list is filtered, so it is not complete")
    assert "with =1+1 on the left" in PROMISES[suffix](content)
    assert PROMISES[suffix](write(result, None)) == result.promise


def test_filtered_json_does_not_claim_to_be_exact():
    summary = json.loads(export.as_json(filtered(exactly([["a", "b"]]), length=(2, None))))
    assert (summary["exact"], summary["guaranteed"], summary["count"]) == (False, False, 1)
    assert summary["filters"] == ["length at least 2"]
    assert summary["unfiltered"] == {"count": 3, "exact": True, "guaranteed": True}


@pytest.mark.parametrize("suffix", export.FORMATS)
def test_an_empty_result_and_an_infinite_conviction_can_be_written(suffix):
    write, read = export.FORMATS[suffix].write, READERS[suffix]
    assert read(write(exactly([["a"], ["b"]], "rules"), None)) == []
    rows = read(write(exactly([["a", "b"], []], "rules"), None))
    assert [float(row["confidence"]) for row in rows] == [1, 1]
    if suffix != ".json":
        assert [float(row["conviction"]) for row in rows] == [float("inf")] * 2


def test_excel_refuses_what_it_would_cut_short(monkeypatch):
    with pytest.raises(LimitError, match="too long for an Excel cell"):
        export.as_excel(exactly([["x" * 32_768]]))
    monkeypatch.setattr(export, "EXCEL_ROWS", 3)
    with pytest.raises(LimitError, match="cannot hold 3 rows"):
        export.as_excel(exactly([["a", "b"]]))
