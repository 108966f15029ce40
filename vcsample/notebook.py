"""Short summaries for a notebook to display. Every text is escaped."""

from collections.abc import Mapping, Sequence
from html import escape

from vcsample_core.data.messages import is_routine
from vcsample_core.data.text import cell_text, listed
from vcsample_core.results.comparison import Comparison
from vcsample_core.results.findings import findings
from vcsample_core.results.result import Result
from vcsample_core.results.tables import first_rows

SHOWN_ROWS = 10


def summary(
    title: str,
    *sentences: str,
    facts: Mapping[str, object] | None = None,
    header: Sequence[str] = (),
    rows: Sequence[Sequence[object]] = (),
    total: int = 0,
    notes: Sequence[str] = (),
) -> str:
    lines = [_tag("th", name) + _tag("td", value) for name, value in (facts or {}).items()]
    if rows:
        lines.append("".join(_tag("th", name) for name in header))
        lines += ["".join(_tag("td", cell) for cell in row) for row in rows[:SHOWN_ROWS]]
    parts = [
        f"<p>{_tag('b', title)}</p>",
        *(_tag("p", sentence) for sentence in sentences),
        f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>",
    ]
    if total > SHOWN_ROWS:
        parts.append(_tag("p", f"… and {total - SHOWN_ROWS:,} more, in to_frame()."))
    parts += [_tag("p", f"Note: {note}") for note in notes if not is_routine(note)]
    # The classes keep Jupyter from typesetting a label with dollar signs as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def of_result(result: Result) -> str:
    header, rows = first_rows(result, listed, None, SHOWN_ROWS)
    told = [finding.sentence for finding in findings(result, 3) if finding.left]
    return summary(
        result.headline, *told, result.promise, header=header, rows=rows, total=len(result)
    )


def of_comparison(comparison: Comparison) -> str:
    return summary(
        "Every promise was kept" if comparison.close else "A promise was broken",
        comparison.overlap,
        header=["promise", "meaning", "violations"],
        rows=comparison.promises,
    )


def _tag(name: str, value: object) -> str:
    return f"<{name}>{escape(cell_text(value))}</{name}>"
