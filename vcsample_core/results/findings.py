"""What a result says, in words and counts, for a reader who has not met frequency or lift."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vcsample_core.data.arrays import Flags, Integers
from vcsample_core.data.rows import rows_from_lists
from vcsample_core.data.text import list_entry
from vcsample_core.mining.patterns import Itemsets, Rules
from vcsample_core.reading.spelling import PLACEHOLDERS
from vcsample_core.results.evidence import significance
from vcsample_core.results.promise import (
    FILTERED,
    chance,
    counted,
    decimal,
    lower_first,
    pattern_noun,
)
from vcsample_core.results.result import Result

CANDIDATES = 2_000
MENTIONS = 3  # Of one item, before the findings about other items get their turn.
ALIKE = 0.05  # A lift this near to 1 is "about as often".

Spelling = Callable[[str], str]


@dataclass(frozen=True)
class Finding:
    """Of `baskets`, `count` hold both sides. With no `left`, it only says how common `right` is.

    `error` is 0 where the counts are the real ones. Otherwise only rounded shares are told.
    """

    left: tuple[str, ...]
    right: tuple[str, ...]
    count: int
    left_count: int
    right_count: int
    baskets: int
    significant: bool | None = None
    error: float = 0.0

    @property
    def lift(self) -> float:
        return self.count * self.baskets / max(1, self.left_count * self.right_count)

    @property
    def verdict(self) -> str:
        return verdict(self.significant, self.lift)

    @property
    def sentence(self) -> str:
        """
        >>> Finding(("bread",), ("coffee",), 852, 3097, 4528, 9531).sentence[:60]
        'Of 3,097 baskets with bread, 852 also had coffee (28%): less'
        """
        return self.worded(str)

    def worded(self, spell: Spelling) -> str:
        """`spell` is given each label, to escape it or to mark it up."""
        left, right = joined(self.left, spell), joined(self.right, spell)
        share = percent(self.count / max(1, self.left_count), self.error)
        about = f"About {share}" if share[0].isdigit() else share.capitalize()
        if not self.left:
            if self.error:
                return f"{about} of baskets had {right}."
            return f"Of {counted(self.baskets, 'basket')}, {self.count:,} had {right} ({share})."
        usual = percent(self.right_count / self.baskets, self.error)
        compared = f"{self._how_often} baskets in general ({usual})"
        if self.error:
            return f"{about} of baskets with {left} also had {right}: {compared}."
        among = counted(self.left_count, "basket")
        count = f"{self.count:,}"
        if 1 < self.count == self.left_count:
            count = "both" if self.count == 2 else f"all {count}"
        return f"Of {among} with {left}, {count} also had {right} ({share}): {compared}."

    @property
    def _how_often(self) -> str:
        if abs(self.lift - 1) <= ALIKE:
            return "slightly more often than" if self.significant else "about as often as"
        if self.lift < 1.5 or self.error:
            return "less often than" if self.lift < 1 else "more often than"
        return f"{self.lift:,.{int(self.lift < 10)}f} times as often as"


class _Splits(NamedTuple):
    """Patterns as rules. `rows` are places in the result; `left` and `right` index `family`."""

    family: Itemsets
    rows: Integers
    left: Integers
    right: Integers
    counts: Integers
    left_counts: Integers
    right_counts: Integers
    significant: Flags | None


def is_placeholder(label: str) -> bool:
    """Whether it probably stands for no item at all.

    >>> list(filter(is_placeholder, ["NONE", "nan bread", "colour=?", "n/a", "tea"]))
    ['NONE', 'colour=?', 'n/a']
    """
    return label.rpartition("=")[2].lower() in PLACEHOLDERS


def findings(result: Result, limit: int = 10) -> list[Finding]:
    """The most telling patterns: significant before not, strong before weak, and on varied items.

    An itemset is told as a rule, from its subsets' counts. Placeholders come last.
    """
    splits = _splits(result)
    chosen: list[Finding] = []
    passed_over: list[Finding] = []
    told: set[frozenset[str]] = set()
    mentions: Counter[str] = Counter()
    for place in _ranked(splits, _baskets(result))[:CANDIDATES].tolist():
        finding = _finding(result, splits, place)
        items = frozenset(finding.left + finding.right)
        if items in told:
            continue
        told.add(items)
        if any(mentions[item] >= MENTIONS or is_placeholder(item) for item in items):
            passed_over.append(finding)
        else:
            chosen.append(finding)
            mentions.update(items)
        if len(chosen) == limit:
            break
    passed_over.sort(key=lambda one: any(map(is_placeholder, one.left + one.right)))
    chosen = [*chosen, *passed_over][:limit]
    rest = np.setdiff1d(np.arange(min(len(result), 2 * limit)), splits.rows)
    return chosen + [_alone(result, row) for row in rest[: limit - len(chosen)].tolist()]


def verdict(significant: bool | None, lift: float) -> str:
    """The test asks whether the sides go together, so it says nothing of those that do not."""
    if significant:
        return "significant"
    return "could be chance" if significant is not None and lift > 1 else ""


def percent(share: float, error: float = 0.0) -> str:
    """With no more digits than the error supports. Only none reads 0%, and only all reads 100%.

    >>> percent(0.054349, 0.01), percent(0.054349, 0.002), percent(0.054349), percent(0.9996)
    ('5%', '5.4%', '5.4%', 'over 99%')
    """
    places = percent_places(share, error)
    shown, step = round(100 * share, places), 10**-places
    if shown == 0 < share:
        return f"under {step:.{places}f}%"
    return (
        f"over {100 - step:.{places}f}%" if share < 1 and shown == 100 else f"{shown:.{places}f}%"
    )


def percent_places(share: float, error: float = 0.0) -> int:
    """The decimals of a percentage: two significant digits, but none finer than the error's."""
    finest = max(10 * share, 100 * error)
    return max(0, -math.floor(math.log10(finest) + 1e-9)) if finest else 0


