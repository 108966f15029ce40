"""A result as one HTML file, which opens with no network. It needs Plotly but not Streamlit."""

import html
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
from plotly.offline import get_plotlyjs

from vcsample_core.methods.table import METHODS
from vcsample_core.results.comparison import Comparison
from vcsample_core.results.findings import certainty, findings, percent, plain_promise
from vcsample_core.results.promise import copies_of, counted, decimal, pattern_noun, proof
from vcsample_core.results.result import Result, select
from vcsample_core.sources.profile import Profile
from vcsample_core.workflow.dataset import Dataset
from vcsample_ui.figures.data import basket_lengths, frequent_items
from vcsample_ui.figures.errors import error_plot, measured_errors
from vcsample_ui.figures.patterns import matrix, scatter
from vcsample_ui.figures.patterns_network import network
from vcsample_ui.figures.style import Figure
from vcsample_ui.report.columns import EVIDENCE, promise_columns, readable_columns
from vcsample_ui.report.markup import BARS, findings_list, only_chance, table, tag
from vcsample_ui.text import in_app_words

FINDINGS = 7
TABLE_ROWS = 200
# The browser itself then refuses any request, whatever a label holds.
POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)
STYLE = """
:root { color-scheme: light dark; --line: #8a8f9855; }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 700px; margin: 2rem auto; padding: 0 1rem;
  overflow-wrap: break-word; }
h1 { margin-bottom: 0; line-height: 1.2; }
h2 { margin-top: 2.2rem; border-bottom: 1px solid var(--line); }
.promise { border-left: 4px solid #2e86c8; background: #2e86c81a; padding: .7rem 1rem; }
.note, figcaption, dt { opacity: .75; font-size: .92em; }
dl { display: flex; flex-wrap: wrap; gap: .8rem 2.2rem; } dd { margin: 0; font-size: 1.25em; }
figure { margin: 1rem 0; break-inside: avoid; }
.pair { display: grid; gap: 1rem;
  grid-template-columns: repeat(auto-fit, minmax(min(20rem, 100%), 1fr)); }
.wide { overflow-x: auto; } .wide figure { min-width: 600px; }
table { border-collapse: collapse; width: 100%; font-size: .92em; }
th, td { padding: .25rem .6rem; border-bottom: 1px solid var(--line); text-align: left; }
.number ~ td { white-space: nowrap; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
pre { background: #8a8f9822; padding: .8rem; white-space: pre-wrap; }
@page { margin: 15mm 10mm; }
@media print {
  :root { color-scheme: light; } body { margin: 0 auto; padding: 0; font-size: 13px; }
  h2, h3, h2 + p { break-after: avoid; } tr, dl, pre { break-inside: avoid; }
  .wide { overflow: visible; } figure { margin: .4rem 0; } h2 { margin-top: 1.4rem; }
  table { font-size: 10px; } th, td { padding: .15rem .3rem; } td { overflow-wrap: anywhere; }
  td.number { white-space: nowrap; } td:nth-child(2):not(.number) { min-width: 15em; }
}
"""
DRAW = """
const axis = {gridcolor: "#8a8f9840", zerolinecolor: "#8a8f9880", title: {standoff: 12}};
const {color, fontFamily} = getComputedStyle(document.body);
const template = {layout: {font: {color, family: fontFamily}, xaxis: axis, yaxis: axis,
  paper_bgcolor: "rgba(0,0,0,0)", plot_bgcolor: "rgba(0,0,0,0)"}};
for (const place of document.querySelectorAll("[data-figure]")) {
  const {data, layout} = JSON.parse(place.dataset.figure);
  const config = {displayModeBar: false, responsive: true};
  Plotly.newPlot(place, data, {...layout, template}, config);
}
"""


def html_report(
    result: Result,
    dataset: Dataset | None,
    profile: Profile | None,
    comparison: Comparison | None = None,
    snippets: Mapping[str, str] | None = None,
) -> bytes:
    """The findings first, and how they were made last. `snippets` are titled pieces of code."""
    name = dataset.name if dataset else result.data_name or "the data"
    title = f"What goes together in {Path(name).name or name if result.input_path else name}"
    body = [
        tag("h1", title),
        *_findings(result),
        *(_plots(result) if len(result) else ()),
        *(_patterns(result) if len(result) else ()),
        *(_errors(result, comparison) if comparison else ()),
        *_method(result, dataset),
        *(_data(dataset, profile) if dataset else ()),
    ]
    if snippets:
        body.append(tag("h2", "Reproduce this"))
        for heading, code in snippets.items():
            body += [tag("h3", heading), f"<pre>{html.escape(code)}</pre>"]
    page = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">',
        f"{tag('title', title)}<style>{STYLE}</style></head><body>",
        *body,
        f"<script>{get_plotlyjs()}</script><script>{DRAW}</script></body></html>",
    ]
    return "\n".join(page).encode()


