"""Baskets given in Python, as lists of items."""

from collections.abc import Iterable
from typing import Any

from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import DataError
from vcsample_core.reading.notes import count_of


def read_lists(data: Any) -> tuple[tuple[str, ...], Baskets]:
    """The notes and the baskets. None and NaN are the padding of a frame's rows, and no items.

    >>> notes, baskets = read_lists([["tea", None], ["None", float("nan")]])
    >>> notes, baskets.to_lists()
    (('Left out 2 missing values (None or NaN).',), [['tea'], ['None']])
    """
    dense = getattr(data, "ndim", 1) > 1 and data.dtype.kind in "biuf"
    if dense or isinstance(data, dict | bytes) or not isinstance(data, Iterable):
        raise DataError(
            f"A {type(data).__name__} does not say what its baskets are. Give a path, a pandas "
            "data frame with named columns, or a list of lists of items."
        )
    missing = 0

    def filled(basket: Any) -> Any:
        nonlocal missing
        if isinstance(basket, str | bytes) or not isinstance(basket, Iterable):
            return basket  # Refused below, with its number.
        cells = list(basket)
        items = [x for x in cells if x is not None and not (isinstance(x, float) and x != x)]
        missing += len(cells) - len(items)
        return items

    baskets = Baskets.from_lists(map(filled, data))
    note = f"Left out {count_of(missing, 'missing value')} (None or NaN)."
    return (note,) if missing else (), baskets
