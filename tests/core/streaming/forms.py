"""The same baskets in every form that can be streamed."""

import gzip
import json

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

import vcsample

LABELS = [
    "milk",
    "bread",
    "café",
    "007",
    "7",
    "NA",
    *(f"food {letter}" for letter in "abcdefghijkl"),
]


def make_baskets(n=900, seed=0):
    held = np.random.default_rng(seed).random((n, len(LABELS))) < np.linspace(0.6, 0.1, len(LABELS))
    return [[LABELS[item] for item in np.flatnonzero(row)] or ["milk"] for row in held]


BASKETS = make_baskets()


def lines(baskets, end="\n"):
    return "".join(",".join(basket) + end for basket in baskets)


def purchases(baskets):
    """A row per item, shuffled so that no basket is contiguous."""
    rows = [f"T{number},{item},1\n" for number, basket in enumerate(baskets) for item in basket]
    return list(np.random.default_rng(0).permutation([*rows, "T1,tea,-1\n", "R1,tea,0\n"]))


def text_file(content, encoding="utf-8", name="shop.csv"):
    def write(folder):
        data = content.encode(encoding)
        (folder / name).write_bytes(gzip.compress(data) if name.endswith(".gz") else data)
        return folder / name

    return write


def files(header, rows):
    def write(folder):
        (folder / "parts").mkdir()
        for part in range(3):
            content = header + "".join(rows[part::3])
            text_file(content, name=f"{part}.csv" + ".gz" * (part == 1))(folder / "parts")
        return folder / "parts"

    return write


def parquet_file(columns):
    def write(folder):
        pq.write_table(pa.table(columns), folder / "shop.parquet", row_group_size=100)
        return folder / "shop.parquet"

    return write


def numbered(pattern, cell):
    return "".join(pattern.format(number, cell(basket)) for number, basket in enumerate(BASKETS))


def flags(basket):
    return ",".join(str(int(label in basket)) for label in LABELS)


LONG_HEADER = "order_id,item,quantity\n"
FORMS = {
    "plain": text_file(lines(BASKETS)),
    "crlf": text_file(lines(BASKETS, "\r\n")),
    "cr": text_file(lines(BASKETS, "\r")),
    "no last line end": text_file(lines(BASKETS).rstrip()),
    "blank and padded": text_file(lines(BASKETS, ",,\n,,\n\n")),
    "cases and repeats": text_file(
        lines([*basket, f" {basket[0].upper()}"] for basket in BASKETS[:9]) + lines(BASKETS[9:])
    ),
    "utf-16": text_file(lines(BASKETS), "utf-16"),
    "cp1252": text_file(lines(BASKETS), "cp1252"),
    "gzip": text_file(lines(BASKETS), name="shop.csv.gz"),
    "one cell": text_file("order_id,items\n" + numbered('T{},"{}"\n', ",".join)),
    "folded cells": text_file("order_id,items\n" + numbered('T{},"{}"\n', "\n".join)),
    "one-hot": text_file(f"id,{','.join(LABELS)}\n" + numbered("T{},{}\n", flags)),
    "json lines": text_file(numbered('{{"id": {}, "items": {}}}\n', json.dumps), name="s.jsonl"),
    "long": text_file(LONG_HEADER + "".join(purchases(BASKETS))),
    "folder": files("", lines(BASKETS).splitlines(keepends=True)),
    "long folder": files(LONG_HEADER, purchases(BASKETS)),
    "parquet lists": parquet_file({"items": BASKETS}),
    "parquet long": parquet_file(
        {
            "order_id": [number for number, basket in enumerate(BASKETS) for _ in basket][::-1],
            "item": [item for basket in BASKETS for item in basket][::-1],
        }
    ),
}


def facts(data):
    """The profile, without what streaming leaves out or may choose differently."""
    summary = vcsample.profile(data).summary()
    antichain = list(map(set, summary.pop("antichain")))
    assert len(antichain) == summary["d_index"] <= min(map(len, antichain))
    assert sum(one <= other for one in antichain for other in antichain) == len(antichain)
    return summary | {"distinct_baskets": None}


def rows(result):
    return result.to_frame().to_dict("list")


def every_basket(data):
    return sorted(data.source.head(data.baskets).to_lists())
