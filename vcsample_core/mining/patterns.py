"""Itemsets and rules, in arrays with integer counts."""

from dataclasses import dataclass, replace

import numpy as np

from vcsample_core.data.arrays import Flags, Floats, Integers
from vcsample_core.data.rows import Rows


@dataclass(frozen=True, eq=False, repr=False)
class Itemsets(Rows):
    """Itemset `i` is in `counts[i]` of the `total` baskets that were mined."""

    counts: Integers
    total: int
    labels: tuple[str, ...]

    @property
    def frequencies(self) -> Floats:
        return self.counts / self.total

    def names(self, index: int) -> list[str]:
        return sorted(self.labels[code] for code in self.row(index))

    def take(self, chosen: Integers | Flags) -> "Itemsets":
        return Itemsets(*self.gather(chosen), self.counts[chosen], self.total, self.labels)

    def kth_count(self, k: int) -> int:
        """The K-th highest count, and 0 where there are fewer than K itemsets."""
        return int(np.partition(self.counts, -k)[-k]) if k <= len(self) else 0


@dataclass(frozen=True, eq=False, repr=False)
class Rules:
    """Rule `i` is `antecedent[i]` ⇒ `consequent[i]`, and `whole[i]` is the union of its sides.

    All three index `itemsets`: the whole family that was mined, with every subset of each member.
    """

    itemsets: Itemsets
    whole: Integers
    antecedent: Integers
    consequent: Integers

    def __len__(self) -> int:
        return len(self.whole)

    @property
    def labels(self) -> tuple[str, ...]:
        return self.itemsets.labels

    @property
    def total(self) -> int:
        return self.itemsets.total

    @property
    def counts(self) -> Integers:
        return self.itemsets.counts[self.whole]

    @property
    def lengths(self) -> Integers:
        return self.itemsets.lengths[self.whole]

    @property
    def frequencies(self) -> Floats:
        return self.counts / self.total

    @property
    def confidences(self) -> Floats:
        return self.counts / np.maximum(1, self.itemsets.counts[self.antecedent])

    @property
    def lifts(self) -> Floats:
        return self.confidences * self.total / np.maximum(1, self.itemsets.counts[self.consequent])

    def take(self, chosen: Integers | Flags) -> "Rules":
        return replace(
            self,
            whole=self.whole[chosen],
            antecedent=self.antecedent[chosen],
            consequent=self.consequent[chosen],
        )


Patterns = Itemsets | Rules


def family_of(patterns: Patterns) -> Itemsets:
    """The itemsets that were mined to find these patterns."""
    return patterns.itemsets if isinstance(patterns, Rules) else patterns
