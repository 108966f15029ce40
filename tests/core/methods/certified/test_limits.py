from fractions import Fraction
from math import comb

import numpy as np
import pytest
from scipy.special import betainc, betaincc

from vcsample_core.methods.certified import limits
from vcsample_core.methods.certified.limits import clopper_pearson, least_count_reaching


def chance(counts, trials, rate):
    """The exact probability that a binomial count is one of `counts`."""
    rate = Fraction(rate)
    return sum(comb(trials, k) * rate**k * (1 - rate) ** (trials - k) for k in counts)


@pytest.mark.parametrize("share", [0.5, 0.01, 1e-25])
@pytest.mark.parametrize("trials", [1, 7, 40])
def test_each_tail_holds_half_of_the_share_and_no_more(trials, share):
    found = clopper_pearson(np.arange(trials + 1), trials, np.full(trials + 1, share))
    assert (found.low[0], found.high[-1]) == (0, 1)
    for count, (low, high) in enumerate(zip(found.low, found.high, strict=True)):
        as_high, as_low = range(count, trials + 1), range(count + 1)
        if count > 0:
            assert chance(as_high, trials, low) <= share / 2
            assert chance(as_high, trials, low * (1 + 1e-9)) > share / 2
        if count < trials:
            assert chance(as_low, trials, high) <= share / 2
            assert chance(as_low, trials, high * (1 - 1e-9)) > share / 2


@pytest.mark.parametrize("trials", [10**6, 10**9, 10**14])
def test_limits_stay_sound_and_tight_where_the_inverse_loses_digits(trials):
    rng = np.random.default_rng(0)
    counts = np.append((trials ** rng.uniform(0, 0.999, 200)).astype(np.int64), [999, 1000])
    shares = 10 ** rng.uniform(-25, -1, len(counts))
    found = clopper_pearson(counts, trials, shares)
    assert (betainc(counts, trials - counts + 1, found.low) <= shares / 2).all()
    assert (betaincc(counts + 1, trials - counts, found.high) <= shares / 2).all()
    assert ((found.high - found.low) * trials < 25 * np.sqrt(counts) + 100).all()


@pytest.mark.parametrize("wrong", [np.nan, 0, 0.5, 1])
def test_a_wrong_inverse_is_put_right(wrong, monkeypatch):
    for name in ("betaincinv", "betainccinv"):
        monkeypatch.setattr(limits, name, lambda a, b, tails: np.full(len(a), float(wrong)))
    found = clopper_pearson(np.array([5]), 10, np.array([0.05]))
    assert (found.low[0], found.high[0]) == pytest.approx((0.187086, 0.812914), abs=1e-6)


def test_no_trials_say_nothing():
    found = clopper_pearson(np.array([0]), np.array([0]), np.array([0.1]))
    assert (found.low[0], found.high[0]) == (0, 1)


def test_repeated_cases_each_get_their_own_limits():
    counts, trials, shares = np.random.default_rng(0).integers(1, 4, (3, 60)) * [[1], [5], [1]]
    together = clopper_pearson(counts, trials, shares / 100)
    for index in range(60):
        alone = clopper_pearson(counts[[index]], trials[[index]], shares[[index]] / 100)
        assert np.array_equal(together.take(np.array([index])), alone)


@pytest.mark.parametrize("rate", [0, 0.01, 0.3, 0.99, 1])
def test_every_count_below_the_least_one_rules_the_rate_out(rate):
    least = least_count_reaching(rate, 60, 0.01)
    assert chance(range(least), 60, rate) < 0.01 <= chance(range(least + 1), 60, rate)
