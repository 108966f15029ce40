"""Every engine gives the baskets and the notes of the general reader, under every reading rule."""

from collections import Counter
from datetime import date, datetime, timedelta

import numpy as np
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vcsample
from tests.core.streaming.forms import facts
from tests.core.streaming.forms import rows as patterns
from tests.core.streaming.order_lines.stores import Stores, lines, write_csv
from vcsample import DataError, Goal
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.read import read_path
from vcsample_core.sources.memory import MemorySource
from vcsample_core.streaming.order_lines import open as opening
from vcsample_core.streaming.order_lines import rules, source
from vcsample_core.streaming.order_lines.scan import engine as scanning
from vcsample_core.streaming.order_lines.sql import engine as querying

ITEMS = ["milk", "bread", "café", "007", "7", 'a "12" pizza, large', "it's", "tea", "jam", "egg"]
LONG = {"layout": "long", "basket_columns": ["order_id"], "item_column": "item"}
DAY = date(2015, 7, 21)


def usual(key, baskets=60):
    rng = np.random.default_rng(0)
    held = rng.random((baskets, len(ITEMS))) < np.linspace(0.7, 0.1, len(ITEMS))
    return [
        (key(int(basket)), ITEMS[item], 1) for basket, item in rng.permutation(np.argwhere(held))
    ]


def with_keys(*keys):
    return [(key, f"item {number}", 1) for number, key in enumerate(keys)]


UNTIDY = [(3, " MILK", 1), (3, "milk", 2), (4, "", 1), (4, None, 1), (70, " ", 1), (71, "NA", 1)]
RETURNS = [(5, "wine", -1), (72, "wine", 0), (72, "", -2), (73, "wine", None), (None, "wine", 1)]
ODD_KEYS = (
    "7",
    "007",
    " 7",
    "7.0",
    "7\xa0",
    "a1B",
    "A1b",
    "Ann",
    "ANN ",
    "NA",
    "",
    None,
    "é1",
    "x y1",
)
LONG_KEYS = ("k" * 15 + "1", "k" * 15 + "2", "k" * 14 + "1", "k" * 31 + "1", "1" + "k" * 31)
DAYS = ("2015-07-21", "21/07/2015", "20150721", "2015-07-21 00:00", "22.07.2015", None)
TWO_KEYS = {"basket_columns": ["order_id", "date"]}

