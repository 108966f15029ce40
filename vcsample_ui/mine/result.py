"""A result on the Mine page: its promise, its errors and its patterns."""

import numpy as np
import streamlit as st

from vcsample_core.results.comparison import Comparison
from vcsample_core.results.export import as_csv
from vcsample_core.results.promise import counted, decimal, pattern_noun, proof
from vcsample_core.results.result import Result
from vcsample_ui.figures.errors import (
    Errors,
    error_histogram,
    error_plot,
    interval_plot,
    measured_errors,
)
from vcsample_ui.shell.display import chart, metrics, pattern_table, table
from vcsample_ui.shell.session import Run
from vcsample_ui.text import plain


def headline(run: Run) -> None:
    result = run.result
    seed = "" if result.sample_size == result.baskets else f" :gray[(seed {result.seed})]"
    st.subheader(f"{result.headline}{seed}", anchor=False)
    st.markdown(result.promise if result.guaranteed else f":orange[{result.promise}]")
    remarks = [plain(note) for note in result.notes if note not in run.data.dataset.notes]
    if result.verification:
        remarks.append(proof(result.verification.passes, result.verification.border_size))
    if remarks:
        st.caption(" ".join(remarks))


def error_section(run: Run, comparison: Comparison) -> None:
    result = run.result
    measures = measured_errors(result, comparison) if len(result) else []
    for errors in measures:
        alt = f"Each pattern's error in {errors.measure}, between the ±ε lines"
        chart(error_plot(result, comparison, errors), alt)
    if measures and result.intervals:
        st.caption(
            "Only the dots need lie between the lines. Each bar is a certified interval, and holds "
            "the exact value if it crosses zero."
        )

    largest = {
        f"Largest error in {errors.measure}": (_largest(errors, result.goal.relative), None)
        for errors in measures
    }
    replicated = run.settings.replicate > 1
    metrics(
        {
            **largest,
            "Recall": (f"{comparison.recall:.1%}", "The share of the exact result that was found."),
            "Precision": (f"{comparison.precision:.1%}", "The share that is in the exact result."),
            "Time to sample and mine": (_duration(result.seconds["mine"]), None),
            "Time for the exact result": (_duration(run.exact_seconds or 0), None),
        }
    )
    extras = int((~comparison.in_exact).sum())
    remarks = []
    if extras:
        remarks.append(
            f"Extras are expected, and there {'is' if extras == 1 else 'are'} {extras:,}. So that "
            "no true pattern is missed, the sample is mined a little below the threshold, and that "
            "lets in near misses, which are many. A smaller ε lets in fewer; Verify removes them."
        )
    if replicated:
        remarks.append("The times are no speed-up: replicated data is mined at its original size.")
    st.caption(" ".join(remarks))

    promises, spread = st.columns(2, gap="medium")
    with promises:
        st.subheader("The promises", anchor=False)
        for promise in comparison.promises:
            mark = ":blue[:material/check_circle: kept]"
            if not promise.kept:
                mark = f":red[:material/cancel: broken by {promise.violations:,}]"
            st.markdown(f"{mark} · **{promise.name}**: {promise.statement}.")
    with spread:
        if measures:
            st.subheader("How the errors are spread", anchor=False)
        for errors in measures:
            chart(error_histogram(result, errors), f"The spread of errors in {errors.measure}")


def pattern_section(run: Run, comparison: Comparison | None) -> None:
    result = run.result
    noun = pattern_noun(result.goal)
    st.subheader(f"The {noun}s", anchor=False)
    pattern_table(result, comparison)
    st.download_button(
        "Download CSV",
        lambda: as_csv(result, comparison),
        f"{noun}s.csv",
        "text/csv",
        on_click="ignore",
        icon=":material/download:",
    )
    if result.intervals:
        certain = int(result.intervals.certain.sum())
        st.subheader("The intervals", anchor=False)
        st.markdown(
            f"**Certain**, as even their lower limits reach the thresholds: "
            f"{counted(certain, noun)}. **Borderline**: {len(result) - certain:,}."
        )
        chart(interval_plot(result), "The first patterns' certified intervals")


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


def _largest(errors: Errors, relative: bool) -> str:
    largest = float(np.abs(errors.errors).max()) * (100 if relative else 1)
    return decimal(float(f"{largest:.2g}")) + ("%" if relative else "")


def _duration(seconds: float) -> str:
    return f"{1000 * seconds:.0f} ms" if seconds < 1 else f"{seconds:.1f} s"
