"""Item codes for spellings that arrive piece by piece, from many parts and many threads."""

from collections.abc import Sequence
from itertools import repeat
from threading import Lock

import numpy as np

from vcsample_core.data.arrays import Codes, Integers
from vcsample_core.reading.decode.labels import Vocabulary
from vcsample_core.reading.options import ReadOptions


class Lexicon:
    """A `Vocabulary` that is asked only about new spellings: every block repeats most of them.

    The spelling in place `p` is `spellings[p]`, and is the item `codes[p]`, or -1 for none.
    Places and codes never change, whichever thread met a spelling first.
    """

    def __init__(self, options: ReadOptions) -> None:
        self.options = options
        self.spellings: list[str] = []
        self.codes: Codes = np.zeros(0, np.int32)
        self._vocabulary = Vocabulary(options)
        self._place: dict[str, int] = {}
        self._labels: tuple[str, ...] = ()
        self._lock = Lock()

    def __len__(self) -> int:
        return len(self._vocabulary)

    def places(self, spellings: Sequence[str]) -> Integers:
        with self._lock:
            known = map(self._place.get, spellings, repeat(-1))
            places = np.fromiter(known, np.int64, len(spellings))
            if unknown := [spellings[index] for index in np.flatnonzero(places < 0).tolist()]:
                new = tuple(dict.fromkeys(unknown))
                self._place.update(zip(new, range(len(self._place), 2**31), strict=False))
                self.spellings += new
                self.codes = np.append(self.codes, self._vocabulary.add(new, [0] * len(new)))
                places[places < 0] = [self._place[spelling] for spelling in unknown]
            return places

    @property
    def labels(self) -> tuple[str, ...]:
        """Each item in the first spelling met, until `settle` says better."""
        with self._lock:
            if len(self._labels) < len(self):
                codes, firsts = np.unique(self.codes, return_index=True)
                new = firsts[codes >= len(self._labels)].tolist()
                self._labels += tuple(
                    self._vocabulary.label_of(self.spellings[place]) for place in new
                )
            return self._labels

    def settle(self, labels: tuple[str, ...]) -> None:
        with self._lock:
            self._labels = labels + self._labels[len(labels) :]


class Mentions:
    """How often one pass has met each of a lexicon's spellings."""

    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self.uses: Integers = np.zeros(0, np.int64)

    def add(self, spellings: Sequence[str], uses: Integers) -> Codes:
        """Each spelling's item code, or -1."""
        places = self.lexicon.places(spellings)
        self.uses = np.pad(self.uses, (0, len(self.lexicon.codes) - len(self.uses)))
        np.add.at(self.uses, places, uses)
        return self.lexicon.codes[places]

    def met(self) -> tuple[tuple[str, ...], Integers, Codes]:
        """The spellings that this pass met, with their uses and their items."""
        return self._at(np.flatnonzero(self.uses))

    def commonest(self) -> tuple[str, ...]:
        """The lexicon's labels, with each item that this pass met spelled as it mostly did."""
        places = np.flatnonzero(self.uses)
        codes = self.lexicon.codes
        has_rivals = np.bincount(codes + 1)[codes[places] + 1] > 1
        spellings, uses, items = self._at(places[has_rivals & (codes[places] >= 0)])
        vocabulary = Vocabulary(self.lexicon.options)
        own_codes = vocabulary.add(spellings, uses.tolist())
        labels, winners = list(self.lexicon.labels), vocabulary.labels
        for item, own_code in zip(items.tolist(), own_codes.tolist(), strict=True):
            labels[item] = winners[own_code]
        return tuple(labels)

    def notes(self) -> tuple[str, ...]:
        spellings, uses, _ = self.met()
        vocabulary = Vocabulary(self.lexicon.options)
        vocabulary.add(spellings, uses.tolist())
        return vocabulary.summary()[1]

    def _at(self, places: Integers) -> tuple[tuple[str, ...], Integers, Codes]:
        spellings = tuple(self.lexicon.spellings[place] for place in places.tolist())
        return spellings, self.uses[places], self.lexicon.codes[places]
