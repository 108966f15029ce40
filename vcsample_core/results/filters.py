"""Narrowing and sorting a result without mining again."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, cast

import numpy as np

from vcsample_core.data.arrays import Flags, Integers
from vcsample_core.data.errors import SettingError
from vcsample_core.data.goal import Goal, check_choice
from vcsample_core.data.messages import Setting
from vcsample_core.data.text import listed
from vcsample_core.mining.patterns import Itemsets, Patterns, Rules, family_of
from vcsample_core.results.condensed import is_closed, is_maximal, is_non_redundant
from vcsample_core.results.items import item_labels
from vcsample_core.results.measures import MEASURES, rule_measures
from vcsample_core.results.promise import decimal, pattern_noun
from vcsample_core.results.result import AnyResult, Narrowing, Result, select
from vcsample_core.results.supporting import items_held

Range = tuple[float | None, float | None]

ANY: Range = (None, None)
# Each field of Filters, beside the keywords of `Result.filter` that set it.
ITEM_ARGUMENTS = {
    "with_items": "items",
    "without_items": "without",
    "if_items": "left",
    "then_items": "right",
}
RANGES = {"length": "items", "frequency": "frequency", "confidence": "confidence", "lift": "lift"}
SWITCHES: dict[str, dict[str, object]] = {
    "condensed": {"closed": "closed", "maximal": "maximal", "non_redundant": "non-redundant"},
    "certain": {"certain": True, "borderline": False},
}
ONLY_ITEMSETS = ("closed", "maximal")
ONLY_RULES = (
    *("if_items", "then_items", "non_redundant", "significant"),
    *("min_confidence", "max_confidence", "min_lift", "max_lift"),
)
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
    significant: bool = False
    sort_by: str = "frequency"

    @classmethod
    def from_arguments(cls, **given: Any) -> "Filters":
        """From the keywords of `Result.filter`, which are also the command line's flags."""
        values: dict[str, Any] = {
            place: _names(given.pop(argument, None)) for argument, place in ITEM_ARGUMENTS.items()
        }
        for name, word in RANGES.items():
            values[name] = tuple(_end(end, given.pop(end, None)) for end in _ends(word))
        for name, choices in SWITCHES.items():
            chosen = [argument for argument in choices if given.pop(argument, False)]
            if len(chosen) > 1:
                first, second = map(Setting, chosen[:2])
                raise SettingError(first, " and ", second, " cannot be combined. Give one of them.")
            values[name] = choices[chosen[0]] if chosen else None
        sort_by = given.pop("sort", None) or cls.sort_by
        sort_by = "frequency" if sort_by == "support" else sort_by
        check_choice("measure to sort by", sort_by, (*MEASURES, "length"))
        return cls(**values, sort_by=sort_by, **given)

    def arguments(self) -> dict[str, Any]:
        """The keywords of `Result.filter` that give these filters.

        >>> Filters(right=("tea",), lift=(1.5, None), condensed="non-redundant").arguments()
        {'then_items': ['tea'], 'min_lift': 1.5, 'non_redundant': True}
        """
        given: dict[str, Any] = {
            argument: list(getattr(self, place)) or None
            for argument, place in ITEM_ARGUMENTS.items()
        }
        for name, word in RANGES.items():
            given |= zip(_ends(word), getattr(self, name), strict=True)
        for name, choices in SWITCHES.items():
            given |= {word: True for word, value in choices.items() if value == getattr(self, name)}
        given |= {"any_item": self.any_item or None, "significant": self.significant or None}
        given["sort"] = None if self.sort_by == Filters.sort_by else self.sort_by
        return {argument: value for argument, value in given.items() if value is not None}

    def check_fits(self, goal: Goal, has_intervals: bool, has_evidence: bool) -> None:
        """Refuse, by name, a filter that such a result cannot answer."""
        given, rules = self.arguments(), goal.task == "rules"
        misfits = [name for name in given if name in (ONLY_ITEMSETS if rules else ONLY_RULES)]
        if not rules and self.sort_by not in ("frequency", "length"):
            misfits.append("sort")
        if misfits:
            setting = Setting(misfits[0], self.sort_by if misfits[0] == "sort" else None)
            task = Setting("task", "itemsets" if rules else "rules")
            raise SettingError(
                setting,
                f" does not apply to {pattern_noun(goal)}s. Leave it out, or use ",
                task,
                ".",
            )
        if self.certain is not None and not has_intervals:
            setting = Setting("certain" if self.certain else "borderline")
            method = Setting("method", "certified")
            raise SettingError(setting, " needs each pattern's interval. Mine with ", method, ".")
        if self.significant and not has_evidence:
            evidence = Setting("evidence", True)
            raise SettingError(
                Setting("significant"), " needs true counts. Mine with ", evidence, "."
            )

    def renamed(self, rename: Callable[[tuple[str, ...]], Iterable[str]]) -> "Filters":
        """With each list of labels passed through `rename`."""
        lists: dict[str, Any] = {
            place: tuple(rename(getattr(self, place))) for place in ITEM_ARGUMENTS.values()
        }
        return replace(self, **lists)

    def spelled_as(self, result: Result) -> "Filters":
        """With the data's own labels. A name that has none is refused."""
        labels = result.patterns.labels
        return self.renamed(lambda names: item_labels(names, labels, result.keep_case))

    def fitted(self, result: Result) -> "Filters":
        """Without what does not apply to this kind of result."""
        rules = isinstance(result.patterns, Rules)
        fitted = self if result.intervals else replace(self, certain=None)
        if (self.condensed == "non-redundant") != rules:
            fitted = replace(fitted, condensed=None)
        if not (rules and result.evidence):
            fitted = replace(fitted, significant=False)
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
        if self.significant:
            words.append("significant")
        if self.condensed:
            words.append(f"{self.condensed} within the result")
        return words


