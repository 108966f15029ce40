"""What a test must establish, foreseen from a pilot: about itemsets, rules and outsiders."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vcsample_core.data.arrays import Floats, Integers
from vcsample_core.data.goal import Goal
from vcsample_core.methods.certified.arcsine import on_arcsine_scale, shifted
from vcsample_core.methods.certified.divergence import DropOrKeep, to_ceiling
from vcsample_core.methods.certified.normal import normal_score
from vcsample_core.methods.certified.pilot import Candidates, family_cut, slack
from vcsample_core.methods.certified.population import SKEW, Population
from vcsample_core.methods.certified.shares import DRIFT_CHANCES, DRIFTS, Claims
from vcsample_core.methods.certified.tolerance import allowance

TOP_K_BANDS = (0.2, 0.25, 0.35)  # How far L and U may be from the K-th frequency, of the slack.
LOOSE_SCORE = 6  # Standard errors to the limits of an itemset that needs no share of its own.


class Strategy(NamedTuple):
    """One way to pass: its claims about outsiders, itemsets and, if any, rules."""

    claims: list[Claims]
    counts_exceptions: bool = False


@dataclass(frozen=True, eq=False)
class Groups:
    """Patterns whose pilot estimates are so alike that they are planned as one."""

    group_of: Integers
    members: Integers

    @classmethod
    def by(cls, keys: Integers) -> "Groups":
        return cls(*np.unique(keys, return_inverse=True, return_counts=True)[1:])

    def least(self, values: Floats) -> Floats:
        least = np.full((len(self.members), *values.shape[1:]), np.inf)
        np.minimum.at(least, self.group_of, values)
        return least

    def span(self, values: Floats) -> tuple[Floats, Floats]:
        """Each group's least and greatest value, as columns."""
        return self.least(values)[:, None], -self.least(-values)[:, None]


def _bins(rates: Floats, threshold: float, trials: Floats | float, per_error: float) -> Integers:
    """Bins of 1/`per_error` standard errors near the threshold, and wider ones far from it."""
    distance = (on_arcsine_scale(rates) - on_arcsine_scale(threshold)) * np.sqrt(trials)
    return np.asarray(np.rint(4 * per_error * np.arcsinh(distance / 4)), np.int64)


