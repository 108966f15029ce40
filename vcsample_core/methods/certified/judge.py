"""Test a design on fresh baskets, bound everything outside its family, and decide."""

from dataclasses import dataclass, replace

import numpy as np

from vcsample_core.data.arrays import Flags, Floats, Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import LimitError
from vcsample_core.data.goal import Goal
from vcsample_core.data.thresholds import min_count
from vcsample_core.methods.certified.confidences import Tested, by_antecedent, by_exceptions
from vcsample_core.methods.certified.limits import Counts, count_limits, least_count_allowing
from vcsample_core.methods.certified.population import Population
from vcsample_core.methods.certified.tolerance import allowed_truths
from vcsample_core.methods.job import Job
from vcsample_core.methods.lattice import has_all_subsets
from vcsample_core.mining.counting import count_itemsets
from vcsample_core.mining.patterns import Itemsets, Patterns, Rules
from vcsample_core.results.proofs import Intervals
from vcsample_core.results.urn import Urn

MARGIN = 1e-12  # Far more than the rounding in any comparison of shares, as a part of them.


@dataclass(frozen=True, eq=False)
class Design:
    """All that is fixed before a test is drawn. The shares sum to at most the round's budget.

    `family` has its counts in all the baskets drawn so far, where no other itemset has more than
    `outside_count`. It is closed under subsets. For rules, `splits` is every split of every member.
    """

    population: Population
    test_size: int
    family: Itemsets
    outside_count: int
    splits: Rules | None
    itemset_shares: Floats
    rule_shares: Floats
    outside_share: float
    counts_exceptions: bool = False  # Which of the two ways limits the confidences.

    @property
    def urn(self) -> Urn:
        n, replicated = self.population.n, self.population.replicated
        return Urn(n if replicated else n - self.family.total, with_replacement=replicated)


def judge(job: Job, design: Design, test: Baskets) -> tuple[Patterns, Intervals] | None:
    """The result and its intervals, or None if the round fails. Its counts are estimates for n."""
    goal, n, urn = job.goal, design.population.n, design.urn
    counts = count_itemsets(test, design.family, job.progress)
    known = np.zeros_like(counts) if urn.with_replacement else design.family.counts
    unknown = count_limits(counts, test.n, urn, design.itemset_shares, job.progress)
    tested = Tested(urn, test.n, counts, known, unknown)
    totals = tested.totals
    family = replace(design.family, counts=totals.value, total=n, labels=test.labels)

    # The true threshold's count lies between these two, which are L and U for top-K.
    lower = upper = min_count(goal.theta, n)
    if goal.task == "top-k":
        if len(family) < goal.k:
            return None
        lower, upper = _kth_largest(totals.low, goal), _kth_largest(totals.high, goal)
    if not _outsiders_are_below(lower, job, design, test):
        return None

    kept = totals.high >= lower
    kept[kept] = has_all_subsets(family.take(kept))
    if design.splits is not None:
        return _judge_rules(job, design, replace(design.splits, itemsets=family), tested, kept)
    totals = totals.take(kept)
    if not _counts_are_close(totals, n, upper / n if goal.task == "top-k" else goal.theta, goal):
        return None
    return family.take(kept), Intervals(totals.low / n, totals.high / n, totals.low >= upper)


def _judge_rules(
    job: Job, design: Design, splits: Rules, tested: Tested, kept: Flags
) -> tuple[Rules, Intervals] | None:
    goal, family, n = job.goal, splits.itemsets, splits.total
    judged = kept[splits.whole]
    rules = splits.take(judged)
    limits = by_exceptions if design.counts_exceptions else by_antecedent
    low, high = _widened(*limits(rules, tested, design.rule_shares[judged], job.progress))

    strong = high >= goal.gamma
    rules, low, high = rules.take(strong), low[strong], high[strong]
    totals = tested.totals.take(rules.whole)
    if not (
        _counts_are_close(totals, n, goal.theta, goal)
        and _are_close(rules.confidences, low, high, goal.gamma, goal)
    ):
        return None
    certain = (totals.low >= min_count(goal.theta, n)) & (low >= goal.gamma)
    place = np.cumsum(kept) - 1
    return (
        Rules(
            family.take(kept), place[rules.whole], place[rules.antecedent], place[rules.consequent]
        ),
        Intervals(totals.low / n, totals.high / n, certain, low, high),
    )


def _outsiders_are_below(threshold: int, job: Job, design: Design, test: Baskets) -> bool:
    """Whether the highest test count outside the family has its upper limit below `threshold`."""
    in_urn = threshold - (0 if design.urn.with_replacement else design.outside_count)
    too_high = least_count_allowing(in_urn, test.n, design.urn, design.outside_share)
    if too_high == 0:
        return False
    miner = replace(job.miner, max_patterns=len(design.family) + 1)
    try:
        high = miner.itemsets(test, too_high)
    except LimitError:  # There are more than the family holds, so one of them is outside it.
        return False
    return bool((design.family.find(high) >= 0).all())


def _counts_are_close(counts: Counts, n: int, threshold: float, goal: Goal) -> bool:
    return _are_close(counts.value / n, *_widened(counts.low / n, counts.high / n), threshold, goal)


def _are_close(estimates: Floats, low: Floats, high: Floats, threshold: float, goal: Goal) -> bool:
    """Whether the promise is kept wherever in its interval each true value lies."""
    least, greatest = allowed_truths(goal, estimates, threshold)
    return bool(((least <= low) & (high <= greatest)).all())


def _widened(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    return low * (1 - MARGIN), np.minimum(high * (1 + MARGIN), 1)


def _kth_largest(limits: Integers, goal: Goal) -> int:
    return int(np.partition(limits, -goal.k)[-goal.k])
