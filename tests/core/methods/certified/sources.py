"""A source that is not in memory, as a streamed file is not, and that records its passes."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np

from vcsample_core.data.baskets import Baskets
from vcsample_core.runtime.progress import silent
from vcsample_core.sources.deck import WeightDeck
from vcsample_core.sources.memory import MemorySource


class PassOnlySource:
    """It knows only the labels that it has met so far, and it has no dimension to give."""

    cheap_passes = False

    def __init__(self, baskets: Baskets, copies=1):
        self._baskets = baskets
        self.copies = copies
        self.n = baskets.n
        self.labels = ()
        self.decks = 0
        self.draws = []
        self.tallies = []

    def draw(self, size, rng, progress=silent):
        return self._met(self._baskets.draw(size, rng, progress))

    def deck(self, rng):
        self.decks += 1
        deck = WeightDeck(self._baskets, rng)
        return SimpleNamespace(
            deal=lambda size, progress=silent: self._met(deck.deal(size, progress))
        )

    def _met(self, sample):
        self.draws.append(sample.n)
        known = max(len(self.labels), np.max(sample.items, initial=-1) + 1)
        self.labels = self._baskets.labels[:known]
        return replace(sample, labels=self.labels)

    def tally(self, itemsets, progress=silent):
        self.tallies.append(len(itemsets))
        self.labels = self._baskets.labels
        return MemorySource(self._baskets).tally(itemsets, progress)

    def whole(self, min_count, progress=silent):
        return None