class Forecast:
    """The claims of a test that follows a pilot with these estimates, whatever its size."""

    def __init__(self, goal: Goal, population: Population, candidates: Candidates) -> None:
        self.goal, self.population = goal, population
        self.threshold = threshold = candidates.threshold
        family, splits = candidates.family, candidates.splits
        per_error = 4 if splits is None else 2
        pilot_worth = population.pilot_worth(family.total)
        bins = _bins(family.frequencies, threshold, pilot_worth, per_error)
        # A single item is the whole of no rule, so it is kept apart from those that are.
        self.itemsets = Groups.by(2 * bins + (family.lengths > 1) * (splits is not None))
        self._frequencies = self.itemsets.span(family.frequencies)
        self._plain = DropOrKeep(goal, threshold)
        self._loss = 2 / slack(goal, threshold)
        self.rules: Groups | None = None
        if splits is not None:
            antecedents = family.frequencies[splits.antecedent]
            wholes = self.itemsets.group_of[splits.whole]
            bins = _bins(splits.confidences, goal.gamma, antecedents * pilot_worth, per_error)
            self.rules = Groups.by(bins * len(self.itemsets.members) + wholes)
            self._confidences = self.rules.span(splits.confidences)
            self._antecedents = self.rules.least(antecedents)[:, None]
            self._wholes = Groups(
                self.rules.least(wholes.astype(float)).astype(np.int64), self.itemsets.members
            )
            self._confident = DropOrKeep(goal, goal.gamma)
        elif goal.task == "top-k":
            bands = np.multiply(TOP_K_BANDS, slack(goal, threshold))
            self._banded = [DropOrKeep(goal, threshold, band) for band in bands]

    def strategies(self, pilot_size: int, test_worth: float) -> list[Strategy]:
        threshold, pilot_worth = self.threshold, self.population.pilot_worth(pilot_size)
        error = math.sqrt(1 / pilot_worth + 1 / test_worth)
        cut = family_cut(self.goal, threshold, pilot_worth, test_worth)
        if self.rules is not None:
            outsiders = self._outsiders(cut, threshold, error)
            return self._rule_strategies(self.rules, outsiders, pilot_size, test_worth, error)
        if self.goal.task == "itemsets":
            outsiders = self._outsiders(cut, threshold, error)
            return [Strategy([outsiders, self._itemset_claims(self._plain, error)])]
        # The K-th frequency is uncertain too. It moves the threshold, and the variance there.
        caution = 1 + 1 / math.sqrt(threshold * pilot_worth)
        return [
            Strategy(
                [
                    self._outsiders(cut, threshold - choice.band, error),
                    self._itemset_claims(choice, 1.2 * error, caution),
                ]
            )
            for choice in self._banded
        ]

    def _outsiders(self, cut: float, threshold: float, error: float) -> Claims:
        """Any of the itemsets near the threshold could have been the one left out."""
        low, high = shifted(threshold, error * np.array([-3, 1]))
        near = (self._frequencies[1][:, 0] >= low) & (self._frequencies[0][:, 0] <= high)
        drifts = normal_score(DRIFT_CHANCES / (1 + self.itemsets.members[near].sum()))
        divergence = to_ceiling(shifted(cut, drifts * error), threshold)
        return Claims(divergence[None, :], np.ones(1, np.int64), np.array([1 / threshold]))

    def _itemset_claims(self, choice: DropOrKeep, error: float, caution: float = 1) -> Claims:
        divergence = choice.least_divergence(*_plausible(self._frequencies, error)) / caution
        losses = np.full(len(divergence), self._loss)
        return Claims(self._less_skew(divergence, self._loss), self.itemsets.members, losses)

    def _rule_strategies(
        self, rules: Groups, outsiders: Claims, pilot_size: int, test_worth: float, error: float
    ) -> list[Strategy]:
        """A rule is settled by its itemset being dropped, or else by its own interval."""
        goal, wholes, antecedents = self.goal, self._wholes, self._antecedents
        low, high = _plausible(self._confidences, error / np.sqrt(antecedents))
        # An itemset that is kept is nearly frequent, and its antecedent is more frequent still.
        trials = np.maximum(shifted(antecedents, -error * DRIFTS), 0.85 * goal.theta / high)
        per_trial = self._confident.least_divergence(low, high)
        itemsets = self._itemset_claims(self._plain, error)
        to_drop = to_ceiling(_plausible(self._frequencies, error)[1], goal.theta)
        to_drop = self._less_skew(to_drop, self._loss)[wholes.group_of]
        may_be_strong = to_ceiling(high, goal.gamma) < per_trial
        to_keep = np.where(may_be_strong, itemsets.divergence[wholes.group_of], np.inf)
        loss = 2 / (allowance(goal, goal.gamma) * trials[:, 0])

        def claims(of_rule: Floats, of_whole: Floats, most_worth: float) -> list[Claims]:
            by_dropping = to_drop >= of_rule
            of_itemsets = wholes.least(np.where(by_dropping, to_drop, of_whole))
            of_rules = np.where(by_dropping, np.inf, of_rule)
            return [
                outsiders,
                Claims(_up_to_drift(of_itemsets), itemsets.members, itemsets.rounding_loss),
                Claims(_up_to_drift(of_rules), rules.members, loss, most_worth),
            ]

        if self.population.replicated:
            return [Strategy(claims(trials * per_trial, to_keep, math.inf))]
        # Counting exceptions adds the errors of two counts, of which one is the itemset's own.
        rate = np.clip(0.5, low, high)
        widening = np.sqrt((1 - rate) * (1 - antecedents * rate))
        widening += np.sqrt(rate * (1 - antecedents * (1 - rate)))
        summed = self._less_skew(trials * per_trial / np.maximum(widening, 1) ** 2, loss[:, None])
        # The other way weighs the pilot against the rest by a count that is itself uncertain.
        left = self.population.share_left(pilot_size)
        tested = trials * self.population.test_size(pilot_size, test_worth)
        weighed = trials * per_trial / (1 + (1 - left) * LOOSE_SCORE / np.sqrt(tested)) ** 2
        return [
            Strategy(claims(weighed, to_keep, self.population.n / left)),
            Strategy(claims(summed, np.minimum(to_keep, summed), math.inf), counts_exceptions=True),
        ]

    def _less_skew(self, divergence: Floats, loss: Floats | float) -> Floats:
        """`loss` is one over the gap that an interval must fit in, as a share of the data."""
        usable = np.maximum(1 - SKEW * loss * self.population.basket_share, 1e-9)
        return np.asarray(divergence * usable**2)


def _plausible(span: tuple[Floats, Floats], error: Floats | float) -> tuple[Floats, Floats]:
    """Where the test's estimate may fall: a row for each group, a column for each drift."""
    return shifted(span[0], -error * DRIFTS), shifted(span[1], error * DRIFTS)


def _up_to_drift(divergence: Floats) -> Floats:
    return np.minimum.accumulate(divergence, axis=1)
