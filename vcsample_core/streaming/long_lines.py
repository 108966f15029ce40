"""The longest lines, kept while the lines are counted, so that the dimension needs no pass."""

import numpy as np

from vcsample_core.data.arrays import Codes
from vcsample_core.streaming.blocks import Block

LONG_LINES = 4_000  # For a whole dataset. Each shard keeps its share.
FEWEST_KEPT = 4
USUAL_BYTES = 2**13  # Of lines that are longer on average, fewer are kept.


class LongLines:
    """Up to `most` distinct lines. No line that was left out has more than `others_at_most`."""

    def __init__(self, most: int) -> None:
        self.others_at_most = 0
        self._most = max(most, FEWEST_KEPT)
        self._items_of: dict[bytes, int] = {}
        self._bytes = 0

    def add(self, block: Block, starts: Codes, most_items: Codes) -> None:
        if len(starts) > self._most:
            order = np.argpartition(-most_items, self._most)
            self.others_at_most = int(most_items[order[self._most]])
            starts, most_items = starts[order[: self._most]], most_items[order[: self._most]]
        if len(starts):
            text = block.copy(starts)
            self._items_of.update(zip(text.splitlines(True), most_items.tolist(), strict=True))
            self._bytes += len(text)
        if len(self._items_of) > 2 * self._most or self._bytes > 2 * self._most * USUAL_BYTES:
            self._trim()

    def text(self) -> bytes:
        self._trim()
        return b"".join(self._items_of)

    def _trim(self) -> None:
        longest_first = sorted(self._items_of, key=self._items_of.__getitem__, reverse=True)
        sizes = np.cumsum([len(line) for line in longest_first[: self._most]])
        kept = int(np.searchsorted(sizes, self._most * USUAL_BYTES, side="right"))
        for line in longest_first[kept:]:
            self.others_at_most = max(self.others_at_most, self._items_of.pop(line))
        self._bytes = int(sizes[kept - 1]) if kept else 0
