"""What each pass does with one shard. The same functions run on threads and on a cluster."""

from collections import Counter
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.rows import NO_ROWS, Rows, join_rows, tidy_rows
from vcsample_core.dimension.bound import keep_long_baskets
from vcsample_core.mining.counting import count_itemsets
from vcsample_core.reading.decode.parts import Part, check_basket_length
from vcsample_core.reading.notes import Event
from vcsample_core.reading.options import ReadOptions
from vcsample_core.streaming.lexicon import Lexicon, Mentions
from vcsample_core.streaming.runner import task_progress
from vcsample_core.streaming.shards import Shard, take_rows

FEW_ROWS = 500  # Not worth summarising.


def first_baskets(shard: Shard, wanted: int) -> list[Part]:
    parts = []
    for part in shard.parts():
        parts.append(take_rows(part, np.arange(min(wanted, len(part)))))
        wanted -= len(part)
        if wanted <= 0:
            break
    return parts


def baskets_at(shard: Shard, places: Integers) -> list[Part]:
    return list(shard.at(places))


def all_baskets(shard: Shard) -> list[Part]:
    return list(shard.parts())


def long_baskets(shard: Shard, options: ReadOptions, shortest: int | None) -> Part:
    """Of the shard's `long_rows`, the few that can decide the dimension."""
    parts = shard.long_rows(shortest)
    firsts = list(islice(parts, 2))
    if len(firsts) == 1 and len(firsts[0]) <= FEW_ROWS:
        return firsts[0]
    mentions = Mentions(Lexicon(options))
    kept = NO_ROWS
    for part in chain(firsts, parts):
        rows = join_rows([kept, item_rows(part, mentions)])
        kept, _ = keep_long_baskets(_unlabelled(rows, mentions.lexicon))
    labels = mentions.commonest()
    summary = Part(kept.items, kept.offsets, labels, np.zeros(len(labels), np.int64), Counter())
    return take_rows(summary, np.arange(len(summary)))


@dataclass(frozen=True, eq=False)
class ShardCounts:
    """Spelling `i` occurs `uses[i]` times, and its item is in `item_counts[i]` baskets."""

    itemsets: Integers
    spellings: tuple[str, ...]
    uses: Integers
    item_counts: Integers
    length_counts: Integers
    events: Counter[Event]


def count_shard(
    shard: Shard, options: ReadOptions, itemsets: Rows, labels: tuple[str, ...]
) -> ShardCounts:
    """Parse every basket. Code `c` of the `itemsets` is the item `labels[c]`."""
    lexicon = Lexicon(options)
    lexicon.places(labels)
    mentions = Mentions(lexicon)
    counts = np.zeros(len(itemsets), np.int64)
    item_counts, length_counts = np.zeros(len(labels), np.int64), np.zeros(0, np.int64)
    events = Counter[Event]()
    for part in shard.parts():
        baskets = _unlabelled(item_rows(part, mentions), lexicon, part.weights)
        events[Event.REPEATED_ITEM] -= len(baskets.items)
        if len(itemsets) and len(baskets.items):
            counts += count_itemsets(baskets, itemsets, _only_cancel)
        item_counts = add_counts(item_counts, _item_counts(baskets, part.weights))
        length_counts = add_counts(length_counts, np.bincount(baskets.lengths, part.weights))
        events.update(part.events)
    check_basket_length(len(length_counts) - 1, "One basket")
    spellings, uses, items = mentions.met()
    events[Event.REPEATED_ITEM] += int(uses[items >= 0].sum())
    of_spellings = np.append(item_counts, 0)[items]  # The code -1 is in no basket.
    return ShardCounts(counts, spellings, uses, of_spellings, length_counts, events)


def add_counts(first: Integers, second: Integers) -> Integers:
    """
    >>> add_counts(np.array([1]), np.array([2, 3])).tolist()
    [3, 3]
    """
    total = np.zeros(max(len(first), len(second)), np.int64)
    total[: len(first)] += first
    total[: len(second)] += second.astype(np.int64)
    return total


def item_rows(part: Part, mentions: Mentions) -> Rows:
    return tidy_rows(mentions.add(part.spellings, part.uses)[part.codes], part.offsets)


def _unlabelled(rows: Rows, lexicon: Lexicon, weights: Integers | None = None) -> Baskets:
    weights = np.ones(len(rows), np.int64) if weights is None else weights
    return Baskets(rows.items, rows.offsets, weights, ("",) * len(lexicon))


def _item_counts(baskets: Baskets, weights: Integers | None) -> Integers:
    if weights is None:
        return np.bincount(baskets.items, minlength=len(baskets.labels))
    return baskets.item_counts()


def _only_cancel(stage: str, done: float | None) -> None:
    task_progress(stage, None)
