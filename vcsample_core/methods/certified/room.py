"""How much room an estimate leaves for its interval, as a Bernoulli divergence.

With room r and m trials, the interval fits if its share of δ is about 2Φ(−√(2mr)) or more.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import rel_entr

from vcsample_core.data.arrays import Floats
from vcsample_core.data.goal import Goal
from vcsample_core.methods.certified.tolerance import allowance, allowed_truths


def room_above(estimates: Floats, limits: Floats | float) -> Floats:
    """For keeping the upper limit below `limits`."""
    return np.where(np.greater(limits, 1), np.inf, _divergence(estimates, limits, estimates, 1))


def room_below(estimates: Floats, limits: Floats | float) -> Floats:
    """For keeping the lower limit at or above `limits`."""
    return np.where(np.less_equal(limits, 0), np.inf, _divergence(estimates, limits, 0, estimates))


def _divergence(
    rates: Floats, limits: Floats | float, least: Floats | float, most: Floats | float
) -> Floats:
    others = np.clip(limits, least, most)
    return np.asarray(rel_entr(rates, others) + rel_entr(1 - rates, 1 - others)).clip(min=0)


@dataclass(frozen=True)
class Hurdle:
    """A pattern must be dropped, or be kept within the tolerance.

    For top-K, it must also leave L and U within `band` of the K-th frequency, `threshold`.
    """

    goal: Goal
    threshold: float
    band: float = 0

    def least_room(self, low: Floats, high: Floats) -> Floats:
        """The least room of any estimate from `low` to `high`."""
        least = np.minimum(self._room(low), self._room(high))
        # Room has its dips where dropping gives way to keeping, at the threshold, and at a half.
        rarest = max(0, self.threshold - allowance(self.goal, self.threshold))
        under = np.linspace(rarest, self.threshold - self.band, 500)
        dips = np.array([under[np.argmin(self._room(under))], self.threshold, 0.5])
        for dip, room in zip(dips, self._room(dips), strict=True):
            least = np.where((low <= dip) & (dip <= high), np.minimum(least, room), least)
        return least

    def _room(self, estimates: Floats) -> Floats:
        lower, upper = self.threshold - self.band, self.threshold + self.band
        least, greatest = allowed_truths(self.goal, estimates, upper)
        to_keep = np.minimum(room_below(estimates, least), room_above(estimates, greatest))
        room: Floats = np.maximum(room_above(estimates, lower), to_keep)
        if not self.band:
            return room
        for_lower = np.where(estimates >= self.threshold, room_below(estimates, lower), np.inf)
        for_upper = np.where(estimates <= self.threshold, room_above(estimates, upper), np.inf)
        return np.minimum(room, np.minimum(for_lower, for_upper))
