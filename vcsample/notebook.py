"""Short summaries for a notebook to display, made of the report's pieces. Every text is escaped."""

from collections.abc import Mapping, Sequence

import numpy as np

from vcsample_core.data.messages import is_routine
from vcsample_core.data.text import cell_text
from vcsample_core.results.comparison import Comparison
from vcsample_core.results.findings import findings, plain_promise
from vcsample_core.results.result import Result, select
from vcsample_core.workflow.partners import Partners
from vcsample_ui.report.columns import partner_columns, promise_columns, readable_columns
from vcsample_ui.report.markup import findings_list, table, tag

FINDINGS = 3
SHOWN_ROWS = 10


def summary(title: str, facts: Mapping[str, object], notes: Sequence[str] = ()) -> str:
    rows = (f"<tr>{tag('th', name)}{tag('td', cell_text(facts[name]))}</tr>" for name in facts)
    remarks = (tag("p", f"Note: {note}") for note in notes if not is_routine(note))
    return _display(title, f"<table>{''.join(rows)}</table>", *remarks)


def of_result(result: Result) -> str:
    first = select(result, np.arange(min(len(result), SHOWN_ROWS)))
    return _display(
        result.headline,
        findings_list(findings(result, FINDINGS)),
        tag("p", plain_promise(result)),
        table(readable_columns(first).values()),
        total=len(result),
    )


def of_partners(partners: Partners) -> str:
    return _display(
        partners.summary(),
        findings_list(partners.findings(FINDINGS)),
        table(partner_columns(partners, SHOWN_ROWS).values()),
        total=len(partners),
    )


def of_comparison(comparison: Comparison) -> str:
    verdict = "Every promise was kept" if comparison.close else "A promise was broken"
    return _display(verdict, tag("p", comparison.overlap), table(promise_columns(comparison)))


def _display(title: str, *parts: str, total: int = 0) -> str:
    more = tag("p", f"… and {total - SHOWN_ROWS:,} more, in to_frame().") * (total > SHOWN_ROWS)
    # The classes keep Jupyter from typesetting a label with dollar signs as mathematics.
    opening = f'<div class="tex2jax_ignore mathjax_ignore"><p>{tag("b", title)}</p>'
    return f"{opening}{''.join(parts)}{more}</div>"
