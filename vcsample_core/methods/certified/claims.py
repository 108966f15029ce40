"""What a test must establish, foreseen from a pilot: about itemsets, rules and outsiders."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from vcsample_core.data.arrays import Floats, Integers
from vcsample_core.data.goal import Goal
from vcsample_core.methods.certified.pilot import Survey, family_cut, top_k_slack
from vcsample_core.methods.certified.room import Hurdle, room_above
from vcsample_core.methods.certified.scale import angle, shifted
from vcsample_core.methods.certified.shares import CHANCES, SURPRISES, Claims
from vcsample_core.methods.certified.tolerance import allowance

TOP_K_BANDS = (0.2, 0.25, 0.35)  # How far L and U may be from the K-th frequency, of the slack.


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


def _bins(rates: Floats, threshold: float, trials: Integers | int, per_error: float) -> Integers:
    """Bins of 1/`per_error` standard errors near the threshold, and wider ones far from it."""
    distance = (angle(rates) - angle(threshold)) * np.sqrt(trials)
    return np.asarray(np.rint(4 * per_error * np.arcsinh(distance / 4)), np.int64)


class Forecast:
    """The claims of a test that follows a pilot with these estimates, whatever its size."""

    def __init__(self, goal: Goal, survey: Survey) -> None:
        self.goal, self.survey = goal, survey
        family, splits = survey.family, survey.splits
        per_error = 4 if splits is None else 2
        bins = _bins(family.frequencies, survey.threshold, family.total, per_error)
        # A single item is the whole of no rule, so it is kept apart from those that are.
        self.itemsets = Groups.by(2 * bins + (family.lengths > 1) * (splits is not None))
        self._frequencies = self.itemsets.span(family.frequencies)
        self.rules: Groups | None = None
        if splits is not None:
            trials, wholes = family.counts[splits.antecedent], self.itemsets.group_of[splits.whole]
            bins = _bins(splits.confidences, goal.gamma, trials, per_error)
            self.rules = Groups.by(bins * len(self.itemsets.members) + wholes)
            self._confidences = self.rules.span(splits.confidences)
            self._antecedents = self.rules.least(trials / family.total)[:, None]
            self._wholes = Groups(
                self.rules.least(wholes.astype(float)).astype(np.int64), self.itemsets.members
            )

    def options(self, pilot_size: int, test_size: int) -> list[list[Claims]]:
        """Ways to pass, each as its claims about outsiders, itemsets and, if any, rules."""
        goal, threshold = self.goal, self.survey.threshold
        error = math.sqrt(1 / pilot_size + 1 / test_size)
        cut = family_cut(goal, threshold, pilot_size, test_size)
        if self.rules is not None:
            return [[self._outsiders(cut, threshold, error), *self._rule_claims(self.rules, error)]]
        if goal.task == "itemsets":
            hurdle = Hurdle(goal, threshold)
            return [[self._outsiders(cut, threshold, error), self._itemset_claims(hurdle, error)]]
        # The K-th frequency is uncertain too. It moves the threshold, and the variance there.
        caution = 1 + 1 / math.sqrt(threshold * pilot_size)
        return [
            [
                self._outsiders(cut, threshold - band, error),
                self._itemset_claims(Hurdle(goal, threshold, band), 1.2 * error, caution),
            ]
            for band in np.multiply(TOP_K_BANDS, top_k_slack(goal, threshold))
        ]

    def _outsiders(self, cut: float, threshold: float, error: float) -> Claims:
        """Any of the itemsets near the threshold could have been the one left out."""
        low, high = shifted(threshold, error * np.array([-3, 1]))
        near = (self._frequencies[1][:, 0] >= low) & (self._frequencies[0][:, 0] <= high)
        surprises = -ndtri(CHANCES / (1 + self.itemsets.members[near].sum()))
        room = room_above(shifted(cut, surprises * error), threshold)
        return Claims(room[None, :], np.ones(1, np.int64), np.array([1 / threshold]))

    def _itemset_claims(self, hurdle: Hurdle, error: float, caution: float = 1) -> Claims:
        room = hurdle.least_room(*_plausible(self._frequencies, error)) / caution
        width = min(allowance(self.goal, hurdle.threshold), hurdle.threshold)
        return Claims(room, self.itemsets.members, np.full(len(room), 2 / width))

    def _rule_claims(self, rules: Groups, error: float) -> list[Claims]:
        """A rule is settled by its itemset being dropped, or else by its own interval."""
        goal, wholes = self.goal, self._wholes
        low, high = _plausible(self._confidences, error / np.sqrt(self._antecedents))
        # An itemset that is kept is nearly frequent, and its antecedent is more frequent still.
        trials = np.maximum(
            shifted(self._antecedents, -error * SURPRISES), 0.85 * goal.theta / high
        )
        room_per_trial = Hurdle(goal, goal.gamma).least_room(low, high)
        room = trials * room_per_trial

        to_drop = room_above(_plausible(self._frequencies, error)[1], goal.theta)
        by_dropping = to_drop[wholes.group_of] >= room
        may_be_kept = ~by_dropping & (room_above(high, goal.gamma) < room_per_trial)
        itemsets = self._itemset_claims(Hurdle(goal, goal.theta), error)
        itemset_room = np.minimum(
            wholes.least(np.where(by_dropping, to_drop[wholes.group_of], np.inf)),
            wholes.least(np.where(may_be_kept, itemsets.room[wholes.group_of], np.inf)),
        )
        rule_room = np.where(by_dropping, np.inf, room)
        lost = 2 / (allowance(goal, goal.gamma) * trials[:, 0])
        return [
            Claims(np.minimum.accumulate(itemset_room, axis=1), itemsets.members, itemsets.lost),
            Claims(np.minimum.accumulate(rule_room, axis=1), rules.members, lost),
        ]


def _plausible(span: tuple[Floats, Floats], error: Floats | float) -> tuple[Floats, Floats]:
    """Where the test's estimate may fall: a row for each group, a column for each surprise."""
    return shifted(span[0], -error * SURPRISES), shifted(span[1], error * SURPRISES)
