"""A shop's order lines with every column that a till or web shop might export."""

import uuid
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

SYLLABLES = ["ba", "ke", "mi", "lo", "tu", "ran", "sel", "dov", "pi", "gru", "fen", "zo"]


def words(rng, count):
    found = {}
    while len(found) < count:
        first, second = ("".join(rng.choice(SYLLABLES, size)) for size in (3, 2))
        found[f"{first} {second}" if rng.random() < 0.5 else first] = None
    return np.array(list(found))


def order_lines(seed=0, orders=150, products=40, days=5, stores=3):
    """The column `order_id` names the true basket, and `product` the true item."""
    rng = np.random.default_rng(seed)
    names, groups, people = np.split(
        words(rng, products + 6 + orders // 3), [products, products + 6]
    )
    goods = pd.DataFrame(
        {
            "product": names,
            "product_id": rng.choice(90_000, products, replace=False) + 10_000,
            "category": rng.choice(groups, products),
            "price": [f"{cents / 100:.2f}" for cents in rng.integers(50, 3000, products)],
        }
    )
    goods["sku"] = [f"S-{code * 7:X}" for code in goods["product_id"]]
    day, buyer = np.sort(rng.integers(days, size=orders)), rng.integers(len(people), size=orders)
    start = datetime(2024, 3, 11, 8)
    moments = sorted(start + timedelta(int(d), int(rng.integers(40_000))) for d in day)
    heads = pd.DataFrame(
        {
            "order_id": np.arange(orders) + 50_001,
            "order_uuid": [uuid.UUID(bytes=rng.bytes(16)) for _ in moments],
            "date": [moment.date() for moment in moments],
            "time": [moment.time() for moment in moments],
            "timestamp": moments,
            "store": rng.integers(stores, size=orders) + 11,
            "customer_id": buyer * 13 + 7000,
            "customer": people[buyer],
            "payment": rng.choice(["card", "cash", "voucher"], orders),
            "paid": rng.integers(2, size=orders),
            "currency": "EUR",
        }
    )
    heads["daily_receipt"] = heads.groupby("date").cumcount() + 1
    heads["store_receipt"] = heads.groupby("store").cumcount() + 1
    heads["till_receipt"] = heads.groupby(["store", "date"]).cumcount() + 1
    sizes = np.minimum(rng.geometric(0.35, orders), min(products, 12))
    popularity = 1 / np.arange(2, products + 2)
    chosen = [
        rng.choice(products, n, replace=False, p=popularity / popularity.sum()) for n in sizes
    ]
    parts = [heads.loc[heads.index.repeat(sizes)], goods.loc[np.concatenate(chosen)]]
    lines = pd.concat([part.reset_index(drop=True) for part in parts], axis=1)
    lines["line"] = lines.groupby("order_id").cumcount() + 1
    lines["line_id"] = np.arange(len(lines)) + 1
    lines["quantity"] = rng.geometric(0.6, len(lines))
    lines["total"] = (lines["price"].astype(float) * lines["quantity"]).round(2)
    lines["promoted"] = rng.integers(2, size=len(lines))
    lines["scanned"] = lines["timestamp"] + pd.to_timedelta(7 * lines["line"], "s")
    return lines


def baskets_of(lines, item="product", key="order_id"):
    return sorted(sorted(set(map(str, items))) for _, items in lines.groupby(key)[item])


def exported(lines, columns, header="coded"):
    """CSV text. The header is `named` in English, `coded` as F_a, F_b and so on, or `absent`."""
    codes = [f"F_{chr(97 + place)}" for place in range(len(columns))]
    names = {"named": [c.split("_")[-1] if "receipt" in c else c for c in columns], "coded": codes}
    return lines[list(columns)].to_csv(index=False, header=names.get(header, False))


def arranged(lines, order):
    if order == "shuffled":
        return lines.sample(frac=1, random_state=0)
    return lines.sort_values("product", kind="stable") if order == "by product" else lines
