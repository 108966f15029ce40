"""Pieces of HTML that the app, the report and a notebook share. All text enters through `tag`."""

import html
from collections.abc import Collection, Iterable, Sequence

from vcsample_core.data.text import printable
from vcsample_core.results.findings import Finding
from vcsample_ui.figures.style import BLUE, GREEN, GREY, ORANGE
from vcsample_ui.report.columns import COUNT, Column
from vcsample_ui.text import shortened

LONGEST_LABEL = 80
BARS = "Each bar is the share among those baskets, and its tick the share among all."
FINDINGS_STYLE = f"""
ol.findings {{ list-style: none; margin: 0; padding: 0 !important; font-size: .95em;
  print-color-adjust: exact; }}
.findings li {{ display: flex; align-items: center; gap: .8rem; margin: 0; padding: .3rem 0;
  border-bottom: 1px solid {GREY}30; break-inside: avoid; overflow-wrap: anywhere; }}
.findings .bar {{ flex: none; position: relative; width: clamp(40px, 8vw, 90px); height: 10px;
  border-radius: 2px; background: {GREY}30; }}
.findings .bar span {{ position: absolute; height: 100%; border-radius: 2px; background: {BLUE}; }}
.findings .bar .less {{ background: {ORANGE}; }}
.findings .bar .tick {{ top: -3px; width: 2px; height: 16px; background: currentColor; }}
.findings small {{ padding: .05rem .4rem; border-radius: .3rem; white-space: nowrap;
  font-size: .8em; background: {GREY}30; }}
.findings .significant {{ background: {GREEN}30; }}
"""


def tag(name: str, words: str, style: str = "") -> str:
    opening = f'{name} class="{style}"' if style else name
    return f"<{opening}>{html.escape(printable(words))}</{name}>"


def findings_list(findings: Sequence[Finding]) -> str:
    entries = "".join(map(_entry, findings))
    return f'<style>{FINDINGS_STYLE}</style><ol class="findings">{entries}</ol>'


def only_chance(findings: Sequence[Finding]) -> str:
    """A list of findings reads as news, even where the data holds none."""
    none = {one.significant for one in findings if one.left} == {False}
    return "None of these items go together more often than chance could explain." * none


def table(columns: Collection[Column]) -> str:
    def line(name: str, cells: Iterable[str]) -> str:
        styled = zip(cells, ("number" * bool(column.format) for column in columns), strict=True)
        return f"<tr>{''.join(tag(name, cell, style) for cell, style in styled)}</tr>"

    head = line("th", (column.title for column in columns))
    rows = "\n".join(line("td", row) for row in zip(*map(_cells, columns), strict=True))
    return f'<div class="wide"><table><thead>{head}</thead><tbody>{rows}</tbody></table></div>'


def _cells(column: Column) -> list[str]:
    if column.format == COUNT:
        return [f"{count:,}" for count in column.values]
    return [(column.format or "%s") % value for value in column.values]


def _entry(finding: Finding) -> str:
    share = finding.count / max(1, finding.left_count)
    bar = f'<span class="{"less" * (finding.lift < 1)}" style="width: {share:.1%}"></span>'
    if finding.left:
        bar += (
            f'<span class="tick" style="left: {finding.right_count / finding.baskets:.1%}"></span>'
        )
    sentence = finding.worded(lambda label: tag("b", shortened(label, LONGEST_LABEL)))
    if finding.verdict:
        sentence += " " + tag("small", finding.verdict, "significant" * bool(finding.significant))
    return f'<li><span class="bar" aria-hidden="true">{bar}</span><span>{sentence}</span></li>'
