"""The error study: its controls, its run and what it found."""

import re
import weakref
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
import streamlit as st

from vcsample_core.data.errors import SettingError, VcsampleError
from vcsample_core.data.goal import MAX_BASKETS, Goal, whole_number
from vcsample_core.results.promise import counted, pattern_noun
from vcsample_core.sizing.plan import required_size
from vcsample_core.study import findings
from vcsample_core.study.design import (
    DEFAULT_RUNS,
    Design,
    default_sizes,
    largest_safe_size,
    streaming_cost,
)
from vcsample_core.study.trials import Trial, run_trials
from vcsample_ui.figures.style import Figure
from vcsample_ui.shell import widgets
from vcsample_ui.shell.display import chart, table
from vcsample_ui.shell.link_values import parse_whole
from vcsample_ui.shell.open_data import OpenData
from vcsample_ui.shell.page import View
from vcsample_ui.shell.work import heavy_work, show_error
from vcsample_ui.study.figures import Frame, error_figure, quality_figure
from vcsample_ui.study.state import Collected, download, standing, study_key
from vcsample_ui.text import plain

STUDY = "study"
BUTTON = "Run the study"
# What one visitor may ask of a server. The command line allows more.
MOST_SIZES = 12
MOST_RUNS = 50


@dataclass(eq=False)
class ErrorStudy(Collected[Trial]):
    frame: Frame
    exact_count: int


class ErrorSection:
    """Lays out the controls and what is known. `work` then does what the last click asked."""

    def __init__(self, view: View, data: OpenData) -> None:
        self.view, self.data = view, data
        controls, self.status, self.place = st.container(), st.container(), st.empty()
        with self.status:
            self.design = design = _design(view, data)
        self.key = study_key(view.settings, design and (design.sizes, design.runs))
        with controls, st.container(horizontal=True, vertical_alignment="bottom"):
            self.button = st.empty()
            _fields()
        self.working = view.action == STUDY and design is not None
        if not self.working:
            self._finish()

    @property
    def study(self) -> ErrorStudy | None:
        study: ErrorStudy | None = st.session_state.get("error-study")
        return study

    def work(self) -> None:
        if not self.working or self.design is None:
            return
        self.button.button(BUTTON, icon=":material/play_arrow:", disabled=True, key="studying")
        with self.status:
            try:
                self._run(self.design)
            except VcsampleError as error:
                show_error(error)
        self._finish()

    def _run(self, design: Design) -> None:
        data, goal = self.data, design.goal
        with heavy_work("The study", series=True) as progress:
            exact, _ = data.exact(goal, design.max_patterns, progress)
            study = self.study
            if study is None or not study.resumes(data, self.key):
                endless = MAX_BASKETS // data.source.n  # A study draws with replacement.
                certified = data.certified_size(goal, progress, copies=endless)
                frame = _frame(self.view, data, design.sizes, certified)
                planned = len(design.schedule)
                study = ErrorStudy(weakref.ref(data), self.key, planned, frame, len(exact))
                st.session_state["error-study"] = study

            def show() -> None:
                with self.place.container():
                    _charts(study, f"{len(study.runs)}")

            study.collect(run_trials(data.source, design, exact, progress, len(study.runs)), show)

    def _finish(self) -> None:
        study = self.study if self.study and self.study.runs else None
        self.button.button(
            "Continue" if study and study.resumes(self.data, self.key) else BUTTON,
            type="primary",
            icon=":material/play_arrow:",
            on_click=self.view.session.ask,
            args=[STUDY],
            disabled=self.design is None,
            key="study",
        )
        with self.place.container():
            if study is not None:
                standing(study, study.is_for(self.data, self.key), BUTTON)
                _findings(study)
            elif self.design is not None:
                _preview(self.view, self.data, self.design)


def _typed() -> dict[str, Any]:
    typed: dict[str, Any] = st.session_state.setdefault(
        "study-fields", {"sizes": "", "runs": DEFAULT_RUNS}
    )
    return typed


def _fields() -> None:
    typed = _typed()

    def kept(name: str) -> dict[str, Any]:
        return widgets.showing(name, typed[name], lambda new: typed.update({name: new}), "value")

    st.text_input(
        "Sample sizes",
        placeholder="auto, or 500 2000",
        help=f"Up to {MOST_SIZES}, with spaces between. A size may exceed the data's own.",
        **kept("sizes"),
    )
    st.number_input("Runs of each", 1, MOST_RUNS, width=130, **kept("runs"))
    widgets.typed("Seed", "seed", width=80)