def sampling_error(result: Result, share: float) -> float:
    """How far one of the result's estimates may be off."""
    goal = result.goal
    return 0.0 if result.unfiltered.exact else goal.epsilon * (share if goal.relative else 1)


def joined(labels: Sequence[str], spell: Spelling = str) -> str:
    """
    >>> joined(["tea", "salt, coarse", "38"])
    'tea, "salt, coarse" and item 38'
    """
    names = ["item " * label.isdigit() + spell(list_entry(label)) for label in labels]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def plain_promise(result: Result) -> str:
    """The promise in one sentence, and a second where the result is filtered."""
    if result.unfiltered.focus:
        return result.promise
    if result.conditions:
        conditions, whole = "; ".join(result.conditions), plain_promise(result.unfiltered)
        return f"{FILTERED} ({conditions}). Before filtering, {lower_first(whole)}"
    goal, noun = result.goal, pattern_noun(result.goal)
    limit = f" of up to {counted(goal.max_length, 'item')}" if goal.max_length else ""
    among = f"the {counted(result.real_baskets, 'real basket')}" if result.copies > 1 else "baskets"
    wanted = f"every {noun}{limit} that is in at least {_typed(goal.theta)} of {among}"
    if goal.task == "top-k":
        wanted = f"the {goal.k:,} most frequent itemsets{limit}" + f" of {among}" * (
            result.copies > 1
        )
    elif goal.task == "rules":
        wanted += f" and holds at least {_typed(goal.gamma)} of the time"
    if result.exact:
        return f"The search was exact: it found {wanted}."
    if not result.guaranteed:
        return "The sample's size was chosen freely, so its estimates carry no guarantee."
    points = f"{decimal(100 * goal.epsilon)} percentage point{'s' * (goal.epsilon != 0.01)}"
    within = f"{_typed(goal.epsilon)} of the true value" if goal.relative else points
    measures = "a rule's frequency and confidence" if goal.task == "rules" else "each frequency"
    basis = ", by a bound whose constant is empirical" * (result.method != "certified")
    return (
        f"With probability at least {chance(goal)}, the sample found {wanted}, and gives "
        f"{measures} to within {within}{basis}."
    )


def certainty(result: Result) -> str:
    """Which of a sample's patterns surely reach the thresholds. Empty without intervals."""
    if result.intervals is None or not len(result):
        return ""
    certain = int(result.intervals.certain.sum())
    if certain == len(result):
        return f"Every {pattern_noun(result.goal)} is certain to qualify."
    return (
        f"Certain to qualify: {certain:,}. Borderline: {len(result) - certain:,}, too close to "
        "call from the sample, and kept so that nothing is missed."
    )


def finding_of(result: Result, row: int) -> Finding:
    """One pattern, worded as `findings` would word it."""
    splits = _splits(result, np.array([row]))
    if not len(splits.rows):
        return _alone(result, row)
    return _finding(result, splits, int(_ranked(splits, _baskets(result))[0]))


