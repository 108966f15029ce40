"""What stands behind a result: its intervals, the tests that gave them, or a proof of exactness."""

from dataclasses import dataclass, replace

from vcsample_core.data.arrays import Flags, Floats, Integers


@dataclass(frozen=True, eq=False)
class Intervals:
    """Limits for each pattern, which all hold together with probability at least 1 − δ."""

    frequency_low: Floats
    frequency_high: Floats
    certain: Flags
    confidence_low: Floats | None = None
    confidence_high: Floats | None = None

    def take(self, chosen: Integers | Flags) -> "Intervals":
        columns = {name: part[chosen] for name, part in vars(self).items() if part is not None}
        return replace(self, **columns)


@dataclass(frozen=True)
class Round:
    """One test of the certified method, and how its share of δ was spent."""

    test_size: int
    family_size: int
    delta_itemsets: float
    delta_rules: float
    delta_outside: float
    passed: bool
    pilot_size: int = 0  # Every basket drawn before this test, earlier tests included.


@dataclass(frozen=True)
class Verification:
    """The proof that a result is exact: no itemset of the last border reached the threshold."""

    passes: int
    border_size: int
