"""What the order-line benchmark compares with, each as a short script for a process of its own.

python -m benchmarks.order_lines_peers expert FILE THETA
"""

import gc
import json
import math
import sys


def expert(path: str, theta: str) -> None:
    """Read two columns, keep the frequent items, group, and mine exactly."""
    import fim
    import polars as pl

    gc.disable()  # It would walk a million lists again and again.
    scan = pl.scan_parquet(path) if path.endswith(".parquet") else pl.scan_csv(path)
    lines = scan.select("order_id", pl.col("product").cast(pl.Categorical)).collect()
    least = math.ceil(float(theta) * lines["order_id"].n_unique())
    frequent = lines.group_by("product").len().filter(pl.col("len") >= least)["product"]
    codes = pl.col("product").to_physical()
    kept = lines.filter(codes.is_in(frequent.to_physical().implode()))
    baskets = kept.group_by("order_id").agg(codes)["product"].to_list()
    names = dict(zip(frequent.to_physical(), frequent, strict=True))
    found = fim.eclat(baskets, supp=-least)
    json.dump(
        [[sorted(names[item] for item in items), count] for items, count in found], sys.stdout
    )


def bare_scan(path: str) -> None:
    """One DuckDB scan that keeps the rows of some keys."""
    import duckdb

    reader = "read_parquet" if path.endswith(".parquet") else "read_csv"
    sql = f"SELECT count(DISTINCT product) FROM {reader}(?) WHERE hash(order_id) % 40 = 0"
    duckdb.execute(sql, [path]).fetchall()


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
