"""Shattering and the scan, against their definitions."""

from itertools import combinations

import numpy as np
import pytest

from tests.brute_force import subsets
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import LimitError, SettingError
from vcsample_core.dimension.bound import d_bound
from vcsample_core.dimension.index import dimension_of
from vcsample_core.dimension.scan import scan
from vcsample_core.dimension.shattering import (
    MAX_PICKED,
    MAX_SEARCHED,
    every_subset,
    largest_shattered,
    pick_out,
    vc_dimension,
)
from vcsample_core.sources.generate import tight_blocks, tight_family


def spelled(text):
    return Baskets.from_lists(map(list, text.split(" ")))


def random_datasets(count, most_baskets, items="abcdef"):
    """Sparse to dense, so that empty, full and repeated baskets all occur."""
    rng = np.random.default_rng(0)
    while count:
        on_sale, density = items[: rng.integers(1, len(items) + 1)], rng.uniform(0.2, 0.9)
        rows = [
            [item for item in on_sale if rng.random() < density]
            for _ in range(rng.integers(1, most_baskets + 1))
        ]
        if any(rows):
            count -= 1
            yield rows, rng


def reachable(rows, picked):
    """The subsets of `picked` that some itemset picks out, by trying every itemset."""
    return {
        tuple(row for row in picked if itemset <= set(rows[row]))
        for itemset in subsets(set().union(*rows))
    }


def test_the_papers_four_baskets():
    toy = spelled("abcd ab ac d")
    witnesses = {subset.members: subset.witness for subset in every_subset(toy, [1, 2])}
    assert witnesses == {(): ("d",), (1,): ("b",), (2,): ("c",), (1, 2): ("a",)}
    assert largest_shattered(toy) == (1, 2)


@pytest.mark.parametrize(
    ("text", "expected"),
    [("abcd abd ac d", 2), ("abcd ab ac a b c d", 2), ("ab cd", 1), ("ab ab", 0), ("ab ", 0)],
)
def test_known_dimensions(text, expected):
    assert vc_dimension(spelled(text)) == expected


def test_an_item_that_never_occurs_is_no_witness():
    sample = spelled("ab c").take(np.array([0]))
    assert vc_dimension(sample) == 0
    assert pick_out(sample, [0], []).intruder == 0


def test_every_witness_and_every_reason_is_true():
    seen = set()
    for rows, rng in random_datasets(300, 7):
        picked = rng.permutation(len(rows))[: rng.integers(5)].tolist()
        baskets, possible = Baskets.from_lists(rows), reachable(rows, picked)
        listed = every_subset(baskets, picked)
        assert len({subset.members for subset in listed}) == 2 ** len(picked)
        for subset in listed:
            assert subset == pick_out(baskets, picked, subset.members)
            assert (subset.witness is not None) == (subset.members in possible)
            shared = set().union(*rows).intersection(*(rows[row] for row in subset.members))
            assert set(subset.shared) == shared
            if subset.witness is not None:
                holders = tuple(row for row in picked if set(subset.witness) <= set(rows[row]))
                assert subset.witness
                assert holders == subset.members
                seen.add("witness")
            elif subset.intruder is not None:
                assert subset.intruder in set(picked) - set(subset.members)
                assert shared <= set(rows[subset.intruder])
                seen.add("intruder")
            else:
                assert not shared
                seen.add("nothing shared")
    assert len(seen) == 3


def test_the_search_agrees_with_the_definition():
    seen = set()
    for rows, _ in random_datasets(300, 8):
        shattered = [
            picked
            for size in range(len(rows) + 1)
            for picked in combinations(range(len(rows)), size)
            if len(reachable(rows, picked)) == 2**size
        ]
        found = largest_shattered(Baskets.from_lists(rows))
        assert found in shattered
        assert len(found) == len(shattered[-1])
        seen.add(len(found))
    assert seen >= {0, 1, 2, 3}


def test_vc_dimension_is_at_most_d_index_is_at_most_d_bound_in_any_order():
    gaps = set()
    # Random baskets seldom open both gaps at once.
    both_gaps = spelled("acdef cdef bcde acdf").to_lists(), np.random.default_rng(0)
    for rows, rng in [both_gaps, *random_datasets(300, MAX_SEARCHED, "abcdefgh")]:
        answers = set()
        for _ in range(4):
            baskets = Baskets.from_lists(rows[row] for row in rng.permutation(len(rows)))
            dimension = dimension_of(baskets)
            *_, last = scan(baskets, len(baskets.labels))
            assert last.d_bound == dimension.d_bound
            answers.add((vc_dimension(baskets), dimension.d_index, dimension.d_bound))
        ((exact, index, bound),) = answers
        assert exact <= index <= bound
        gaps.add((exact < index, index < bound))
    assert len(gaps) == 4


def test_every_step_of_the_scan_agrees_with_the_d_bound_so_far():
    verdicts = set()
    for rows, _ in random_datasets(200, 20, "abcdefgh"):
        baskets, before = Baskets.from_lists(rows), set()
        items = len(baskets.labels)
        for row, step in enumerate(scan(baskets, items)):
            so_far = baskets.take(np.arange(row + 1)).merged()
            assert (step.row, step.d_bound) == (row, d_bound(so_far.lengths, items))
            assert len({tuple(rows[kept]) for kept in step.kept}) == step.q
            assert all(step.q <= len(rows[kept]) < items for kept in step.kept)
            taken = step.verdict in ("raises q", "swapped in")
            assert set(step.kept) == (before | {row} if taken else before) - {step.dropped}
            assert (step.q > len(before)) == (step.verdict == "raises q")
            before = set(step.kept)
            verdicts.add(step.verdict)
    assert len(verdicts) == 5


@pytest.mark.parametrize("text", ["abc ab c", "c ab abc"])
def test_the_first_basket_is_tested_like_any_other(text):
    assert list(scan(spelled(text), item_count=3))[-1].q == 1


@pytest.mark.parametrize("d", range(1, 11))
def test_the_tight_family_with_short_baskets_added_has_dimension_d(d):
    rng = np.random.default_rng(d)
    for n in range(d + 1, MAX_SEARCHED + 1):
        rows = [row for block in tight_blocks(d, n, rng) for row in block.to_lists()]
        baskets = Baskets.from_lists(rows[row] for row in rng.permutation(n))
        assert vc_dimension(baskets) == dimension_of(baskets).d_index == d
    assert all(subset.witness for subset in every_subset(tight_family(d), range(d)))


def test_the_limit_counts_distinct_baskets_and_is_stated():
    at_limit = tight_family(MAX_SEARCHED - 1)
    assert vc_dimension(Baskets.from_lists(at_limit.to_lists() * 3)) == MAX_SEARCHED - 1
    with pytest.raises(LimitError, match=r"at most 16 distinct baskets.* has 17\. Use the d-index"):
        vc_dimension(tight_family(MAX_SEARCHED))
    with pytest.raises(LimitError, match="Pick at most 12"):
        every_subset(at_limit, range(MAX_PICKED + 1))


@pytest.mark.parametrize(("picked", "members"), [([0, 0], []), ([2], []), ([-1], []), ([0], [1])])
def test_rows_that_cannot_be_picked_are_refused(picked, members):
    with pytest.raises(SettingError, match="rows"):
        pick_out(spelled("ab ac"), picked, members)
