"""What tills, pivot tables, pandas and R write, each holding the same baskets."""

import csv
import io
import json

import numpy as np
import pandas as pd
import pytest

from tests.core.reading.helpers import lists, notes, read
from vcsample_core.data.errors import DataError
from vcsample_core.reading.detect.question import Question
from vcsample_core.reading.read import read_bytes

GOODS = ["milk", "bread", "eggs", "jam", "tea", "rice", "salt", "figs", "soda", "ham", "oats"]
rng = np.random.default_rng(0)
BASKETS = [rng.choice(GOODS, rng.integers(1, 5), replace=False).tolist() for _ in range(30)]
CODE = {good: str(101 + place) for place, good in enumerate(GOODS)}
LINES = [(n, line, item) for n, basket in enumerate(BASKETS) for line, item in enumerate(basket, 1)]
PURCHASES = pd.DataFrame(LINES, columns=["order", "line", "item"])


def text(header, rows):
    written = io.StringIO()
    csv.writer(written).writerows([header.split(","), *rows])
    return written.getvalue()


def per_item(header, row):
    return text(header, [row(*line) for line in LINES])


def per_basket(header, row):
    return text(header, [row(n, basket) for n, basket in enumerate(BASKETS)])


def grouped(header, rows):
    return text(header, [row for n, basket in enumerate(BASKETS) for row in rows(n, basket)])


def flags(basket):
    return [int(good in basket) for good in GOODS]


def pivot(total):
    return pd.crosstab(PURCHASES["order"], PURCHASES["item"], margins=True, margins_name=total)


