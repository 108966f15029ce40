"""What a run gives back."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from vcsample_core.data.arrays import Flags, Integers
from vcsample_core.data.goal import Goal
from vcsample_core.data.text import listed
from vcsample_core.mining.patterns import Patterns
from vcsample_core.results import promise
from vcsample_core.results.evidence import Evidence
from vcsample_core.results.proofs import Intervals, Round, Verification

if TYPE_CHECKING:
    import pandas as pd


class Focus(NamedTuple):
    """The labels that every wanted pattern holds. They begin with those on a rule's `right`."""

    items: tuple[str, ...]
    right: tuple[str, ...] = ()


class Narrowing(NamedTuple):
    """How a filtered result came from the `whole` one: its `rows` met the `conditions`."""

    whole: "Result"
    rows: Integers
    conditions: tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The patterns, most frequent first, and how they were found.

    `sample_size` counts every basket drawn, pilots included; it equals `baskets` where all the data
    was mined instead. Under simulation `baskets` counts all `copies` of the real ones.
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
    _: KW_ONLY
    copies: int = 1
    evidence: Evidence | None = None
    focus: Focus | None = None  # Set where only such patterns were searched for.
    narrowing: Narrowing | None = None
    data_name: str = ""
    keep_case: bool = False
    input_path: str | None = None  # So that saving can spare it.

    def __len__(self) -> int:
        return len(self.patterns)

    def __repr__(self) -> str:
        return f"<Result: {self.headline}>"

    @property
    def real_baskets(self) -> int:
        return self.baskets // self.copies

    @property
    def unfiltered(self) -> "Result":
        return self.narrowing.whole if self.narrowing else self

    @property
    def conditions(self) -> tuple[str, ...]:
        """The filters that left patterns out, in words."""
        return self.narrowing.conditions if self.narrowing else ()

    @property
    def headline(self) -> str:
        whole = self.unfiltered
        found = promise.counted(len(self), promise.pattern_noun(self.goal))
        data = promise.counted(self.baskets, "basket")
        if self.copies > 1:
            data = promise.copies_of(self.copies, self.real_baskets)
        if whole.exact and self.sample_size == self.baskets:
            source = f"the whole dataset of {promise.counted(self.real_baskets, 'basket')}"
        elif self.copies > 1:
            source = f"a sample of {self.sample_size:,}, simulating {data}"
        else:
            source = f"a sample of {self.sample_size:,} of {data}"
        if whole.exact and self.sample_size != self.baskets:
            source += ", verified on them all"
        # A narrowed search never counted the patterns that it left out.
        counted_out = len(self) < len(whole) and not whole.focus
        return f"{found} from {source}" + f", filtered from {len(whole):,}" * counted_out

    @property
    def promise(self) -> str:
        """What can be relied on, in plain words."""
        whole = self.unfiltered
        if self.conditions or whole.focus:
            conditions = f" ({'; '.join(self.conditions)})" * bool(self.conditions)
            if whole.exact:
                among = f" among those with {listed(whole.focus.items)}" if whole.focus else ""
                before = f"an exact search found {promise.wanted(self.goal)}{among}."
            else:
                before = promise.lower_first(whole.promise)
            return f"{promise.FILTERED}{conditions}. Before filtering, {before}"
        if not self.guaranteed:
            return "The sample's size was chosen freely, so this result carries no guarantee."
        sentence = promise.exact_promise(self.goal)
        if not self.exact:
            sentence = (
                f"{promise.sampled_promise(self.goal)} {promise.basis(self.goal, self.method)}"
            )
        if self.copies > 1:
            real = promise.counted(self.real_baskets, "real basket")
            sentence += f" It speaks of the {real}: simulated copies add no evidence."
        return sentence

    def to_frame(self) -> "pd.DataFrame":
        """The patterns under mlxtend's column names, with frozensets of labels."""
        from vcsample_core.results.tables import mlxtend_frame

        return mlxtend_frame(self)


AnyResult = TypeVar("AnyResult", bound=Result)


def select(result: AnyResult, chosen: Integers | Flags) -> AnyResult:
    """The same result, with some of its patterns."""
    return replace(
        result,
        patterns=result.patterns.take(chosen),
        intervals=result.intervals and result.intervals.take(chosen),
        evidence=result.evidence and result.evidence.take(chosen),
    )
