import numpy as np
import pandas as pd
import pytest

from tests.core.reading.helpers import SHOPPING
from vcsample_core.data.errors import DataError
from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.read import read_frame

ITEMS = ["milk", "bread", "eggs", "jam"]
ONEHOT = pd.DataFrame({item: [item in basket for basket in SHOPPING] for item in ITEMS})
LONG = pd.DataFrame(
    [(number, item) for number, basket in enumerate(SHOPPING) for item in basket],
    columns=["order", "item"],
)
FRAMES = {
    "booleans": ONEHOT,
    "nullable": ONEHOT.astype("boolean").where(ONEHOT),
    "sparse": ONEHOT.astype(pd.SparseDtype(bool, False)),
    "sparse numbers": ONEHOT.astype(int).astype(pd.SparseDtype(int, 0)),
    "crosstab": pd.crosstab(LONG["order"].rename("kuitti") % 7 * 3, LONG["item"]),
    "unstacked": LONG.assign(qty=2).set_index(["order", "item"]).unstack(),
    "long": LONG,
    "long, categories": LONG.astype("category"),
    "long, indexed": LONG.set_index("order"),
    "long, Arrow": LONG.convert_dtypes(dtype_backend="pyarrow"),
    "padded": pd.DataFrame([[*basket, *[None] * (4 - len(basket))] for basket in SHOPPING]),
    "list column": pd.DataFrame({"day": "Monday", "stuff": SHOPPING}),
    "lists": pd.Series(SHOPPING),
    "sets": pd.Series([set(basket) for basket in SHOPPING], name="x"),
    "arrays": pd.Series([np.array(basket) for basket in SHOPPING]),
    "grouped": LONG.groupby("order")["item"].apply(list),
    "exploded": pd.Series(SHOPPING).explode(),
    "joined": pd.Series([",".join(basket) for basket in SHOPPING]),
}


@pytest.mark.parametrize("form", FRAMES)
def test_each_frame_gives_the_same_baskets(form):
    assert read_frame(FRAMES[form]).baskets.to_lists() == SHOPPING


@pytest.mark.parametrize("dtype", [bool, pd.SparseDtype(bool, False)])
def test_numbered_one_hot_columns_and_empty_rows(dtype):
    frame = pd.DataFrame([[True, False], [False, False], [True, True]]).astype(dtype)
    assert read_frame(frame).baskets.to_lists() == [["0"], [], ["0", "1"]]


def test_numbers_are_text_and_missing_values_are_no_items():
    frame = pd.DataFrame([[12, 7], [7, None]])
    assert read_frame(frame).baskets.to_lists() == [["12", "7"], ["7"]]


def test_items_in_a_list_are_never_split_and_the_label_rules_apply():
    series = pd.Series([["salt, fine", "Tea"], [], ["tea ", "tea", None, "NONE"]])
    found = read_frame(series, ReadOptions(exclude="none")).baskets.to_lists()
    assert found == [["salt, fine", "tea"], [], ["tea"]]


@pytest.mark.parametrize("frame", [pd.DataFrame(), LONG.iloc[:0], pd.Series([None, None])])
def test_an_empty_frame_is_refused(frame):
    with pytest.raises(DataError):
        read_frame(frame)
