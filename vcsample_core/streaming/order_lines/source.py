"""Order lines as a `Source`: the engine counts and groups, and only what is needed comes here."""

import threading
from collections import Counter
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass, field, replace

import numpy as np

from vcsample_core.data.arrays import Codes, Flags, Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.goal import replicated_size
from vcsample_core.data.messages import Note
from vcsample_core.data.rows import NO_ROWS, Rows, join_rows, tidy_rows
from vcsample_core.dimension.bound import keep_long_baskets
from vcsample_core.dimension.index import Dimension, measure_dimension
from vcsample_core.mining.counting import count_itemsets
from vcsample_core.reading.decode.labels import Vocabulary
from vcsample_core.reading.decode.parts import check_basket_length
from vcsample_core.reading.notes import Event, event_notes
from vcsample_core.reading.options import ReadOptions
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sources.source import Deck, Survey, Tally
from vcsample_core.streaming.order_lines.engine import Engine, Grouped
from vcsample_core.streaming.order_lines.errors import TableChanged
from vcsample_core.streaming.order_lines.reserve import Reserve
from vcsample_core.streaming.reserve import ReserveDeck

LOOKS = (2_000, 50_000)  # How many of the longest baskets to try, before reading them all.
MOST_HELD_ROWS = 2**27
MOST_RESERVED = 2_000_000
DECK_AHEAD = 12  # A test follows its pilot, and is up to ten times as large.


@dataclass(eq=False)
class _Known:
    """What replicas share. Two threads may both find it, and they find the same."""

    survey: Survey | None = None
    long_baskets: Baskets | None = None
    dimension: Dimension | None = None


