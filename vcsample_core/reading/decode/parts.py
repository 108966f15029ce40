"""Decoded pieces of the data, and how they are joined into one dataset."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from vcsample_core.data.arrays import Codes, Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import DataError
from vcsample_core.data.rows import Rows, join_rows, offsets_of, tidy_rows
from vcsample_core.reading import limits
from vcsample_core.reading.decode.labels import Vocabulary
from vcsample_core.reading.notes import Event, event_notes
from vcsample_core.reading.options import ReadOptions


@dataclass(frozen=True, eq=False, repr=False)
class Part:
    """Row `i` holds the `spellings` numbered `codes[offsets[i]:offsets[i + 1]]`.

    Spellings are as in the file, so a row may hold one item twice, or an excluded one. `rows`
    turns them into items. A row is a basket, except in the long layout: there, row `i` is what
    this part has of the basket `keys[i]`, and other parts may have more of it.
    """

    codes: Codes
    offsets: Integers
    spellings: tuple[str, ...]
    uses: Integers
    """How often each spelling occurs."""
    events: Counter[Event]
    keys: tuple[str, ...] | None = None
    return_keys: tuple[str, ...] = ()
    """The baskets from which a return was left out."""

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def rows(self, vocabulary: Vocabulary) -> Rows:
        """The rows in the vocabulary's item codes. The vocabulary learns this part's spellings."""
        items = vocabulary.add(self.spellings, self.uses.tolist())
        return tidy_rows(items[self.codes], self.offsets)


class Joiner:
    """Joins parts in order, uniting the rows that share a key."""

    def __init__(self, options: ReadOptions) -> None:
        self._vocabulary = Vocabulary(options)
        self._events: Counter[Event] = Counter()
        self._rows: list[Rows] = []
        self._mentions = 0
        self._basket_of_key: dict[str, int] = {}
        self._baskets_of_rows: list[Integers] = []
        self._return_keys: set[str] = set()
        self._before_this_file = 0
        self._in_several_files: set[int] = set()

    def start_file(self) -> None:
        self._before_this_file = len(self._basket_of_key)

    def add(self, part: Part) -> None:
        items = self._vocabulary.add(part.spellings, part.uses.tolist())
        self._rows.append(tidy_rows(items[part.codes], part.offsets))
        self._mentions += int(part.uses[items >= 0].sum())
        self._events.update(part.events)
        if part.keys is not None:
            known = self._basket_of_key
            baskets = np.array([known.setdefault(key, len(known)) for key in part.keys], np.int64)
            self._baskets_of_rows.append(baskets)
            self._return_keys.update(part.return_keys)
            self._in_several_files.update(baskets[baskets < self._before_this_file].tolist())

    def finish(self) -> tuple[Baskets, tuple[str, ...]]:
        """The baskets, and the notes on what decoding and joining changed."""
        labels, label_notes = self._vocabulary.summary()
        events = self._events.copy()
        if not labels:
            done = " ".join([*event_notes(events), *label_notes])
            raise DataError(
                "The data has no item. Give at least one basket that holds an item, or check "
                f"--layout and --header/--no-header. {done}".strip()
            )
        rows = join_rows(self._rows)
        if len(self._baskets_of_rows) > 1:
            rows = _unite(rows, np.concatenate(self._baskets_of_rows))
        check_basket_length(int(rows.lengths.max()), "One basket")
        events[Event.RETURNED_BASKET] = len(self._return_keys.difference(self._basket_of_key))
        events[Event.SPANS_FILES] = len(self._in_several_files)
        events[Event.REPEATED_ITEM] = self._mentions - len(rows.items)
        events[Event.EMPTY_BASKET] = int(np.count_nonzero(rows.lengths == 0))
        baskets = Baskets(rows.items, rows.offsets, np.ones(len(rows), np.int64), labels)
        return baskets, (*event_notes(events), *label_notes)


def check_basket_length(length: int, where: str) -> None:
    if length > limits.MAX_BASKET_LENGTH:
        raise DataError(
            f"{where} has {length:,} items, and the limit is {limits.MAX_BASKET_LENGTH:,}. "
            "Check the line ends, --separator and --basket-column."
        )


def _unite(rows: Rows, baskets: Integers) -> Rows:
    items, _ = rows.gather(np.argsort(baskets, kind="stable"))
    return tidy_rows(items, offsets_of(np.bincount(baskets, rows.lengths).astype(np.int64)))
