"""A dataset that stays where it is. Every question to it is a pass over its shards."""

from collections import Counter
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.goal import replicated_size
from vcsample_core.data.messages import Note, is_routine
from vcsample_core.data.rows import NO_ROWS, Rows, join_rows
from vcsample_core.dimension.bound import keep_long_baskets
from vcsample_core.dimension.index import Dimension, measure_dimension
from vcsample_core.reading.decode.parts import Part, no_item, total_weight
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.detect.sense import check_sense
from vcsample_core.reading.notes import Event, count_of, event_notes
from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.read import Reading
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sources.source import Deck, Survey, Tally
from vcsample_core.streaming import passes
from vcsample_core.streaming.gather import gather_baskets
from vcsample_core.streaming.lexicon import Lexicon, Mentions
from vcsample_core.streaming.reserve import ReserveDeck
from vcsample_core.streaming.runner import Client, each_answer
from vcsample_core.streaming.shards import LazyShard, Shard, split_places

Answer = TypeVar("Answer")

NOTED_BASKETS = 2_000


@dataclass(eq=False)
class _Known:
    """What passes have found. Two threads may both find it, and they find the same."""

    lexicon: Lexicon
    dimension: Dimension | None = None
    survey: Survey | None = None


@dataclass(frozen=True, eq=False, repr=False)
class StreamedSource:
    """A `Source` for any number of threads at once. Its replicas share what it has found."""

    shards: tuple[Shard, ...]
    options: ReadOptions
    size_bytes: int
    """As stored, so compressed where the files are. 0 for a data frame."""
    client: Client | None
    known: _Known
    unreplicated: int
    rows: int
    """Fewer than the baskets, where a column holds weights."""
    skipping_gain: int
    """A deck fetches at most one spare basket for so many rows, since a pass may be cheaper."""
    copies: int = 1

    @classmethod
    def over(
        cls,
        shards: Iterable[Shard],
        options: ReadOptions,
        size_bytes: int,
        client: Client | None,
        rows: int | None = None,
        skipping_gain: int = 1,
    ) -> "StreamedSource":
        kept = tuple(shards)
        n = total_weight(np.array([shard.n for shard in kept], np.int64))
        known = _Known(Lexicon(options))
        return cls(kept, options, size_bytes, client, known, n, rows or n, skipping_gain)

    def __repr__(self) -> str:
        return f"<StreamedSource: {self.n:,} baskets in {count_of(len(self.shards), 'part')}>"

    @property
    def n(self) -> int:
        return self.unreplicated * self.copies

    @property
    def labels(self) -> tuple[str, ...]:
        return self.known.lexicon.labels

    @property
    def cheap_passes(self) -> bool:
        return False

    def cost(self) -> tuple[str, ...]:
        return ()

    def replicate(self, times: int) -> "StreamedSource":
        replicated_size(self.n, times)
        return self if times == 1 else replace(self, copies=self.copies * int(times))

    def head(self, rows: int) -> Baskets:
        """The first baskets, with their labels as they spell them."""
        return self.noted_head(rows)[0]

    def noted_head(self, rows: int, progress: Progress = silent) -> tuple[Baskets, tuple[str, ...]]:
        """The first baskets, and the notes on their labels."""
        parts: list[Part] = []
        for shard in self.shards:
            if rows > 0 and shard.n:
                [found] = self._each(passes.first_baskets, [(shard, rows)], progress, "Reading")
                parts += found
                rows -= sum(map(len, found))
        mentions = Mentions(self.known.lexicon)
        head = gather_baskets(parts, sum(map(len, parts)), mentions)
        return head, mentions.notes()

    def draw(self, size: int, rng: np.random.Generator, progress: Progress = silent) -> Baskets:
        """Places are drawn among all the baskets, so that no sample depends on the shards."""
        if size < self.rows:
            return self._at(np.sort(rng.integers(self.unreplicated, size=size)), progress)
        tasks = [(shard,) for shard in self.shards]
        return self._drawn(passes.all_baskets, tasks, self.rows, progress).draw(size, rng, progress)

    def deck(self, rng: np.random.Generator) -> Deck:
        def fetch(places: Integers, progress: Progress) -> Baskets:
            return self._at(places // self.copies, progress)

        return ReserveDeck(self.n, rng, fetch, self.rows // self.skipping_gain)

    def whole(self, min_count: int, progress: Progress = silent) -> None:
        return None

    def _at(self, places: Integers, progress: Progress) -> Baskets:
        tasks = list(split_places(self.shards, places))
        return self._drawn(passes.baskets_at, tasks, min(len(places), self.rows), progress)

    def _drawn(
        self, pick: Callable[..., list[Part]], tasks: list[Any], most_rows: int, progress: Progress
    ) -> Baskets:
        with closing(self._each(pick, tasks, progress, "Drawing the sample")) as drawn:
            parts = (part for of_shard in drawn for part in of_shard)
            return gather_baskets(parts, most_rows, Mentions(self.known.lexicon))

    def dimension(self, progress: Progress = silent) -> Dimension:
        if self.known.dimension is None:
            long = self._long_baskets(progress)
            # The number of items matters only where one basket might hold them all.
            item_count = None
            if len(np.unique(long.items)) == long.lengths.max(initial=0):
                item_count = int(np.count_nonzero(self.survey(progress).item_counts))
            self.known.dimension = measure_dimension(long, item_count, progress)
        return self.known.dimension

    def survey(self, progress: Progress = silent) -> Survey:
        found = self.known.survey or self._count(NO_ROWS, progress, "Reading every basket")[1]
        return Survey(
            found.item_counts * self.copies, found.length_counts * self.copies, found.notes
        )

    def tally(self, itemsets: Rows, progress: Progress = silent) -> Tally:
        counts, survey = self._count(itemsets, progress, "Counting in every basket")
        return Tally(counts * self.copies, survey.item_counts * self.copies)

    def _long_baskets(self, progress: Progress) -> Baskets:
        """Parse the longest few of each shard. If others could still matter, parse those too."""

        def find(shortest: int | None, so_far: Rows) -> tuple[Baskets, int]:
            work = partial(passes.long_baskets, options=self.options, shortest=shortest)
            tasks = [(shard,) for shard in self.shards if shard.unseen_length >= (shortest or 0)]
            parts = list(self._each(work, tasks, progress, "Finding the longest baskets"))
            found = gather_baskets(parts, sum(map(len, parts)), Mentions(self.known.lexicon))
            rows = join_rows([so_far, found])
            ones = np.ones(len(rows), np.int64)
            long, floor = keep_long_baskets(Baskets(rows.items, rows.offsets, ones, found.labels))
            enough_at_floor = np.count_nonzero(long.lengths == floor) > floor
            return long, floor + int(enough_at_floor)

        long, shortest = find(None, NO_ROWS)
        unseen = max(shard.unseen_length for shard in self.shards)
        return long if unseen < shortest else find(shortest, long)[0]

    def _count(self, itemsets: Rows, progress: Progress, stage: str) -> tuple[Integers, Survey]:
        labels = self.labels
        used, renumbered = np.unique(itemsets.items, return_inverse=True)
        work = partial(
            passes.count_shard,
            options=self.options,
            itemsets=Rows(renumbered.astype(np.int32), itemsets.offsets),
            labels=tuple(labels[code] for code in used.tolist()),
        )
        counts = np.zeros(len(itemsets), np.int64)
        item_counts = length_counts = np.zeros(0, np.int64)
        mentions, events = Mentions(self.known.lexicon), Counter[Event]()
        tasks = [(shard,) for shard in self.shards]
        with closing(self._each(work, tasks, progress, stage)) as answers:
            for found in answers:
                codes = mentions.add(found.spellings, found.uses)
                in_shard = np.zeros(codes.max(initial=-1) + 1, np.int64)
                in_shard[codes[codes >= 0]] = found.item_counts[codes >= 0]
                counts += found.itemsets
                item_counts = passes.add_counts(item_counts, in_shard)
                length_counts = passes.add_counts(length_counts, found.length_counts)
                events.update(found.events)
        if self.known.survey is None:
            self.known.lexicon.settle(mentions.commonest())
            events[Event.EMPTY_BASKET] = int(length_counts[:1].sum())
            notes = (*event_notes(events), *mentions.notes())
            self.known.survey = Survey(item_counts, length_counts, notes)
        return counts, self.known.survey

    def _each(
        self,
        work: Callable[..., Answer],
        tasks: Sequence[tuple[Any, ...]],
        progress: Progress,
        stage: str,
    ) -> Generator[Answer, None, None]:
        """`work(shard, ...)` for each task."""
        arguments = [
            task[0].in_graph(task[1:]) if self.client and isinstance(task[0], LazyShard) else task
            for task in tasks
        ]
        return each_answer(partial(_apply, work), arguments, self.client, progress, stage)


def streamed_reading(
    source: StreamedSource,
    recipe: Recipe,
    notes: Iterable[str],
    events: Counter[Event],
    progress: Progress,
) -> Reading:
    """Notes on labels need parsing, so they come from the first baskets."""
    head, label_notes = source.noted_head(NOTED_BASKETS, progress)
    if not len(head.items) and not (source.n and source.survey(progress).item_counts.any()):
        raise no_item([*event_notes(events), *label_notes])
    check_sense(head, recipe, source.options, whole=head.n == source.n)
    where = f"In the first {head.n:,} baskets: " if head.n < source.n else ""
    parts = count_of(len(source.shards), "part")
    all_notes = (
        *notes,
        *event_notes(events),
        *(Note(where, note, routine=is_routine(note)) for note in label_notes),
        Note(f"Streamed in {parts}, and not loaded into memory.", routine=True),
    )
    return Reading.of(source, recipe, all_notes)


def _apply(work: Callable[..., Answer], task: tuple[Any, ...]) -> Answer:
    return work(*task)
