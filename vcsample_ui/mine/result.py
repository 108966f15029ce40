"""A result on the Mine page: its findings and promise, then its errors, then its patterns."""

from collections.abc import Callable
from functools import partial

import numpy as np
import streamlit as st

from vcsample_core.results.comparison import Comparison
from vcsample_core.results.export import as_csv
from vcsample_core.results.findings import certainty, percent
from vcsample_core.results.promise import pattern_noun
from vcsample_core.results.result import Result
from vcsample_ui.figures.errors import (
    error_histogram,
    error_plot,
    error_size,
    interval_plot,
    measured_errors,
)
from vcsample_ui.figures.style import Figure
from vcsample_ui.shell import findings
from vcsample_ui.shell.display import chart, metrics, table
from vcsample_ui.shell.offers import WHY_SIMULATE
from vcsample_ui.shell.page import View
from vcsample_ui.shell.session import Run

FINDINGS = 3


def answer(view: View, run: Run, with_notes: bool) -> None:
    """A run's notes say why it did not sample, which the page may have said already."""
    st.subheader(run.result.headline, anchor=False)
    findings.show_findings(findings.top_findings(run.result, FINDINGS))
    findings.show_promise(run.result)
    remarks = findings.remarks(view, run, with_notes)
    if run.result.copies > 1 and not run.result.exact:
        remarks.append(WHY_SIMULATE)
    if remarks:
        st.caption(" ".join(remarks))


def error_section(run: Run, comparison: Comparison) -> None:
    result = run.result
    # A rule's confidence is the harder to estimate, so its error comes first.
    measures = measured_errors(result, comparison)[::-1] if len(result) else []
    for errors in measures:
        alt = f"Each pattern's error in {errors.measure}, between the ±ε lines"
        _kept_chart(result, alt, partial(error_plot, result, comparison, errors))
    if measures:
        st.caption(_reading_the_plot(result, comparison))
    largest = {
        f"Largest error in {errors.measure}": (
            error_size(errors.largest, result.goal.relative),
            "Estimate less truth." if not result.goal.relative else "As a share of the truth.",
        )
        for errors in measures
    }
    metrics(
        {
            **largest,
            "Recall": (percent(comparison.recall), "The share of the exact result that was found."),
            "Precision": (percent(comparison.precision), "The share that is in the exact result."),
            "Time, sampled": (_duration(result.seconds["mine"]), "To draw and mine the sample."),
            "Time, exact": (_duration(run.exact_seconds or 0), "To mine all the real baskets."),
        }
    )
    st.caption(_whether_it_paid(run))

    promises, spread = st.columns(2, gap="medium")
    with promises:
        title = "The promises" if result.guaranteed else "What a guarantee would have promised"
        st.subheader(title, anchor=False)
        for promise in comparison.promises:
            mark = ":blue[:material/check_circle: kept]"
            if not promise.kept:
                mark = f":red[:material/cancel: broken by {promise.violations:,}]"
            st.markdown(f"{mark} · **{promise.name}**: {promise.statement}.")
    with spread:
        if measures:
            st.subheader("How the errors are spread", anchor=False)
        for errors in measures:
            alt = f"The spread of errors in {errors.measure}"
            _kept_chart(result, alt, partial(error_histogram, result, errors))


def pattern_section(view: View, run: Run, comparison: Comparison | None) -> None:
    result = run.result
    noun = pattern_noun(result.goal)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.subheader(f"The {noun}s", anchor=False)
        st.download_button(
            "Download CSV",
            lambda: as_csv(result, comparison),
            f"{noun}s.csv",
            "text/csv",
            on_click="ignore",
            icon=":material/download:",
        )
    if result.intervals:
        st.markdown(certainty(result))
    if remark := findings.pattern_table(result):
        st.caption(remark)
    findings.leave_out_choices(
        view, findings.items_on_show(findings.top_findings(result, FINDINGS), result)
    )
    if result.intervals:
        st.subheader("Where the true values lie", anchor=False)
        alt = "Some of the patterns' certified intervals"
        _kept_chart(result, alt, partial(interval_plot, result))


def rounds_section(result: Result) -> None:
    with st.expander("The rounds, and how the risk δ was spent"):
        titles = {
            "pilot_size": "Drawn before",
            "test_size": "Test sample",
            "family_size": "Itemsets tested",
            "delta_itemsets": "δ on itemsets",
            "delta_rules": "δ on rules",
            "delta_outside": "δ on all others",
            "passed": "Passed",
        }
        columns = {
            title: [getattr(test, name) for test in result.rounds] for name, title in titles.items()
        }
        table({"Round": np.arange(1, len(result.rounds) + 1), **columns}, "The certified rounds")


def _kept_chart(result: Result, alt: str, draw: Callable[[], Figure]) -> None:
    chart(findings.kept(result, alt, draw), alt)


def _reading_the_plot(result: Result, comparison: Comparison) -> str:
    band = "the promise is to stay in the band" if result.guaranteed else "the band is ±ε"
    words = f"Each mark is one {pattern_noun(result.goal)}, and {band}."
    if comparison.in_exact.all() or not result.guaranteed:
        return words
    return (
        f"{words} Near misses fall just short of a threshold, and are let in so that no true one "
        "is missed. A smaller ε lets in fewer, and **Verify**, under More, removes them."
    )


def _whether_it_paid(run: Run) -> str:
    if run.result.seconds["mine"] < (run.exact_seconds or 0):
        return "Sampling was the faster here. It gains most on large files and databases."
    real = " Simulated copies cost the exact run nothing." * (run.result.copies > 1)
    where = "on so little data" if run.data.streamed else "on data in memory"
    return (
        f"Sampling did not pay here: {where}, exact mining is usually the faster.{real} Sampling "
        "wins on large files and databases, where most baskets then need not be read."
    )


def _duration(seconds: float) -> str:
    return f"{1000 * seconds:.0f} ms" if seconds < 1 else f"{seconds:.1f} s"
