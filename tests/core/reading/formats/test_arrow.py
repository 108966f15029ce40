import json
import subprocess
import sys
import uuid
from decimal import Decimal

import duckdb
import pandas as pd
import pyarrow as pa
import pytest

from tests.core.reading.helpers import lists, notes, read
from tests.core.reading.shop import BASKETS, LINES, ONEHOT
from tests.core.reading.writers import parquet
from vcsample_core.data.errors import DataError

IDS = {"basket_columns": "order", "item_column": "product"}
BY_DUCKDB = {
    "uuid": "md5(n::text)::uuid",
    "json": "json_object('n', n)",
    "interval": "to_days(n)",
    "decimal": "(n / 8)::decimal(30, 3)",
    "date": "if(n = 700, 'infinity', if(n = 701, '-infinity', date '2020-01-01' + n))",
    "moment": "if(n = 700, 'infinity', timestamp '2020-01-01' + to_hours(n))",
    "time": "if(n = 700, time '24:00', time '00:00' + to_seconds(n))",
    "float": "(n / 10)::float",
    "bytes": "encode(n::text)",
}
NESTED = {
    "lists of lists": "[[n, 1], [2]]",
    "records": "[{'rate': n, 'until': 'infinity'::date}]",
    "struct": "{'a': {'b': [[n]]}, 'c': 1}",
    "map of lists": "map {'a': [[n]]}",
    "map from lists": "map {[n]: 1}",
}


def from_duckdb(tmp_path, columns):
    path = tmp_path / "lines.parquet"
    with duckdb.connect() as connection:
        connection.register(
            "lines", LINES.astype({"order": "int32"}).rename(columns={"order": "n"})
        )
        connection.sql(f"select {columns} from lines").write_parquet(str(path))
    return path.read_bytes()


@pytest.mark.parametrize("kind", BY_DUCKDB)
def test_any_type_can_name_the_basket(tmp_path, kind):
    content = from_duckdb(tmp_path, f'{BY_DUCKDB[kind]} as "order", product')
    assert lists(content, **IDS) == BASKETS


@pytest.mark.parametrize("kind", BY_DUCKDB | NESTED)
def test_any_type_can_stand_unused(tmp_path, kind):
    value = (BY_DUCKDB | NESTED)[kind]
    content = from_duckdb(tmp_path, f'{value} as x, n as "order", product, {value} as y')
    assert lists(content, **IDS) == BASKETS
    if kind in NESTED:
        assert lists(content) == BASKETS


@pytest.mark.parametrize("kind", [pa.timestamp("ns"), pa.time64("ns"), pa.duration("ns")])
def test_a_nanosecond_tells_baskets_apart(kind):
    table = pa.table({"order": pa.array(LINES["order"], kind), "product": LINES["product"]})
    assert lists(parquet(table), **IDS) == BASKETS


@pytest.mark.parametrize("unit", ["A-DEC", "Y-DEC", "T", "min"])
def test_periods_saved_by_any_pandas_can_name_the_basket(unit):
    details = {"name": "pandas.period", "metadata": json.dumps({"freq": unit})}
    metadata = {f"ARROW:extension:{key}": value for key, value in details.items()}
    schema = pa.schema([pa.field("order", pa.int64(), metadata=metadata), ("product", pa.string())])
    assert lists(parquet(pa.table(LINES.to_dict("list"), schema)), **IDS) == BASKETS


def test_text_that_is_not_utf8_matters_only_where_it_is_used():
    legacy = pa.array([b"caf\xe9"] * len(LINES)).view(pa.string())
    content = parquet(pa.table({**LINES.to_dict("list"), "remark": legacy}))
    assert lists(content) == BASKETS
    with pytest.raises(DataError, match=r"'remark' cannot be read.*UTF-8"):
        read(content, basket_columns="order", item_column="remark")


def test_a_type_that_pyarrow_lacks_is_not_called_damage(tmp_path):
    polars = pytest.importorskip("polars")
    wide = polars.from_pandas(LINES).with_columns(total=polars.lit(1, polars.Int128))
    wide.write_parquet(path := tmp_path / "wide.parquet")
    with pytest.raises(DataError, match="feature of Parquet"):
        read(path.read_bytes())


def test_nested_lists_are_refused_where_they_would_be_items():
    table = pa.table({"id": [1, 2], "items": [[["a"], ["b"]], [["a"]]]})
    with pytest.raises(DataError, match=r"'items' cannot be read.*inside another"):
        read(parquet(table))


def test_keys_of_bytes_are_compared_exactly():
    keys = [b"ab", b"AB", b"ab ", b"\xff\0", b"na", b"1.0", b"1"]
    table = pa.table({"order": keys * 2, "product": [b"tea"] * 7 + [b"jam"] * 7})
    assert lists(parquet(table), **IDS) == [["jam", "tea"]] * 7


TYPED = pd.DataFrame(
    {
        "month": pd.period_range("2024-01", periods=2, freq="M"),
        "span": pd.interval_range(0, 2),
        "price": [Decimal("1.50"), Decimal("2.00")],
        "size": pd.array([0.1, 2], "float32"),
    }
)
TYPED_ITEMS = [
    ["month=2024-01", "price=1.50", "size=0.1", "span=(0, 1]"],
    ["month=2024-02", "price=2", "size=2", "span=(1, 2]"],
]


def test_the_types_of_pandas_read_alike_whether_or_not_it_is_imported(tmp_path):
    TYPED.to_parquet(path := tmp_path / "typed.parquet")
    assert lists(path.read_bytes(), layout="table", basket_columns="none") == TYPED_ITEMS
    script = (
        "import sys, vcsample; assert 'pandas' not in sys.modules;"
        "data = vcsample.read(sys.argv[1], layout='table', basket_columns=['none']);"
        "print(data.source.head(2).to_lists())"
    )
    done = subprocess.run([sys.executable, "-c", script, path], capture_output=True, check=True)
    assert done.stdout.decode().strip() == str(TYPED_ITEMS)


def test_a_uuid_is_written_as_people_know_it():
    pytest.importorskip("pyarrow", minversion="21")  # Before that, Parquet held only its bytes.
    ids = [uuid.UUID(int=1), uuid.UUID(int=2)]
    column = pa.array([one.bytes for one in ids], pa.binary(16)).cast(pa.uuid())
    assert lists(parquet(pa.table({"order": [1, 1], "product": column})), **IDS) == [
        [*map(str, ids)]
    ]


@pytest.mark.parametrize("name", [None, "__null_dask_index__", "visit"])
@pytest.mark.parametrize("labels", [[9, 4, 4, 7, 4, 9], list("abbcba"), [0, 1, 0, 1, 1, 1]])
def test_a_saved_index_is_no_item(name, labels):
    frame = pd.DataFrame({"hue": ["red", "blue"] * 3, "fit": ["S", "M", "L"] * 2}, labels)
    found = lists(frame.rename_axis(name).to_parquet(), layout="table" if name == "visit" else None)
    assert found == lists(frame.to_parquet(index=False))
    assert found[0] == ["fit=S", "hue=red"]


def test_a_saved_index_may_name_the_baskets():
    assert lists(LINES.set_index("order").to_parquet()) == BASKETS
    assert lists(LINES.set_index("order").rename_axis(None).to_parquet()) == BASKETS
    assert (
        lists(ONEHOT.iloc[::-1].sample(frac=1, random_state=1).sort_index().to_parquet()) == BASKETS
    )
    assert "index" not in notes(LINES.sample(frac=1, random_state=1).to_parquet())
