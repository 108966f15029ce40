"""When no pattern passes the filters: which setting did it, and the change that would help."""

from dataclasses import replace
from typing import NamedTuple

from vcsample_core.data.baskets import Baskets
from vcsample_core.data.goal import Goal
from vcsample_core.results.filters import Filters, passing
from vcsample_core.results.promise import decimal, pattern_noun
from vcsample_core.results.result import Result
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.workflow.advice import widened_goal

NEUTRAL = Filters()


class Culprit(NamedTuple):
    """Without the `field` of the filters that asks for `condition`, `passed` patterns pass."""

    field: str
    condition: str
    passed: int


class Diagnosis(NamedTuple):
    """Either some filters are the `culprits`, or the thresholds kept the `missing` items out."""

    sentence: str
    culprits: tuple[Culprit, ...] = ()
    missing: tuple[str, ...] = ()
    wider: Goal | None = None


def diagnose(
    result: Result,
    filters: Filters,
    stand_in: Baskets,
    max_patterns: int,
    progress: Progress = silent,
) -> Diagnosis:
    """`result` is unfiltered. Where no pattern holds the items, only a new run can help."""
    goal, noun = result.goal, pattern_noun(result.goal)
    holding = Filters(filters.items, filters.left, filters.right, filters.any_item)
    partnered = replace(holding, length=(2, None))
    asked = tuple(dict.fromkeys(filters.items + filters.left + filters.right))
    alone = (filters.length[0] or 1) == 1  # Then the item by itself would have been listed.
    if asked and not len(passing(result, holding if alone else partnered)):
        wider = widened_goal(stand_in, goal, partnered, max_patterns, progress)
        where = " and ".join(holding.conditions)
        return Diagnosis(f"No {noun} {where} gets past {_limits(goal, wider)}.", (), asked, wider)
    culprits = []
    for field, value in vars(filters).items():
        for condition in replace(NEUTRAL, **{field: value}).conditions:
            progress("Trying each filter", None)
            others = replace(filters, **{field: getattr(NEUTRAL, field)})
            if passed := len(passing(result, others)):
                culprits.append(Culprit(field, condition, passed))
    if not culprits:
        return Diagnosis(f"No {noun} passes these filters, and no one of them is the cause alone.")
    causes = " together with ".join(f"“{culprit.condition}”" for culprit in culprits)
    return Diagnosis(f"No {noun} passes, because of the filter {causes}.", tuple(culprits))


def _limits(goal: Goal, wider: Goal | None) -> str:
    """Those that had to give way."""
    if goal.task == "top-k":
        return f"the limit of K = {goal.k:,} itemsets"
    theta = f"the minimum frequency θ = {decimal(goal.theta)}"
    gamma = f"the minimum confidence γ = {decimal(goal.gamma)}"
    if wider is None or wider.gamma == goal.gamma:
        return theta
    return gamma if wider.theta == goal.theta else f"{theta} and {gamma}"
