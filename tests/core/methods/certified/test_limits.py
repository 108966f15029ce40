from fractions import Fraction
from math import comb

import numpy as np
import pytest
from scipy.special import betainc, betaincc

from vcsample_core.methods.certified import limits
from vcsample_core.methods.certified.limits import count_limits, least_count_allowing
from vcsample_core.methods.certified.tails import log_tail
from vcsample_core.results.urn import Urn

pytestmark = pytest.mark.filterwarnings("error")
SLACK = 1.05  # By which a limit's tail may fall short of its share.


def chance(counts, draws, marked, urn):
    """The exact probability that the number of marked baskets drawn is one of `counts`."""
    size, marked = urn.size, int(marked)
    if urn.with_replacement:
        ways = (comb(draws, k) * marked**k * (size - marked) ** (draws - k) for k in counts)
        return Fraction(sum(ways), size**draws)
    ways = (comb(marked, k) * comb(size - marked, draws - k) for k in counts)
    return Fraction(sum(ways), comb(size, draws))


def limits_of(count, draws, urn, tail):
    found = count_limits(np.array([count]), draws, urn, np.array([2 * tail]))
    return int(found.low[0]), int(found.high[0])


@pytest.mark.parametrize(
    ("size", "draws", "count", "tail", "expected"),
    [
        (1000, 400, 20, 0.025, (35, 70)),
        (8000, 5000, 100, 0.0001, (128, 201)),
        (8000, 5000, 0, 0.0001, (0, 9)),
        (50, 50, 7, 0.025, (7, 7)),
    ],
)
def test_known_hypergeometric_limits(size, draws, count, tail, expected):
    assert limits_of(count, draws, Urn(size, False), tail) == expected


