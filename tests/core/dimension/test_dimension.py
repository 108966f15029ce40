from itertools import combinations, pairwise
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.brute_force import small_datasets
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.rows import join_rows
from vcsample_core.dimension import bound
from vcsample_core.dimension.bound import keep_long_baskets
from vcsample_core.dimension.index import dimension_of, measure_dimension
from vcsample_core.sources.generate import tight_blocks

# Prefixes of a few orders make long chains, where the d-index falls below the d-bound.
nested_datasets = st.lists(
    st.builds(
        lambda order, length: list(order[:length]),
        st.sampled_from(["abcdefghi", "ihgfedcba", "acegibdfh", "abdcfehgi"]),
        st.integers(1, 9),
    ),
    min_size=1,
    max_size=14,
)
datasets = small_datasets | nested_datasets


def is_antichain(baskets):
    return not any(one <= other or other <= one for one, other in combinations(baskets, 2))


def joined(parts):
    rows = join_rows(parts)
    return Baskets.from_codes(rows.items, rows.offsets, parts[0].labels)


@settings(max_examples=200)
@given(datasets)
def test_d_index_and_d_bound_follow_their_definitions(lists):
    distinct = set(map(frozenset, lists))
    everything = frozenset().union(*distinct)
    long = {d: [basket for basket in distinct if len(basket) >= d] for d in range(1, 10)}
    d_index = max(d for d in long if any(map(is_antichain, combinations(long[d], d))))
    d_bound = max([1, *(q for q in long if len(set(long[q]) - {everything}) >= q)])
    found = dimension_of(Baskets.from_lists(lists))
    assert (found.d_index, found.d_bound) == (d_index, d_bound)


@settings(max_examples=200)
@given(datasets)
def test_both_proofs_hold(lists):
    distinct = set(map(frozenset, lists))
    found = dimension_of(Baskets.from_lists(lists))
    d = found.d_index
    antichain = list(map(frozenset, found.antichain.to_lists()))
    assert len(antichain) == d <= min(map(len, antichain))
    assert is_antichain(antichain)
    assert set(antichain) <= distinct
    chains = [list(map(frozenset, chain.to_lists())) for chain in found.chains]
    assert len(chains) <= d
    assert all(inner < outer for chain in chains for outer, inner in pairwise(chain))
    assert set().union(*chains) == {basket for basket in distinct if len(basket) > d}


@given(datasets, st.randoms(use_true_random=False))
def test_order_splitting_and_repeating_change_nothing(lists, random):
    whole = Baskets.from_lists(lists)
    rows = np.array(random.sample([*range(len(whole))] * 2, 2 * len(whole)))
    parts = [keep_long_baskets(whole.take(part))[0] for part in np.array_split(rows, 3)]
    expected, found = dimension_of(whole), measure_dimension(joined(parts), len(whole.labels))
    assert (found.d_index, found.d_bound) == (expected.d_index, expected.d_bound)


def test_a_basket_of_every_item_is_left_out_wherever_it_stands():
    lists = [list("abc"), list("ab"), list("c")]
    assert {dimension_of(Baskets.from_lists(order)).d_bound for order in (lists, lists[::-1])} == {
        1
    }


def test_one_long_chain_has_d_index_one():
    found = dimension_of(Baskets.from_lists([range(length) for length in range(1, 400)]))
    assert (found.d_index, found.d_bound) == (1, 199)


@pytest.mark.parametrize("d", [1, 2, 7, 30])
def test_short_baskets_leave_the_tight_family_at_d(d):
    baskets = joined(list(tight_blocks(d, 500, np.random.default_rng(0))))
    assert (baskets.n, dimension_of(baskets).d_index) == (500, d)


@given(st.lists(datasets, min_size=3, max_size=3))
def test_looking_at_the_longest_first_keeps_the_same_baskets(parts):
    baskets = Baskets.from_lists([basket for part in parts for basket in part] * 11 + [["a"]] * 31)
    expected, floor = keep_long_baskets(baskets)
    with patch.object(bound, "FIRST_LOOK", 3):
        kept, same_floor = keep_long_baskets(baskets)
    assert (kept.to_lists(), same_floor) == (expected.to_lists(), floor)
