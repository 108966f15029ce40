"""The exact answer, on all of the data."""

from dataclasses import replace

from vcsample_core.data.baskets import Baskets
from vcsample_core.goal import Goal, as_typed, min_count
from vcsample_core.methods.job import Job, Outcome
from vcsample_core.mining.miner import Miner
from vcsample_core.mining.patterns import Patterns


def mine_all(baskets: Baskets, goal: Goal, miner: Miner) -> Patterns:
    """The goal's patterns in `baskets`, at the goal's own thresholds."""
    if goal.task == "top-k":
        return miner.top_k(baskets, goal.k)
    itemsets = miner.itemsets(baskets, min_count(goal.theta, baskets.n))
    return miner.rules(itemsets, as_typed(goal.gamma)) if goal.task == "rules" else itemsets


def solve_exactly(job: Job) -> Outcome:
    if isinstance(job.source, Baskets):
        return Outcome(mine_all(job.source, job.goal, job.miner), job.source.n, exact=True)
    from vcsample_core.methods.verify import solve_in_passes

    return solve_in_passes(job)


def fall_back(job: Job, reason: str) -> Outcome:
    """Solve exactly where a method cannot sample, and say why."""
    outcome = solve_exactly(job)
    note = f"{reason} The whole dataset was mined instead, so the result is exact."
    return replace(outcome, notes=(note, *outcome.notes))


solve = solve_exactly
