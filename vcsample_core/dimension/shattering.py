"""Shattering, and the exact VC-dimension of a small dataset.

Itemsets are non-empty, and are made of the items that occur in the data.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import LimitError, SettingError

MAX_PICKED = 12  # Their 4,096 subsets are all listed.
MAX_SEARCHED = 16  # Distinct baskets. Each one more can double the search.

Items = frozenset[str]


@dataclass(frozen=True)
class Subset:
    """Some of the picked baskets, by row, and an itemset that is in exactly those.

    `shared` is the items that all of them hold. Where there is no `witness`, either they share
    nothing, or `intruder` is another picked basket that holds all that they share.
    """

    members: tuple[int, ...]
    shared: tuple[str, ...]
    witness: tuple[str, ...] | None
    intruder: int | None = None


def pick_out(baskets: Baskets, picked: Sequence[int], members: Sequence[int]) -> Subset:
    """An itemset that is in the rows `members` and in no other row of `picked`, or why none is.

    >>> toy = Baskets.from_lists([list("abcd"), list("ab"), list("ac"), list("d")])
    >>> pick_out(toy, picked=[1, 2], members=[2]).witness
    ('c',)
    >>> pick_out(toy, picked=[0, 1], members=[1])
    Subset(members=(1,), shared=('a', 'b'), witness=None, intruder=0)
    """
    contents = _picked_contents(baskets, picked)
    if not set(members) <= contents.keys():
        raise SettingError(f"The rows {list(members)} are not all picked. Choose picked rows.")
    return _pick_out(contents, tuple(members), _all_items(baskets))


def every_subset(baskets: Baskets, picked: Sequence[int]) -> list[Subset]:
    """Smallest first. The picked rows are shattered when every subset has a witness."""
    if len(picked) > MAX_PICKED:
        raise LimitError(
            f"{len(picked):,} baskets have too many subsets to list. Pick at most {MAX_PICKED}."
        )
    contents, items = _picked_contents(baskets, picked), _all_items(baskets)
    return [
        _pick_out(contents, members, items)
        for size in range(len(picked) + 1)
        for members in combinations(picked, size)
    ]


def vc_dimension(baskets: Baskets) -> int:
    """The most baskets that can be shattered.

    >>> vc_dimension(Baskets.from_lists([list("abcd"), list("ab"), list("ac"), list("d")]))
    2
    """
    return len(largest_shattered(baskets))


def largest_shattered(baskets: Baskets) -> tuple[int, ...]:
    """The rows of a largest shattered set, by search.

    A set is shattered exactly when its baskets share an item, and each lacks an item that all the
    others hold: the first picks out the whole set, and unions of the second any other subset.
    """
    distinct = baskets.merged()
    if obstacle := search_obstacle(len(distinct)):
        raise LimitError(obstacle)
    rows = baskets.find(distinct).tolist()
    contents = [frozenset(basket) for basket in distinct.to_lists()]
    best: tuple[int, ...] = ()

    def extend(chosen: tuple[int, ...], shared: Items, lacked: list[Items], start: int) -> None:
        nonlocal best
        best = max(best, chosen, key=len)
        for index in range(start, len(rows)):
            if len(chosen) + len(rows) - index <= len(best):
                return
            basket = contents[index]
            still_lacked = [*(items & basket for items in lacked), shared - basket]
            if all(still_lacked) and (still_shared := shared & basket):
                extend((*chosen, rows[index]), still_shared, still_lacked, index + 1)

    extend((), _all_items(distinct), [], 0)
    return best


def search_obstacle(distinct_baskets: int) -> str | None:
    """Why the exact VC-dimension of so many distinct baskets is not searched for, if it is not."""
    if distinct_baskets <= MAX_SEARCHED:
        return None
    return (
        f"The exact VC-dimension is searched for in at most {MAX_SEARCHED} distinct baskets, and "
        f"this data has {distinct_baskets:,}. Use the d-index, which is never smaller."
    )


def _all_items(baskets: Baskets) -> Items:
    return frozenset(baskets.labels[code] for code in set(baskets.items.tolist()))


def _picked_contents(baskets: Baskets, picked: Sequence[int]) -> dict[int, Items]:
    if len(set(picked)) < len(picked) or not all(0 <= row < len(baskets) for row in picked):
        raise SettingError(
            f"The rows {list(picked)} cannot be picked. "
            f"Pick rows from 0 to {len(baskets) - 1:,}, each at most once."
        )
    return {row: frozenset(baskets.basket(row)) for row in picked}


def _pick_out(contents: dict[int, Items], members: tuple[int, ...], items: Items) -> Subset:
    shared = items.intersection(*(contents[row] for row in members))
    candidates = tuple(sorted(shared))
    if not shared:
        return Subset(members, candidates, None)
    others = {row: basket for row, basket in contents.items() if row not in members}
    for row, basket in others.items():
        if shared <= basket:
            return Subset(members, candidates, None, row)
    # All that they share would do. A short itemset is easier to check by eye.
    witness: list[str] = []
    holding = list(others.values())
    while holding or not witness:
        rarest = min(candidates, key=lambda item: sum(item in basket for basket in holding))
        witness.append(rarest)
        holding = [basket for basket in holding if rarest in basket]
    return Subset(members, candidates, tuple(sorted(witness)))
