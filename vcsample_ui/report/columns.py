"""The patterns as a table for people to read, in the app and in the report."""

from typing import Any, NamedTuple

import numpy as np

from vcsample_core.data.arrays import Flags, Floats
from vcsample_core.data.text import listed, printable
from vcsample_core.results.comparison import Comparison
from vcsample_core.results.findings import percent_places, sampling_error, verdict
from vcsample_core.results.measures import MEASURES
from vcsample_core.results.result import Result
from vcsample_core.results.tables import pattern_columns
from vcsample_core.workflow.partners import Partners

NAMES = {"items": "Items", "antecedent": "If", "consequent": "Then"}
COUNT = "%,d"
SHARES = ("frequency", "confidence")
EVIDENCE = (
    "Significant: too strong to be chance, even allowing for every pattern that could have been "
    "tried (Fisher's exact test, at 5% for the whole search)."
)


class Column(NamedTuple):
    """`format` is printf's. A column without one holds text."""

    title: str
    values: Any
    format: str | None = None
    help: str | None = None


def readable_columns(result: Result, all_measures: bool = False) -> dict[str, Column]:
    """Under the names that downloads have. Shares are percentages, rounded as their error asks."""
    cells = pattern_columns(result, lambda labels: printable(listed(labels)), all_measures=True)
    columns = {name: Column(title, cells[name]) for name, title in NAMES.items() if name in cells}
    evidence = result.evidence
    if evidence:
        meaning = f"How many of the {evidence.baskets:,} real baskets hold all of its items."
        title = "Baskets" if result.unfiltered.exact else "Baskets, counted in all"
        columns["count"] = Column(title, evidence.counts, COUNT, meaning)
    for name in MEASURES if all_measures else (*SHARES, "lift"):
        if name in cells:
            columns[name] = _measure(result, name, cells)
    if evidence and evidence.significant is not None:
        columns["significant"] = _verdicts(evidence.significant, cells["lift"])
        if all_measures:
            columns["p_value"] = Column("p-value", evidence.p_values, "%.1e")
    if result.intervals:
        words = np.where(result.intervals.certain, "certain", "borderline")
        meaning = (
            "Certain: even its lower limits reach the thresholds. Borderline: too close to call."
        )
        columns["certain"] = Column("Qualifies", words, None, meaning)
        columns |= _limits(cells, columns) if all_measures else {}
    return columns


def partner_columns(partners: Partners, limit: int) -> dict[str, Column]:
    lifts, confidences = partners.lifts[:limit], partners.confidences[:limit]
    share = "Of the baskets with your items, the share that hold this one too."
    return {
        "item": Column("Item", list(map(printable, partners.labels[:limit]))),
        "count": Column("Baskets", partners.counts[:limit], COUNT, "With this item and yours."),
        "confidence": _share_column("Confidence", confidences, 0.001, share),
        "lift": Column("Lift", lifts, "%.2f", MEASURES["lift"].meaning),
        "significant": _verdicts(partners.significant[:limit], lifts),
    }


def promise_columns(comparison: Comparison) -> list[Column]:
    names, statements, violations = zip(*comparison.promises, strict=True)
    verdicts = [f"broken by {count:,}" if count else "kept" for count in violations]
    return [Column("Promise", names), Column("Meaning", statements), Column("Verdict", verdicts)]


def _verdicts(significant: Flags, lifts: Floats) -> Column:
    words = map(verdict, significant.tolist(), lifts.tolist())
    return Column("Evidence", [word or "not above chance" for word in words], None, EVIDENCE)


def _share_column(title: str, shares: Floats, error: float, help: str) -> Column:
    """Fixed decimals line up, so the smallest share sets them."""
    places = percent_places(float(shares.min(initial=1)), error)
    return Column(title, 100 * shares, f"%.{places}f%%", help)


def _measure(result: Result, name: str, cells: dict[str, Any]) -> Column:
    about, values = MEASURES[name], cells[name]
    exact = result.unfiltered.exact
    promised = result.unfiltered.guaranteed and about.guaranteed
    trust = f"It is an estimate, {'within the promise' if promised else 'with no guarantee'}."
    sides = " The rule is A ⇒ B." if " B" in about.meaning else ""
    meaning = f"{about.meaning}{sides} {'It is exact.' if exact else trust}"
    if name not in SHARES:
        places = 4 if name == "leverage" else 1 if name == "lift" and not exact else 2
        return Column(about.title, values, f"%.{places}f", meaning)
    error = sampling_error(result, float(values.min(initial=1)))
    if result.intervals and len(values):
        error = float(np.median(cells[f"{name}_high"] - cells[f"{name}_low"])) / 2
    title = about.title if exact else f"{about.title}, estimated"
    return _share_column(title, values, error, meaning)


def _limits(cells: dict[str, Any], columns: dict[str, Column]) -> dict[str, Column]:
    return {
        f"{name}_{end}": Column(
            f"{name.capitalize()}, {end} limit", 100 * cells[f"{name}_{end}"], columns[name].format
        )
        for name in SHARES
        if name in cells
        for end in ("low", "high")
    }
