"""Baskets that arrive in pieces, gathered without ever holding them twice."""

from collections.abc import Iterable

import numpy as np

from vcsample_core.data.baskets import Baskets
from vcsample_core.reading.decode.parts import Part
from vcsample_core.streaming.lexicon import Mentions
from vcsample_core.streaming.passes import item_rows


def gather_baskets(parts: Iterable[Part], most_rows: int, mentions: Mentions) -> Baskets:
    """Labels are spelled as in these baskets, so that earlier passes leave no trace on them.

    Room is taken once, for `most_rows` rows like the first ones. What stays unused costs no memory.
    """
    items = np.empty(0, np.int32)
    offsets, weights = np.zeros(most_rows + 1, np.int64), np.empty(most_rows, np.int64)
    filled = 0
    for part in parts:
        rows = item_rows(part, mentions)
        start, end = offsets[filled], offsets[filled] + len(rows.items)
        if end > len(items):
            foreseen = 1.2 * end * most_rows / (filled + len(rows))
            # A few long baskets at the start must not ask for more room than the machine has.
            # Then the next step comes early, while there is little to copy.
            larger = np.empty(int(foreseen if foreseen <= 32 * end else 4 * end), np.int32)
            larger[:start] = items[:start]
            items = larger
        items[start:end] = rows.items
        offsets[filled + 1 : filled + 1 + len(rows)] = start + rows.offsets[1:]
        weights[filled : filled + len(rows)] = 1 if part.weights is None else part.weights
        filled += len(rows)
    used = items[: offsets[filled]]
    return Baskets(used, offsets[: filled + 1], weights[:filled], mentions.commonest())
