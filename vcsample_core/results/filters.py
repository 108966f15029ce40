"""Narrowing and sorting a result without mining again."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vcsample_core.data.arrays import Flags, Integers
from vcsample_core.data.text import listed
from vcsample_core.mining.patterns import Itemsets, Patterns, Rules, family_of
from vcsample_core.results.condensed import is_closed, is_maximal, is_non_redundant
from vcsample_core.results.measures import rule_measures
from vcsample_core.results.promise import decimal, pattern_noun
from vcsample_core.results.result import Result, select
from vcsample_core.results.supporting import items_held

Range = tuple[float | None, float | None]

ANY: Range = (None, None)
RANGES = ("length", "frequency", "confidence", "lift")
LIFT_DECIMALS = 12  # A lift is rounded twice, and one of exactly 1 must still count as 1.
CONDENSED: dict[str, Callable[..., Flags]] = {
    "closed": is_closed,
    "maximal": is_maximal,
    "non-redundant": is_non_redundant,
}


@dataclass(frozen=True)
class Filters:
    """Items are labels, and ranges include their ends. `condensed` is a key of CONDENSED.

    `items`, `left` and `right` each ask for all of their labels, or with `any_item` for one.
    """

    items: tuple[str, ...] = ()
    left: tuple[str, ...] = ()
    right: tuple[str, ...] = ()
    any_item: bool = False
    without: tuple[str, ...] = ()
    length: Range = ANY
    frequency: Range = ANY
    confidence: Range = ANY
    lift: Range = ANY
    certain: bool | None = None
    condensed: str | None = None
    sort_by: str = "frequency"

    def fitted(self, result: Result) -> "Filters":
        """Without what does not apply to this kind of result."""
        rules = isinstance(result.patterns, Rules)
        fitted = self if result.intervals else replace(self, certain=None)
        if (self.condensed == "non-redundant") != rules:
            fitted = replace(fitted, condensed=None)
        if rules:
            return fitted
        sort_by = "length" if self.sort_by == "length" else "frequency"
        return replace(fitted, left=(), right=(), confidence=ANY, lift=ANY, sort_by=sort_by)

    @property
    def conditions(self) -> list[str]:
        """
        >>> Filters(right=("tea",), lift=(1.5, None)).conditions
        ['with tea on the right', 'lift at least 1.5']
        """
        some = "any of " if self.any_item else ""
        places = (self.items, ""), (self.left, " on the left"), (self.right, " on the right")
        words = [
            f"with {some * (len(labels) > 1)}{listed(labels)}{place}"
            for labels, place in places
            if labels
        ]
        if self.without:
            words.append(f"without {listed(self.without)}")
        for name in RANGES:
            ends = zip(("at least", "at most"), getattr(self, name), strict=True)
            if limits := [f"{word} {decimal(end)}" for word, end in ends if end is not None]:
                words.append(f"{name} {' and '.join(limits)}")
        if self.certain is not None:
            words.append("certain" if self.certain else "borderline")
        if self.condensed:
            words.append(f"{self.condensed} within the result")
        return words


@dataclass(frozen=True, eq=False, repr=False)
class FilteredResult(Result):
    """Part of a result. Wherever its promise is stated, it says that it is not complete."""

    conditions: tuple[str, ...]
    unfiltered_count: int

    @property
    def headline(self) -> str:
        return f"{super().headline}, filtered from {self.unfiltered_count:,}"

    @property
    def promise(self) -> str:
        return (
            f"This list is filtered, so it is not complete: it keeps {len(self):,} of the "
            f"{self.unfiltered_count:,} {pattern_noun(self.goal)}s found "
            f"({'; '.join(self.conditions)}). Before filtering: {super().promise}"
        )


def passing(result: Result, filters: Filters, condensed: Flags | None = None) -> Integers:
    """The patterns that pass, in the order asked for. `condensed` saves working that one out."""
    filters, patterns = filters.fitted(result), result.patterns
    kept = _has_items(patterns, filters)
    for name in RANGES:
        low, high = getattr(filters, name)
        if (low, high) != ANY:
            values = measure(patterns, name)
            kept &= (values >= (low or 0)) & (values <= (np.inf if high is None else high))
    if result.intervals and filters.certain is not None:
        kept &= result.intervals.certain == filters.certain
    if filters.condensed:
        kept &= CONDENSED[filters.condensed](patterns) if condensed is None else condensed
    rows = np.flatnonzero(kept)
    return rows[np.argsort(-measure(patterns, filters.sort_by)[rows], kind="stable")]


def narrowed(result: Result, filters: Filters, rows: Integers) -> Result:
    """The result as it is downloaded and reported, given the `rows` that pass."""
    chosen, conditions = select(result, rows), filters.fitted(result).conditions
    if not conditions:
        return chosen
    return FilteredResult(
        **vars(chosen), conditions=tuple(conditions), unfiltered_count=len(result)
    )


def measure(patterns: Patterns, name: str) -> Any:
    """Each pattern's length or frequency, or any of a rule's measures."""
    if name == "length":
        return patterns.lengths
    if name == "frequency" or isinstance(patterns, Itemsets):
        return patterns.frequencies
    if name == "lift":
        return patterns.lifts.round(LIFT_DECIMALS)
    return patterns.confidences if name == "confidence" else rule_measures(patterns)[name]


def item_labels(patterns: Patterns) -> list[str]:
    """The items of the patterns, the one in most patterns first."""
    family = family_of(patterns)
    items = family.gather(patterns.whole)[0] if isinstance(patterns, Rules) else family.items
    uses = np.bincount(items)
    order = np.argsort(-uses, kind="stable")[: np.count_nonzero(uses)]
    return [family.labels[code] for code in order.tolist()]


def _has_items(patterns: Patterns, filters: Filters) -> Flags:
    family = family_of(patterns)

    def held(labels: tuple[str, ...]) -> Integers:
        wanted = set(labels)
        return items_held(family, [c for c, label in enumerate(family.labels) if label in wanted])

    whole = patterns.whole if isinstance(patterns, Rules) else np.arange(len(patterns))
    places = [(filters.items, whole)]
    if isinstance(patterns, Rules):
        places += [(filters.left, patterns.antecedent), (filters.right, patterns.consequent)]
    kept = np.ones(len(patterns), np.bool_)
    for labels, rows in places:
        if labels:
            kept &= held(labels)[rows] >= (1 if filters.any_item else len(set(labels)))
    if filters.without:
        kept &= held(filters.without)[whole] == 0
    return kept
