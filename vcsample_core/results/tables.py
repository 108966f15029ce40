"""Patterns with their labels: as columns, and as data frames."""

from collections.abc import Callable
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from vcsample_core.data.arrays import Integers
from vcsample_core.mining.patterns import Itemsets, Rules
from vcsample_core.results.comparison import Comparison
from vcsample_core.results.measures import rule_measures
from vcsample_core.results.result import Result, select

if TYPE_CHECKING:
    import pandas as pd

Columns = dict[str, Any]
Spelling = Callable[[list[str]], object]

LABEL_COLUMNS = ("items", "antecedent", "consequent")


def pattern_columns(
    result: Result,
    spell: Spelling = list,
    comparison: Comparison | None = None,
    all_measures: bool = False,
) -> Columns:
    """The columns of JSON, downloads and tables. `spell` turns sorted labels into a cell."""
    patterns = result.patterns
    columns: Columns
    if isinstance(patterns, Rules):
        columns = {
            "antecedent": _cells(patterns.itemsets, patterns.antecedent, spell),
            "consequent": _cells(patterns.itemsets, patterns.consequent, spell),
            "frequency": patterns.frequencies,
            "confidence": patterns.confidences,
            "lift": patterns.lifts,
        }
        if all_measures:
            columns |= {
                name.replace(" support", "_frequency"): values
                for name, values in rule_measures(patterns).items()
                if name not in ("support", "representativity")
            }
    else:
        everything = np.arange(len(patterns))
        columns = {"items": _cells(patterns, everything, spell), "frequency": patterns.frequencies}
    columns |= _interval_columns(result) | _evidence_columns(result)
    if comparison is not None:
        columns["exact_frequency"] = comparison.true_frequencies
        if comparison.true_confidences is not None:
            columns["exact_confidence"] = comparison.true_confidences
    return columns


def first_rows(
    result: Result,
    spell: Spelling,
    comparison: Comparison | None,
    limit: int | None,
    all_measures: bool = False,
) -> tuple[list[str], list[tuple[Any, ...]]]:
    """The column names, and the first `limit` patterns as rows of plain values."""
    if limit is not None:
        result = select(result, np.arange(min(limit, len(result))))
    columns = pattern_columns(result, spell, comparison, all_measures)
    cells = [values[: len(result)].tolist() for values in columns.values()]
    return list(columns), list(zip(*cells, strict=True))


def mlxtend_frame(result: Result) -> "pd.DataFrame":
    import pandas as pd

    patterns, cells = result.patterns, pattern_columns(result, frozenset)
    columns: Columns
    if isinstance(patterns, Rules):
        sides = {"antecedents": cells["antecedent"], "consequents": cells["consequent"]}
        columns = sides | rule_measures(patterns)
    else:
        columns = {"support": patterns.frequencies, "itemsets": cells["items"]}
    for name, values in _interval_columns(result).items():
        columns[name.replace("frequency", "support")] = values
    return pd.DataFrame(columns | _evidence_columns(result))


def _interval_columns(result: Result) -> Columns:
    limits = vars(result.intervals) if result.intervals else {}
    names = sorted(limits, key=lambda name: name == "certain")
    return {name: limits[name] for name in names if limits[name] is not None}


def _evidence_columns(result: Result) -> Columns:
    if result.evidence is None:
        return {}
    found = result.evidence
    columns = {"count": found.counts, "p_value": found.p_values, "significant": found.significant}
    return {name: values for name, values in columns.items() if values is not None}


def _cells(itemsets: Itemsets, rows: Integers, spell: Spelling) -> Any:
    """Each distinct itemset is spelled once: a million rules share far fewer sides."""
    distinct, position = np.unique(rows, return_inverse=True)
    codes, offsets = itemsets.gather(distinct)
    labels = [itemsets.labels[code] for code in codes.tolist()]
    cells = (spell(sorted(labels[start:end])) for start, end in pairwise(offsets.tolist()))
    return np.fromiter(cells, object, len(distinct))[position]
