"""True counts, remembered from run to run. Samples mostly find the same itemsets again."""

from typing import Any

import numpy as np

from vcsample_core.data.rows import Rows, join_rows, rows_from_lists
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sources.source import Source, Tally

MOST_REMEMBERED = 500_000


class Remembering:
    """A source that counts each itemset once, and makes no pass when it knows them all."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._known = rows_from_lists([])
        self._tally: Tally | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._source, name)

    def tally(self, itemsets: Rows, progress: Progress = silent) -> Tally:
        places, tally = self._known.find(itemsets), self._tally
        unknown = places < 0
        if tally is None or unknown.any():
            new = Rows(*itemsets.gather(unknown))
            counted = self._source.tally(new, progress)
            earlier = [] if tally is None else [tally.itemsets]
            tally = Tally(np.concatenate([*earlier, counted.itemsets]), counted.items)
            places[unknown] = len(self._known) + np.arange(len(new))
            if len(tally.itemsets) <= MOST_REMEMBERED:
                self._known, self._tally = join_rows([self._known, new]), tally
        return Tally(tally.itemsets[places], tally.items)
