import io
import re
import zipfile

import pytest
import xlsxwriter

from tests.core.reading.helpers import lists, notes, read
from tests.core.reading.shop import BASKETS, LINES
from tests.core.reading.writers import workbook, zipped
from vcsample_core.data.errors import DataError

HEADER, PAIRS = ["order", "product"], LINES.to_numpy().tolist()
HALF = next(row for row in range(len(PAIRS) // 2, len(PAIRS)) if PAIRS[row][0] > PAIRS[row - 1][0])


def built(build):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        build(book)
    return content.getvalue()


def add(book, name, rows):
    sheet = book.add_worksheet(name)
    for number, row in enumerate(rows):
        sheet.write_row(number, 0, row)
    return sheet


def edited(content, pattern, replacement):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    return zipped({name: re.sub(pattern, replacement, held) for name, held in members.items()})


def test_a_hidden_sheet_is_read_only_by_name():
    def build(book):
        add(book, "Old", [["a", "b"]] * 50).hide()
        add(book, "R&D <new>", [HEADER, *PAIRS]).activate()
        book.add_chartsheet("Chart").set_chart(chart := book.add_chart({"type": "bar"}))
        chart.add_series({"values": "=Old!A1:A2"})

    content = built(build)
    assert lists(content) == lists(content, all_sheets=True) == BASKETS
    assert "1 hidden sheet: 'Old'" in notes(content)
    assert lists(content, sheet="old", layout="baskets", header=False)[0] == ["a", "b"]


@pytest.mark.parametrize("first", [True, False])
@pytest.mark.parametrize("far", [(400, 3), (1_000_000, 16_000)])
@pytest.mark.parametrize("all_sheets", [True, False])
def test_a_stray_cell_on_another_sheet_does_no_harm(first, far, all_sheets):
    def build(book):
        for name in ["Notes", "Sales"][:: 1 if first else -1]:
            sheet = add(book, name, [["Notes"]] if name == "Notes" else [HEADER, *PAIRS[:9]])
            if name == "Notes":
                sheet.write(*far, "x")

    assert lists(built(build), all_sheets=all_sheets)[:2] == BASKETS[:2]


def test_only_the_cells_that_hold_something_count_toward_the_limit():
    def build(book):
        sheet = book.add_worksheet()
        sheet.write_blank(0, 0, None, book.add_format({"bold": True}))
        for number, row in enumerate([HEADER, *PAIRS], 900_000):
            sheet.write_row(number, 200, row)

    assert lists(edited(built(build), rb' s="1"/>', b' s="1"></c>')) == BASKETS


def test_a_merged_cell_holds_for_each_of_its_rows():
    def build(book):
        sheet = add(book, "A", [["town", "size"], *[["", size] for size in "SMLSM"]])
        sheet.merge_range(1, 0, 3, 0, "Oslo")
        sheet.merge_range(4, 0, 8, 0, "Rome")

    found = lists(built(build), layout="table", header=True)
    assert [basket[1] for basket in found] == ["town=Oslo"] * 3 + ["town=Rome"] * 2


def test_errors_formulas_without_values_and_hidden_rows_are_noted():
    def build(book):
        sheet = add(book, "Sales", [HEADER, *PAIRS])
        sheet.write_formula("B3", "=NA()", value="#N/A")
        sheet.write_formula("B5", "=1/0", value="#DIV/0!")
        sheet.write_formula("B6", "=B2")
        sheet.write_formula("B7", "=B2", value="oats")
        sheet.set_row(8, options={"hidden": True})

    content = built(build)
    assert re.search("2 cells holding an error.*B3 of 'Sales'", notes(content))
    assert re.search("1 formula as 0.*B6", notes(content))
    assert "1 hidden or filtered row" in notes(content)
    for unsaved in (b"</f>", b"</f>\n <v/>", b"</f><v></v>"):
        found = notes(edited(content, rb"</f><v>0</v>", unsaved))
        assert re.search("1 formula with no saved value.*B6", found)
    text = edited(content, rb"</f><v>oats</v>", b"</f>")
    assert re.search("1 formula with no saved value.*B7", notes(text))
    assert "no saved value" not in notes(edited(content, rb"<v>oats</v>", b"<v></v>"))
    assert "2 cells holding an error" in notes(edited(content, rb' r="\w+"', b""))
    assert not re.search("error|formula|hidden", notes(workbook({"A": [HEADER, *PAIRS]})))


@pytest.mark.parametrize("kind", ["string", "error"])
def test_an_error_in_an_open_document_sheet_is_noted(kind):
    cell = '<table:table-cell office:value-type="string" office:string-value="{}" {}/>'.format
    cells = cell("tea", "") + cell("jam", "") + cell("", f'calcext:value-type="{kind}"')
    rows = f"<table:table-row>{cells}</table:table-row>" * 2
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="A">{rows}</table:table>')
    assert lists(content.getvalue(), "a.ods", header=False) == [["jam", "tea"]] * 2
    assert ("#N/A" in notes(content.getvalue(), "a.ods", header=False)) == (kind == "error")


def test_a_workbook_with_a_password_is_named_as_such():
    content = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)
    with pytest.raises(DataError, match="locked with a password"):
        read(content + "EncryptedPackage".encode("utf-16-le"), "sales.xlsx")
    with pytest.raises(DataError, match="damaged"):
        read(content, "sales.xlsx")


def test_an_error_in_a_further_workbook_of_a_folder_is_noted():
    def build(book):
        add(book, "June", [HEADER, *PAIRS[:9]]).write_formula("B3", "=NA()", value="#N/A")

    folder = zipped({"may.xlsx": workbook({"May": [HEADER, *PAIRS]}), "june.xlsx": built(build)})
    assert re.search("june.xlsx.*1 cell holding an error", notes(folder, basket_columns=["order"]))


def test_all_sheets_of_one_shape_are_one_dataset():
    content = workbook(
        {
            "About": [["An export"]],
            "Prices": [["product", "price"], *([f"p{n}", n] for n in range(200))],
            "May": [HEADER, *PAIRS[:HALF]],
            "June": [["Sales in June"], [], *(row[::-1] for row in [HEADER, *PAIRS[HALF:]])],
            "July": [HEADER],
        }
    )
    assert lists(content, all_sheets=True) == BASKETS
    said = notes(content, all_sheets=True)
    assert "2 sheets as one dataset: 'May' and 'June'" in said
    assert "'About', 'Prices' and 'July'" in said
    assert "all_sheets=True" in notes(workbook({"A": [HEADER, *PAIRS], "B": [HEADER]}))


def test_sheets_without_a_header_are_one_dataset():
    content = workbook({"A": BASKETS[:25], "About": [["An export"]], "B": BASKETS[25:]})
    assert lists(content, all_sheets=True) == BASKETS


def test_keys_that_recur_on_another_sheet_are_noted_and_faults_name_their_sheet():
    lines = [[*HEADER, "quantity"], *([*pair, 1] for pair in PAIRS)]
    assert "Joined 1 basket" in notes(workbook({"A": lines, "B": lines[:2]}), all_sheets=True)
    with pytest.raises(DataError, match=r"sheet 'B'.*Line 3 has 'many'"):
        read(workbook({"A": lines, "B": [*lines[:2], [1, "oats", "many"]]}), all_sheets=True)
