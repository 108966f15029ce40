"""A result as one HTML file, which opens with no network. It needs Plotly but not Streamlit."""

import html
from collections.abc import Iterable, Iterator, Mapping, Sequence

from plotly.offline import get_plotlyjs

from vcsample_core.data.text import listed, printable
from vcsample_core.methods.table import METHODS
from vcsample_core.results.comparison import Comparison
from vcsample_core.results.promise import counted, decimal, pattern_noun, proof
from vcsample_core.results.result import Result
from vcsample_core.results.tables import first_rows
from vcsample_core.sources.profile import Profile
from vcsample_core.workflow.dataset import Dataset
from vcsample_ui.figures.data import basket_lengths, frequent_items
from vcsample_ui.figures.errors import error_plot, measured_errors
from vcsample_ui.figures.patterns import matrix, scatter
from vcsample_ui.figures.patterns_network import network
from vcsample_ui.figures.style import Figure

TABLE_ROWS = 200
TITLES = {"itemsets": "Frequent itemsets", "top-k": "Top-K itemsets", "rules": "Association rules"}
# The browser itself then refuses any request, whatever a label holds.
POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)
STYLE = """
:root { color-scheme: light dark; --line: #8a8f9855; }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem;
  overflow-wrap: break-word; }
h1 { margin-bottom: 0; } h2 { margin-top: 2.2rem; border-bottom: 1px solid var(--line); }
.promise { border-left: 4px solid #2e86c8; background: #2e86c81a; padding: .7rem 1rem; }
.note, figcaption, dt { opacity: .75; font-size: .9rem; }
dl { display: flex; flex-wrap: wrap; gap: .8rem 2.2rem; } dd { margin: 0; font-size: 1.2rem; }
figure { margin: 1rem 0; break-inside: avoid; }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(22rem, 1fr)); gap: 1rem; }
.wide { overflow-x: auto; } table { border-collapse: collapse; width: 100%; font-size: .9rem; }
th, td { padding: .25rem .6rem; border-bottom: 1px solid var(--line); text-align: left; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
pre { background: #8a8f9822; padding: .8rem; white-space: pre-wrap; }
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
    dataset: Dataset,
    profile: Profile | None,
    comparison: Comparison | None = None,
    snippets: Mapping[str, str] | None = None,
) -> bytes:
    """`dataset` is unreplicated. `snippets` are titled pieces of code that repeat the run."""
    title = f"{TITLES[result.goal.task]} of {dataset.name}"
    body = [
        _tag("h1", title),
        *_answer(result, dataset),
        *_settings(result, dataset),
        *_data(dataset, profile),
        *(_plots(result) if len(result) else ()),
        *(_errors(result, comparison) if comparison else ()),
        *(_patterns(result, comparison) if len(result) else ()),
    ]
    if snippets:
        body.append(_tag("h2", "Reproduce this"))
        for name, code in snippets.items():
            body += [_tag("h3", name), f"<pre>{html.escape(code)}</pre>"]
    page = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">',
        f"{_tag('title', title)}<style>{STYLE}</style></head><body>",
        *body,
        f"<script>{get_plotlyjs()}</script><script>{DRAW}</script></body></html>",
    ]
    return "\n".join(page).encode()


def _answer(result: Result, dataset: Dataset) -> Iterator[str]:
    yield _tag("p", f"{result.headline}.")
    yield _tag("p", result.promise, "promise")
    if result.verification:
        yield _tag("p", proof(result.verification.passes, result.verification.border_size), "note")
    yield from (_tag("p", note, "note") for note in result.notes if note not in dataset.notes)


def _settings(result: Result, dataset: Dataset) -> Iterator[str]:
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
    if result.baskets != dataset.baskets:
        facts["Replicated"] = f"{result.baskets // dataset.baskets:,} times"
    yield _tag("h2", "Settings")
    yield _facts(facts | {"Baskets mined": result.sample_size, "Seed": str(result.seed)})


def _data(dataset: Dataset, profile: Profile | None) -> Iterator[str]:
    yield _tag("h2", "The data")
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
    yield from (_tag("p", note, "note") for note in dataset.notes)


def _plots(result: Result) -> Iterator[str]:
    for title, draw in (("Scatter", scatter), ("Matrix", matrix), ("Network", network)):
        figure, caption = draw(result)
        if figure is not None:
            yield _tag("h2", title) + _figure(figure, caption)


def _errors(result: Result, comparison: Comparison) -> Iterator[str]:
    yield _tag("h2", "Against the exact result")
    shares = {"Recall": f"{comparison.recall:.1%}", "Precision": f"{comparison.precision:.1%}"}
    yield _facts({"In the exact result": comparison.exact_count, **shares})
    verdicts = [
        (name, statement, f"broken by {violations:,}" if violations else "kept")
        for name, statement, violations in comparison.promises
    ]
    yield _table(["Promise", "Meaning", "Verdict"], verdicts)
    for errors in measured_errors(result, comparison) if len(result) else ():
        caption = f"Each pattern's error in {errors.measure}"
        yield _figure(error_plot(result, comparison, errors), caption)


def _patterns(result: Result, comparison: Comparison | None) -> Iterator[str]:
    noun = pattern_noun(result.goal)
    names, rows = first_rows(result, listed, comparison, TABLE_ROWS)
    yield _tag("h2", f"The {noun}s")
    if len(rows) < len(result):
        yield _tag("p", f"The first {len(rows):,} of {counted(len(result), noun)}.", "note")
    if noun == "rule" and not result.exact:
        yield _tag("p", "Lift is worked out from estimates, and carries no guarantee.", "note")
    yield _table([name.replace("_", " ").capitalize() for name in names], rows)


def _tag(name: str, text: str, style: str = "") -> str:
    """All text enters the page here, and so stays text."""
    opening = f'{name} class="{style}"' if style else name
    return f"<{opening}>{html.escape(printable(text))}</{name}>"


def _facts(facts: Mapping[str, object]) -> str:
    pairs = (_tag("dt", name) + _tag("dd", _shown(value)) for name, value in facts.items())
    return f"<dl>{''.join(f'<div>{pair}</div>' for pair in pairs)}</dl>"


def _table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    styles = ["number" if isinstance(cell, float) else "" for cell in rows[0]]

    def line(name: str, cells: Iterable[object]) -> str:
        styled = zip(cells, styles, strict=True)
        return f"<tr>{''.join(_tag(name, _shown(cell), style) for cell, style in styled)}</tr>"

    lines = "\n".join([line("th", header), *(line("td", row) for row in rows)])
    return f'<div class="wide"><table>{lines}</table></div>'


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:#.4g}"
    return f"{value:,}" if isinstance(value, int) else str(value)


def _figure(figure: Figure, caption: str) -> str:
    """The figure travels in an attribute, where nothing in it can be taken for script."""
    data = html.escape(figure.update_layout(template=None).to_json())
    place = f'<div data-figure="{data}" style="height: {figure.layout.height}px"></div>'
    return f"<figure>{place}{_tag('figcaption', caption)}</figure>"
