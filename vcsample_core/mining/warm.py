"""Loading the compiled kernels ahead of the work that is timed or waited for."""

from fractions import Fraction

from vcsample_core.data.baskets import Baskets
from vcsample_core.mining.miner import Miner


def warm_up() -> None:
    toy = Baskets.from_lists([["a", "b"], ["a"], ["a", "c"]]).merged()
    Miner().rules(Miner().itemsets(toy, 1), Fraction(0))
