"""A made-up corner shop, small enough that every itemset's error can be measured."""

from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np

from vcsample_core.data.arrays import Floats
from vcsample_core.data.baskets import Baskets
from vcsample_core.mining.counting import count_itemsets
from vcsample_core.mining.miner import Miner
from vcsample_core.mining.patterns import Itemsets

BASKETS = 1_000_000
# The chance that a shopper takes each item.
SHELVES = {
    "bread": 0.7,
    "milk": 0.6,
    "eggs": 0.75,
    "tea": 0.5,
    "jam": 0.45,
    "rice": 0.65,
    "apples": 0.8,
    "cheese": 0.55,
    "soap": 0.4,
    "beans": 0.7,
}


@cache
def shop() -> Baskets:
    """Shoppers choose each item by chance."""
    kinds = [kind for size in range(len(SHELVES)) for kind in combinations(SHELVES, size + 1)]
    odds = {item: chance / (1 - chance) for item, chance in SHELVES.items()}
    chances = np.array([np.prod([odds[item] for item in kind]) for kind in kinds])
    weights = np.random.default_rng(0).multinomial(BASKETS, chances / chances.sum())
    return replace(Baskets.from_lists(kinds), weights=weights).take(weights > 0)


@cache
def true_itemsets() -> Itemsets:
    """Every itemset that occurs. No other can be in a sample, so no other has an error."""
    return Miner().itemsets(shop(), min_count=1)


def errors_of(sample: Baskets, truth: Itemsets) -> Floats:
    """Each itemset's frequency in the sample, less its true one."""
    return count_itemsets(sample, truth) / sample.n - truth.frequencies
