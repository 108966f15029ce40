"""What a run gives back."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from vcsample_core.data.arrays import Flags, Integers
from vcsample_core.data.goal import Goal
from vcsample_core.mining.patterns import Patterns
from vcsample_core.results import promise
from vcsample_core.results.proofs import Intervals, Round, Verification

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The patterns, most frequent first, and how they were found.

    `sample_size` counts every basket drawn, pilots included; it equals `baskets` where all the data
    was mined instead. `patterns` and `intervals` are internal: read them through `to_frame`.
    """

    goal: Goal
    method: str
    seed: int
    baskets: int
    sample_size: int
    exact: bool
    guaranteed: bool
    notes: tuple[str, ...]
    seconds: dict[str, float]
    rounds: tuple[Round, ...]
    verification: Verification | None
    patterns: Patterns
    intervals: Intervals | None
    input_path: str | None = field(default=None, kw_only=True)  # So that saving can spare it.

    def __len__(self) -> int:
        return len(self.patterns)

    def __repr__(self) -> str:
        return f"<Result: {self.headline}>"

    @property
    def headline(self) -> str:
        found = promise.counted(len(self), promise.pattern_noun(self.goal))
        if self.exact and self.sample_size == self.baskets:
            return f"{found} from the whole dataset of {promise.counted(self.baskets, 'basket')}"
        source = f"a sample of {self.sample_size:,} of {self.baskets:,} baskets"
        return f"{found} from {source}{', verified on them all' if self.exact else ''}"

    @property
    def promise(self) -> str:
        """What can be relied on, in plain words."""
        if self.exact:
            return promise.exact_promise(self.goal)
        if not self.guaranteed:
            return "The sample's size was chosen freely, so this result carries no guarantee."
        return f"{promise.sampled_promise(self.goal)} {promise.basis(self.goal, self.method)}"

    def to_frame(self) -> "pd.DataFrame":
        """The patterns under mlxtend's column names, with frozensets of labels."""
        from vcsample_core.results.tables import mlxtend_frame

        return mlxtend_frame(self)


def select(result: Result, chosen: Integers | Flags) -> Result:
    """The same result, narrowed to some of its patterns."""
    intervals = result.intervals and result.intervals.take(chosen)
    return replace(result, patterns=result.patterns.take(chosen), intervals=intervals)
