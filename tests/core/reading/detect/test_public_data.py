import pytest

from vcsample_core.reading.read import read_path


def baskets_of_each_item(baskets):
    """Without the labels, since the copies spell a few differently."""
    holders = {label: [] for label in baskets.labels}
    for number, basket in enumerate(baskets.to_lists()):
        for label in basket:
            holders[label].append(number)
    return sorted(holders.values())


@pytest.mark.parametrize("form", ["wide", "onehot", "str"])
def test_the_groceries_are_the_same_in_every_layout(public_data, form):
    plain = read_path(str(public_data / "benchmarks/groceries.csv")).baskets
    other = read_path(str(public_data / f"as-found/groceries-{form}.csv")).baskets
    assert baskets_of_each_item(other) == baskets_of_each_item(plain)