def _typed(share: float) -> str:
    return f"{decimal(100 * share)}%"


def _baskets(result: Result) -> int:
    if result.evidence:
        return result.evidence.baskets
    return result.patterns.total // _copies(result)


def _copies(result: Result) -> int:
    return result.copies if result.unfiltered.exact else 1


def _counts(result: Result) -> Integers:
    return result.evidence.counts if result.evidence else result.patterns.counts // _copies(result)


def _error(result: Result, share: float) -> float:
    return 0.0 if result.evidence else sampling_error(result, share)


def _splits(result: Result, rows: Integers | None = None) -> _Splits:
    patterns, evidence = result.patterns, result.evidence
    if not isinstance(patterns, Rules):
        if rows is None:
            rows = np.argsort(
                np.where(patterns.lengths > 1, patterns.lengths, np.inf), kind="stable"
            )
        return _itemset_splits(result, rows[:CANDIDATES])
    rows = np.arange(len(result)) if rows is None else rows
    family, left, right = patterns.itemsets, patterns.antecedent[rows], patterns.consequent[rows]
    sides = family.counts[left] // _copies(result), family.counts[right] // _copies(result)
    significant = None
    if evidence:
        assert evidence.left_counts is not None
        assert evidence.right_counts is not None
        assert evidence.significant is not None
        sides = evidence.left_counts[rows], evidence.right_counts[rows]
        significant = evidence.significant[rows]
    return _Splits(family, rows, left, right, _counts(result)[rows], *sides, significant)


def _itemset_splits(result: Result, rows: Integers) -> _Splits:
    """Each way to set one item against the rest, where the counts of both are known."""
    # Filters may have left the subsets out. True counts and estimates must not be mixed.
    within = (
        result.unfiltered if bool(result.evidence) == bool(result.unfiltered.evidence) else result
    )
    patterns, family = result.patterns, within.patterns
    assert isinstance(patterns, Itemsets)
    assert isinstance(family, Itemsets)
    members = {row: patterns.row(row).tolist() for row in rows.tolist()}
    ways = [(row, item) for row, items in members.items() if len(items) > 1 for item in items]
    rests = ([other for other in members[row] if other != item] for row, item in ways)
    left = family.find(rows_from_lists(rests))
    right = family.find(rows_from_lists([item] for _, item in ways))
    known = (left >= 0) & (right >= 0)
    rows = np.array([row for row, _ in ways], np.int64)[known]
    left, right = left[known], right[known]
    counts = _counts(result)[rows], _counts(within)[left], _counts(within)[right]
    significant = None
    if evidence := result.evidence:
        lengths = patterns.lengths[rows]
        significant = significance(*counts, lengths, evidence.baskets, evidence.items)[1]
    return _Splits(family, rows, left, right, *counts, significant)


def _ranked(splits: _Splits, baskets: int) -> Integers:
    """By the correlation of the sides. Avoidance counts for less, and so does each added item."""
    both, left, right = (
        counts / baskets for counts in (splits.counts, splits.left_counts, splits.right_counts)
    )
    spread = np.sqrt((left * (1 - left)) * (right * (1 - right)))
    correlation = (both - left * right) / np.maximum(spread, 1e-12)
    lengths = splits.family.lengths
    added = lengths[splits.left] + lengths[splits.right] - 2
    strength = np.maximum(correlation, -correlation / 2) / 4.0**added
    significant = np.zeros(len(both), bool) if splits.significant is None else splits.significant
    alike = np.abs(both - left * right) <= ALIKE * left * right
    # A rule and its reverse tie, and the one that holds more often goes first.
    return np.lexsort([left, -strength.round(12), alike, ~significant])


def _finding(result: Result, splits: _Splits, place: int) -> Finding:
    count, left_count = int(splits.counts[place]), int(splits.left_counts[place])
    return Finding(
        tuple(splits.family.names(splits.left[place])),
        tuple(splits.family.names(splits.right[place])),
        count,
        left_count,
        int(splits.right_counts[place]),
        _baskets(result),
        None if splits.significant is None else bool(splits.significant[place]),
        _error(result, count / max(1, left_count)),
    )


def _alone(result: Result, row: int) -> Finding:
    assert isinstance(result.patterns, Itemsets)
    count, baskets = int(_counts(result)[row]), _baskets(result)
    names, error = tuple(result.patterns.names(row)), _error(result, count / baskets)
    return Finding((), names, count, baskets, count, baskets, None, error)
