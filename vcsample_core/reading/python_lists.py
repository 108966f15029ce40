"""Baskets given in Python, as lists of items. Their labels are taken exactly as they are."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from vcsample_core.data.errors import DataError
from vcsample_core.data.messages import Note, Setting
from vcsample_core.data.rows import offsets_of
from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.formats.typed_values import FRACTIONAL, is_missing, text_of
from vcsample_core.reading.notes import Event

_BITS = ({"0", "1"}, {"False", "True"})
_FEW_ROWS = 8


def checked_rows(data: Iterable[object]) -> Iterator[list[object]]:
    for number, basket in enumerate(data, 1):
        if isinstance(basket, str | bytes) or not isinstance(basket, Iterable):
            raise DataError(
                f"Basket {number} is {basket!r:.60}, not a list of items. "
                "Give each basket as a list, such as ['milk', 'bread']."
            )
        if hasattr(basket, "columns"):
            raise DataError(
                f"Basket {number} is a {type(basket).__name__}, not a list of items. Join the "
                "frames into one, or give a pandas groupby as it is."
            )
        yield list(basket)


def lists_part(rows: Iterable[list[object]]) -> Part:
    """Missing values are the padding of a frame's rows, and no items.

    >>> lists_part([["tea", None, 1], ["None", float("nan"), 1.0]]).spellings
    ('tea', '1', 'None')
    """
    known: dict[str | None, int] = {None: -1}
    coded = [
        [known.setdefault(x if type(x) is str else _label(x), len(known) - 1) for x in row]
        for row in rows
    ]
    codes = np.fromiter(chain.from_iterable(coded), np.int32)
    offsets = offsets_of(np.array(list(map(len, coded)), np.int64))
    kept = np.flatnonzero(codes >= 0)
    spellings = tuple(label for label in known if label is not None)
    uses = np.bincount(codes[kept], minlength=len(spellings))
    events = Counter({Event.MISSING_VALUE: len(codes) - len(kept)})
    return Part(codes[kept], np.searchsorted(kept, offsets), spellings, uses, events)


def _label(item: object) -> str | None:
    if type(item) is int:
        return str(item)
    if is_missing(item):
        return None
    if isinstance(item, list | set | dict | Iterator) or len(getattr(item, "shape", ())):
        raise DataError(
            f"A basket holds a {type(item).__name__} where an item should be. Give each basket "
            "as one flat list, such as ['milk', 'bread']."
        )
    return text_of(item) if isinstance(item, (*FRACTIONAL, bytes)) else str(item)


def doubts(part: Part) -> list[Note]:
    """Equally long lists may be the rows of a table. Refuse them if they are likely one-hot."""
    lengths = np.diff(part.offsets)
    if not len(part.codes) or lengths.min() < lengths.max():
        return []
    if any(bits.issuperset(part.spellings) for bits in _BITS):
        raise DataError(
            "These lists are equally long, and hold only 0 and 1. If each place stands for an "
            "item, give ",
            Setting("layout", "onehot"),
            ". If 0 and 1 are the items, give ",
            Setting("layout", "baskets"),
            ".",
        )
    grid = part.codes.reshape(len(part), -1)
    if len(part) < _FEW_ROWS or grid.shape[1] < 2 or np.isin(grid[:, 0], grid[:, 1:]).any():
        return []
    return [
        Note(
            "Read each list as a basket, though all are equally long and begin with values of "
            "their own. If they are order lines, give ",
            Setting("layout", "long"),
            ".",
        )
    ]
