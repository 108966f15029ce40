"""Item codes for spellings that arrive piece by piece, from many parts and many threads."""

from collections.abc import Sequence
from itertools import repeat
from threading import Lock

import numpy as np

from vcsample_core.arrays import Codes, Integers
from vcsample_core.reading.labels import Vocabulary, clean_label
from vcsample_core.reading.options import ReadOptions


class Lexicon:
    """A `Vocabulary` that is asked only about new spellings: every block repeats most of them."""

    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self._vocabulary = Vocabulary(options)
        self._place: dict[str, int] = {}
        self.codes: Codes = np.zeros(0, np.int32)
        self.uses: Integers = np.zeros(0, np.int64)

    def __len__(self) -> int:
        return len(self._vocabulary)

    @property
    def spellings(self) -> tuple[str, ...]:
        return tuple(self._place)

    def add(self, spellings: Sequence[str], uses: Integers | int = 0) -> Codes:
        """Each spelling's item code, or -1 for one that is no item."""
        places = np.fromiter(map(self._place.get, spellings, repeat(-1)), np.int64, len(spellings))
        unknown = [spellings[index] for index in np.flatnonzero(places < 0).tolist()]
        if unknown:
            new = tuple(dict.fromkeys(unknown))
            self._place.update(zip(new, range(len(self.uses), 2**31), strict=False))
            self.codes = np.append(self.codes, self._vocabulary.add(new, [0] * len(new)))
            self.uses = np.append(self.uses, np.zeros(len(new), np.int64))
            places[places < 0] = [self._place[spelling] for spelling in unknown]
        np.add.at(self.uses, places, uses)
        return self.codes[places]

    def summary(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """Each item's commonest spelling, and the notes on them."""
        vocabulary = Vocabulary(self._options)
        vocabulary.add(self.spellings, self.uses.tolist())
        return vocabulary.summary()


class SharedItems:
    """A source's items so far. A code never changes, whichever thread met the item first."""

    def __init__(self, options: ReadOptions) -> None:
        self._lock = Lock()
        self._lexicon = Lexicon(options)
        self.labels: tuple[str, ...] = ()

    def codes(self, spellings: Sequence[str]) -> Codes:
        with self._lock:
            codes = self._lexicon.add(spellings)
            new = np.flatnonzero(codes >= len(self.labels))
            if len(new):
                _, firsts = np.unique(codes[new], return_index=True)
                self.labels += tuple(clean_label(spellings[at]) for at in new[firsts].tolist())
            return codes

    def spelled_as(self, spellings: Sequence[str]) -> tuple[str, ...]:
        """All of the labels, with these spellings for the items that they name."""
        codes = self.codes(spellings).tolist()
        labels = list(self.labels)
        for code, spelling in zip(codes, spellings, strict=True):
            labels[code] = spelling
        return tuple(labels)

    def settle(self, commonest: Sequence[str]) -> None:
        """Take the spellings that a full pass found. No item can be new after one."""
        labels = self.spelled_as(commonest)
        with self._lock:
            self.labels = labels
