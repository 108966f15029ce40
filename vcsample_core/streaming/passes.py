"""What each pass does with one shard. The same functions run on threads and on a cluster."""

from collections import Counter
from dataclasses import dataclass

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
from vcsample_core.streaming.shards import Choice, Shard, take_rows

LONGEST_PER_SHARD, LONGEST_PER_BLOCK = 500, 10


def first_baskets(shard: Shard, wanted: int) -> list[Part]:
    parts = []
    for part in shard.parts():
        parts.append(take_rows(part, np.arange(min(wanted, len(part)))))
        wanted -= len(part)
        if wanted <= 0:
            break
    return parts


def draw_shard(shard: Shard, size: int, seed: int) -> list[tuple[Part, Integers]]:
    """`size` of the shard's baskets, uniformly with replacement."""
    rng = np.random.default_rng(seed)
    draws_left, baskets_left = size, shard.n

    def choose(bounds: Integers, weights: Integers | None) -> Choice:
        nonlocal draws_left, baskets_left
        n = len(bounds) if weights is None else int(weights.sum())
        # A shard that has grown holds more than is left, and says so at its end.
        draws = int(rng.binomial(draws_left, n / max(n, baskets_left)))
        draws_left, baskets_left = draws_left - draws, baskets_left - n
        if draws < 8 * len(bounds):
            return _choice_at(rng.integers(n, size=draws), weights)
        times = rng.multinomial(draws, np.full(n, 1 / n) if weights is None else weights / n)
        return Choice(np.flatnonzero(times), times[times > 0])

    return list(shard.picked(choose))


def pick_places(shard: Shard, places: Integers) -> list[tuple[Part, Integers]]:
    """The baskets at these ascending places in the shard."""
    passed = 0

    def choose(bounds: Integers, weights: Integers | None) -> Choice:
        nonlocal passed
        start, passed = passed, passed + (len(bounds) if weights is None else int(weights.sum()))
        here = places[np.searchsorted(places, start) : np.searchsorted(places, passed)]
        return _choice_at(here - start, weights)

    return list(shard.picked(choose))


def _choice_at(places: Integers, weights: Integers | None) -> Choice:
    rows = places if weights is None else np.searchsorted(np.cumsum(weights), places, side="right")
    return Choice(*np.unique(rows, return_counts=True))


def long_baskets(shard: Shard, options: ReadOptions, shortest: int | None) -> tuple[Part, int]:
    """A summary of the long baskets, and the most items that a basket it did not parse can have.

    It parses the baskets that may have `shortest` items, or else the longest few of each block.
    """
    unparsed = 0

    def choose(bounds: Integers, weights: Integers | None) -> Choice:
        nonlocal unparsed
        few = max(LONGEST_PER_BLOCK, LONGEST_PER_SHARD * len(bounds) // max(shard.n, 1))
        if shortest is not None:
            rows = np.flatnonzero(bounds >= shortest)
        elif len(bounds) > few:
            edge = int(np.partition(bounds, -few)[-few])
            longer, equal = np.flatnonzero(bounds > edge), np.flatnonzero(bounds == edge)
            rows = np.sort(np.append(longer, equal[:few]))
            unparsed = max(unparsed, edge - (len(equal) <= few))
        else:
            rows = np.arange(len(bounds))
        return Choice(rows, np.ones(len(rows), np.int64))

    mentions = Mentions(Lexicon(options))
    kept = NO_ROWS
    for part, _ in shard.picked(choose):
        rows = join_rows([kept, item_rows(part, mentions)])
        kept, _ = keep_long_baskets(_unlabelled(rows, mentions.lexicon))
    labels = mentions.commonest()
    summary = Part(kept.items, kept.offsets, labels, np.zeros(len(labels), np.int64), Counter())
    return take_rows(summary, np.arange(len(summary))), unparsed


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
