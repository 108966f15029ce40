"""A result beside the exact one: each pattern's error, and each promise kept or broken."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from vcsample_core.data.arrays import Flags, Floats, Integers
from vcsample_core.data.errors import DataError
from vcsample_core.data.goal import Goal
from vcsample_core.data.rows import tidy_rows
from vcsample_core.data.thresholds import as_typed
from vcsample_core.mining.patterns import Patterns, Rules, family_of
from vcsample_core.results.promise import decimal, pattern_noun, tolerance
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sources.source import Source

# An error of exactly ε keeps the promise, and subtracting two floats must not say otherwise.
ROUNDING = 1e-15


class Promise(NamedTuple):
    name: str
    statement: str
    violations: int

    @property
    def kept(self) -> bool:
        return self.violations == 0


@dataclass(frozen=True, eq=False)
class Comparison:
    """The arrays follow the result's patterns. `threshold` is θ, or the true K-th frequency."""

    close: bool
    precision: float
    recall: float
    exact_count: int
    threshold: float
    promises: tuple[Promise, ...] = field(repr=False)
    true_frequencies: Floats = field(repr=False)
    frequency_errors: Floats = field(repr=False)
    true_confidences: Floats | None = field(repr=False)
    confidence_errors: Floats | None = field(repr=False)
    in_exact: Flags = field(repr=False)
    violates: Flags = field(repr=False)
    exact_seconds: float | None = field(default=None, repr=False)

    @property
    def overlap(self) -> str:
        words = (
            f"The exact result has {self.exact_count:,}. "
            f"Recall is {self.recall:.3f} and precision {self.precision:.3f}."
        )
        if self.close and self.precision < 1:
            words += " The extras are near misses, which the promise lets in so that none is lost."
        return words

    def take(self, rows: Integers) -> "Comparison":
        """For some of the result's patterns. The verdict is still that on all of them."""
        arrays = {name: part for name, part in vars(self).items() if isinstance(part, np.ndarray)}
        taken: dict[str, Any] = {name: part[rows] for name, part in arrays.items()}
        return replace(self, **taken)


def compare(
    patterns: Patterns,
    goal: Goal,
    source: Source,
    exact: Patterns,
    progress: Progress = silent,
) -> Comparison:
    """Errors are the estimate less the truth, as a share of the truth where error is relative."""
    patterns = _recoded(patterns, source.labels)
    family_counts = source.tally(family_of(patterns), progress).itemsets
    counts = family_counts[patterns.whole] if isinstance(patterns, Rules) else family_counts
    theta = as_typed(goal.theta)
    if goal.task == "top-k":
        theta = Fraction(int(exact.counts.min()), exact.total)

    noun, within = pattern_noun(goal), f"within {tolerance(goal)} of the true one"
    true_frequencies = counts / source.n
    frequency_errors = _errors(patterns.frequencies, true_frequencies, goal)
    lowest = _lowest_allowed(theta, goal)
    checks = {
        ("No rare pattern", f"no {noun} has a true frequency below {_shown(lowest)}"): _below(
            counts, np.full(len(counts), source.n), lowest
        ),
        ("Frequencies", f"each is {within}"): _too_far(frequency_errors, goal),
    }
    true_confidences = confidence_errors = None
    if isinstance(patterns, Rules):
        left_counts = family_counts[patterns.antecedent]
        true_confidences = counts / np.maximum(1, left_counts)
        confidence_errors = _errors(patterns.confidences, true_confidences, goal)
        weakest = _lowest_allowed(as_typed(goal.gamma), goal)
        statement = f"no rule has a true confidence below {_shown(weakest)}"
        checks["No weak rule", statement] = _below(counts, left_counts, weakest)
        checks["Confidences", f"each is {within}"] = _too_far(confidence_errors, goal)

    in_exact = _in_exact(patterns, exact)
    found = int(in_exact.sum())
    promises = (
        Promise("Complete", f"every {noun} of the exact result is here", len(exact) - found),
        *(Promise(*words, int(broken.sum())) for words, broken in checks.items()),
    )
    return Comparison(
        close=all(promise.kept for promise in promises),
        precision=found / len(patterns) if len(patterns) else 1.0,
        recall=found / len(exact) if len(exact) else 1.0,
        exact_count=len(exact),
        threshold=float(theta),
        promises=promises,
        true_frequencies=true_frequencies,
        frequency_errors=frequency_errors,
        true_confidences=true_confidences,
        confidence_errors=confidence_errors,
        in_exact=in_exact,
        violates=np.logical_or.reduce(list(checks.values())),
    )


def _recoded(patterns: Patterns, labels: tuple[str, ...]) -> Patterns:
    """Streamed data that is opened again may number, and spell, its items in another way."""
    family = family_of(patterns)
    if family.labels == labels[: len(family.labels)]:
        return patterns
    codes = {label.casefold(): code for code, label in enumerate(labels)}
    codes |= {label: code for code, label in enumerate(labels)}
    new_codes = [codes.get(label, codes.get(label.casefold(), -1)) for label in family.labels]
    rows = tidy_rows(np.array(new_codes, np.int32)[family.items], family.offsets)
    if len(rows.items) < len(family.items):
        raise DataError("This result came from other data. Compare it with the data it mined.")
    family = replace(family, items=rows.items, labels=labels)
    return replace(patterns, itemsets=family) if isinstance(patterns, Rules) else family


def _lowest_allowed(threshold: Fraction, goal: Goal) -> Fraction:
    epsilon = as_typed(goal.epsilon)
    return (1 - epsilon) * threshold if goal.relative else max(Fraction(0), threshold - epsilon)


def _shown(share: Fraction) -> str:
    return decimal(float(f"{float(share):.6g}"))


def _below(counts: Integers, totals: Integers, share: Fraction) -> Flags:
    """counts / totals < share, settled in whole numbers where floats come too near to tell."""
    gap = counts / np.maximum(1, totals) - float(share)
    below: Flags = gap < 0
    for index in np.flatnonzero(np.abs(gap) <= ROUNDING):
        below[index] = int(counts[index]) < share * int(totals[index])
    return below


def _errors(estimates: Floats, truths: Floats, goal: Goal) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        return (estimates - truths) / truths if goal.relative else estimates - truths


def _too_far(errors: Floats, goal: Goal) -> Flags:
    return np.abs(errors) > goal.epsilon + ROUNDING


def _in_exact(patterns: Patterns, exact: Patterns) -> Flags:
    position = family_of(exact).find(family_of(patterns))
    if not (isinstance(patterns, Rules) and isinstance(exact, Rules)):
        return position >= 0
    whole, left = position[patterns.whole], position[patterns.antecedent]
    size = len(exact.itemsets)
    listed = np.isin(whole * size + left, exact.whole * size + exact.antecedent)
    return listed & (whole >= 0) & (left >= 0)
