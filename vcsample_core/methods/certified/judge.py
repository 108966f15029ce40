"""Test a design on fresh baskets, bound everything outside its family, and decide."""

from dataclasses import dataclass, replace

import numpy as np

from vcsample_core.data.arrays import Flags, Floats
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import LimitError
from vcsample_core.data.goal import Goal
from vcsample_core.methods.certified.limits import Estimates, clopper_pearson, least_count_reaching
from vcsample_core.methods.certified.tolerance import allowed_truths
from vcsample_core.methods.job import Job
from vcsample_core.methods.lattice import has_all_subsets
from vcsample_core.mining.counting import count_itemsets
from vcsample_core.mining.patterns import Itemsets, Patterns, Rules
from vcsample_core.results.proofs import Intervals


@dataclass(frozen=True, eq=False)
class Design:
    """All that is fixed before a test is drawn. The shares sum to at most the round's budget.

    `family` is closed under subsets. For rules, `splits` is every split of every member.
    """

    test_size: int
    family: Itemsets
    splits: Rules | None
    itemset_shares: Floats
    rule_shares: Floats
    outside_share: float


def judge(job: Job, design: Design, test: Baskets) -> tuple[Patterns, Intervals] | None:
    """The result and its intervals, or None if the round fails."""
    goal = job.goal
    counts = count_itemsets(test, design.family, job.progress)
    family = replace(design.family, counts=counts, total=test.n, labels=test.labels)
    frequencies = clopper_pearson(counts, test.n, design.itemset_shares, job.progress)

    # The true threshold lies between these two, which are L and U for top-K.
    lower = upper = goal.theta
    if goal.task == "top-k":
        if len(family) < goal.k:
            return None
        lower, upper = _kth_largest(frequencies.low, goal), _kth_largest(frequencies.high, goal)
    if not _outsiders_are_below(lower, job, design, test):
        return None

    kept = frequencies.high >= lower
    kept[kept] = has_all_subsets(family.take(kept))
    if design.splits is not None:
        splits = replace(design.splits, itemsets=family)
        return _judge_rules(job, splits, design.rule_shares, frequencies, kept)
    frequencies = frequencies.take(kept)
    if not _are_close(frequencies, upper, goal):
        return None
    return family.take(kept), Intervals(frequencies.low, frequencies.high, frequencies.low >= upper)


def _judge_rules(
    job: Job, splits: Rules, shares: Floats, frequencies: Estimates, kept: Flags
) -> tuple[Rules, Intervals] | None:
    goal, family = job.goal, splits.itemsets
    judged = kept[splits.whole]
    rules = splits.take(judged)
    trials = family.counts[rules.antecedent]
    confidences = clopper_pearson(rules.counts, trials, shares[judged], job.progress)

    strong = confidences.high >= goal.gamma
    rules, confidences = rules.take(strong), confidences.take(strong)
    frequencies = frequencies.take(rules.whole)
    if not (
        _are_close(frequencies, goal.theta, goal) and _are_close(confidences, goal.gamma, goal)
    ):
        return None
    certain = (frequencies.low >= goal.theta) & (confidences.low >= goal.gamma)
    place = np.cumsum(kept) - 1
    return (
        Rules(
            family.take(kept), place[rules.whole], place[rules.antecedent], place[rules.consequent]
        ),
        Intervals(frequencies.low, frequencies.high, certain, confidences.low, confidences.high),
    )


def _outsiders_are_below(threshold: float, job: Job, design: Design, test: Baskets) -> bool:
    """Whether the highest test count outside the family has its upper limit below `threshold`."""
    too_high = least_count_reaching(threshold, test.n, design.outside_share)
    if too_high == 0:
        return False
    miner = replace(job.miner, max_patterns=len(design.family) + 1)
    try:
        high = miner.itemsets(test, too_high)
    except LimitError:  # There are more than the family holds, so one of them is outside it.
        return False
    return bool((design.family.find(high) >= 0).all())


def _are_close(estimates: Estimates, threshold: float, goal: Goal) -> bool:
    """Whether the promise is kept wherever in its interval each true value lies."""
    least, greatest = allowed_truths(goal, estimates.value, threshold)
    return bool(((least <= estimates.low) & (estimates.high <= greatest)).all())


def _kth_largest(limits: Floats, goal: Goal) -> float:
    return float(np.partition(limits, -goal.k)[-goal.k])