@pytest.mark.parametrize("with_replacement", [False, True])
@pytest.mark.parametrize(("size", "draws"), [(1, 1), (9, 4), (30, 29), (40, 20), (700, 350)])
def test_the_bound_is_never_below_the_exact_tail_nor_far_above(size, draws, with_replacement):
    urn = Urn(size, with_replacement)
    counts = np.arange(draws + 1)
    for marked in range(0, size + 1, 1 + size // 41 * 2):
        points = [chance([k], draws, marked, urn) for k in range(draws + 1)]
        exact = np.cumsum(points[::-1])[::-1].astype(float)
        bound = np.exp(
            log_tail(*np.array(np.broadcast_arrays(counts, draws, marked), float), urn)[0]
        )
        assert (bound >= exact).all()
        assert (bound <= 1.01 * exact + 1e-300)[exact < 0.1].all()
        assert (bound <= 1.03 * exact + 1e-300)[counts * size > draws * marked].all()


@pytest.mark.parametrize("tail", [0.25, 0.005, 1e-25])
@pytest.mark.parametrize("with_replacement", [False, True])
@pytest.mark.parametrize(
    ("size", "draws"), [(2, 1), (12, 7), (41, 40), (300, 40), (10**6, 25), (10**15, 25)]
)
def test_each_tail_holds_half_of_the_share_and_no_more(size, draws, with_replacement, tail):
    urn = Urn(size, with_replacement)
    found = count_limits(np.arange(draws + 1), draws, urn, np.full(draws + 1, 2 * tail))
    assert (found.low[0], found.high[-1]) == (0, size)
    assert (np.diff(found.value) > 0).all()
    for count, (value, low, high) in enumerate(zip(*found, strict=True)):
        as_high, as_low = range(count, draws + 1), range(count + 1)
        assert low <= value <= high
        assert low == 0 or chance(as_high, draws, low - 1, urn) <= tail
        assert high == size or chance(as_low, draws, high + 1, urn) <= tail
        assert chance(as_high, draws, low, urn) > tail / SLACK
        assert chance(as_low, draws, high, urn) > tail / SLACK


def summed_tail(count, draws, marked, size):
    """P[at least `count`], from the ratios of neighbouring probabilities alone."""
    mean = draws * marked // size
    reach = 40 + 14 * int(
        min(mean, draws - mean, marked - mean, size - draws - marked + mean) ** 0.5
    )
    first = max(0, draws + marked - size, min(mean, count) - reach)
    k = np.arange(first, min(draws, marked, max(mean, count) + reach))
    ratios = (draws - k) / (k + 1) * (marked - k) / (size - marked - draws + k + 1)
    logs = np.append(0, np.cumsum(np.log(ratios)))
    terms = np.exp(logs - logs.max())
    return terms[count - first :].sum() / terms.sum()


@pytest.mark.parametrize("size", [10**5, 10**9, 10**15])
def test_hypergeometric_limits_stay_sound_and_tight_on_large_data(size):
    rng = np.random.default_rng(0)
    for _ in range(40):
        # One cell of the table is kept small enough to sum over, and it may be any of the four.
        few = int(min(size / 2, 10**8) ** rng.random())
        draws = int(rng.choice([few, size - few, size // 3]))
        count = int(min(draws, size if draws != size // 3 else 10**8) ** rng.random())
        count, tail = int(rng.choice([count, draws - count])), 10 ** rng.uniform(-20, -1)
        low, high = limits_of(count, draws, Urn(size, False), tail)
        for seen, fewest in ((count, low), (draws - count, size - high)):
            assert summed_tail(seen, draws, fewest, size) > tail / SLACK
            assert fewest == seen or summed_tail(seen, draws, fewest - 1, size) <= tail


@pytest.mark.parametrize("draws", [10**6, 10**9, 10**13])
def test_binomial_limits_stay_sound_and_tight_on_large_samples(draws):
    rng, size = np.random.default_rng(0), 2**50
    counts = (draws ** rng.uniform(0.1, 0.999, 200)).astype(np.int64)
    tails = 10 ** rng.uniform(-25, -1, len(counts))
    _, low, high = count_limits(counts, draws, Urn(size, True), 2 * tails)
    assert (betainc(counts, draws - counts + 1, (low - 1) / size) <= tails).all()
    assert (betainc(counts, draws - counts + 1, low / size) > tails / SLACK).all()
    assert (betaincc(counts + 1, draws - counts, (high + 1) / size) <= tails).all()
    assert (betaincc(counts + 1, draws - counts, high / size) > tails / SLACK).all()


@pytest.mark.parametrize("wrong", [0, 0.5, 1])
@pytest.mark.parametrize("steps", [0, limits.NEWTON_STEPS])
def test_the_limits_owe_nothing_to_the_first_guess_or_to_newton(wrong, steps, monkeypatch):
    monkeypatch.setattr(limits, "shifted", lambda rates, by: np.full(len(rates), float(wrong)))
    monkeypatch.setattr(limits, "NEWTON_STEPS", steps)
    assert limits_of(100, 5000, Urn(8000, False), 0.0001) == (128, 201)


def test_no_draws_say_nothing():
    assert limits_of(0, 0, Urn(100, True), 0.1) == (0, 100)


def test_repeated_cases_each_get_their_own_limits(monkeypatch):
    monkeypatch.setattr(limits, "LIMITS_AT_ONCE", 7)
    counts, draws, shares = np.random.default_rng(0).integers(1, 4, (3, 60)) * [[1], [5], [1]]
    urn = Urn(10**6, True)
    together = count_limits(counts, draws, urn, shares / 100)
    for index in range(60):
        alone = limits_of(counts[index], draws[index], urn, shares[index] / 200)
        assert (together.low[index], together.high[index]) == alone


@pytest.mark.parametrize("with_replacement", [False, True])
@pytest.mark.parametrize("marked", [0, 1, 4, 120, 399, 400])
def test_every_count_below_the_least_one_rules_the_number_out(marked, with_replacement):
    urn = Urn(400, with_replacement)
    least = least_count_allowing(marked, 150, urn, 0.01)
    assert chance(range(least), 150, marked, urn) <= 0.01
    assert chance(range(least + 1), 150, marked, urn) > 0.01 / SLACK


def test_every_count_rules_out_more_than_the_urn_holds_and_none_rules_out_less_than_none():
    assert least_count_allowing(401, 150, Urn(400, False), 0.01) == 151
    assert least_count_allowing(-3, 150, Urn(400, False), 0.01) == 0
