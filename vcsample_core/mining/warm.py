"""Loading the compiled kernels ahead of the work that is timed or waited for."""

from fractions import Fraction
from functools import cache
from itertools import combinations
from threading import Lock

from vcsample_core.data.baskets import Baskets
from vcsample_core.mining.counting import count_itemsets
from vcsample_core.mining.miner import Miner

_lock = Lock()


def warm_up() -> None:
    """Load every kernel of the miner, compiling those not yet cached. Later calls are free."""
    with _lock:
        _mine_toys()


@cache
def _mine_toys() -> None:
    """The search starts by lists on the first toy, and by bitsets on the second."""
    sparse = Baskets.from_lists([item, item + 1, item + 2] for item in range(20))
    dense = Baskets.from_lists(combinations(range(10), 5))
    for toy in (sparse, dense):
        itemsets = Miner().top_k(toy, 100)
        Miner().rules(itemsets, Fraction(1))
        count_itemsets(toy.merged(), itemsets)
