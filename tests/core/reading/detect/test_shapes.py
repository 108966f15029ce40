"""Unusual shapes are read, asked about or refused, and never taken for something else."""

import json
import pickle
from pathlib import Path

import pandas as pd
import pytest

from tests.core.reading.detect.shop import arranged, baskets_of, exported, order_lines
from tests.core.reading.helpers import lists, read
from vcsample_core.data.errors import DataError, VcsampleError
from vcsample_core.reading.detect.question import Question
from vcsample_core.reading.detect.rules import LAYOUT_RULES
from vcsample_core.reading.read import read_bytes

LINES = order_lines(seed=5, orders=40, products=8)
BASKETS = baskets_of(LINES)
BITS = pd.crosstab(LINES["order_id"], LINES["product"])
TURNED = BITS.T.add_prefix("T")


def joined(mark, before=""):
    return "".join(f"{before}{mark.join(basket)}\n" for basket in BASKETS)


def ticked(yes, no):
    return BITS.map(lambda bit: yes if bit else no).to_csv()


def with_second_row(text, row):
    return text.replace("\n", f"\n{row}\n", 1)


SHAPES = {
    "transposed": TURNED.to_csv(),
    "blank lines": "\n\n".join(map("\n".join, BASKETS)),
    "bullets": joined(", ", "- "),
    "units": with_second_row(exported(LINES, ["order_id", "product", "price"]), ",,EUR"),
    "dashes for units": with_second_row(BITS.to_csv(), ",-" * BITS.shape[1]),
    "a pivot's header": LINES.pivot_table(["quantity"], "order_id", "product").to_csv(),
    "check boxes": ticked("Checked", "Unchecked"),
    "a word and its denial": ticked("Gewählt", "Nicht gewählt"),
    "boxes that hold their names": BITS.apply(lambda c: c.map({1: c.name, 0: ""})).to_csv(),
    "bare JSON rows": LINES[["order_id", "product"]].to_json(orient="values"),
    "a constant id": json.dumps([{"id": 1, "ostot": basket} for basket in BASKETS]),
    "lists beside tags": json.dumps(
        [{"tags": ["web"][: len(basket) % 2], "line_items": basket} for basket in BASKETS]
    ),
    "lists for each customer": "F_a,F_b\n"
    + "".join(f"{700 + n // 3},{'|'.join(basket)}\n" for n, basket in enumerate(BASKETS)),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_a_shape_gives_its_baskets(shape):
    assert sorted(lists(SHAPES[shape])) == BASKETS


def test_ids_and_a_length_may_come_before_the_items():
    coded = baskets_of(LINES, "product_id")
    text = "".join(f"{n} {n} {len(items)} {' '.join(items)}\n" for n, items in enumerate(coded, 1))
    assert lists(text) == coded


def test_true_and_false_need_no_header():
    assert lists("True,False,True\nFalse,True,False\n") == [["1", "3"], ["2"]]


def test_commas_between_the_parts_of_a_products_name_make_no_list():
    sizes = LINES["line_id"].mod(3).map(dict(enumerate("SML")))
    lines = LINES.assign(product=LINES["product"] + ", red, " + sizes)
    assert sorted(lists(exported(lines, ["order_id", "product"]))) == baskets_of(lines)


@pytest.mark.parametrize("header", ["", "first,second,third\n"])
def test_brackets_stay_in_a_label_once_layout_and_separator_are_given(header):
    text = header + "[sale],milk,\n[a; b],tea,jam\n[sale],jam,\n"
    found = lists(text, layout="baskets", separator=",", header=bool(header))
    assert found == [["[sale]", "milk"], ["[a; b]", "jam", "tea"], ["[sale]", "jam"]]


def test_no_basket_column_keeps_the_id_of_a_json_record():
    text = json.dumps([{"id": 7, "items": ["tea"]}, {"id": 8, "items": ["jam", "tea"]}])
    assert lists(text, basket_columns="none") == [["7", "tea"], ["8", "jam", "tea"]]


DAYS = LINES["line"].replace({4: 3, 6: 5})  # Most lines of an order fall on a day of their own.
QUESTIONS = {
    "which way": (TURNED.rename_axis("F_a").to_csv(), BASKETS),
    "which word": (ticked("Kyllä", "Ei"), BASKETS),
    "whether the day counts": (
        exported(
            LINES.assign(customer_id=LINES["order_id"], date=DAYS.map("{}/5/24".format)),
            ["customer_id", "date", "product"],
            "named",
        ),
        BASKETS,
    ),
    "which key": (
        exported(arranged(LINES, "by product"), ["order_id", "product_id"]),
        baskets_of(LINES, "product_id"),
    ),
}


@pytest.mark.parametrize("kind", QUESTIONS)
def test_a_question_offers_the_right_reading_with_its_size_and_options(kind):
    text, right = QUESTIONS[kind]
    with pytest.raises(Question) as asked:
        read(text)
    question, answers = pickle.loads(pickle.dumps(asked.value)), []
    for choice in question.readings:
        baskets = read_bytes(text.encode(), "data", choice.options).baskets
        assert choice.baskets == baskets.n
        assert sorted(choice.example) in baskets.to_lists()
        assert f"{choice.title}: {choice.size}" in str(question)
        answers.append(sorted(baskets.to_lists()))
    assert len(answers) > 1
    assert right in answers


SENSELESS = {
    "no separator": (joined("~").replace(" ", "_"), "Every basket holds one item.*separator="),
    "split at spaces": (joined("/"), "separator='/'"),
    "dashes": (joined(" - "), "separator='-'"),
    "a line's id": (exported(LINES, ["line_id", "product"], "named"), "'line_id' names a line"),
    "one basket": (",".join(map(str, range(500))), "One basket holds everything"),
    "ids": ("".join(f"{n},{n + 1},{n + 2}\n" for n in range(900, 999, 3)), "occurs only once"),
    "only a header": ("kuitti,pvm,tuote\n", "only a header"),
}


@pytest.mark.parametrize("kind", SENSELESS)
def test_a_senseless_reading_is_refused_until_its_layout_is_given(kind):
    text, cause = SENSELESS[kind]
    with pytest.raises(DataError, match=cause) as refused:
        read(text)
    assert read(text, layout=refused.value.parts[-2].value).baskets.n


@pytest.mark.parametrize("header", ["named", "coded"])
def test_order_lines_with_an_empty_item_column_are_refused(header):
    text = exported(LINES.assign(product=""), ["date", "order_id", "product", "price"], header)
    with pytest.raises(DataError, match=r"The item column '\w+' is empty"):
        read(text)


@pytest.mark.parametrize(
    ("shape", "setting"),
    [("transposed", "weight_column"), ("blank lines", "quantity_column")],
)
def test_an_option_that_cannot_apply_is_refused_by_name(shape, setting):
    with pytest.raises(VcsampleError, match=setting):
        read(SHAPES[shape], **{setting: "2" if shape == "transposed" else "1"})


def test_the_manual_lists_the_rules_in_their_order():
    manual = (Path(__file__).parents[4] / "docs" / "layouts.md").read_text("utf-8")
    places = [manual.index(f"| {rule.name} | {rule.layout} |") for rule in LAYOUT_RULES]
    assert places == sorted(places)
