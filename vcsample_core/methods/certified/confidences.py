"""Two ways to limit a rule's confidence. A design names the one that it expects to be narrower."""

from typing import NamedTuple

import numpy as np

from vcsample_core.data.arrays import Floats, Integers
from vcsample_core.methods.certified.limits import Counts, count_limits
from vcsample_core.mining.patterns import Rules
from vcsample_core.results.urn import Urn
from vcsample_core.runtime.progress import Progress, silent

RATES = Urn(2**50, with_replacement=True)  # Its limits, over its size, are limits on any rate.


class Tested(NamedTuple):
    """What a test shows of a family: `unknown` limits each member's count in the `urn`."""

    urn: Urn
    size: int
    counts: Integers
    known: Integers  # The counts in the baskets that have left the urn.
    unknown: Counts

    @property
    def totals(self) -> Counts:
        return self.unknown.plus(self.known)


def by_antecedent(
    rules: Rules, tested: Tested, shares: Floats, progress: Progress = silent
) -> tuple[Floats, Floats]:
    """From a binomial interval for the confidence in the urn, given the antecedent's count.

    It gains nothing from the test being a large part of the urn.
    """
    hits, trials = tested.counts[rules.whole], tested.counts[rules.antecedent]
    rates = count_limits(hits, trials, RATES, shares, progress)
    # A true rate may lie between two of the urn's. And a binomial tail is sure to bound a
    # hypergeometric one only from a whole count beyond the mean.
    low = np.minimum((rates.low - 1) / RATES.size, (hits - 1) / np.maximum(trials, 1)).clip(min=0)
    high = np.maximum((rates.high + 1) / RATES.size, (hits + 1) / np.maximum(trials, 1)).clip(max=1)

    known_hits, known_trials = tested.known[rules.whole], tested.known[rules.antecedent]
    in_urn = np.array([tested.unknown.low, tested.unknown.high])[:, rules.antecedent]
    return (
        _ratio(known_hits + low * in_urn, known_trials + in_urn, if_empty=0).min(axis=0),
        _ratio(known_hits + high * in_urn, known_trials + in_urn, if_empty=1).max(axis=0),
    )


def by_exceptions(
    rules: Rules, tested: Tested, shares: Floats, progress: Progress = silent
) -> tuple[Floats, Floats]:
    """From limits on the baskets that hold the whole rule, and on those with its antecedent only.

    They shrink to nothing as the test nears all of the urn, but two errors add up.
    """
    whole, antecedent = rules.whole, rules.antecedent
    counts = tested.counts[antecedent] - tested.counts[whole]
    exceptions = count_limits(counts, tested.size, tested.urn, shares, progress)
    exceptions = exceptions.plus(tested.known[antecedent] - tested.known[whole])
    hits = tested.totals.take(whole)
    return (
        _ratio(hits.low, hits.low + exceptions.high, if_empty=0),
        _ratio(hits.high, hits.high + exceptions.low, if_empty=1),
    )


def _ratio(parts: Floats | Integers, wholes: Integers, if_empty: float) -> Floats:
    return np.where(wholes > 0, parts / np.maximum(wholes, 1), if_empty)
