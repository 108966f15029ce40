"""From any family of itemsets to the exact result, proved by counting its negative border."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vcsample_core.data.arrays import Flags, Integers
from vcsample_core.data.errors import LimitError
from vcsample_core.data.goal import DEFAULT_MAX_PATTERNS
from vcsample_core.data.messages import Setting
from vcsample_core.data.rows import NO_ROWS, Rows, join_rows
from vcsample_core.data.thresholds import lowest_meeting, min_count
from vcsample_core.methods.job import Job, Outcome
from vcsample_core.methods.lattice import extensions, has_all_subsets
from vcsample_core.mining.patterns import Itemsets, family_of
from vcsample_core.results.proofs import Verification
from vcsample_core.sources.given import single_items

ITEMS_PER_PASS = 12_000_000  # In all of a pass's itemsets together. It bounds the memory.
LOOK_AHEAD = 30_000  # Itemsets that may be counted on the chance of saving a pass.
GUIDE_SIZES = (20_000, 500_000)
GUIDE_COUNT = 400  # How often the guiding sample should hold an itemset on the threshold.
GUIDE_DEPTH = 4.5  # Standard errors below the threshold.


def verify(job: Job, outcome: Outcome) -> Outcome:
    """The exact result, found by counting a sampled one on all of the data."""
    if outcome.exact:
        return outcome
    proved = _prove(job, family_of(outcome.patterns))
    return replace(
        proved, sample_size=outcome.sample_size, notes=outcome.notes, rounds=outcome.rounds
    )


def solve_in_passes(job: Job) -> Outcome:
    """The exact result for data that is not in memory, usually from one draw and one count."""
    return _prove(job, _guess_family(job))


def _guess_family(job: Job) -> Rows:
    goal = job.goal
    wanted = 100_000 if goal.task == "top-k" else math.ceil(GUIDE_COUNT / goal.theta)
    size = min(max(wanted, GUIDE_SIZES[0]), GUIDE_SIZES[1], job.source.n)
    sample = job.source.draw(size, job.rng, job.progress)
    miner = replace(job.miner, max_patterns=DEFAULT_MAX_PATTERNS)
    family = NO_ROWS
    try:
        # Two at least: every subset of a basket is in the sample once.
        if goal.task == "top-k":
            family = top = miner.top_k(sample, goal.k)
            count = max(2, top.kth_count(goal.k))
        else:
            count = max(2, min_count(goal.theta, size))
            family = miner.itemsets(sample, count)
        lowered = count - GUIDE_DEPTH * math.sqrt(max(1, count * (1 - count / size)))
        return miner.itemsets(sample, math.ceil(max(2, count / 2, lowered)))
    except LimitError:
        return family  # Only true counts can show that the answer itself is too large.


def _prove(job: Job, start: Rows) -> Outcome:
    """Count until no frequent itemset has an extension that was not counted.

    After each turn of the loop, every itemset whose proper subsets are all in `explored` has
    been counted, or holds an item that is too rare.
    """
    goal = job.goal
    counts_so_far = _TrueCounts(job)
    explored = _select(start, has_all_subsets(start))
    fresh = np.ones(len(explored), np.bool_)
    while True:
        counts_so_far.count(extensions(explored, fresh, goal.max_length, job.progress))
        frequent = counts_so_far.frequent
        fresh = explored.find(frequent) < 0
        if not fresh.any():
            break
        above = frequent.counts > counts_so_far.threshold
        if goal.task == "top-k" and len(frequent) > 2 * goal.k and (fresh & above).any():
            # The threshold may yet rise past this crowd of ties, so they wait.
            frequent, fresh = frequent.take(above), fresh[above]
        explored, fresh = _look_ahead(job, frequent, fresh)
    counts_so_far.check_nothing_was_lost()
    patterns = (
        job.miner.rules(frequent, lowest_meeting(goal.gamma, job.source.n))
        if goal.task == "rules"
        else frequent
    )
    proof = Verification(counts_so_far.passes, counts_so_far.border_size())
    return Outcome(patterns, job.source.n, exact=True, verification=proof)


def _look_ahead(job: Job, family: Rows, fresh: Flags) -> tuple[Rows, Flags]:
    """Add uncounted extensions as if they were frequent, so that a pass settles many lengths."""
    room = LOOK_AHEAD + len(family)
    added = _extensions_within(room, job, family, fresh)
    while len(added):
        room -= len(added)
        larger = join_rows([family, added])
        following = _extensions_within(room, job, larger, np.arange(len(larger)) >= len(family))
        if len(following):
            family, fresh = larger, np.append(fresh, np.ones(len(added), np.bool_))
        added = following
    return family, fresh


def _extensions_within(room: int, job: Job, family: Rows, fresh: Flags) -> Rows:
    """All of the extensions, or none where there is no room for them."""
    pieces = [NO_ROWS]
    for piece in extensions(family, fresh, job.goal.max_length, job.progress):
        room -= len(piece)
        if room < 0:
            return NO_ROWS
        pieces.append(piece)
    return join_rows(pieces)


def _select(rows: Rows, chosen: Flags) -> Rows:
    return Rows(*rows.gather(chosen))


class _TrueCounts:
    """The true counts so far, of which only those that reach the threshold are remembered."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.passes = 0
        self.threshold = 1 if job.goal.task == "top-k" else min_count(job.goal.theta, job.source.n)
        self.item_counts = np.zeros(0, np.int64)
        self.frequent = self._counted(NO_ROWS, np.zeros(0, np.int64))
        self.dropped_ties = False

    def count(self, pieces: Iterator[Rows]) -> None:
        """Count the pieces in as few passes as memory allows."""
        waiting, items = [NO_ROWS], 0
        for piece in pieces:
            waiting.append(self._without_rare_items(piece))
            items += len(waiting[-1].items)
            if items >= ITEMS_PER_PASS:
                batch, waiting, items = join_rows(waiting), [NO_ROWS], 0
                self._make_pass(batch)
        if items or not self.passes:
            self._make_pass(join_rows(waiting))

    def border_size(self) -> int:
        """How many itemsets are outside the result while all their proper subsets are inside."""
        everything = np.ones(len(self.frequent), np.bool_)
        longer = extensions(self.frequent, everything, self.job.goal.max_length, self.job.progress)
        return int(np.count_nonzero(self.item_counts)) + sum(map(len, longer)) - len(self.frequent)

    def check_nothing_was_lost(self) -> None:
        if self.dropped_ties and len(self.frequent) < self.job.goal.k:
            raise self._too_many()

    def _without_rare_items(self, rows: Rows) -> Rows:
        if not self.passes:
            return rows
        rarest = np.minimum.reduceat(self.item_counts[rows.items], rows.offsets[:-1])
        return _select(rows, rarest >= self.threshold)

    def _make_pass(self, rows: Rows) -> None:
        counts, self.item_counts = self.job.source.tally(rows, self.job.progress)
        self.passes += 1
        if self.passes == 1:
            self._remember(single_items(len(self.item_counts)), self.item_counts)
        self._remember(rows, counts)

    def _remember(self, rows: Rows, counts: Integers) -> None:
        goal, limit = self.job.goal, self.job.max_patterns
        found = self._counted(rows, counts).take(counts >= self.threshold)
        found = found.take(self.frequent.find(found) < 0)
        known = self._counted(
            join_rows([self.frequent, found]), np.append(self.frequent.counts, found.counts)
        )
        if goal.task == "top-k":
            self.threshold = max(self.threshold, known.kth_count(goal.k))
            if goal.k <= limit < np.count_nonzero(known.counts >= self.threshold):
                # Too many ties to keep. They are needed only if the K-th count ends up here.
                self.threshold += 1
                self.dropped_ties = True
        self.frequent = known.take(known.counts >= self.threshold)
        if len(self.frequent) > limit:
            raise self._too_many()

    def _counted(self, rows: Rows, counts: Integers) -> Itemsets:
        return Itemsets(rows.items, rows.offsets, counts, self.job.source.n, self.job.source.labels)

    def _too_many(self) -> LimitError:
        remedy = "Lower K" if self.job.goal.task == "top-k" else "Raise θ"
        return LimitError(
            f"The exact answer has more than {self.job.max_patterns:,} itemsets. {remedy}, set ",
            *(Setting("max_length"), ", or raise ", Setting("max_patterns"), "."),
        )
