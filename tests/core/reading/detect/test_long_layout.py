import pytest

from tests.core.reading.helpers import SHOPPING, lists, notes, read
from vcsample_core.data.errors import DataError

PAIRS = [(number, item) for number, basket in enumerate(SHOPPING, 1) for item in basket]
SHUFFLED = [PAIRS[index] for index in (0, 2, 3, 6, 4, 1, 7, 5)]


def rows(header, row, pairs=PAIRS):
    lines = [row.format(n=number, item=item, i=index) for index, (number, item) in enumerate(pairs)]
    return "\n".join([header, *lines]).lstrip("\n") + "\n"


FORMS = {
    "plain": rows("order_id,product", "{n},{item}"),
    "any order": rows("TRANSACTION,ITEM", "{n},{item}", SHUFFLED),
    "item first": rows("item,basket", "{item},{n}"),
    "no header": rows("", "{n},{item}"),
    "no header, any order": rows("", "B-{n}\t{item}", SHUFFLED),
    "no header, spaces": rows("", "{n} {item}"),
    "no header, more columns": rows("", "2020-01-0{n},10{n},{item},1.5"),
    "no header, names": rows("", "{n},{item}").translate(str.maketrans("1234", "wxyz")),
    "row index": rows(",Invoice,Item", "{i},{n},{item}"),
    "line id": rows("id,order_id,item", "{i},{n},{item}"),
    "German": rows("Bon-Nr.;Artikel;Menge;Preis", "{n};{item};0,5;1,99"),
    "Russian": rows("Чек;Товар;Количество", "{n};{item};1"),
    "unknown language": rows("kuitti;tuote;hinta", "{n};{item};{i},50"),
    "unknown language, any order": rows("nyugta,termék", "{n},{item}", SHUFFLED),
    "among others": rows(
        "Store,Date,Receipt No,Cashier,Product Name,Qty", "A,1/2/20,{n},Al,{item},1"
    ),
    "titles": rows("Sales report,,\nFrom:,1/1/2020,\n,,\norder,item,qty", "{n},{item},1"),
    "trailing separators": rows("order,item,", "{n},{item},"),
    "total row": rows("order,item,qty", "{n},{item},1") + "Total,,8\n",
    "notes over lines": rows("order,item,remark", '{n},{item},"one\ntwo, three"'),
    "float ids": rows("order,item", "{n},{item}").replace("3,eggs", "3.0,eggs"),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_baskets(form):
    reading = read(FORMS[form])
    assert (reading.layout, reading.baskets.to_lists()) == ("long", SHOPPING)


@pytest.mark.parametrize("header", ["", "order_id,product_id\n", "a,b\n"])
def test_items_may_be_numbers(header):
    text = header + "1,50\n1,7\n2,50\n3,007\n3,50\n"
    assert lists(text) == [["50", "7"], ["50"], ["007", "50"]]


def test_numeric_columns_beside_the_item_are_not_one_hot():
    text = "order_id,product_id,add_to_cart_order,reordered\n2,33,1,1\n2,28,2,0\n3,33,1,0\n"
    assert lists(text) == [["28", "33"], ["33"]]


def test_a_comma_in_a_product_name_is_not_a_list():
    text = 'order,product\n1,"Milk, whole"\n1,"Milk, skim"\n2,"Milk, whole"\n'
    assert lists(text) == [["Milk, skim", "Milk, whole"], ["Milk, whole"]]


def test_returns_are_left_out_and_counted():
    text = "order;item;qty\n1;a;0,5\n1;b;-0,5\n2;a;0\n2;b;2-\n3;b;1.000,5\n3;c;\n"
    assert lists(text) == [["a"], ["b", "c"]]
    said = notes(text)
    assert "Left out 3 rows with a quantity of zero or less" in said
    assert "Left out 1 basket with nothing but returns" in said
    assert lists(text, quantity_column="none") == [["a", "b"], ["a", "b"], ["b", "c"]]


def test_a_day_is_the_same_however_it_is_spelled():
    days = ["21.07.2015", "2015-07-21", "7/21/2015", "21-Jul-15", "2015-07-21 00:00:00", "20150721"]
    text = "member,date,item\n" + "".join(f"7,{day},i{n}\n" for n, day in enumerate(days))
    found = lists(text + "7,22.07.2015,tea\n", basket_columns=["member", "date"])
    assert found == [[f"i{n}" for n in range(6)], ["tea"]]


def test_the_order_of_day_and_month_comes_from_the_other_dates():
    text = "member,date,item\n7,1/2/2015,a\n7,2015-01-02,b\n7,2015-02-01,c\n7,{},d\n"
    assert lists(text.format("3/25/2015")) == [["a", "b"], ["c"], ["d"]]
    assert lists(text.format("25/3/2015")) == [["a", "c"], ["b"], ["d"]]
    assert "as day, then month" in notes(text.format("3/3/2015"))


def test_the_other_plausible_reading_is_named():
    text = "customer,date,StockCode,Description\n7,2020-01-01,A1,tea\n7,2020-01-02,B2,jam\n"
    assert lists(text) == [["tea"], ["jam"]]
    assert "item_column='StockCode'" in notes(text)
    assert "basket_columns=['customer'] alone" in notes(text)
    assert lists(text, basket_columns="CUSTOMER", item_column="3") == [["A1", "B2"]]


def test_rows_without_a_basket_or_an_item_are_counted():
    text = "order,item\n1,a\n1,b\n,c\n2,\n3,NONE\n"
    assert lists(text, exclude="NONE") == [["a", "b"], []]
    assert "1 row with an empty basket column" in notes(text)
    assert "1 row with no item" in notes(text)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (FORMS["plain"] + "5,salt, fine\n", {}, "Line 10 has more cells than the 2 columns"),
        ("order,item,\n" + "1,a,\n1,b,\n" * 9 + "2,c, d,\n", {}, "Line 20 has more cells"),
        ("1,a\n1,b\n" * 9 + "2,c, d\n", {"layout": "long"}, "Line 19 has more cells"),
        ("size,hue\n" + "S,red\nM,tan\n" * 20 + "L,red, dark\n", {}, "Line 42 has more cells"),
        (FORMS["German"] + "5;tea;viele;1\n", {}, "Line 10 has 'viele'.*quantity_column='none'"),
        (FORMS["German"] + "5;te", {}, "Line 10 has 2 of the 4 cells"),
        (FORMS["plain"], {"item_column": "sku"}, "item_column= names 'sku'.*'order_id'"),
        (FORMS["plain"], {"item_column": "1", "basket_columns": "1"}, "cannot serve twice"),
        ("a\nb\n", {"layout": "long"}, "only one column"),
    ],
)
def test_what_cannot_be_read_safely_is_refused(text, options, message):
    with pytest.raises(DataError, match=message):
        read(text, **options)
