"""A result as one JSON object, as the command prints it and as a `.json` file holds it."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np

from vcsample_core.results.comparison import Comparison
from vcsample_core.results.result import Result
from vcsample_core.results.tables import first_rows


def result_summary(
    result: Result,
    comparison: Comparison | None = None,
    limit: int | None = None,
    all_measures: bool = False,
) -> dict[str, Any]:
    summary: dict[str, Any] = {
        "method": result.method,
        "goal": asdict(result.goal),
        "seed": result.seed,
        "baskets": result.baskets,
        "sample_size": result.sample_size,
        "exact": result.exact,
        "guaranteed": result.guaranteed,
        "promise": result.promise,
        "count": len(result),
        "seconds": result.seconds,
        "notes": list(result.notes),
    }
    if result.copies > 1:
        summary["real_baskets"] = result.real_baskets
    if result.conditions:
        whole = result.unfiltered
        facts: dict[str, object] = {
            "count": len(whole),
            "exact": whole.exact,
            "guaranteed": whole.guaranteed,
        }
        if whole.focus:
            facts |= {"exact": False, "guaranteed": False, "narrowed_to": list(whole.focus.items)}
        summary |= {"filters": list(result.conditions), "unfiltered": facts}
    if result.rounds:
        summary["rounds"] = [asdict(test) for test in result.rounds]
    if result.verification:
        summary["verification"] = asdict(result.verification)
    if comparison:
        summary["comparison"] = comparison_summary(comparison)

    names, rows = first_rows(result, list, comparison, limit, all_measures)
    records = [dict(zip(names, map(_finite, row), strict=True)) for row in rows]
    return summary | {"rules" if result.goal.task == "rules" else "itemsets": records}


def comparison_summary(comparison: Comparison) -> dict[str, Any]:
    errors = {"frequency": comparison.frequency_errors, "confidence": comparison.confidence_errors}
    largest = {
        f"max_{name}_error": float(np.abs(values).max(initial=0))
        for name, values in errors.items()
        if values is not None
    }
    return {
        "close": comparison.close,
        "precision": comparison.precision,
        "recall": comparison.recall,
        "exact_count": comparison.exact_count,
        **{name: _finite(value) for name, value in largest.items()},
        "promises": [promise._asdict() | {"kept": promise.kept} for promise in comparison.promises],
    }


def _finite(value: Any) -> Any:
    """JSON has no infinity, which is the conviction of a rule that never fails."""
    return None if isinstance(value, float) and not math.isfinite(value) else value
