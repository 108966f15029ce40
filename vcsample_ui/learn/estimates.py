"""Step 1: one itemset's error is small, and the worst over all itemsets is larger."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import streamlit as st

from vcsample_core.data.arrays import Floats
from vcsample_core.results.promise import counted
from vcsample_ui.figures.style import BLUE, GREY, ORANGE, Figure, Trace, axis, figure
from vcsample_ui.learn.pictures import braces, fitted_chart
from vcsample_ui.learn.shop import SHELVES, errors_of, shop, true_itemsets
from vcsample_ui.learn.state import Lesson
from vcsample_ui.shell.display import metrics
from vcsample_ui.shell.page import View

WATCHED = ["bread", "milk"]
HANDFUL = 25
REMEMBERED = 200
MARGIN = {"l": 10, "r": 36, "t": 45, "b": 10}  # Room for a legend, so that both scales line up.


def show(view: View, lesson: Lesson) -> None:
    size = lesson.errors_sample
    with st.spinner("Stocking the shop"):  # The first visit may wait for the miner to compile.
        truth, errors = true_itemsets(), sample_errors(size, lesson.draws)
    st.markdown(
        f"A made-up shop sells {len(SHELVES)} items, in {truth.total:,} baskets. A small sample "
        f"tells how often **bread and milk** sell together. But mining asks about all "
        f"**{len(truth):,} itemsets** at once, and one of them is always unlucky."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Draw a sample", type="primary", on_click=lesson.advance, args=["draws"])
        st.button(f"Draw {HANDFUL} more", on_click=lesson.advance, args=["draws", HANDFUL])
        lesson.slider("Baskets in a sample", "errors_sample", draws=Lesson.draws)

    numbers = np.arange(max(0, lesson.draws - REMEMBERED), lesson.draws) + 1
    history = np.array([watched_and_worst(size, number) for number in numbers.tolist()])
    # The same scale for every size until an error outgrows it, so that larger samples look better.
    top = 1.1 * max(float(history.max()), 12)
    left, right = st.columns(2)
    with left:
        fitted_chart(error_cloud(errors, top), "Every itemset's error in the latest sample")
    with right:
        fitted_chart(error_history(numbers.tolist(), history, top), "The two errors in each sample")

    watched, worst = history.mean(axis=0)
    samples = counted(len(numbers), "sample")
    metrics(
        {
            "Mean error, bread and milk": (f"{watched:.1f} points", f"Over the last {samples}."),
            "Mean of the worst errors": (f"{worst:.1f} points", f"Over the last {samples}."),
            "Unluckiest in this sample": (braces(truth.names(int(np.abs(errors).argmax()))), None),
        }
    )
    st.markdown(
        "A guarantee has to cover the **worst** error. How large that gets depends on how many "
        "different ways the itemsets can split the baskets. The next step measures that."
    )


def sample_errors(size: int, number: int) -> Floats:
    """In percentage points. Sample `number` is the same sample whenever it is asked for."""
    sample = shop().draw(size, np.random.default_rng([size, number]))
    return 100 * errors_of(sample, true_itemsets())


@lru_cache(maxsize=4096)
def watched_and_worst(size: int, number: int) -> tuple[float, float]:
    errors = np.abs(sample_errors(size, number))
    return float(errors[_watched()]), float(errors.max())


def error_cloud(errors: Floats, top: float) -> Figure:
    frequencies, sizes = true_itemsets().frequencies, np.abs(errors)
    watched, worst = _watched(), int(sizes.argmax())
    cloud = {
        "type": "scatter",
        "mode": "markers",
        "x": frequencies,
        "y": sizes,
        "text": _names(),
        "hovertemplate": "%{text}<br>true %{x:.1%}, off by %{y:.1f} points<extra></extra>",
        "marker": {"color": GREY, "size": 5, "opacity": 0.5},
    }
    return figure(
        [
            cloud,
            _worst_trace([frequencies[worst]], [sizes[worst]], 17),
            _watched_trace([frequencies[watched]], [sizes[watched]], 14),
        ],
        axis("True frequency: a dot for each itemset", tickformat="~%"),
        axis("Error in this sample, in points", range=[-0.03 * top, top]),
        margin=MARGIN,
        showlegend=False,
    )


def error_history(numbers: list[int], history: Floats, top: float) -> Figure:
    size = 12 if len(numbers) <= HANDFUL else 8
    span = [numbers[0] - 1, numbers[-1] + 1]
    return figure(
        [
            {**_worst_trace(numbers, history[:, 1].tolist(), size), "name": "The worst itemset"},
            {**_watched_trace(numbers, history[:, 0].tolist(), size), "name": "Bread and milk"},
        ],
        axis("Sample after sample", range=span),
        axis("Error, in points", range=[-0.03 * top, top]),
        margin=MARGIN,
    )


def _watched_trace(x: Sequence[float], y: list[float], size: int) -> Trace:
    return _points(x, y, {"color": BLUE, "size": size})


def _worst_trace(x: Sequence[float], y: list[float], size: int) -> Trace:
    return _points(x, y, {"color": ORANGE, "size": size, "symbol": "diamond"})


def _points(x: Sequence[float], y: list[float], marker: Trace) -> Trace:
    hover = "off by %{y:.1f} points<extra></extra>"
    return {
        "type": "scatter",
        "mode": "markers",
        "x": x,
        "y": y,
        "marker": marker,
        "hovertemplate": hover,
    }


@lru_cache(maxsize=1)
def _names() -> tuple[str, ...]:
    truth = true_itemsets()
    return tuple(braces(truth.names(index)) for index in range(len(truth)))


@lru_cache(maxsize=1)
def _watched() -> int:
    return _names().index(braces(WATCHED))
