import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given
from mlxtend.frequent_patterns import association_rules

from tests import brute_force
from tests.awkward import exactly, keys
from vcsample_core.results.measures import MEASURES


@given(brute_force.small_datasets)
@example([["a", "b"]])  # Both sides are in every basket.
@example([["a", "b"], ["a"], ["a"]])  # One side is.
@example([["a", "b"], ["a", "b"], ["c"]])  # A rule that never fails.
@example([["a", "b"], ["a"], ["b"], []])  # Unrelated sides, and an empty basket.
@example([["a", "b"], *[["a"], ["b"]] * 6])  # Sides that avoid each other.
def test_every_measure_agrees_with_mlxtend(baskets):
    counts = brute_force.all_counts(baskets)
    frequent = pd.DataFrame(
        {"support": np.array(list(counts.values())) / len(baskets), "itemsets": list(counts)}
    )
    with warnings.catch_warnings(action="ignore"):  # It divides by zero, and then mends that.
        theirs = association_rules(frequent, len(baskets), min_threshold=0)
    ours = exactly(baskets, "rules", theta=0.001, gamma=0.001).to_frame()

    assert list(ours.columns) == list(theirs.columns)
    assert set(keys(ours)) == set(keys(theirs))
    place = {key: row for row, key in enumerate(keys(theirs))}
    theirs = theirs.iloc[[place[key] for key in keys(ours)]]
    for name in ours.columns[2:]:
        assert ours[name].tolist() == pytest.approx(theirs[name].tolist(), abs=1e-12), name


def test_every_measure_is_explained_and_only_two_are_guaranteed():
    columns = exactly([["a", "b"]], "rules").to_frame().columns[2:]
    unexplained = {name for name in columns if name not in MEASURES}
    assert unexplained == {
        "support",
        "antecedent support",
        "consequent support",
        "representativity",
    }
    assert [name for name in MEASURES if MEASURES[name].guaranteed] == ["frequency", "confidence"]