def _findings(result: Result) -> Iterator[str]:
    found = findings(result, FINDINGS)
    lead = only_chance(found) or "The most telling:" * bool(found)
    yield tag("p", f"{result.headline}. {lead}".rstrip())
    yield findings_list(found)
    yield tag("p", plain_promise(result), "promise")
    remarks = [BARS * any(one.left for one in found), certainty(result)]
    remarks.append(EVIDENCE * any(one.verdict for one in found))
    yield tag("p", " ".join(filter(None, remarks)), "note")


def _method(result: Result, dataset: Dataset | None) -> Iterator[str]:
    yield tag("h2", "Method and settings")
    yield tag("p", result.promise)
    yield _settings(result)
    if result.verification:
        yield tag("p", proof(result.verification.passes, result.verification.border_size), "note")
    reading = dataset.notes if dataset else ()
    yield from (
        tag("p", in_app_words(note), "note") for note in result.notes if note not in reading
    )


def _settings(result: Result) -> str:
    goal = result.goal
    facts: dict[str, object] = {"Method": METHODS[result.method].title}
    if goal.task == "top-k":
        facts["Number of itemsets K"] = goal.k
    else:
        facts["Minimum frequency θ"] = decimal(goal.theta)
    if goal.task == "rules":
        facts["Minimum confidence γ"] = decimal(goal.gamma)
    if goal.max_length:
        facts["Most items in a pattern"] = goal.max_length
    if result.method != "exact":
        facts["Accuracy ε"] = f"{decimal(goal.epsilon)}, {goal.error}"
        facts["Risk δ"] = decimal(goal.delta)
    if result.copies > 1:
        facts["Simulating"] = copies_of(result.copies, result.real_baskets)
    if result.sample_size != result.baskets:
        facts |= {"Baskets drawn": result.sample_size, "Seed": str(result.seed)}
    return _facts(facts)


def _data(dataset: Dataset, profile: Profile | None) -> Iterator[str]:
    yield tag("h2", "The data")
    facts: dict[str, object] = {"Baskets": dataset.baskets, "Layout": dataset.layout}
    if profile is None:
        yield _facts(facts)
    else:
        # A pass over streamed data counts no distinct baskets, so this profile is of a sample.
        sampled = bool(profile.distinct_baskets) and not dataset.source.cheap_passes
        if profile.distinct_baskets and not sampled:
            facts["Distinct baskets"] = profile.distinct_baskets
        facts["Items"] = f"at least {profile.items:,}" if sampled else profile.items
        yield _facts(facts | {"Longest basket": profile.max_length, "d-index": profile.d_index})
        origin = f", in a sample of {profile.baskets:,} baskets" if sampled else ""
        lengths = _figure(basket_lengths(profile), f"Basket lengths{origin}")
        items = frequent_items(profile, dataset.source.labels)
        yield f'<div class="pair">{lengths}{_figure(items, f"Most frequent items{origin}")}</div>'
    yield from (tag("p", in_app_words(note), "note") for note in dataset.notes)


def _plots(result: Result) -> Iterator[str]:
    yield tag("h2", "In pictures")
    for draw in (network, scatter, matrix):  # The two that can share a printed page come first.
        figure, caption = draw(result)
        if figure is not None:
            yield f'<div class="wide">{_figure(figure, caption)}</div>'


def _errors(result: Result, comparison: Comparison) -> Iterator[str]:
    yield tag("h2", "Against the exact result")
    shares = {"Recall": percent(comparison.recall), "Precision": percent(comparison.precision)}
    yield _facts({"In the exact result": comparison.exact_count, **shares})
    yield table(promise_columns(comparison))
    for errors in measured_errors(result, comparison) if len(result) else ():
        caption = f"Each pattern's error in {errors.measure}"
        yield _figure(error_plot(result, comparison, errors), caption)


def _patterns(result: Result) -> Iterator[str]:
    noun, first = pattern_noun(result.goal), select(result, np.arange(min(len(result), TABLE_ROWS)))
    yield tag("h2", f"The {noun}s")
    if len(first) < len(result):
        yield tag("p", f"The first {len(first):,} of {counted(len(result), noun)}.", "note")
    if noun == "rule" and not result.unfiltered.exact:
        yield tag("p", "Lift is worked out from estimates, and carries no guarantee.", "note")
    yield table(readable_columns(first).values())


def _facts(facts: Mapping[str, object]) -> str:
    pairs = (tag("dt", name) + tag("dd", _shown(value)) for name, value in facts.items())
    return f"<dl>{''.join(f'<div>{pair}</div>' for pair in pairs)}</dl>"


def _shown(value: object) -> str:
    return f"{value:,}" if isinstance(value, int) else str(value)


def _figure(figure: Figure, caption: str) -> str:
    """The figure travels in an attribute, where nothing in it can be taken for script."""
    data = html.escape(figure.update_layout(template=None).to_json())
    place = f'<div data-figure="{data}" style="height: {figure.layout.height}px"></div>'
    return f"<figure>{place}{tag('figcaption', caption)}</figure>"
