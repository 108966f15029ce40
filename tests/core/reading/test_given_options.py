"""Every option against every format and layout: it changes the baskets, or is refused by name."""

import json
import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import vcsample
from tests.core.reading.shop import BASKETS, ITEMS, LINES, ONEHOT, PADDED
from tests.core.reading.writers import workbook
from vcsample_core.data.errors import DataError, SettingError
from vcsample_core.data.messages import Setting

ROWS = np.arange(len(BASKETS))
FRAMES = {
    "baskets": PADDED.add_prefix("item "),
    "lists": pd.DataFrame({"id": ROWS, "items": map(",".join, BASKETS)}),
    "long": LINES,
    "onehot": ONEHOT.astype(int),
    "table": pd.DataFrame(
        {"hue": np.take(["red", "blue", "Red"], ROWS % 3), "age": ROWS * 7 % 11 + 20}
    ).assign(fit=np.take(list("SMLX"), ROWS // 2 % 4)),
}


def grid(frame):
    return [list(frame), *frame.astype(object).where(frame.notna(), None).to_numpy().tolist()]


def arff(frame):
    names, *rows = grid(frame)
    lines = ["@relation r", *(f"@attribute '{name}' string" for name in names), "@data"]
    lines += [",".join("?" if cell is None else f"'{cell}'" for cell in row) for row in rows]
    return "\n".join(lines)


def markdown(frame):
    names, *rows = frame.to_csv(sep="|", index=False).splitlines()
    return "".join(f"|{row}|\n" for row in [names, "|".join("-" * frame.shape[1]), *rows])


def sqlite(frame):
    with closing(sqlite3.connect(":memory:")) as connection:
        frame.to_sql("sales", connection, index=False)
        return connection.serialize()


FORMATS = {
    "CSV": lambda frame: frame.to_csv(index=False),
    "fenced": lambda frame: f"```\n{frame.to_csv(index=False)}```",
    "Markdown": markdown,
    "ARFF": arff,
    "JSON": lambda frame: frame.to_json(orient="records"),
    "JSON rows": lambda frame: json.dumps(grid(frame)),
    "JSON Lines": lambda frame: frame.to_json(orient="records", lines=True),
    "Excel": lambda frame: workbook({"A": grid(frame), "B": grid(frame[8::-1])}),
    "Parquet": pd.DataFrame.to_parquet,
    "SQLite": sqlite,
    "frame": pd.DataFrame,
    "Arrow": pa.Table.from_pandas,
    "Dask": lambda frame: pytest.importorskip("dask.dataframe").from_pandas(frame, 1),
}
OTHERS = {
    "lists": BASKETS,
    "matrix": ONEHOT.to_numpy(),
    "groups": LINES.groupby("order")["product"],
    "series": pd.Series(BASKETS),
    "JSON lists": json.dumps(BASKETS),
    "ragged": "\n".join(map(",".join, BASKETS)),
    "blocks": "\n\n".join(map("\n".join, BASKETS)),
}
OPTIONS = [
    *(("layout", layout) for layout in ("baskets", "long", "onehot", "table")),
    *((name, "absent") for name in ("basket_columns", "item_column", "sheet", "table")),
    *(
        (name, column)
        for name in ("quantity_column", "weight_column")
        for column in ("absent", "1")
    ),
    ("separator", "o"),
    ("encoding", "utf-16"),
    ("header", True),
    ("header", False),
    ("bins", 2),
    ("all_sheets", True),
    ("labels", ITEMS),
    ("query", "select 1"),
]


def outcome(data, **options):
    dataset = vcsample.read(data, **options)
    baskets = dataset.reading.baskets
    found = sorted(zip(baskets.to_lists(), baskets.weights.tolist(), strict=True))
    return dataset.reading.options, (found, [note for note in dataset.notes if "Joined" in note])


def ignored_options(data, tmp_path):
    if isinstance(data, str | bytes):
        (tmp_path / "data").write_bytes(data.encode() if isinstance(data, str) else data)
        data = tmp_path / "data"
    detected, plain = outcome(data)
    item = plain[0][0][0][0]
    (names := tmp_path / "names").write_text(f"{item},renamed\n")
    for name, value in [*OPTIONS, ("exclude", item), ("names", names)]:
        if getattr(detected, name) == value:
            continue
        try:
            if outcome(data, **{name: value})[1] == plain:
                yield name, value
        except (DataError, SettingError) as error:
            named = {part.name for part in error.parts if isinstance(part, Setting)}
            # A column that exists did act, if the data then makes no sense.
            if name not in named and value not in ("1", "select 1"):
                yield name, str(error)


@pytest.mark.parametrize("layout", FRAMES)
@pytest.mark.parametrize("form", FORMATS)
def test_no_option_is_ignored_in_a_table_of_any_format(form, layout, tmp_path):
    assert list(ignored_options(FORMATS[form](FRAMES[layout]), tmp_path)) == []


@pytest.mark.parametrize("form", OTHERS)
def test_no_option_is_ignored_where_there_are_no_named_columns(form, tmp_path):
    assert list(ignored_options(OTHERS[form], tmp_path)) == []
