"""Baskets that arrive in pieces, gathered without ever holding them twice."""

from collections.abc import Iterable

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.reading.decode.parts import Part
from vcsample_core.streaming.lexicon import Mentions
from vcsample_core.streaming.passes import item_rows


def gather_baskets(
    pieces: Iterable[tuple[Part, Integers]], most_rows: int, mentions: Mentions
) -> Baskets:
    """Labels are spelled as in these baskets, so that earlier passes leave no trace on them.

    Room is taken once, for `most_rows` rows like the first ones. What stays unused costs no memory.
    """
    items = np.empty(0, np.int32)
    offsets, weights = np.zeros(most_rows + 1, np.int64), np.empty(most_rows, np.int64)
    filled = 0
    for part, part_weights in pieces:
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
        weights[filled : filled + len(rows)] = part_weights
        filled += len(rows)
    used = items[: offsets[filled]]
    return Baskets(used, offsets[: filled + 1], weights[:filled], mentions.commonest())


def gather_parts(parts: list[Part], mentions: Mentions) -> Baskets:
    """Each of their rows, with its own weight."""
    pieces = [
        (part, np.ones(len(part), np.int64) if part.weights is None else part.weights)
        for part in parts
    ]
    return gather_baskets(pieces, sum(map(len, parts)), mentions)
