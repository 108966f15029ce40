from fractions import Fraction

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import vcsample
from tests import brute_force
from tests.awkward import exactly, keys
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import Cancelled
from vcsample_core.results import condensed
from vcsample_core.results.filters import CONDENSED, Filters, items_of, narrowed, passing
from vcsample_core.results.supporting import baskets_behind

shares = st.sampled_from([0.01, 0.2, 0.25, 0.5, 0.75, 1])
labels = st.lists(st.sampled_from("abcz"), max_size=2, unique=True).map(tuple)


def ranges(ends):
    return st.tuples(st.none() | ends, st.none() | st.none() | ends)


def kept(result, **filters):
    chosen = Filters(**filters)
    return keys(narrowed(result, chosen, passing(result, chosen)).to_frame())


@given(brute_force.small_datasets, shares, st.none() | st.integers(1, 3))
def test_closed_and_maximal_match_their_definitions(baskets, theta, max_length):
    result = exactly(baskets, theta=theta, max_length=max_length)
    counts = brute_force.frequent(baskets, theta, max_length)
    above = {one: [counts[other] for other in counts if one < other] for one in counts}
    assert set(kept(result, condensed="closed")) == {a for a in counts if counts[a] not in above[a]}
    assert set(kept(result, condensed="maximal")) == {a for a in counts if not above[a]}


@given(brute_force.small_datasets, shares)
# abc ⇒ z beats ab, ac and bc ⇒ z, and loses only to a ⇒ z.
@example([*map(list, ["abcz"] * 3 + ["abc", "ab", "ac", "bc"] + ["az"] * 9)], 0.75)
def test_non_redundant_matches_its_definition(baskets, gamma):
    counts = brute_force.all_counts(baskets)

    def confidence(left, right):
        return Fraction(counts[left | right], counts[left])

    expected = {
        (left, right)
        for left, right in brute_force.rules(baskets, 0.01, gamma)
        if all(
            confidence(part, right) < confidence(left, right)
            for part in brute_force.subsets(left)
            if part != left
        )
    }
    result = exactly(baskets, "rules", theta=0.01, gamma=gamma)
    assert set(kept(result, condensed="non-redundant")) == expected


def test_redundancy_does_not_depend_on_the_batches(monkeypatch):
    result = exactly([*map(list, ["abcd", "abc", "abd", "ad", "bc", "c"])], "rules", gamma=0.1)
    whole = condensed.is_non_redundant(result.patterns)
    monkeypatch.setattr(condensed, "RULES_AT_ONCE", 7)
    assert 0 < whole.sum() < len(whole)
    assert condensed.is_non_redundant(result.patterns).tolist() == whole.tolist()


@pytest.mark.parametrize("kind", CONDENSED)
def test_comparing_patterns_can_be_cancelled(kind):
    def cancel(stage, done):
        raise Cancelled

    result = exactly([list("abc")], "rules" if kind == "non-redundant" else "itemsets")
    with pytest.raises(Cancelled):
        CONDENSED[kind](result.patterns, cancel)


