"""The method of Riondato and Upfal: one sample, sized by the d-index."""

from fractions import Fraction
from itertools import count

from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import SettingError, TooManyPatterns
from vcsample_core.data.goal import Goal
from vcsample_core.data.messages import Setting
from vcsample_core.data.thresholds import min_count
from vcsample_core.methods.exact import fall_back
from vcsample_core.methods.job import Job, Outcome
from vcsample_core.mining.miner import Miner
from vcsample_core.mining.patterns import Itemsets, Patterns
from vcsample_core.sizing import plan

OVERFLOWED = "The sample, mined below the threshold, has more patterns than the limit."


class KthTooRare(SettingError):
    """The sample's K-th frequency is within the error of zero."""


def solve(job: Job) -> Outcome:
    goal, source = job.goal, job.source
    d = source.dimension(job.progress).d_index
    drawn, kth_floor = 0, None
    if goal.needs_pilot:
        for attempt in count(1):
            pilot = plan.plan_pilot(goal, d, attempt)
            drawn += pilot.size
            if drawn >= source.n:
                return fall_back(job, asks_too_much(drawn))
            sample = source.draw(pilot.size, job.rng, job.progress)
            try:
                kth = _kth_frequency(sample, goal, job.miner)
            except TooManyPatterns:
                continue  # A larger pilot has fewer ties.
            if kth_floor := plan.kth_floor(pilot, float(kth)):
                break

    size = plan.required_size(goal, d, kth_floor)
    if drawn + size >= source.n:
        return fall_back(job, asks_too_much(drawn + size))
    plan.check_can_sample(goal)
    try:
        patterns = mine_sample(source.draw(size, job.rng, job.progress), goal, job.miner)
    except KthTooRare:
        return fall_back(job, "The K-th frequency in the sample is no more than ε/2.")
    except TooManyPatterns:
        return fall_back(job, OVERFLOWED)
    return Outcome(patterns, drawn + size)


def solve_with_size(job: Job, size: int) -> Outcome:
    """Mine a sample of any size at the method's thresholds. This carries no guarantee."""
    plan.check_can_sample(job.goal)
    sample = job.source.draw(size, job.rng, job.progress)
    try:
        return Outcome(mine_sample(sample, job.goal, job.miner), size)
    except TooManyPatterns:
        goal = "K" if job.goal.task == "top-k" else "θ"
        raise TooManyPatterns(
            f"The sample has more than {job.max_patterns:,} patterns, which is over the limit. "
            f"Draw more baskets, lower ε, change {goal}, or raise ",
            *(Setting("max_patterns"), "."),
        ) from None


def mine_sample(sample: Baskets, goal: Goal, miner: Miner) -> Patterns:
    """The sample's patterns, at thresholds lowered so that no true pattern is missed."""
    if goal.task != "top-k":
        return finish_sample(sample_itemsets(sample, goal, miner), goal, miner)
    kth = _kth_frequency(sample, goal, miner)
    threshold = plan.top_k_threshold(goal, kth)
    if threshold <= 0 and not goal.relative:
        raise KthTooRare(
            f"The sample's K-th frequency, {float(kth):.3g}, is no more than ε/2, so every itemset "
            "would pass. Lower K or ε, or use relative error."
        )
    return miner.itemsets(sample, min_count(threshold, sample.n))


def sample_itemsets(sample: Baskets, goal: Goal, miner: Miner) -> Itemsets:
    return miner.itemsets(sample, min_count(plan.frequency_threshold(goal), sample.n))


def finish_sample(itemsets: Itemsets, goal: Goal, miner: Miner) -> Patterns:
    if goal.task == "rules":
        return miner.rules(itemsets, plan.confidence_threshold(goal))
    return itemsets


def asks_too_much(size: int) -> str:
    return f"The bound asks for {size:,} baskets, which is all of the data or more."


def _kth_frequency(sample: Baskets, goal: Goal, miner: Miner) -> Fraction:
    return Fraction(miner.top_k(sample, goal.k).kth_count(goal.k), sample.n)
