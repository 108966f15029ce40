"""Decoded pieces of the data, and how they are joined into one dataset."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np

from vcsample_core.data.arrays import Codes, Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import DataError
from vcsample_core.data.goal import MAX_BASKETS
from vcsample_core.data.messages import Setting
from vcsample_core.data.rows import Rows, join_rows, offsets_of, tidy_rows
from vcsample_core.reading import limits
from vcsample_core.reading.decode.labels import Vocabulary
from vcsample_core.reading.notes import Event, event_notes, listed, sentences, settings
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
    weights: Integers | None = None
    """How many times each row's basket occurred, at least once. None if no column says."""
    begins_sheet: bool = False

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @property
    def n(self) -> int:
        """How many baskets its rows stand for."""
        return len(self) if self.weights is None else total_weight(self.weights)

    def rows(self, vocabulary: Vocabulary) -> Rows:
        """The rows in the vocabulary's item codes. The vocabulary learns this part's spellings."""
        items = vocabulary.add(self.spellings, self.uses.tolist())
        return tidy_rows(items[self.codes], self.offsets)


class Joiner:
    """Joins parts in order, uniting the rows that share a key."""

    def __init__(self, options: ReadOptions, verbatim: bool = False) -> None:
        self._vocabulary = Vocabulary(options, verbatim)
        self._events: Counter[Event] = Counter()
        self._rows: list[Rows] = []
        self._weights: list[Integers] = []
        self._mentions = 0
        self._basket_of_key: dict[str, int] = {}
        self._baskets_of_rows: list[Integers] = []
        self._return_keys: set[str] = set()
        self._before_this_file = 0
        self._in_several_files: set[int] = set()

    def start_file(self) -> None:
        self._before_this_file = len(self._basket_of_key)

    def add(self, part: Part) -> None:
        if part.begins_sheet:
            self.start_file()
        items = self._vocabulary.add(part.spellings, part.uses.tolist())
        self._rows.append(tidy_rows(items[part.codes], part.offsets))
        self._weights.append(np.ones(len(part), np.int64) if part.weights is None else part.weights)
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
            raise no_item([*event_notes(events), *label_notes])
        rows, weights = join_rows(self._rows), np.concatenate(self._weights)
        if len(self._baskets_of_rows) > 1:
            basket_of_row = np.concatenate(self._baskets_of_rows)
            rows = _unite(rows, basket_of_row)
            weights = basket_weights(weights, basket_of_row, self._basket_of_key)
        total_weight(weights)
        check_basket_length(int(rows.lengths.max()), "One basket")
        events[Event.RETURNED_BASKET] = len(self._return_keys.difference(self._basket_of_key))
        events[Event.SPANS_FILES] = len(self._in_several_files)
        events[Event.REPEATED_ITEM] = self._mentions - len(rows.items)
        events[Event.EMPTY_BASKET] = int(weights[rows.lengths == 0].sum())
        baskets = Baskets(rows.items, rows.offsets, weights, labels)
        return baskets, (*event_notes(events), *label_notes)


def no_item(notes: Iterable[str]) -> DataError:
    return DataError(
        "The data has no item. Give at least one basket that holds an item, or check ",
        settings("layout", "header"),
        sentences(notes),
    )


def check_basket_length(length: int, where: str) -> None:
    if length > limits.MAX_BASKET_LENGTH:
        raise DataError(
            f"{where} has {length:,} items, and the limit is {limits.MAX_BASKET_LENGTH:,}. "
            "Check the line ends, ",
            settings("separator", "basket_columns"),
        )


def total_weight(weights: Integers) -> int:
    if weights.sum(dtype=np.float64) > MAX_BASKETS:
        raise DataError(
            f"The weights add up to more than the limit of {MAX_BASKETS:,} baskets. Check ",
            settings("weight_column"),
        )
    return int(weights.sum())


def basket_weights(weights: Integers, baskets: Integers | Codes, keys: Collection[str]) -> Integers:
    """The weight of each of the `keys`, from rows of which row `i` is of basket `baskets[i]`."""
    of_basket = np.zeros(len(keys), np.int64)
    of_basket[baskets] = weights
    for row in np.flatnonzero(of_basket[baskets] != weights)[:1]:
        raise unequal_weights(list(keys)[baskets[row]], weights[row], of_basket[baskets[row]])
    return of_basket


def unequal_weights(key: str, one: int, other: int) -> DataError:
    return DataError(
        f"The basket {listed([' '.join(key.split())])} has the weight {one:,} on one line and "
        f"{other:,} on another. A weight says how often the whole basket occurred. If this "
        "column counts the units of an item, give it as ",
        Setting("quantity_column"),
        " and not as ",
        settings("weight_column"),
    )


def _unite(rows: Rows, baskets: Integers) -> Rows:
    items, _ = rows.gather(np.argsort(baskets, kind="stable"))
    return tidy_rows(items, offsets_of(np.bincount(baskets, rows.lengths).astype(np.int64)))