@given(
    brute_force.small_datasets,
    st.fixed_dictionaries(
        {},
        optional={
            **dict.fromkeys(["items", "left", "right", "without"], labels),
            "any_item": st.booleans(),
            "length": ranges(st.integers(1, 4)),
            "frequency": ranges(shares),
            "confidence": ranges(shares),
            "lift": ranges(st.sampled_from([1, 1.5, 2])),
        },
    ),
)
@example([*map(list, ["abc", "ab", "ac", "b", "c"])], {"items": ("a",), "right": ("b", "c")})
@example([*map(list, ["abc", "ab", "c"])], {"left": ("a", "b"), "any_item": True})
@example([*map(list, ["abc", "ab", "c"])], {"without": ("c", "z"), "confidence": (1, None)})
def test_filters_match_their_definitions(baskets, given):
    filters, counts, n = Filters(**given), brute_force.all_counts(baskets), len(baskets)

    def has(side, wanted):
        return not wanted or (any if filters.any_item else all)(item in side for item in wanted)

    def within(value, ends):
        low, high = (end and Fraction(str(end)) for end in ends)
        return (low is None or value >= low) and (high is None or value <= high)

    def itemset_passes(whole):
        return (
            has(whole, filters.items)
            and whole.isdisjoint(filters.without)
            and within(len(whole), filters.length)
            and within(Fraction(counts[whole], n), filters.frequency)
        )

    def rule_passes(left, right):
        confidence = Fraction(counts[left | right], counts[left])
        return (
            itemset_passes(left | right)
            and has(left, filters.left)
            and has(right, filters.right)
            and within(confidence, filters.confidence)
            and within(confidence * n / counts[right], filters.lift)
        )

    itemsets, rules = (
        exactly(baskets, theta=0.01),
        exactly(baskets, "rules", theta=0.01, gamma=0.01),
    )
    assert kept(itemsets, **given) == list(filter(itemset_passes, keys(itemsets.to_frame())))
    assert kept(rules, **given) == [key for key in keys(rules.to_frame()) if rule_passes(*key)]


def test_a_lift_of_exactly_one_is_at_least_one():
    baskets = [["a", "b"]] + [["a"]] * 48
    result = exactly(baskets, "rules", theta=0.01, gamma=0.01)
    assert result.patterns.lifts.min() < 1  # As floats: 1/49 × 49.
    assert len(kept(result, lift=(1, 1))) == 2


def test_certain_and_borderline_split_a_certified_result():
    baskets = [["a", "b"]] * 3 + [["a"]] * 4 + [["c"]] * 3
    goal = vcsample.Goal(theta=0.3, epsilon=0.05)
    result = vcsample.mine(baskets, goal, method="certified", replicate=10**6, seed=0)
    assert kept(result, certain=True) == [{"a"}]
    assert set(kept(result, certain=False)) == set(map(frozenset, ["b", "c", "ab"]))
    assert len(kept(exactly(baskets, theta=0.3), certain=False)) == 4


def test_sorting_alone_keeps_the_promise_and_filtering_withdraws_it():
    result = exactly([*map(list, ["ab", "ab", "a", "cd"])], "rules")
    sorting, filtering = Filters(sort_by="lift"), Filters(items=("c",), lift=(2, None))
    by_lift = narrowed(result, sorting, passing(result, sorting))
    assert by_lift.patterns.lifts.tolist() == pytest.approx([4, 4, 4 / 3, 4 / 3])
    assert by_lift.promise == result.promise
    assert narrowed(result, filtering, passing(result, filtering)).promise == (
        "This list is filtered, so it is not complete (with c; lift at least 2). Before filtering, "
        "an exact search found every rule with frequency at least 0.02 and confidence at least 0.5."
    )


def test_only_items_of_the_patterns_are_offered():
    baskets = [*map(list, ["ab", "ab", "cb", "cb", "d", "d", "e"])]
    assert items_of(exactly(baskets, "rules", theta=0.2).patterns) == ["b", "a", "c"]


@given(brute_force.small_datasets, st.sampled_from(["itemsets", "rules"]))
def test_evidence_is_the_baskets_that_hold_the_pattern(baskets, task):
    result, data = exactly(baskets, task, theta=0.2), Baskets.from_lists(baskets)
    for index, key in enumerate(keys(result.to_frame())[:10]):
        left, right = key if task == "rules" else (key, frozenset())
        has_left, has_right = (
            np.array([side <= set(b) for b in baskets]) for side in (left, right)
        )
        found = baskets_behind(data, result.patterns, index)
        assert found.supporting.tolist() == np.flatnonzero(has_left & has_right).tolist()
        assert found.exceptions.tolist() == np.flatnonzero(has_left & ~has_right).tolist()
