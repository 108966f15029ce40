"""Random baskets survive every layout, format and encoding; random bytes never crash."""

import csv
import gzip
import io
import json

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.core.reading.test_formats import FORMS
from tests.core.reading.writers import parquet, workbook, zipped
from vcsample_core.data.errors import VcsampleError
from vcsample_core.reading.options import LAYOUTS, ReadOptions
from vcsample_core.reading.read import read_bytes

WESTERN = ["milk", "whole milk", "crème fraîche", "pâté", '12" pizza', "baker's yeast", "007", "7"]
WESTERN += ["rolls/buns", "7up", "NA", "tea (green)", "=sum", "eggs", "jam", "a&b", "#1 combo"]
WORLDWIDE = ["牛奶", "хлеб", "حليب", "🍎"]
WITH_SEPARATORS = ["salt, fine", "this; that"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]


def random_baskets(rng, labels):
    sizes = rng.integers(1, 6, rng.integers(30, 60))
    return [[labels[i] for i in rng.choice(len(labels), size, replace=False)] for size in sizes]


def as_grid(form, baskets, labels, rng):
    """A header or None, the rows, and the baskets that they stand for."""
    numbered = list(enumerate(baskets, 1001))
    if form == "ragged":
        return None, baskets, baskets
    if form == "padded":
        rows = [[str(n), *basket, *[""] * (5 - len(basket))] for n, basket in numbered]
        return ["Receipt", *(f"Item {n}" for n in range(1, 6))], rows, baskets
    if form in ("joined", "listed"):
        join = "|".join if form == "joined" else repr
        return ["id", "items"], [[str(n), join(basket)] for n, basket in numbered], baskets
    if form == "long":
        rows = [[item, "2", str(n)] for n, basket in numbered for item in basket]
        return (
            ["Product", "Qty", "Order ID"],
            [rows[i] for i in rng.permutation(len(rows))],
            baskets,
        )
    if form == "onehot":
        yes, no = [("1", "0"), ("True", "False"), ("yes", "no"), ("3", "")][rng.integers(4)]
        return labels, [[yes if i in basket else no for i in labels] for basket in baskets], baskets
    names = ["colour", "shape", "smell"]
    rows = [[labels[3 * column + rng.integers(3)] for column in range(3)] for _ in baskets]
    return names, rows, [[f"{n}={v}" for n, v in zip(names, row, strict=True)] for row in rows]


def as_content(format_, header, rows, rng):
    if format_ == "excel":
        return workbook({"Sheet1": [header, *rows] if header else rows})
    if format_ in ("parquet", "json", "json lines"):
        records = [dict(zip(header, row, strict=True)) if header else {"x": row} for row in rows]
        if format_ == "parquet":
            return parquet(pa.Table.from_pylist(records))
        return (
            json.dumps(records) if format_ == "json" else "\n".join(map(json.dumps, records))
        ).encode()
    text = io.StringIO()
    delimiter, line_end = str(rng.choice(list(",;\t"))), str(rng.choice(["\n", "\r\n", "\r"]))
    csv.writer(text, delimiter=delimiter, lineterminator=line_end).writerows(
        [header, *rows] if header else rows
    )
    if format_ in ENCODINGS:
        return text.getvalue().encode(format_)
    content = text.getvalue().encode()
    return gzip.compress(content) if format_ == "gzip" else zipped({"baskets.csv": content})


@pytest.mark.parametrize(
    "format_", [*ENCODINGS, "gzip", "zip", "excel", "parquet", "json", "json lines"]
)
@pytest.mark.parametrize(
    "form", ["ragged", "padded", "joined", "listed", "long", "onehot", "table"]
)
def test_random_baskets_are_read_back(form, format_):
    for seed in range(4):
        rng = np.random.default_rng([seed, *f"{form} {format_}".encode()])
        pool = WESTERN + WITH_SEPARATORS + (WORLDWIDE if format_ != "cp1252" else [])
        labels = [pool[i] for i in rng.choice(len(pool), 12, replace=False)]
        header, rows, expected = as_grid(form, random_baskets(rng, labels), labels, rng)
        found = read_bytes(as_content(format_, header, rows, rng), "data").baskets.to_lists()
        assert sorted(found) == sorted(map(sorted, expected)), seed


PIECES = [
    *",;|\t \n\r\"'[]{}():=#@%\\?-",
    "\n",
    "\n",
    ",",
    "0",
    "1",
    "2",
    "a",
    "b",
    "é",
    "²",
    "\xa0",
]
PIECES += [
    "id",
    "item",
    "items",
    "qty",
    "order",
    "date",
    "1/2/2020",
    "Total",
    "sep=",
    "null",
    "yes",
]
PIECES += ["@relation r\n", "@attribute a {t}\n", "@data\n", '{"a":', "\\ud800", "1e999"]


@st.composite
def damaged_files(draw):
    content = FORMS[draw(st.sampled_from(list(FORMS)))]
    content = bytearray(content.encode() if isinstance(content, str) else content)
    for _ in range(draw(st.integers(1, 3))):
        content[draw(st.integers(0, len(content) - 1))] = draw(st.integers(0, 255))
    return bytes(content)


CONTENTS = st.one_of(
    st.binary(max_size=60),
    st.lists(st.sampled_from(PIECES), max_size=30).map(lambda pieces: "".join(pieces).encode()),
    damaged_files(),
)
OPTIONS = st.builds(
    ReadOptions,
    layout=st.sampled_from([None, None, *LAYOUTS]),
    header=st.sampled_from([None, None, True, False]),
    item_column=st.sampled_from([None, None, None, "2"]),
    basket_columns=st.sampled_from([(), (), ("1",), ("none",)]),
)


@settings(max_examples=600)
@given(CONTENTS, OPTIONS)
def test_any_bytes_give_baskets_or_the_cores_own_error(content, options):
    try:
        baskets = read_bytes(content, "data", options).baskets
    except VcsampleError as error:
        assert str(error).endswith(".")  # noqa: PT017
    else:
        assert baskets.n >= 1
        assert set(baskets.items.tolist()) == set(range(len(baskets.labels)))
        assert all(label and label == label.strip() for label in baskets.labels)