def _design(view: View, data: OpenData) -> Design | None:
    """None where the settings allow no study, and the page has said why."""
    goal, settings = view.goal, view.settings
    if widgets.warn_if_too_loose():
        return None
    try:
        sizes = _parse_sizes(_typed()["sizes"], largest_safe_size(data.source))
        sizes = sizes or default_sizes(data.source, view.sizing.required)
        runs = _typed()["runs"]
        whole_number("The number of runs", runs, most=MOST_RUNS)
        design = Design(goal, sizes, runs, settings.seed, settings.max_patterns)
    except SettingError as error:
        show_error(error)
        return None
    if data.streamed:
        st.caption(streaming_cost(design))
    return design


def _parse_sizes(text: str, largest: int) -> tuple[int, ...]:
    """
    >>> _parse_sizes("500, 20,000 1e6", largest=10**9)
    (500, 20000, 1000000)
    """
    words = re.findall(r"[^\s;]*[^\s;,]", text[:1000])
    if len(words) > MOST_SIZES or len(text) > 1000:
        raise SettingError(f"Give at most {MOST_SIZES} sample sizes. The command line takes more.")
    try:
        return tuple(whole_number("A sample size", parse_whole(w), most=largest) for w in words)
    except SettingError as error:
        raise SettingError(*error.parts, " Put spaces between the sizes.") from None


def _frame(view: View, data: OpenData, sizes: tuple[int, ...], certified: int | None) -> Frame:
    sizing = view.sizing
    marks = {"VC bound": sizing.required, "the data": data.source.n}
    if certified is not None:
        marks["certified"] = certified
    largest_first = dict(sorted(marks.items(), key=lambda mark: -mark[1]))
    promised = _promised(view.goal, sizing.d, sizing.kth_frequency(view.goal))
    return Frame(view.goal, sizes, largest_first, promised)


@lru_cache(maxsize=32)
def _promised(goal: Goal, d: int, kth_frequency: float | None) -> list[tuple[int, float]]:
    """The size that the bound requires for each ε around the goal's."""
    epsilons = np.geomspace(max(goal.epsilon / 10, 1e-15), max(goal.epsilon, 0.5), 20).tolist()
    return [(required_size(replace(goal, epsilon=e), d, kth_frequency), e) for e in epsilons]


def _preview(view: View, data: OpenData, design: Design) -> None:
    st.markdown(
        f"The study draws {counted(design.runs, 'sample')} at each marked size, and measures how "
        f"far their {pattern_noun(view.goal)}s are from the truth. How far under the dotted line "
        "will they fall?"
    )
    frame = _frame(view, data, design.sizes, None)
    chart(error_figure(frame, []), "The sizes to draw, and the error that the bound promises")


def _charts(study: ErrorStudy, version: str = "") -> None:
    """A chart's key may be used once in a run of the page, so each redrawing has a `version`."""

    def build() -> dict[str, Figure]:
        frame, points = study.frame, findings.by_size(study.runs)
        measures = ["frequency", "confidence"] if frame.goal.task == "rules" else ["frequency"]
        figures = {
            f"The error in {measure} against sample size": error_figure(frame, points, measure)
            for measure in measures
            if any(getattr(run, f"largest_{measure}_error") for run in study.runs)
        }
        alt = "Recall, precision and the share of ε-close runs against sample size"
        return figures | {alt: quality_figure(frame, points)}

    for alt, figure in study.figures(build).items():
        chart(figure, alt, key=alt + version)


def _findings(study: ErrorStudy) -> None:
    goal, points = study.frame.goal, findings.by_size(study.runs)
    required = study.frame.marks["VC bound"]
    st.subheader(findings.verdict(points, goal, required), anchor=False)
    st.caption(findings.caveat(goal))
    for remark in findings.remarks(points, goal, study.exact_count):
        st.info(plain(remark))
    _charts(study)
    zero = any(
        0 in (run.largest_frequency_error, run.largest_confidence_error) for run in study.runs
    )
    st.caption(
        "Lines are the mean of the runs, and bands reach from the lowest to the highest. "
        + ("An error of exactly 0 has no place on a log axis: see the table. " if zero else "")
        + "**Recall** is the share of the exact result that was found, and **precision** the share "
        "of what was found that is in it. Precision stays low where many patterns lie just under "
        "the threshold, as a sample is mined a little below it. The marks are the number of "
        "real baskets, the paper's VC bound, and about what the certified method "
        "would draw to prove the promise."
    )
    columns = findings.overview(points, goal)
    styles = {"Sample size": "%,d", "Recall": "%.4f", "Precision": "%.4f"}
    formats = {
        name: st.column_config.NumberColumn(format=styles.get(name, "%.2g"))
        for name in columns
        if name != "ε-close"
    }
    table(columns, "The study, size by size", column_config=formats, placeholder="–")
    download(study, "error-study.csv")