@dataclass(frozen=True, eq=False, repr=False)
class OrderLineSource:
    """A `Source` for any number of threads at once. The census has shown it every label."""

    engine: Engine
    items: Codes
    """The item of each of the census's spellings, or -1."""
    labels: tuple[str, ...]
    label_notes: tuple[str, ...]
    copies: int = 1
    _known: _Known = field(default_factory=_Known)
    _fetched: list[int] = field(default_factory=list)
    _last_run: threading.local = field(default_factory=threading.local)

    @classmethod
    def over(cls, engine: Engine, options: ReadOptions) -> "OrderLineSource":
        vocabulary = Vocabulary(options)
        items = vocabulary.add(engine.census.spellings, list(engine.census.uses))
        return cls(engine, items, *vocabulary.summary())

    def __repr__(self) -> str:
        return f"<OrderLineSource: {self.n:,} baskets in {self.engine.census.rows:,} rows>"

    @property
    def n(self) -> int:
        return self.engine.census.n * self.copies

    @property
    def cheap_passes(self) -> bool:
        return False

    def replicate(self, times: int) -> "OrderLineSource":
        replicated_size(self.n, times)
        copies = self.copies * int(times)
        return replace(self, copies=copies, _fetched=[], _last_run=threading.local())

    def cost(self) -> tuple[str, ...]:
        fetched, rows = sum(self._fetched), self.engine.census.rows
        if fetched > rows:
            return (Note(f"Fetched {fetched:,} rows, in passes over all {rows:,}.", routine=True),)
        return (
            Note(f"Fetched {fetched:,} of {rows:,} rows ({fetched / rows:.1%}).", routine=True),
        )

    def head(self, rows: int) -> Baskets:
        census = self.engine.census
        slots = 2 * rows * -(-census.slots // census.n)
        while True:
            first = self._fetch(np.arange(min(slots, census.slots)), silent)
            if len(first) >= rows or slots >= census.slots:
                return first.take(np.arange(min(rows, len(first))))
            slots *= 16

    def draw(self, size: int, rng: np.random.Generator, progress: Progress = silent) -> Baskets:
        """Independent numbers give independent baskets, so one run's draws share a numbering."""
        reserve: Reserve | None = getattr(self._last_run, "reserve", None)
        if reserve is None or reserve.rng is not rng or len(reserve) > MOST_RESERVED:
            reserve = self._last_run.reserve = self._reserve(rng, ahead=0)
        n = self.engine.census.n
        if size < n:
            numbers, weights = np.unique(rng.integers(n, size=size), return_counts=True)
        else:
            times_drawn = rng.multinomial(size, np.full(n, 1 / n))
            numbers, weights = np.flatnonzero(times_drawn), times_drawn[times_drawn > 0]
        return self._weighted(reserve.at(numbers, progress), weights)

    def deck(self, rng: np.random.Generator) -> Deck:
        reserve = self._reserve(rng, DECK_AHEAD)

        def fetch(places: Integers, progress: Progress) -> Baskets:
            numbers, weights = np.unique(places // self.copies, return_counts=True)
            return self._weighted(reserve.at(numbers, progress), weights)

        return ReserveDeck(self.n, rng, fetch, spare=0)

    def whole(self, min_count: int, progress: Progress = silent) -> Baskets | None:
        census = self.engine.census
        uses = np.array(census.uses)
        most = np.bincount(self.items + 1, uses)[1:] * census.heaviest * self.copies
        kept = np.append(most >= min_count, min_count <= 1)[self.items]
        if uses[kept].sum() > MOST_HELD_ROWS:
            return None
        return self.load(kept, progress).replicate(self.copies)

    def load(self, kept: Flags, progress: Progress) -> Baskets:
        """Every real basket, with the `kept` spellings."""
        with closing(self._every(kept, progress)) as batches:
            return self._joined(list(batches))

    def survey(self, progress: Progress = silent) -> Survey:
        found = self._known.survey or self._count_all(NO_ROWS, progress)[1]
        return Survey(
            found.item_counts * self.copies, found.length_counts * self.copies, found.notes
        )

    def tally(self, itemsets: Rows, progress: Progress = silent) -> Tally:
        if (survey := self._known.survey) is None:
            counts, survey = self._count_all(itemsets, progress)
        else:
            counts = np.zeros(len(itemsets), np.int64)
            with closing(self._every(np.isin(self.items, itemsets.items), progress)) as batches:
                for batch in batches:
                    counts += count_itemsets(batch, itemsets, progress)
        return Tally(counts * self.copies, survey.item_counts * self.copies)

    def dimension(self, progress: Progress = silent) -> Dimension:
        if self._known.dimension is None:
            long = self._long_baskets(progress)
            self._known.dimension = measure_dimension(long, len(self.labels), progress)
        return self._known.dimension

    def _long_baskets(self, progress: Progress) -> Baskets:
        """A basket has no more items than rows, so the rest can often be shown not to matter."""
        for count in LOOKS if self._known.long_baskets is None else ():
            found = self.engine.longest(count, progress)
            long, floor = keep_long_baskets(self._baskets(found))
            matters_from = floor + int(np.count_nonzero(long.lengths == floor) > floor)
            if len(found.offsets) <= count or np.diff(found.offsets).min() < matters_from:
                return long
        self.survey(progress)
        assert self._known.long_baskets is not None
        return self._known.long_baskets

    def _count_all(self, itemsets: Rows, progress: Progress) -> tuple[Integers, Survey]:
        counts = np.zeros(len(itemsets), np.int64)
        item_counts = np.zeros(len(self.labels), np.int64)
        of_length = np.zeros(len(self.labels) + 1, np.int64)
        long, mentions = self._joined([]), 0
        with closing(self._every(np.ones(len(self.items), np.bool_), progress)) as batches:
            for batch in batches:
                counts += count_itemsets(batch, itemsets, progress)
                item_counts += batch.item_counts()
                np.add.at(of_length, batch.lengths, batch.weights)
                long = keep_long_baskets(self._joined([long, keep_long_baskets(batch)[0]]))[0]
                mentions += len(batch.items)
        notes = self.notes(mentions, int(of_length[0]))
        self._known.long_baskets = long
        self._known.survey = Survey(item_counts, np.trim_zeros(of_length, "b"), notes)
        return counts, self._known.survey

    def notes(self, mentions: int, empty: int) -> tuple[str, ...]:
        """On what only whole baskets show: they hold `mentions` items, and `empty` hold none."""
        rows = int(np.array(self.engine.census.uses)[self.items >= 0].sum())
        return event_notes(
            Counter({Event.REPEATED_ITEM: rows - mentions, Event.EMPTY_BASKET: empty})
        )

    def _every(self, kept: Flags, progress: Progress) -> Generator[Baskets, None, None]:
        census = self.engine.census
        baskets = rows = 0
        if kept.any():
            with closing(self.engine.every(kept, progress)) as batches:
                for grouped in batches:
                    batch = self._baskets(grouped)
                    baskets, rows = baskets + batch.n, rows + len(grouped.codes)
                    yield batch
        if baskets > census.n or rows != np.array(census.uses)[kept].sum():
            raise TableChanged
        if baskets < census.n:
            nothing = Rows(NO_ROWS.items, np.zeros(2, np.int64))
            yield self._weighted(nothing, np.array([census.n - baskets]))

    def _reserve(self, rng: np.random.Generator, ahead: int) -> Reserve:
        # A copy fetches, so that a reserve kept here does not keep this source from being freed.
        fetch = replace(self, _last_run=threading.local())._fetch
        return Reserve(self.engine.census.n, self.engine.census.slots, rng, fetch, ahead)

    def _fetch(self, slots: Integers, progress: Progress) -> Baskets:
        found = self._baskets(self.engine.at(slots, progress))
        if self.engine.census.slots == self.engine.census.n and len(found) != len(slots):
            raise TableChanged
        return found

    def _baskets(self, grouped: Grouped) -> Baskets:
        self._fetched.append(len(grouped.codes))
        rows = tidy_rows(self.items[grouped.codes], grouped.offsets)
        check_basket_length(int(rows.lengths.max(initial=0)), "One basket")
        ones = np.ones(len(rows), np.int64)
        return self._weighted(rows, ones if grouped.weights is None else grouped.weights)

    def _weighted(self, rows: Rows, weights: Integers) -> Baskets:
        return Baskets(rows.items, rows.offsets, weights, self.labels)

    def _joined(self, batches: list[Baskets]) -> Baskets:
        weights = np.concatenate([np.zeros(0, np.int64), *(batch.weights for batch in batches)])
        return self._weighted(join_rows([NO_ROWS, *batches]), weights)
