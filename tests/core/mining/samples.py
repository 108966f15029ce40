"""Datasets for the miner's tests, and plain answers for weighted ones."""

from collections import Counter
from dataclasses import replace

import numpy as np
from hypothesis import strategies as st

from tests.brute_force import subsets
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.rows import offsets_of

LETTERS = "abcdefgh"


def weighted(rows, weights, labels=LETTERS):
    codes = np.array([labels.index(item) for row in rows for item in row], np.int32)
    baskets = Baskets.from_codes(codes, offsets_of(np.array([len(row) for row in rows])), labels)
    return replace(baskets, weights=np.array(weights, np.int64))


@st.composite
def weighted_datasets(draw, heaviest=10**12, units=(1, 1, 6, 40)):
    """Empty baskets, repeats, labels that never occur, and weights with a common factor."""
    rows = draw(st.lists(st.sets(st.sampled_from(LETTERS[1:])), min_size=1, max_size=16))
    weight = st.integers(1, draw(st.sampled_from([1, 4, heaviest])))
    unit = draw(st.sampled_from(units))
    return weighted(rows, [unit * draw(weight) for _ in rows])


def random_baskets(rows, items, mean_length, seed, heaviest=1):
    """A few items are common and most are rare, as in a shop."""
    rng = np.random.default_rng(seed)
    offsets = offsets_of(rng.poisson(mean_length, rows))
    codes = rng.permutation(items)[(items * rng.random(offsets[-1]) ** 3).astype(int)]
    baskets = Baskets.from_codes(codes, offsets, map(str, range(items)))
    return replace(baskets, weights=rng.integers(1, heaviest + 1, rows))


def one_basket(length):
    return Baskets.from_lists([range(length)])


def true_counts(baskets, max_length=None):
    counts = Counter()
    for basket, weight in zip(baskets.to_lists(), baskets.weights.tolist(), strict=True):
        for itemset in subsets(basket, max_length):
            counts[itemset] += weight
    return counts


def at_least(counts, least):
    return {itemset: count for itemset, count in counts.items() if count >= least}


def highest(counts, k):
    return at_least(counts, min(sorted(counts.values(), reverse=True)[:k], default=1))