def filtered(result: AnyResult, filters: Filters) -> AnyResult:
    """The patterns that pass filters given by name. What does not fit the result is refused."""
    whole, earlier = result.unfiltered, result.narrowing
    has_limits = whole.exact or whole.intervals is not None
    filters.check_fits(whole.goal, has_limits, whole.evidence is not None)
    filters = filters.spelled_as(whole)
    rows = passing(whole, filters)
    if whole.exact and filters.certain is False:  # Every exact pattern is certain.
        rows = rows[:0]
    if earlier and filters.sort_by == Filters.sort_by:
        rows = earlier.rows[np.isin(earlier.rows, rows)]
    elif earlier:
        rows = rows[np.isin(rows, earlier.rows)]
    return _part(cast(AnyResult, whole), rows, (*result.conditions, *filters.conditions))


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
    if filters.significant and result.evidence and result.evidence.significant is not None:
        kept &= result.evidence.significant
    if filters.condensed:
        kept &= CONDENSED[filters.condensed](patterns) if condensed is None else condensed
    rows = np.flatnonzero(kept)
    return rows[np.argsort(-measure(patterns, filters.sort_by)[rows], kind="stable")]


def narrowed(result: Result, filters: Filters, rows: Integers) -> Result:
    """The result as it is downloaded and reported, given the `rows` that pass."""
    return _part(result, rows, tuple(filters.fitted(result).conditions))


def _part(whole: AnyResult, rows: Integers, conditions: tuple[str, ...]) -> AnyResult:
    part = replace(select(whole, rows), narrowing=Narrowing(whole, rows, conditions))
    # Programs read `exact` and `guaranteed` as "nothing is missing".
    return replace(part, exact=False, guaranteed=False) if conditions else part


def measure(patterns: Patterns, name: str) -> Any:
    """Each pattern's length or frequency, or any of a rule's measures."""
    if name == "length":
        return patterns.lengths
    if name == "frequency" or isinstance(patterns, Itemsets):
        return patterns.frequencies
    if name == "lift":
        return patterns.lifts.round(LIFT_DECIMALS)
    return patterns.confidences if name == "confidence" else rule_measures(patterns)[name]


def items_of(patterns: Patterns) -> list[str]:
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


def _ends(word: str) -> tuple[str, str]:
    return f"min_{word}", f"max_{word}"


def _end(argument: str, value: Any) -> Any:
    if value is not None and (not isinstance(value, Real) or not 0 <= float(value) < np.inf):
        raise SettingError(Setting(argument), f" is {value!r:.40}. Give a number of at least 0.")
    return value if value is None or isinstance(value, int) else float(value)


def _names(given: Any) -> tuple[str, ...]:
    if given is None:
        return ()
    several = isinstance(given, Iterable) and not isinstance(given, str)
    return tuple(map(str, given if several else [given]))
