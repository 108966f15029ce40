import json
import subprocess
import sys
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest

import vcsample
from tests.awkward import LABELS, awkward_baskets, exactly, keys
from vcsample_core.data.text import printable
from vcsample_core.results.filters import Filters, narrowed, passing
from vcsample_ui.figures.errors import error_plot, measured_errors
from vcsample_ui.figures.patterns import MOST_POINTS, matrix, scatter
from vcsample_ui.figures.patterns_network import network
from vcsample_ui.report.html import html_report

LETTERS = "abcdefghijkl"


class Page(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.tags, self.figures, self.texts = [], [], []
        self.feed(content.decode())
        self.text = "\n".join(self.texts)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.figures += [json.loads(value) for name, value in attributes if name == "data-figure"]

    def handle_data(self, data):
        if self.tags[-1:] not in (["script"], ["style"]):
            self.texts.append(data)


def drawn(figure):
    """Each pattern's index, with where it is drawn."""
    traces = [trace for trace in figure.data if trace.customdata is not None]
    return [spot for t in traces for spot in zip(t.customdata, t.x, t.y, strict=True)]


@pytest.fixture(scope="module", params=["itemsets", "rules"])
def many(request):
    width = 12 if request.param == "itemsets" else 8
    return exactly([list(LETTERS[:end]) for end in range(1, width + 1)], request.param, gamma=0.01)


@pytest.mark.parametrize("draw", [scatter, matrix, network])
def test_a_plot_of_a_subset_says_how_many_of_how_many(draw, many):
    figure, caption = draw(many)
    shown = len({row for row, _, _ in drawn(figure)})
    assert 0 < shown <= MOST_POINTS < len(many)
    assert caption.startswith(f"{shown:,} of {len(many):,} {many.goal.task} shown: ")


def test_the_scatter_puts_each_pattern_at_its_values_and_keeps_the_extremes(many):
    spots, frame = drawn(scatter(many).figure), many.to_frame()
    rules = many.goal.task == "rules"
    heights = frame["confidence"] if rules else frame["itemsets"].map(len)
    for row, x, y in spots:
        assert (x, y if rules else round(y)) == (frame["support"][row], heights[row])
    extreme = frame["lift"] if rules else heights
    assert extreme[[row for row, _, _ in spots]].max() == extreme.max()


def test_the_matrix_puts_each_pattern_under_its_names(many):
    figure, patterns = matrix(many).figure, keys(many.to_frame())
    for row, x, y in drawn(figure):
        names = figure.layout.yaxis.ticktext[y], figure.layout.xaxis.ticktext[x]
        left, right = (set(name.split(", ")) for name in names)
        assert patterns[row] == ((left, right) if many.goal.task == "rules" else left | right)


def test_the_network_joins_each_rule_to_its_sides():
    result = exactly([list("abc"), list("ab"), list("cd")], "rules")
    figure, rules = network(result).figure, keys(result.to_frame())
    inward, outward, items, _ = figure.data
    names = dict(zip(zip(items.x, items.y, strict=True), items.text, strict=True))
    names |= {(x, y): row for row, x, y in drawn(figure)}

    def links(trace):
        ends = [names.get(point) for point in zip(trace.x, trace.y, strict=True)]
        return set(zip(ends[0::3], ends[1::3], strict=True))

    assert links(inward) == {(item, row) for row, (left, _) in enumerate(rules) for item in left}
    assert links(outward) == {(row, item) for row, (_, right) in enumerate(rules) for item in right}


@pytest.mark.parametrize("draw", [scatter, matrix, network])
def test_the_chosen_pattern_is_ringed(draw):
    figure = draw(exactly([list("abc"), list("ab")], "rules"), 3).figure
    ring = figure.data[-1]
    assert ring.marker.symbol == "circle-open"
    assert (3, *ring.x, *ring.y) in drawn(figure)


@pytest.mark.parametrize("draw", [matrix, network])
def test_single_items_give_a_reason_instead_of_an_empty_plot(draw):
    figure, caption = draw(exactly([["a"], ["b"]]))
    assert figure is None
    assert "there is none here" in caption


@pytest.mark.parametrize("task", ["itemsets", "top-k", "rules"])
def test_the_report_holds_the_run_and_keeps_labels_as_text(task):
    data = replace(vcsample.read(awkward_baskets()), name=LABELS[17], notes=(LABELS[18],))
    goal = vcsample.Goal(task, epsilon=0.02, theta=0.03, gamma=0.25)
    result = vcsample.mine(data, goal, replicate=10**8, seed=424242)
    comparison = vcsample.compare(result, data)
    page = Page(html_report(result, data, vcsample.profile(data), comparison, {"Code": LABELS[18]}))

    for fact in (
        result.headline,
        result.promise,
        "424242",
        "100,000,000 copies",
        "d-index",
        "kept",
    ):
        assert fact in page.text
    order = [page.text.index(part) for part in ("also had", "With prob", "Method and", "d-index")]
    assert order == sorted(order)
    for label in LABELS:
        assert printable(label).replace('"', "") in page.text.replace('"', "")
    assert page.tags.count("script") == 2
    assert not {"img", "r", "a", "link"} & set(page.tags)
    assert len(page.figures) == 2 + 3 + (2 if task == "rules" else 1)
    markup = json.dumps([[f["data"], f["layout"]] for f in page.figures])
    assert "<" not in markup.replace("<br>", "").replace("<extra></extra>", "")


def test_a_filtered_report_says_so_and_an_empty_one_has_no_plot():
    data = vcsample.read([list("ab"), list("a")])
    result, filters = exactly(data), Filters(items=("b",))
    page = Page(html_report(narrowed(result, filters, passing(result, filters)), data, None))
    assert "filtered, so it is not complete (" in page.text
    assert "filtered from 3" in page.text
    empty = Page(html_report(exactly(data, "rules", theta=1), data, None))
    assert "0 rules from" in empty.text
    assert empty.figures == []


def test_the_report_needs_only_the_result():
    result = vcsample.mine([list("ab")] * 3 + [["a"], ["c"]], method="exact", replicate=1000)
    assert "Of 3 baskets with b, all 3 also had a (100%)" in "".join(
        Page(html_report(result, None, None)).texts
    )


@pytest.mark.parametrize("method", ["vc", "certified"])
def test_both_the_errors_and_the_band_can_be_read(method):
    data = vcsample.read(awkward_baskets())
    result = vcsample.mine(data, method=method, replicate=10**8, seed=0)
    comparison = vcsample.compare(result, data)
    (errors,) = measured_errors(result, comparison)
    figure = error_plot(result, comparison, errors)
    axis, heights = figure.layout.yaxis, np.array(figure.data[0].y)
    points = dict(zip(axis.tickvals, axis.ticktext, strict=True))
    assert (points[1], points[-1], figure.layout.shapes[0].y0) == ("1", "−1", 1)
    assert 0.2 < np.abs(heights).max() < 1
    power = 2 if "√" in axis.title.text else 1
    assert np.sign(heights) * np.abs(heights) ** power / 100 == pytest.approx(errors.errors)
    assert [float(text.replace("−", "-")) for text in points.values()] == pytest.approx(
        [np.sign(height) * abs(height) ** power for height in points]
    )


def test_the_report_does_not_load_streamlit():
    check = "import sys, vcsample_ui.report.html; print('streamlit' in sys.modules)"
    root = Path(__file__).parents[3]
    assert subprocess.check_output([sys.executable, "-c", check], cwd=root).strip() == b"False"
