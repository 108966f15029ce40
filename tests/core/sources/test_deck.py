from collections import Counter
from dataclasses import replace
from math import comb, prod

import numpy as np
import pytest
from scipy.special import chdtrc

from vcsample_core.data.baskets import Baskets
from vcsample_core.sources import deck
from vcsample_core.sources.deck import WeightDeck
from vcsample_core.streaming.reserve import ReserveDeck


def baskets_of(weights):
    return replace(
        Baskets.from_lists([row] for row in range(len(weights))), weights=np.array(weights)
    )


def by_places(baskets, rng):
    return ReserveDeck(baskets.n, rng, lambda places, progress: baskets.at(places), spare=0)


@pytest.mark.parametrize("open_deck", [by_places, WeightDeck])
def test_dealing_everything_deals_each_basket_once(open_deck):
    baskets = baskets_of([1, 30_000, 2, 5000])
    dealer, sizes = open_deck(baskets, np.random.default_rng(0)), [1, 20_000, 2, 15_000]
    deals = [dealer.deal(size) for size in sizes]
    assert [deal.n for deal in deals] == sizes
    assert sum(deal.item_counts() for deal in deals).tolist() == baskets.weights.tolist()


@pytest.mark.parametrize("open_deck", [by_places, WeightDeck])
def test_two_deals_have_the_law_of_a_shuffled_deck(open_deck, monkeypatch):
    monkeypatch.setattr(deck, "FEW_PLACES", 0)  # The first deal tosses coins, the second does not.
    weights, rng, runs = [2, 3, 4], np.random.default_rng(0), 1500
    baskets, seen = baskets_of(weights), Counter()
    for _ in range(runs):
        dealer = open_deck(baskets, rng)
        seen[tuple(dealer.deal(5).item_counts()), tuple(dealer.deal(1).item_counts())] += 1
    ways = [
        prod(map(comb, weights, first)) * np.subtract(weights, first) @ second
        for first, second in seen
    ]
    assert sum(ways) == comb(9, 5) * 4
    expected = runs * np.array(ways) / sum(ways)
    misfit = ((list(seen.values()) - expected) ** 2 / expected).sum()
    assert chdtrc(len(seen) - 1, misfit) > 0.001


def test_most_of_an_enormous_deck_is_dealt_at_once_with_the_right_spread():
    n, rng = 10**15, np.random.default_rng(0)
    baskets = baskets_of([n // 4, n - n // 4])
    deals = [WeightDeck(baskets, rng).deal(9 * n // 10) for _ in range(300)]
    assert {deal.n for deal in deals} == {9 * n // 10}
    scores = [(deal.weights[0] - 0.225 * n) / np.sqrt(n * 0.09 * 3 / 16) for deal in deals]
    assert (np.mean(scores), np.std(scores)) == pytest.approx((0, 1), abs=0.2)
