"""Slow, plain answers that the real code is checked against."""

from collections import Counter
from fractions import Fraction
from itertools import combinations

from hypothesis import strategies as st

small_datasets = st.lists(
    st.lists(st.sampled_from("abcdef"), max_size=6), min_size=1, max_size=14
).filter(any)


def subsets(items, max_length=None):
    items = sorted(set(items))
    for length in range(1, min(len(items), max_length or len(items)) + 1):
        yield from map(frozenset, combinations(items, length))


def all_counts(baskets, max_length=None):
    return Counter(itemset for basket in baskets for itemset in subsets(basket, max_length))


def frequent(baskets, theta, max_length=None):
    least = Fraction(str(theta)) * len(baskets)
    return {key: count for key, count in all_counts(baskets, max_length).items() if count >= least}


def top_k(baskets, k, max_length=None):
    counts = all_counts(baskets, max_length)
    least = min(sorted(counts.values(), reverse=True)[:k])
    return {key: count for key, count in counts.items() if count >= least}


def rules(baskets, theta, gamma, max_length=None):
    counts = frequent(baskets, theta, max_length)
    return {
        (left, whole - left): count
        for whole, count in counts.items()
        for left in subsets(whole)
        if left != whole and count >= Fraction(str(gamma)) * counts[left]
    }


def as_dict(patterns):
    """Itemsets or rules in the form that the functions above return."""
    family = getattr(patterns, "itemsets", patterns)
    keys = [frozenset(family.names(index)) for index in range(len(family))]
    if family is not patterns:
        sides = zip(patterns.antecedent, patterns.consequent, strict=True)
        keys = [(keys[left], keys[right]) for left, right in sides]
    assert len(set(keys)) == len(keys), "a pattern is listed twice"
    return dict(zip(keys, patterns.counts.tolist(), strict=True))
