"""The miner: frequent itemsets, top-K itemsets and rules, with integer counts."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import TooManyPatterns
from vcsample_core.data.goal import DEFAULT_MAX_PATTERNS, check_choice, whole_number
from vcsample_core.data.messages import Setting
from vcsample_core.mining.patterns import Itemsets, Rules
from vcsample_core.mining.ranked import Census, take_census
from vcsample_core.mining.reference import check_fits, mine_with_mlxtend
from vcsample_core.mining.rules import find_rules
from vcsample_core.mining.search import Search
from vcsample_core.runtime.progress import Progress, silent

ENGINES = ("native", "fpgrowth", "apriori")


@dataclass(frozen=True)
class Miner:
    """Each answer is whole, in an order that the input fixes, or else is a `TooManyPatterns`.

    mlxtend's engines have neither a limit nor top-K, so the native search goes first: it shows
    that the answer fits, and finds the K-th count. Rules always come from integer counts.

    >>> baskets = Baskets.from_lists([["tea", "milk"], ["tea", "milk"], ["tea", "jam"]])
    >>> found = Miner().itemsets(baskets, min_count=2)
    >>> sorted((found.names(index), int(found.counts[index])) for index in range(len(found)))
    [(['milk'], 2), (['milk', 'tea'], 2), (['tea'], 3)]
    >>> Miner().rules(found, Fraction(3, 4)).confidences.tolist()
    [1.0]
    """

    engine: str = "native"
    max_length: int | None = None
    max_patterns: int = DEFAULT_MAX_PATTERNS
    progress: Progress = silent

    def __post_init__(self) -> None:
        check_choice("engine", self.engine, ENGINES)
        if self.max_length is not None:
            whole_number("The limit on length", self.max_length)

    def itemsets(self, baskets: Baskets, min_count: int) -> Itemsets:
        """Every itemset that occurs, and is in at least `min_count` baskets."""
        min_count = min(max(1, int(min_count)), baskets.n + 1)
        census = take_census(baskets, self.progress)
        if self.engine != "native":
            check_fits(self.engine, baskets, census, min_count)
        search = Search(baskets, census, min_count, self.max_length, self.progress)
        found = search.itemsets(min_count, self.max_patterns)
        if found is None:
            raise self._over_limit("itemsets are frequent", "Raise θ")
        return self._by_engine(found, baskets, census)

    def top_k(self, baskets: Baskets, k: int) -> Itemsets:
        """The K commonest itemsets with every tie, or all that occur if they are fewer."""
        k = whole_number("K", k)
        census = take_census(baskets, self.progress)
        # Single items are itemsets too, so the K-th itemset is as common as the K-th item.
        floor = max(1, int(np.partition(census.counts, -k)[-k])) if k <= len(census.counts) else 1
        search = Search(baskets, census, floor, self.max_length, self.progress)
        found = search.top_k(k, floor, self.max_patterns)
        if found is None:
            raise self._over_limit(f"itemsets are in the top {k:,}, with ties", "Lower K")
        return self._by_engine(found, baskets, census)

    def rules(self, itemsets: Itemsets, min_confidence: Fraction) -> Rules:
        """The rules among `itemsets`, which must hold every subset of each of them."""
        found = find_rules(itemsets, min_confidence, self.max_patterns, self.progress)
        if found is None:
            raise self._over_limit("rules hold", "Raise θ or γ")
        return found

    def _by_engine(self, found: Itemsets, baskets: Baskets, census: Census) -> Itemsets:
        if self.engine == "native" or not len(found):
            return found
        least = int(found.counts.min())
        check_fits(self.engine, baskets, census, least)
        return mine_with_mlxtend(
            self.engine, baskets, census, least, self.max_length, self.progress
        )

    def _over_limit(self, what: str, remedy: str) -> TooManyPatterns:
        return TooManyPatterns(
            f"More than {self.max_patterns:,} {what}, which is over the limit. {remedy}, "
            "allow fewer items in a pattern (",
            Setting("max_length"),
            "), or raise the limit (",
            Setting("max_patterns"),
            ").",
        )
