"""The baskets drawn so far, and the family of itemsets that they suggest."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import LimitError
from vcsample_core.data.goal import DEFAULT_MAX_PATTERNS, Goal
from vcsample_core.data.rows import join_rows
from vcsample_core.methods.certified.arcsine import shifted
from vcsample_core.methods.certified.population import Population
from vcsample_core.methods.certified.tolerance import allowance
from vcsample_core.methods.job import Job
from vcsample_core.mining.patterns import Itemsets, Rules

THRESHOLD_COUNT = 25  # How often a pilot must hold an itemset that is on the threshold.
TEST_PER_PILOT = 4  # The usual ratio of their sizes, assumed until the test is sized.
SPLITS_PER_ITEMSET = 4  # The limit on splits, as a multiple of the limit on itemsets.
MOST_ATTEMPTS = 6
SMALLEST_PILOT = 100
LARGEST_BLIND_PILOT = 50_000  # A larger one is drawn only once a pilot shows the need.


class CannotSample(Exception):
    """Sampling is pointless or impossible here. The message says why, for the user."""


class TooManyBaskets(CannotSample):
    """The draws would reach their ceiling."""


@dataclass(frozen=True, eq=False)
class Candidates:
    """Every itemset with more than `outside_count` in a pilot, and for rules their splits.

    `threshold` is θ, or the pilot's K-th frequency.
    """

    family: Itemsets
    outside_count: int
    splits: Rules | None
    threshold: float


def slack(goal: Goal, threshold: float) -> float:
    """The gap below a threshold in which an interval must fit, and for top-K L and U too."""
    return min(allowance(goal, threshold), threshold)


def family_cut(goal: Goal, threshold: float, pilot_worth: float, test_worth: float) -> float:
    """The pilot frequency from which an itemset joins the family.

    One left out must not rise to the threshold between pilot and test, nor within its limit.
    """
    depth = 5 * math.sqrt(1 / pilot_worth + 1 / test_worth) + 3 / math.sqrt(test_worth)
    lowest = threshold - slack(goal, threshold) / 4 if goal.task == "top-k" else threshold
    return max(float(shifted(lowest, -depth)), threshold / 5)


class Pilot:
    """Every draw of a run goes through here, and together they stay below `ceiling`."""

    def __init__(
        self,
        job: Job,
        population: Population,
        draw: Callable[[int], Baskets],
        ceiling: int,
        most_itemsets: int | None = None,
    ) -> None:
        self.job, self.population, self._draw = job, population, draw
        self.ceiling = ceiling
        self.size = 0
        self._most_itemsets = most_itemsets or max(job.max_patterns, DEFAULT_MAX_PATTERNS)
        self._samples: list[Baskets] = []

    def check_fits(self, total: int) -> None:
        if total >= self.ceiling:
            n = self.population.n
            part = "all" if total >= n else f"{total:,} of the"
            raise TooManyBaskets(f"The certified method would have to draw {part} {n:,} baskets.")

    def draw(self, size: int) -> Baskets:
        """Fresh baskets, which are part of the pilot from then on."""
        self.check_fits(self.size + size)
        self._samples.append(self._draw(size))
        self.size += size
        return self._samples[-1]

    def candidates(self, test_worth: float | None = None) -> Candidates:
        """Mine the pilot well below the threshold, and enlarge it until that can be done."""
        wanted = self.size or self._first_size()
        for _ in range(MOST_ATTEMPTS):
            if wanted > self.size:
                self.draw(wanted - self.size)
            sample = self._joined()
            try:
                threshold = self._threshold(sample)
                count = threshold * self.size
                if count >= 0.8 * THRESHOLD_COUNT:
                    return self._mine(sample, threshold, test_worth)
                wanted = math.ceil(self.size * 1.3 * THRESHOLD_COUNT / max(2, count))
                reason = "The pilot samples hold fewer than K itemsets that recur."
            except LimitError:
                wanted = 4 * self.size
                reason = "The pilot samples hold too many patterns near the threshold."
        raise CannotSample(reason)

    def _first_size(self) -> int:
        """Enough to see the threshold, and about 3% of a test with itemsets right on it."""
        goal = self.job.goal
        theta = 0.05 if goal.task == "top-k" else goal.theta  # A guess, which the pilot corrects.
        usual = theta * (1 - theta) / allowance(goal, theta) ** 2
        if goal.task == "rules":
            # Only the baskets with the antecedent count, and a rule is seldom right on both.
            antecedent = theta / goal.gamma
            variance = goal.gamma * (1 - goal.gamma) / antecedent
            usual = max(usual, variance / allowance(goal, goal.gamma) ** 2 / 4)
        blind = min(usual, LARGEST_BLIND_PILOT, self.ceiling / 20)
        return math.ceil(max(THRESHOLD_COUNT / theta, blind, SMALLEST_PILOT))

    def _joined(self) -> Baskets:
        rows = join_rows(self._samples)
        weights = np.concatenate([sample.weights for sample in self._samples])
        return Baskets(rows.items, rows.offsets, weights, self._samples[-1].labels)

    def _threshold(self, sample: Baskets) -> float:
        goal = self.job.goal
        if goal.task != "top-k":
            return goal.theta
        miner = replace(self.job.miner, max_patterns=self._most_itemsets)
        return miner.top_k(sample, goal.k).kth_count(goal.k) / self.size

    def _mine(self, sample: Baskets, threshold: float, test_worth: float | None) -> Candidates:
        miner = replace(self.job.miner, max_patterns=self._most_itemsets)
        worth = self.population.pilot_worth(self.size)
        cut = family_cut(self.job.goal, threshold, worth, test_worth or TEST_PER_PILOT * worth)
        least = math.ceil(cut * self.size)
        family = miner.itemsets(sample, least)
        if self.job.goal.task != "rules":
            return Candidates(family, least - 1, None, threshold)
        miner = replace(miner, max_patterns=SPLITS_PER_ITEMSET * self._most_itemsets)
        return Candidates(family, least - 1, miner.rules(family, Fraction(0)), threshold)
