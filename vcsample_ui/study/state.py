"""What a visitor's study has found so far, and showing it while it grows."""

import time
import weakref
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import streamlit as st

from vcsample_core.data.goal import Goal
from vcsample_core.study.export import runs_as_csv
from vcsample_ui.shell.open_data import OpenData
from vcsample_ui.shell.settings import Settings, exact_key

REDRAW_SECONDS = 1.0

Run = TypeVar("Run")


@dataclass(eq=False)
class Collected(Generic[Run]):
    """`key` is what the runs depend on besides the data, which a study does not keep alive."""

    data: "weakref.ref[OpenData]"
    key: tuple[object, ...]
    planned: int
    runs: list[Run] = field(default_factory=list, init=False)
    _drawn: tuple[int, Any] = field(default=(-1, None), init=False)

    def is_for(self, data: OpenData, key: tuple[object, ...]) -> bool:
        return self.data() is data and self.key == key

    def resumes(self, data: OpenData, key: tuple[object, ...]) -> bool:
        return self.is_for(data, key) and len(self.runs) < self.planned

    def collect(self, runs: Iterable[Run], show: Callable[[], None]) -> None:
        """Each run is kept before anything is drawn, as drawing is where a page is interrupted."""
        shown = -REDRAW_SECONDS
        for run in runs:
            self.runs.append(run)
            if time.monotonic() - shown >= REDRAW_SECONDS and len(self.runs) < self.planned:
                show()
                shown = time.monotonic()

    def figures(self, build: Callable[[], Any]) -> Any:
        """Built again only when there is a new run, so that a slider's rerun stays cheap."""
        if self._drawn[0] != len(self.runs):
            self._drawn = (len(self.runs), build())
        return self._drawn[1]


def study_key(settings: Settings, *more: object) -> tuple[object, ...]:
    """Replication is left out: studies draw from the data as it was read."""
    goal: Goal = settings.goal
    accuracy = (goal.error, goal.epsilon, goal.delta, goal.c, goal.c_relative)
    return (exact_key(goal), accuracy, settings.seed, settings.max_patterns, *more)


def standing(study: Collected[Any], current: bool, button: str) -> None:
    """Say if the study is stale or unfinished."""
    if not current:
        st.warning(f"This study is stale: the settings have changed since. Press **{button}**.")
    elif len(study.runs) < study.planned:
        st.caption(
            f"{len(study.runs)} of {study.planned} runs are done. **Continue** adds the rest."
        )


def download(study: Collected[Any], name: str) -> None:
    runs = list(study.runs)
    st.download_button(
        "Download CSV",
        lambda: runs_as_csv(runs),
        name,
        "text/csv",
        key=name,
        on_click="ignore",
        icon=":material/download:",
    )
