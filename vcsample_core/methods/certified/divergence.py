"""The Bernoulli divergence from an estimate to the limit that its interval must not pass.

At divergence r and with m trials, the interval fits if its share of δ is about 2Φ(−√(2mr)).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vcsample_core.data.arrays import Floats
from vcsample_core.data.goal import Goal
from vcsample_core.methods.certified.tolerance import allowance, allowed_truths


def to_ceiling(estimates: Floats, limits: Floats | float) -> Floats:
    """For keeping the upper limit below `limits`."""
    return np.where(np.greater(limits, 1), np.inf, _divergence(estimates, limits, estimates, 1))


def to_floor(estimates: Floats, limits: Floats | float) -> Floats:
    """For keeping the lower limit at or above `limits`."""
    return np.where(np.less_equal(limits, 0), np.inf, _divergence(estimates, limits, 0, estimates))


def _divergence(
    rates: Floats, limits: Floats | float, least: Floats | float, most: Floats | float
) -> Floats:
    gaps = np.minimum(np.maximum(limits, least), most) - rates
    return np.maximum(_term(rates, gaps) + _term(1 - rates, -gaps), 0)


def _term(rates: Floats, gaps: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return -rates * np.log1p(np.maximum(gaps / np.maximum(rates, 1e-300), -1))


@dataclass(frozen=True)
class DropOrKeep:
    """A pattern must be dropped, or be kept within the tolerance.

    For top-K, it must also leave L and U within `band` of the K-th frequency, `threshold`.
    """

    goal: Goal
    threshold: float
    band: float = 0

    def least_divergence(self, low: Floats, high: Floats) -> Floats:
        """The least of any estimate from `low` to `high`."""
        least: Floats = self._divergence(np.array([low, high])).min(axis=0)
        for dip, divergence in self._dips:
            least = np.where((low <= dip) & (dip <= high), np.minimum(least, divergence), least)
        return least

    @cached_property
    def _dips(self) -> list[tuple[float, float]]:
        """Where dropping gives way to keeping, at the threshold, and at a half."""
        rarest = max(0, self.threshold - allowance(self.goal, self.threshold))
        rates = np.append(
            np.linspace(rarest, self.threshold - self.band, 500), [self.threshold, 0.5]
        )
        divergences = self._divergence(rates)
        return [(rates[at], divergences[at]) for at in (np.argmin(divergences[:-2]), -2, -1)]

    def _divergence(self, estimates: Floats) -> Floats:
        lower, upper = self.threshold - self.band, self.threshold + self.band
        least, greatest = allowed_truths(self.goal, estimates, upper)
        to_keep = np.minimum(to_floor(estimates, least), to_ceiling(estimates, greatest))
        to_drop = to_ceiling(estimates, lower)
        easier: Floats = np.maximum(to_drop, to_keep)
        if not self.band:
            return easier
        for_lower = np.where(estimates >= self.threshold, to_floor(estimates, lower), np.inf)
        for_upper = np.where(estimates <= self.threshold, to_ceiling(estimates, upper), np.inf)
        return np.minimum(easier, np.minimum(for_lower, for_upper))
