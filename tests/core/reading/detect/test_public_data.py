import json

import pytest

from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.read import read_path


def options_of(flags):
    pairs = list(zip(flags[::2], flags[1::2], strict=True))
    return ReadOptions(
        basket_columns=[value for flag, value in pairs if flag == "--basket-column"],
        item_column=dict(pairs).get("--item-column"),
    )


def baskets_of_each_item(baskets):
    """Without the labels, since the copies spell a few differently."""
    holders = {label: [] for label in baskets.labels}
    for number, basket in enumerate(baskets.to_lists()):
        for label in basket:
            holders[label].append(number)
    return sorted(holders.values())


def test_every_public_file_gives_its_expected_profile(public_data):
    rows = json.loads((public_data / "expected.json").read_text())
    rows = [row for row in rows if not row["source"].startswith("example:")]
    assert rows
    found, expected = {}, {}
    for row in rows:
        baskets = read_path(str(public_data / row["source"]), options_of(row["flags"])).baskets
        found[row["source"]] = (baskets.n, len(baskets.labels), baskets.lengths.max())
        expected[row["source"]] = (row["baskets"], row["items"], row["max_length"])
    assert found == expected


@pytest.mark.parametrize("form", ["wide", "onehot", "str"])
def test_the_groceries_are_the_same_in_every_layout(public_data, form):
    plain = read_path(str(public_data / "benchmarks/groceries.csv")).baskets
    other = read_path(str(public_data / f"as-found/groceries-{form}.csv")).baskets
    assert baskets_of_each_item(other) == baskets_of_each_item(plain)
