"""The time study: sampling and mining, against mining everything."""

import weakref
from dataclasses import dataclass

import streamlit as st

from vcsample_core.data.errors import VcsampleError
from vcsample_core.data.goal import Goal
from vcsample_core.methods.table import METHODS
from vcsample_core.results.promise import counted, decimal
from vcsample_core.study.timing import (
    Timing,
    run_timings,
    speed_up,
    streaming_cost,
    threshold_symbol,
    timing_remarks,
    timing_schedule,
    what_is_timed,
)
from vcsample_ui.shell.display import chart, metrics
from vcsample_ui.shell.open_data import OpenData
from vcsample_ui.shell.origin import Origin
from vcsample_ui.shell.page import View
from vcsample_ui.shell.work import heavy_work, show_error
from vcsample_ui.study.figures import time_figure
from vcsample_ui.study.state import Collected, download, standing, study_key
from vcsample_ui.text import plain

TIME = "time"
BUTTON = "Time this data"
LARGE_BASKETS = 3_000_000
LARGE = Origin("example", f"quest-{LARGE_BASKETS}")


@dataclass(eq=False)
class TimeStudy(Collected[Timing]):
    goal: Goal
    baskets: int


class TimeSection:
    """Lays out the controls and what is known. `work` then does what the last click asked."""

    def __init__(self, view: View, data: OpenData) -> None:
        self.view, self.data, self.key = view, data, study_key(view.settings)
        self.buttons, self.status, self.place = st.empty(), st.container(), st.empty()
        if data.streamed:
            self.status.caption(streaming_cost(view.goal))
        if view.action != TIME:
            self._finish()

    @property
    def study(self) -> TimeStudy | None:
        study: TimeStudy | None = st.session_state.get("time-study")
        return study

    def work(self) -> None:
        if self.view.action != TIME:
            return
        self.buttons.button(BUTTON, icon=":material/timer:", disabled=True, key="timing")
        with self.status:
            try:
                self._run()
            except VcsampleError as error:
                show_error(error)
        self._finish()

    def _run(self) -> None:
        data, settings, goal, study = self.data, self.view.settings, self.view.goal, self.study
        if study is None or not study.resumes(data, self.key):
            planned = len(timing_schedule(goal))
            study = TimeStudy(weakref.ref(data), self.key, planned, goal, data.source.n)
            st.session_state["time-study"] = study

        def show() -> None:
            with self.place.container():
                _chart(study, f"{len(study.runs)}")

        with heavy_work("The timing", series=True) as progress:
            seed, limit, done = settings.seed, settings.max_patterns, len(study.runs)
            study.collect(run_timings(data.source, goal, seed, limit, progress, done), show)

    def _finish(self) -> None:
        session, study = self.view.session, self.study if self.study and self.study.runs else None

        def open_large() -> None:
            session.request(LARGE)
            session.ask(TIME)

        with self.buttons.container(horizontal=True):
            st.button(
                "Continue" if study and study.resumes(self.data, self.key) else BUTTON,
                type="primary",
                icon=":material/timer:",
                on_click=session.ask,
                args=[TIME],
                key="time",
            )
            if self.data.source.n < LARGE_BASKETS:
                label = f"Open {LARGE_BASKETS:,} generated baskets and time them"
                st.button(label, help="They take the place of the open data.", on_click=open_large)
        with self.place.container():
            if study is None:
                self._preview()
            else:
                standing(study, study.is_for(self.data, self.key), BUTTON)
                _findings(study)

    def _preview(self) -> None:
        n, required = self.data.source.n, self.view.sizing.required
        st.markdown(
            "Is it faster to draw a sample and mine it than to mine everything? This times both, "
            f"at several values of {threshold_symbol(self.view.goal)}. Sampling pays only where "
            "the data is far larger than the sample."
        )
        metrics(
            {
                "Baskets to time": (n, "As they were read, with no simulated copies."),
                "The VC bound's sample": (required, "The certified method's is often far smaller."),
            }
        )
        st.caption("Nothing is simulated here: copies add no work, so a ratio would mislead.")


def _chart(study: TimeStudy, version: str = "") -> None:
    if any(timing.seconds for timing in study.runs):
        alt = "The time of each method against the threshold"
        chart(study.figures(lambda: time_figure(study.goal, study.runs)), alt, key=alt + version)


def _findings(study: TimeStudy) -> None:
    threshold = study.runs[-1].threshold
    at = f"{threshold_symbol(study.goal)} = {decimal(threshold)}"
    st.subheader(f"{counted(study.baskets, 'basket')}, all real, at {at}", anchor=False)
    figures = {
        _title(timing): (_outcome(timing, study.runs), None)
        for timing in study.runs
        if timing.threshold == threshold
    }
    if seconds := next(filter(None, (timing.d_index_seconds for timing in study.runs)), None):
        figures["Plus, once, the VC bound's d-index"] = (f"{seconds:.2g} s", None)
    metrics(figures)
    _chart(study)
    for remark in timing_remarks(study.runs, study.goal):
        st.info(plain(remark))
    st.caption(
        f"{what_is_timed(study.runs)} A hollow point did not sample. "
        "Other work on this machine adds to the times."
    )
    download(study, "time-study.csv")


def _title(timing: Timing) -> str:
    if timing.method == "exact":
        return "Mine everything"
    sampled = "" if timing.exact or timing.failure else f", {timing.sample_size:,} baskets"
    return METHODS[timing.method].title + sampled


def _outcome(timing: Timing, timings: list[Timing]) -> str:
    if timing.seconds is None:
        return "no result"
    if timing.exact and timing.method != "exact":
        return "no sample"
    ratio = speed_up(timing, timings)
    if ratio is None:
        return f"{timing.seconds:.2g} s" if timing.seconds < 1 else f"{timing.seconds:.1f} s"
    return f"{ratio:.1f} × faster" if ratio >= 1 else f"{1 / ratio:.1f} × slower"