FORMS = {
    "receipts by store": per_item(
        "Store,Receipt,Item", lambda n, _, item: ["NSE"[n % 3] + " St", n // 3, item]
    ),
    "visits by customer": per_item(
        "customer_id,visit_number,product", lambda n, _, item: [n // 3, n % 3 + 1, item]
    ),
    "receipts by day": per_item(
        "Date,Receipt,Item", lambda n, _, item: [f"2024-01-{n // 5 + 1:02}", n % 5, item]
    ),
    "days as Excel's numbers": per_item(
        "Customer,Date,Item", lambda n, _, item: [n % 10, 45300 + n // 10, item]
    ),
    "details on first rows only": per_item(
        "Name,Paid at,Lineitem quantity,Lineitem name,Id",
        lambda n, line, item: [f"#{n}", "2024-01-02" * (line == 1), 1, item, f"7{n}" * (line == 1)],
    ),
    "subtotals": text(
        "Order,Product,Qty",
        [
            row
            for n, basket in enumerate(BASKETS)
            for row in (*([n, item, 1] for item in basket), [f"{n} Total", "", len(basket)])
        ],
    ),
    "melted": text(
        "order_id,product,purchased",
        [[n, good, good in basket] for good in GOODS for n, basket in enumerate(BASKETS)],
    ),
    **{f"pivot, {total}": pivot(total).to_csv() for total in ("All", "Grand Total", "Общий итог")},
    "one-hot beside an age": per_basket(
        ",".join(["id", "Age", *GOODS]), lambda n, basket: [n, 20 + n % 9, *flags(basket)]
    ),
    "padded with NA": per_basket("V1,V2,V3,V4", lambda _, basket: [*basket, *["NA"] * 3][:4]),
    "R vectors": per_basket(
        "order,items",
        lambda n, basket: [n, f"c({json.dumps(basket)[1:-1]})" if basket[1:] else basket[0]],
    ),
    "records in a cell": per_basket(
        "order,items", lambda n, basket: [n, json.dumps([{"name": x, "qty": 1} for x in basket])]
    ),
    "joined by plus": per_basket("order,items", lambda n, basket: [n, " + ".join(basket)]),
    **{
        f"joined by {mark}": per_basket("注文,買い物", lambda n, b, m=mark: [n, m.join(b)])
        for mark in "、，"
    },
    "lines joined by 、": "".join("、".join(basket) + "\n" for basket in BASKETS),
    "in angles": per_basket("Id,Score,Tags", lambda n, b: [n, n % 7, f"<{'><'.join(b)}>"]),
    "quantities first": per_basket(
        "order,items", lambda n, b: [n, ", ".join(f"{n % 3 + 1} x {item}" for item in b)]
    ),
    "some quantities last": "".join(
        ",".join(item + " ×2" * (n % 3 == 0) for item in b) + "\n" for n, b in enumerate(BASKETS)
    ),
    "a footer": per_item("Order,Product,Qty", lambda n, _, item: [n, item, 1])
    + "\nPrinted on 1 May\nPage 1\n",
    "a list from SAP": "Table: VBAP\n"
    + "".join(
        f"{'-' * 22}\n| |VBELN |MATNR |MENGE|\n{'-' * 22}\n"
        + "".join(f"| |{4500 + n:06}|{item:6}|    1|\n" for n, _, item in page)
        for page in (LINES[:40], LINES[40:])
    ),
    "a textbook's table": "TID   Items\n"
    + "".join(f"{n:<6}{', '.join(basket)}\n" for n, basket in enumerate(BASKETS, 1)),
}
CODED = {
    "line numbers": per_item(
        "order_id,line_item_id,product_id", lambda n, line, item: [n, line, CODE[item]]
    ),
    "padded by pandas": pd.DataFrame(
        [dict(enumerate(int(CODE[item]) for item in basket)) for basket in BASKETS]
    ).to_csv(index=False),
    "the key twice": "".join(f"{n + 1} {n + 1} {CODE[item]}\n" for n, _, item in LINES),
}


@pytest.mark.parametrize("form", FORMS)
def test_an_export_gives_its_baskets(form):
    assert sorted(lists(FORMS[form])) == sorted(map(sorted, BASKETS))


@pytest.mark.parametrize("form", CODED)
def test_an_export_of_product_codes_gives_its_baskets(form):
    assert lists(CODED[form]) == [sorted(map(CODE.get, basket)) for basket in BASKETS]


def test_a_text_column_beside_one_hot_columns_is_a_category():
    form = per_basket(",".join(["id", "sex", *GOODS]), lambda n, b: [n, "FM"[n % 2], *flags(b)])
    assert lists(form) == [sorted([*b, f"sex={'FM'[n % 2]}"]) for n, b in enumerate(BASKETS)]


def test_a_subtotal_among_the_items_is_asked_about():
    form = grouped("Factura,Producto", lambda n, b: [[n, x] for x in [*b, "Total factura"]])
    with pytest.raises(Question, match="Nearly every basket has a row") as asked:
        read(form)
    without, kept = (read_bytes(form.encode(), "a", one.options) for one in asked.value.readings)
    assert without.baskets.to_lists() == list(map(sorted, BASKETS))
    assert "Total factura" in kept.baskets.labels


def test_a_number_that_is_part_of_a_name_stays():
    packs = {"eggs": "6 x eggs", "ham": "12 x eggs", "oats": "2 x 4 timber"}
    baskets = [sorted(packs.get(item, item) for item in basket) for basket in BASKETS]
    assert lists("\n".join(map(",".join, baskets))) == baskets
    assert "2 x tea" in read(FORMS["quantities first"], keep_case=True).baskets.labels


def test_the_other_reading_of_a_reused_number_is_named():
    assert "basket_columns=['Receipt'] alone" in notes(FORMS["receipts by store"])
    assert read(FORMS["receipts by store"], basket_columns="Receipt").baskets.n == 10


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('"Order,Product,Qty"\n"1,jam,2"\n"1,tea,2"\n"2,jam,1"\n', "Split it into columns"),
        ("", "is empty"),
        (per_item("Order,Product,Qty", lambda n, _, item: [n, item, 1]) + "30", "cut short"),
        (
            grouped("Row Labels,Sum", lambda n, b: [[f"T{n}", len(b)], *([x, 1] for x in b)]),
            "pivot",
        ),
    ],
    ids=lambda value: value[:20],
)
def test_an_export_that_would_be_misread_is_refused(content, message):
    with pytest.raises(DataError, match=message):
        read(content)