CASES = {
    "close numbers": (lines(usual(lambda key: key - 9) + UNTIDY + RETURNS), {}),
    "far numbers": (lines(usual(lambda key: key**9 - 5) + UNTIDY + RETURNS), {}),
    "fractions": (lines(usual(lambda key: key / 2) + with_keys(float("nan"), None)), {}),
    "codes": (lines(usual(str) + with_keys(*ODD_KEYS, *LONG_KEYS)), {}),
    "codes that all need respelling": (lines(usual("{}.0".format, 300) + with_keys("1")), {}),
    "bytes": (lines(usual(lambda key: bytes([key + 9, 1])) + with_keys(b"A", b"a", b"")), {}),
    "moments": (lines(usual(lambda key: datetime(2015, 7, 21) + timedelta(hours=key))), {}),
    "dates as text": (
        lines(
            [(key // 6, DAYS[key % 6], item) for key, item, _ in usual(int)], "order_id date item"
        ),
        TWO_KEYS,
    ),
    "dates": (
        lines(
            [(key // 6, DAY + timedelta(key % 6), item) for key, item, _ in usual(int)],
            "order_id date item",
        ),
        TWO_KEYS,
    ),
    "a time on each line": (
        lines(
            [
                (key // 2, datetime(2015, 7, 21 + key % 2, 9, ITEMS.index(item)), item)
                for key, item, _ in sorted(usual(int, 30))
            ],
            "order_id date item",
        ),
        TWO_KEYS,
    ),
    "quantities as text": (
        lines([(k, i, ["2 kg", "(1)", "0,5", "no", "", "3-"][k % 6]) for k, i, _ in usual(int)]),
        {"quantity_column": "quantity"},
    ),
    "numbers as items": (lines([(key, len(item), 0.5) for key, item, _ in usual(int)]), {}),
    "fractions as items": (lines([(key, len(item) / 2, 1) for key, item, _ in usual(int)]), {}),
    "excluded": (lines(usual(int) + UNTIDY), {"exclude": ["milk", "bread"], "keep_case": True}),
    "totals": (
        lines(
            [("north", *row[:2]) for row in usual(int)] + [("Total", 1, "wine")],
            "store order_id item",
        ),
        {},
    ),
    "weights": (
        lines([(key, item, key % 4) for key, item, _ in usual(int)], "order_id item times"),
        {"weight_column": "times"},
    ),
    "a header among the rows": (
        lines(
            [(str(key), item) for key, item, _ in usual(int)] + [("order_id", "item")],
            "order_id item",
        ),
        {},
    ),
    "lists": (lines([(key, f"[{item[:3]}x, oil]", 1) for key, item, _ in usual(int)]), {}),
}
FETCHED_WHOLE = ("codes that all need respelling", "totals", "weights", "lists")


def counted(baskets):
    found = Counter()
    for basket, weight in zip(baskets.to_lists(), baskets.weights, strict=True):
        found[tuple(basket)] += int(weight)
    return found


def changes(notes):
    """What the notes say of the rows, apart from the form that they came in."""
    verbs = ("Left out", "Kept", "Ignored", "Counted", "Merged", "Tidied", "Joined", "'NA'")
    return {note for note in notes if note.startswith(verbs) or "row of totals" in note}


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("store", Stores.FILES + Stores.DATABASES)
def test_the_baskets_and_the_notes_are_those_of_loading(stores, store, case):
    table, options = CASES[case]
    options = LONG | options
    place = getattr(stores, store)(table)
    loaded = read_path(
        str(place if store in Stores.FILES else stores.parquet(table)), ReadOptions(**options)
    )
    data = vcsample.read(place, stream=True, **options)
    is_loaded = isinstance(data.source, MemorySource)
    assert is_loaded == (store in Stores.DATABASES and case in FETCHED_WHOLE)

    expected = counted(loaded.baskets)
    assert data.baskets == loaded.source.n
    assert counted(data.source.deck(np.random.default_rng(0)).deal(data.baskets)) == expected
    assert counted(data.source.whole(1)) == expected
    assert changes(data.notes + data.source.survey().notes) == changes(loaded.notes)


@pytest.mark.parametrize("store", ["csv", "parquet", *Stores.DATABASES])
def test_the_profile_and_every_exact_result_are_those_of_loading(stores, store, monkeypatch):
    monkeypatch.setattr(scanning, "ROWS_PER_SCAN", 300)
    monkeypatch.setattr(querying, "PARTITION_ROWS", 300)
    table = lines(usual(int, 200) + UNTIDY + RETURNS)
    data, loaded = stores.read(store, table), vcsample.read(stores.utf16(table))
    assert data.reading.options.basket_columns == ("order_id",)
    for goal in (Goal(theta=0.3), Goal("top-k", k=9), Goal("rules", theta=0.2, gamma=0.6)):
        exact = patterns(vcsample.mine(loaded, goal, method="exact"))
        thrice = [vcsample.mine(one, goal, method="exact", replicate=3) for one in (data, loaded)]
        assert patterns(thrice[0]) == patterns(thrice[1])
        assert patterns(vcsample.mine(data, goal, sample_size=99, verify=True, seed=0)) == exact
    assert facts(data) == facts(loaded)
    assert not len(vcsample.mine(data, Goal(theta=1), method="exact"))
    monkeypatch.setattr(source, "MOST_HELD_ROWS", 10)
    assert patterns(vcsample.mine(data, goal, method="exact")) == exact


@pytest.mark.parametrize("looks", [(4, 30), (4,), (2_000,)])
@pytest.mark.parametrize("store", ["csv", "parquet", "sqlite"])
def test_baskets_that_only_look_long_do_not_hide_the_dimension(stores, store, looks, monkeypatch):
    monkeypatch.setattr(source, "LOOKS", looks)
    baskets = [["milk", "tea"] * 9] * 12 + [list("abcdefg".replace(out, "")) for out in "abcdefg"]
    baskets += [["jam"]] * 50
    table = lines([(key, item, 1) for key, basket in enumerate(baskets) for item in basket])
    dimension = stores.read(store, table, **LONG).source.dimension()
    assert (dimension.d_index, dimension.d_bound, dimension.max_length) == (6, 6, 6)


@pytest.mark.parametrize("store", ["csv_folder", "parquet", *Stores.DATABASES])
def test_middling_data_is_loaded_through_an_engine(stores, store, monkeypatch):
    table = CASES["close numbers"][0]
    place = getattr(stores, store)(table)
    general = read_path(str(place if store in Stores.FILES else stores.csv(table)))
    monkeypatch.setattr(opening, "QUICK_FROM", 0)
    monkeypatch.setattr(opening, "QUERIED_FROM", 0)
    monkeypatch.setattr(opening, "load", None)
    data = vcsample.read(place)
    assert counted(data.source.baskets) == counted(general.baskets)
    assert changes(data.notes) == changes(general.notes)


def test_files_of_different_types_keep_007_apart_from_7(stores):
    pq.write_table(
        lines([(7, "milk", 1), (7, "tea", 1), (8, "jam", 1)]), stores.folder / "a.parquet"
    )
    pq.write_table(lines([("007", "egg", 1), ("7", "oil", 1)]), stores.folder / "b.parquet")
    data = vcsample.read(stores.folder, stream=True, **LONG)
    assert sorted(data.source.head(9).to_lists()) == [["egg"], ["jam"], ["milk", "oil", "tea"]]


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
@pytest.mark.parametrize("keys", [["store", "order_id"], ["order_id"]])
def test_a_folders_name_tells_baskets_apart_if_it_is_a_key(tmp_path, suffix, keys, monkeypatch):
    write = write_csv if suffix == "csv" else pq.write_table
    for store, baskets in (("007", 60), ("7", 40)):
        (tmp_path / f"store={store}").mkdir()
        write(lines(usual(int, baskets)), tmp_path / f"store={store}" / f"lines.{suffix}")
    options = LONG | {"basket_columns": keys}
    loaded = read_path(str(tmp_path), ReadOptions(**options))
    monkeypatch.setattr(Recipe, "decode_cells", None)  # Each block must go the quick way.
    data = vcsample.read(tmp_path, stream=True, **options)
    orders = [{key for key, _, _ in usual(int, baskets)} for baskets in (60, 40)]
    assert data.baskets == (sum(map(len, orders)) if "store" in keys else len(set.union(*orders)))
    assert counted(data.source.whole(1)) == counted(loaded.baskets)
    assert changes(data.notes + data.source.survey().notes) == changes(loaded.notes)


@pytest.mark.parametrize("case", CASES)
def test_a_dask_frame_gives_what_a_pandas_frame_does(case):
    dd = pytest.importorskip("dask.dataframe")
    dask, (table, options) = pytest.importorskip("dask"), CASES[case]
    frame = table.to_pandas()
    with dask.config.set({"dataframe.convert-string": False}):  # It would decode the bytes.
        data = vcsample.read(dd.from_pandas(frame, npartitions=2), **LONG | options)
    loaded = vcsample.read(frame, **LONG | options)
    dealt = data.source.deck(np.random.default_rng(0)).deal(data.baskets)
    assert counted(dealt) == counted(loaded.source.baskets)
    assert changes(data.notes + data.source.survey().notes) == changes(loaded.notes)


def test_a_dask_frame_whose_rows_need_their_neighbours_is_loaded():
    dd = pytest.importorskip("dask.dataframe")
    rows = [(None if item else f"T{key}", ITEMS[item], 1) for key in range(9) for item in range(3)]
    data = vcsample.read(dd.from_pandas(lines(rows).to_pandas(), npartitions=4), **LONG)
    assert counted(data.source.baskets) == {("bread", "café", "milk"): 9}
    assert data.notes[-1].startswith("Loaded")


def test_a_cut_inside_a_quoted_cell_is_mended(tmp_path):
    table = lines([(*row[:2], "1,x,y\n" * 40) for row in usual(int, 20)], "order_id item remark")
    path = write_csv(table, tmp_path / "lines.csv")
    data = vcsample.read(path, stream=True, **LONG)
    assert counted(data.source.whole(1)) == counted(
        read_path(str(path), ReadOptions(**LONG)).baskets
    )


@pytest.mark.parametrize(
    "row", ["9,tea,many", "9,tea,1,more", "9,tea", '9,"tea,1', "9,t\0a,1", f"9,{'x' * 1001},1"],
    ids=["quantity", "wide", "short", "quote", "null", "label"],
)  # fmt: skip
def test_a_late_fault_is_worded_as_in_loading(tmp_path, row):
    path = tmp_path / "lines.csv"
    path.write_text(
        "order_id,item,quantity\n" + "1,milk,1\n2,tea,1\n" * 9_000 + f"{row}\n1,jam,1\n"
    )
    with pytest.raises(DataError, match="18,002") as loading:
        read_path(str(path))
    with pytest.raises(DataError) as streaming:
        vcsample.read(path, stream=True)
    assert str(streaming.value) == str(loading.value)


CELLS = st.sampled_from(
    ["1", "01", '"1"', " 1", '" 1"', "1.0", "", '""', "a", "A", "Total", "-2", "é"]
)
LINES = st.one_of(
    st.tuples(CELLS, CELLS, CELLS, st.sampled_from(["1", "-1", "", "0", '"2"'])).map(",".join),
    st.sampled_from(
        ["", ",,,", " , ,,", "till,order_id,item,quantity", '1,1,"a\nb",1', "1,2,b,1,"]
    ),
)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(LINES, max_size=8), st.sampled_from([["order_id"], ["till", "order_id"]]))
def test_any_text_is_scanned_as_it_is_loaded(tmp_path_factory, rows, keys):
    path = tmp_path_factory.mktemp("text") / "lines.csv"
    path.write_text("\n".join(["till,order_id,item,quantity", *["1,1,a,1", "1,1,b,1"] * 9, *rows]))
    options = LONG | {"basket_columns": keys}
    loaded, data = (
        read_path(str(path), ReadOptions(**options)),
        vcsample.read(path, stream=True, **options),
    )
    assert counted(data.source.whole(1)) == counted(loaded.baskets)
    told = {
        note for note in data.notes + data.source.survey().notes if not note.startswith("Streamed")
    }
    assert told == set(loaded.notes)


@settings(deadline=None, derandomize=True)
@given(st.from_regex(rules.PLAIN_KEY, fullmatch=True))
def test_a_plain_key_is_its_own_spelling_and_no_total(key):
    assert rules.values.basket_key(key, False, True) == key
    assert not rules.is_total(key)
