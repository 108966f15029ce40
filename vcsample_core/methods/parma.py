"""PARMA (Riondato, DeBrabant, Fonseca and Upfal): independent samples, joined by their median."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from vcsample_core.data.errors import TooManyPatterns
from vcsample_core.data.rows import join_rows
from vcsample_core.methods import vc
from vcsample_core.methods.exact import fall_back
from vcsample_core.methods.job import Job, Outcome
from vcsample_core.mining.patterns import Itemsets
from vcsample_core.results.promise import counted
from vcsample_core.runtime.progress import silent
from vcsample_core.sizing.majority import size_per_sample
from vcsample_core.sizing.plan import check_can_sample
from vcsample_core.streaming.runner import map_tasks


def solve(job: Job) -> Outcome:
    goal, source = job.goal, job.source
    size = size_per_sample(goal, source.dimension(job.progress).d_index, job.samples)
    if size * job.samples >= source.n:
        return fall_back(job, vc.asks_too_much(size * job.samples))
    check_can_sample(goal)
    try:
        itemsets = median_itemsets(_mine_samples(job, size))
        patterns = vc.finish_sample(itemsets, goal, job.miner)
    except TooManyPatterns:
        return fall_back(job, vc.OVERFLOWED)
    note = f"Each estimate is the median over {counted(job.samples, 'sample')} of {size:,} baskets."
    return Outcome(patterns, size * job.samples, notes=(note,))


def _mine_samples(job: Job, size: int) -> list[Itemsets]:
    goal, source = job.goal, job.source
    samples = (source.draw(size, job.rng, job.progress) for _ in range(job.samples))
    if job.client is None:
        # The miner already uses every core, and one sample at a time needs less memory.
        return [vc.sample_itemsets(sample, goal, job.miner) for sample in samples]
    mine = partial(vc.sample_itemsets, goal=goal, miner=replace(job.miner, progress=silent))
    return map_tasks(mine, list(samples), job.client, job.progress, "Mining the samples")


def median_itemsets(mined: Sequence[Itemsets]) -> Itemsets:
    """Each itemset's median count over equal samples, with 0 where it was not reported."""
    reported = join_rows(mined)
    distinct, column = np.unique(reported.find(reported), return_inverse=True)
    sample = np.repeat(np.arange(len(mined)), [len(itemsets) for itemsets in mined])
    counts = np.zeros((len(mined), len(distinct)), np.int64)
    counts[sample, column] = np.concatenate([itemsets.counts for itemsets in mined])
    medians = np.sort(counts, axis=0)[len(mined) // 2]
    labels = max((itemsets.labels for itemsets in mined), key=len)
    kept = medians > 0
    return Itemsets(*reported.gather(distinct[kept]), medians[kept], mined[0].total, labels)
