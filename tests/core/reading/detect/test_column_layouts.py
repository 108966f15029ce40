import pytest

from tests.core.reading.helpers import SHOPPING, lists, notes, read
from vcsample_core.data.errors import DataError

ITEMS = ["milk", "bread", "eggs", "jam"]


def onehot(yes, no, name=None, ids=("1", "2", "3", "4"), separator=","):
    rows = [ITEMS] + [[yes.format(i) if i in basket else no for i in ITEMS] for basket in SHOPPING]
    if name is not None:
        rows = [[first, *row] for first, row in zip([name, *ids], rows, strict=True)]
    return "".join(separator.join(row) + "\n" for row in rows)


FORMS = {
    "bits": onehot("1", "0"),
    "floats": onehot("1.0", "0.0"),
    "booleans": onehot("True", "FALSE"),
    "yes and no": onehot("Yes", "no"),
    "German": onehot("WAHR", "FALSCH", separator=";"),
    "blanks": onehot("1", ""),
    "crosses": onehot("x", ""),
    "question marks": onehot("t", "?"),
    "own names": onehot("{}", ""),
    "quantities": onehot("3", "0"),
    "quantities and blanks": onehot("2", ""),
    "decimal commas": onehot("0,5", "0", separator=";"),
    "spaces": onehot("1", "0", separator=" "),
    "id": onehot("1", "0", "TransactionID"),
    "id and quantities": onehot("2", "0", "order"),
    "row index": onehot("1", "0", "", "0123"),
    "unknown id": onehot("1", "0", "kuitti", ["501", "502", "507", "509"]),
    "names": onehot("1", "0", "who", ["ann", "bob", "cy", "di"]),
    "dates": onehot("1", "", "when", ["2020-01-01"] * 4),
    "R row names": onehot("1", "0", "").removeprefix(","),
    "title": "Baskets by item\n\n" + onehot("1", "0"),
    "blank row": onehot("1", "0") + ",,,\n",
    "totals": onehot("1", "0", "id") + "Total,3,2,2,1\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_each_one_hot_form_gives_the_same_baskets(form):
    reading = read(FORMS[form])
    assert (reading.layout, reading.baskets.to_lists()) == ("onehot", SHOPPING)


def test_an_all_zero_row_is_an_empty_basket_but_a_blank_line_is_none():
    assert lists("a,b\n1,1\n0,0\n\n0,1\n") == [["a", "b"], [], ["b"]]
    assert lists("a,b,c\n1,,1\n,,\n\n,1,\n") == [["a", "c"], [], ["b"]]


@pytest.mark.parametrize("names", ["101,102,103", "0,1,2", "item1,item2,item3", "date,book,cart"])
def test_items_may_have_any_names(names):
    first, second, third = names.split(",")
    found = lists(f"{names}\n1,0,1\n0,1,0\n1,1,0\n")
    assert found == [sorted([first, third]), [second], sorted([first, second])]


def test_a_matrix_with_no_header_numbers_its_items():
    assert lists("1 0 1\n0 0 1\n1 1 0\n") == [["1", "3"], ["3"], ["1", "2"]]


@pytest.mark.parametrize("rows", [20, 70_000])
def test_text_in_a_one_hot_column_is_refused_wherever_it_stands(rows):
    with pytest.raises(DataError, match=f"Line {rows + 2:,} has 'maybe' in the one-hot column 'b'"):
        read("a,b,c\n" + "1,0,1\n0,1,0\n" * (rows // 2) + "1,maybe,0\n")


def test_a_table_has_items_of_column_and_value():
    text = "id,colour,size,ripe\n1,red,S,yes\n2,red,,no\n3,green,?,yes\n"
    assert read(text).layout == "table"
    assert lists(text) == [
        ["colour=red", "ripe=yes", "size=S"],
        ["colour=red", "ripe=no"],
        ["colour=green", "ripe=yes", "size=?"],
    ]
    assert "exclude='=?'" in notes(text)
    assert lists(text, exclude="=?")[2] == ["colour=green", "ripe=yes"]


def test_a_small_table_with_unknown_names_has_its_header_found():
    text = "sky,air,wind\nsun,hot,weak\nsun,hot,strong\nrain,mild,weak\nrain,mild,strong\n"
    assert lists(text)[0] == ["air=hot", "sky=sun", "wind=weak"]


def test_survey_answers_are_a_table_though_the_columns_share_them():
    text = "Q1,Q2,Q3\ngood,good,bad\nbad,good,good\nfair,bad,bad\n"
    assert lists(text)[0] == ["Q1=good", "Q2=good", "Q3=bad"]


def test_numbers_in_a_table_do_not_make_it_long():
    text = "age,sex,smoker\n30,male,yes\n41,female,no\n30,female,no\n41,male,no\n"
    assert lists(text)[0] == ["age=30", "sex=male", "smoker=yes"]


def test_one_hot_columns_can_be_read_as_a_table():
    assert lists("a,b\n1,0\n0,0\n", layout="table") == [["a=1", "b=0"], ["a=0", "b=0"]]


@pytest.mark.parametrize("absent", ["", "0"])
def test_quantities_may_stand_under_product_codes(absent):
    codes = ["1043", "2210", "007", "3305", "4100", "5120"]
    baskets = [[codes[n % 6], codes[(n * n + 3) % 5]] for n in range(20)]
    rows = [
        [str(n % 4 + 1) if code in basket else absent for code in codes]
        for n, basket in enumerate(baskets)
    ]
    text = "\n".join(map(",".join, [codes, *rows]))
    assert lists(text) == [sorted(set(basket)) for basket in baskets]


@pytest.mark.parametrize("place", [0, 4])
def test_a_dense_one_hot_table_beside_a_category_is_not_keyed_on_its_bits(place):
    rows = [ITEMS, *([str(int(item in basket)) for item in ITEMS] for basket in SHOPPING * 3)]
    shops = ["north", "south", "south"] * 4
    text = "".join(
        ",".join([*row[:place], cell, *row[place:]]) + "\n"
        for row, cell in zip(rows, ["region", *shops], strict=True)
    )
    expected = [
        {*basket, f"region={shop}"} for basket, shop in zip(SHOPPING * 3, shops, strict=True)
    ]
    assert list(map(set, lists(text))) == expected


def test_a_row_per_item_beside_many_bits_stays_long():
    rows = [
        f"{number},{item},{number % 2},{len(item) % 2},{int(item == 'milk')}\n"
        for number, basket in enumerate(SHOPPING, 101)
        for item in basket
    ]
    assert lists("order_id,thing,promoted,organic,chilled\n" + "".join(rows)) == SHOPPING
