"""Keys and items are chosen by the data, whatever the columns are called."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from tests.core.reading.detect.shop import arranged, baskets_of, exported, order_lines, words
from tests.core.reading.helpers import lists, notes, read
from vcsample_core.reading.detect.head import text_recipe
from vcsample_core.reading.detect.rules import LAYOUT_RULES
from vcsample_core.reading.options import ReadOptions

SHOPS = {"small": (1, 60, 8, 3), "wide range": (2, 200, 300, 6), "large": (3, 6000, 500, 30)}
EXPORTS = [
    "order_id product",
    "order_uuid sku quantity",
    "line_id order_id product category total",
    "order_id date customer_id product_id product category quantity price total",
    "customer payment currency order_id timestamp sku price promoted paid",
    "date daily_receipt product",
    "store store_receipt product quantity",
    "store date till_receipt time customer_id product category price",
    "scanned daily_receipt product",
    "paid order_id product",
    "date time product price",
    "customer timestamp product quantity",
]


@cache
def shop(size):
    return order_lines(*SHOPS[size])


@pytest.mark.parametrize("columns", EXPORTS)
@pytest.mark.parametrize("order", ["grouped", "shuffled"])
@pytest.mark.parametrize(("size", "header"), [("small", "named"), ("wide range", "coded")])
def test_order_lines_give_their_baskets(size, header, order, columns):
    lines, item = shop(size), "sku" if "sku" in columns else "product"
    found = lists(exported(arranged(lines, order), columns.split(), header))
    assert sorted(found) == baskets_of(lines, item)


@pytest.mark.parametrize("seed", range(6))
def test_the_order_of_the_columns_does_not_matter(seed):
    columns = np.random.default_rng(seed).permutation(EXPORTS[3].split())
    text = exported(shop("small"), columns, "absent" if seed % 2 else "coded")
    assert sorted(lists(text)) == baskets_of(shop("small"))


@pytest.mark.parametrize("order", ["grouped", "shuffled"])
def test_the_head_of_a_large_file_is_enough(order):
    text = exported(arranged(shop("large"), order).head(2500), EXPORTS[3].split())
    options = text_recipe(text.encode(), "lines.csv", ReadOptions()).options
    assert (options.basket_columns, options.item_column) == (("F_a",), "F_e")


def test_a_catalogue_may_be_so_large_that_few_products_come_twice():
    lines = shop("small").assign(
        product_id=lambda x: 900_000 + x["line_id"] % int(0.93 * len(x)) * 37
    )
    text = exported(lines, ["customer_id", "order_id", "product_id", "quantity", "timestamp"])
    assert sorted(lists(text)) == baskets_of(lines, "product_id")


@pytest.mark.parametrize("header", ["named", "coded"])
def test_a_file_sorted_by_a_flag_is_not_keyed_on_it(header):
    lines = shop("small").sort_values("promoted", kind="stable")
    text = exported(lines, ["promoted", "order_id", "product"], header)
    assert sorted(lists(text)) == baskets_of(lines)


@pytest.mark.parametrize("header", ["named", "coded"])
@pytest.mark.parametrize("described", ["order_id", "product_id"])
def test_tags_that_describe_an_order_or_a_product_are_not_the_basket(header, described):
    lines, mixes = shop("small"), np.array(["new", "new|gift", "gift|vip", "vip|new", "vip"])
    tagged = lines.assign(tags=mixes[lines[described] % 5])
    text = exported(tagged, ["order_id", "date", "product", "tags"], header)
    assert sorted(lists(text)) == baskets_of(lines)


@pytest.mark.parametrize("key", ["order_id", "date daily_receipt"])
def test_a_key_written_only_on_a_baskets_first_line_is_filled_down(key):
    lines, key = shop("small"), key.split()
    once = lines.astype(dict.fromkeys(key, str))
    once.loc[lines["line"] > 1, key] = ""
    text = exported(once, [*key, "product", "quantity"])
    assert sorted(lists(text)) == baskets_of(lines)
    assert "as part of the basket above" in notes(text)


def test_a_missing_key_is_not_taken_from_the_row_above():
    lines = arranged(shop("small"), "shuffled").reset_index(drop=True).astype({"order_id": str})
    lines.loc[3::5, "order_id"] = ""
    text = exported(lines, ["order_id", "product"], "named")
    assert sorted(lists(text)) == baskets_of(lines[lines["order_id"] != ""])


def test_a_given_key_is_used_though_a_finer_one_fits_better():
    text = exported(shop("small"), EXPORTS[3].split())
    found = lists(text, basket_columns="F_c")
    assert sorted(found) == baskets_of(shop("small"), key="customer_id")


def records(rows):
    rng = np.random.default_rng(rows)
    names, family = words(rng, rows), rng.integers(rows, size=rows)

    def between(low, high):
        return rng.integers(low, high, rows)

    return [
        {"age": between(18, 70), "height": between(150, 200), "spend": between(0, 999) / 10},
        {"year": between(1990, 2020), "rooms": between(1, 7), "area": between(30, 400)},
        {"age": between(18, 70), "town": names[between(0, 9)], "score": between(0, 100)},
        {"region": names[between(0, 4)], "hue": names[between(4, 9)], "ripe": between(0, 2)},
        {
            "class": family % 3 + 1,
            "Name": names,
            "sex": rng.choice(["male", "female"], rows),
            "Ticket": 110_000 + 37 * family,
            "fare": family / 8,
        },
    ]


@pytest.mark.parametrize("rows", [50, 400])
@pytest.mark.parametrize("kind", range(5))
@pytest.mark.parametrize("header", ["named", "coded"])
def test_a_sorted_table_is_not_order_lines(rows, kind, header):
    table = pd.DataFrame(records(rows)[kind])
    reading = read(exported(table.sort_values(table.columns[0]), table.columns, header))
    assert (reading.layout, reading.baskets.n) == ("table", rows)


def test_the_first_note_names_the_rule_unless_the_layout_was_given():
    text = exported(shop("small"), EXPORTS[3].split())
    named = [rule.name for rule in LAYOUT_RULES if rule.name in read(text).notes[0]]
    assert named == ["other columns are constant within a key"]
    assert "rule" not in read(text, layout="long").notes[0]
