"""Probabilities on toy data, summed exactly over every test that could be drawn."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import comb, prod

import numpy as np
import pytest

from vcsample_core.data.baskets import Baskets
from vcsample_core.data.goal import Goal
from vcsample_core.methods.certified import confidences
from vcsample_core.methods.certified.judge import Design, judge
from vcsample_core.methods.certified.limits import count_limits
from vcsample_core.methods.certified.population import Population
from vcsample_core.methods.exact import exact_patterns
from vcsample_core.methods.job import Job
from vcsample_core.mining.miner import Miner
from vcsample_core.mining.patterns import Rules
from vcsample_core.results.comparison import compare
from vcsample_core.results.urn import Urn
from vcsample_core.sources.memory import MemorySource


def every_test(left, size):
    """How many of each kind of basket a test may hold, and the chance of that."""
    tests = [
        (*some, size - sum(some))
        for some in product(*(range(count + 1) for count in left[:-1]))
        if 0 <= size - sum(some) <= left[-1]
    ]
    ways = [prod(map(comb, left, test)) for test in tests]
    assert sum(ways) == comb(sum(left), size)
    return np.array(tests), np.array(ways, float) / sum(ways)


def missed_tails(limits, known, left, size, itemset_share, rule_share):
    """The chances that a ⇒ b's limits miss. The kinds of basket are ab, a alone, and others."""
    tests, chances = every_test(left, size)
    urn, cases = Urn(sum(left), False), np.arange(len(tests))
    counts = np.append(tests[:, 0], tests[:, 0] + tests[:, 1])
    unknown = count_limits(counts, size, urn, np.full(len(counts), itemset_share))
    known_counts = np.repeat([known[0], sum(known)], len(tests))
    tested = confidences.Tested(urn, size, counts, known_counts, unknown)
    rules = Rules(None, cases, cases + len(tests), cases)
    low, high = limits(rules, tested, np.full(len(tests), rule_share))
    hits, totals = known[0] + left[0], tested.totals.take(cases)
    confidence = hits / (sum(known) + left[0] + left[1])
    misses = [totals.low > hits, totals.high < hits, low > confidence, high < confidence]
    return np.array(misses) @ chances


@pytest.mark.parametrize("limits", [confidences.by_antecedent, confidences.by_exceptions])
@pytest.mark.parametrize(("itemset_share", "rule_share"), [(1e-9, 0.9), (1e-9, 0.1), (0.1, 0.1)])
def test_each_tail_misses_no_more_often_than_its_share(limits, itemset_share, rule_share):
    toys = product([(1, 0), (3, 5)], [0, 1, 6, 19], [0, 2, 9, 20], [3, 14, 36])
    worst = np.max(
        [
            missed_tails(limits, known, (u, v, 40 - u - v), size, itemset_share, rule_share)
            for known, u, v, size in toys
        ],
        axis=0,
    )
    assert (worst[:2] <= itemset_share / 2).all()
    # A confidence rests on both limits of its antecedent's count, or on one of its own itemset's.
    borrowed = itemset_share if limits is confidences.by_antecedent else itemset_share / 2
    assert (worst[2:] <= rule_share / 2 + borrowed).all()
    assert (worst[2:] > rule_share / 50).all()


@pytest.mark.parametrize("share", [0.999, 0.5, 0.02])
def test_a_binomial_interval_covers_a_confidence_however_few_baskets_hold_the_antecedent(share):
    for trials in range(1, 13):
        hits, nothing = np.arange(trials + 1), np.zeros(trials + 2, int)
        one = count_limits(nothing + 1, 1, Urn(1, False), nothing + 0.5)
        tested = confidences.Tested(None, trials, np.append(hits, trials), nothing, one)
        rules = Rules(None, hits, np.full(len(hits), trials + 1), hits)
        low, high = confidences.by_antecedent(rules, tested, np.full(len(hits), share))
        for size in range(trials, 31):
            for marked in range(size + 1):
                ways = np.array([comb(marked, k) * comb(size - marked, trials - k) for k in hits])
                assert ways @ (low > marked / size) <= share / 2 * comb(size, trials)
                assert ways @ (high < marked / size) <= share / 2 * comb(size, trials)


KINDS = Baskets.from_lists([["a", "b"], ["a"], ["z"], []])


def baskets(weights):
    return replace(KINDS, weights=np.array(weights)).take(np.array(weights) > 0)


@pytest.mark.parametrize(
    ("goal", "counts_exceptions"),
    [
        (Goal(theta=0.25, epsilon=0.3), False),
        (Goal("top-k", k=2, error="relative", epsilon=0.9), False),
        (Goal("rules", theta=0.25, gamma=0.5, epsilon=0.6), False),
        (Goal("rules", theta=0.25, gamma=0.5, epsilon=0.6), True),
    ],
)
@pytest.mark.parametrize("outsiders", [3, 8], ids=["rare outsider", "outsider on the threshold"])
def test_a_whole_round_errs_no_more_often_than_its_shares(goal, counts_exceptions, outsiders):
    """a ⇒ b is exactly on θ and γ. The pilot holds z once, too seldom for it to join the family."""
    data, known, share = np.array([8, 8, outsiders, 16 - outsiders]), np.array([3, 1, 1, 1]), 0.2
    source = MemorySource(baskets(data))
    family = Miner().itemsets(baskets(known), 2)
    splits = Miner().rules(family, Fraction(0)) if goal.task == "rules" else None
    shares = np.full(3, share), np.full(len(splits or ()), share), share
    design = Design(Population(32), 20, family, 1, splits, *shares, counts_exceptions)
    job, exact = Job(source, goal, None), exact_patterns(source, goal)

    chances = Counter()
    for test, chance in zip(*every_test((data - known).tolist(), 20), strict=True):
        if (verdict := judge(job, design, baskets(test))) is None:
            continue
        patterns, limits = verdict
        truth = compare(patterns, goal, source, exact)
        chances["passes"] += chance
        for index, frequency in enumerate(truth.true_frequencies):
            key = patterns.antecedent[index] if splits else tuple(patterns.row(index))
            chances["too high", key] += chance * (limits.frequency_low[index] > frequency)
            chances["too low", key] += chance * (limits.frequency_high[index] < frequency)
            if splits:
                low, high = limits.confidence_low[index], limits.confidence_high[index]
                missed = not low <= truth.true_confidences[index] <= high
                chances["confidence", key] += chance * missed / 4  # It rests on four tails.

    passes = chances.pop("passes")
    assert max(chances.values()) <= share / 2
    if outsiders == 3:
        assert passes > 0.8
        assert max(chances.values()) > 0
    else:  # Passing is then an error: of z's limit, or for top-K of one that L comes from.
        assert 0 < passes <= (2 * share if goal.task == "top-k" else share)
