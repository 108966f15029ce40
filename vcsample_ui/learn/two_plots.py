"""The paper's idea in two plots: a sample's worst error against d, and against the data's size."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import streamlit as st

from vcsample_core.data.arrays import Floats
from vcsample_core.data.baskets import Baskets
from vcsample_core.dimension.index import dimension_of
from vcsample_core.sources.generate import tight_family
from vcsample_ui.figures.style import BLUE, GREY, ORANGE, Figure, Trace, axis, figure
from vcsample_ui.learn.pictures import fitted_chart
from vcsample_ui.learn.state import DIMENSIONS

SHOP_SIZES = tuple(10**power for power in range(6, 13))
SIZE_NAMES = {10**6: "a million", 10**9: "a billion", 10**12: "a trillion"}
SAMPLES = 40
METHOD = (
    f"Each dot is a sample that was really drawn, {SAMPLES} from each made-up shop, and its height "
    "is the largest error of any itemset, in percentage points. The shops are as hard as their d "
    "allows (step 5), so real data of the same d usually does better."
)


class Trials(NamedTuple):
    """One shop, as measured, and the worst error in each of its samples."""

    d: int
    baskets: int
    errors: Floats


class Limit(NamedTuple):
    """The dashed line: the error that is allowed at each d."""

    name: str
    at: Callable[[int], float]


def show(d: int, size: int, redraws: int, limit: Limit, least_top: float = 0) -> list[Trials]:
    """Samples of `size`, on one scale. Returns the trials on the right, whose shops have `d`."""
    by_d = [trials(other, SHOP_SIZES[0], size, redraws) for other in DIMENSIONS]
    by_size = [trials(d, baskets, size, redraws) for baskets in SHOP_SIZES]
    heights = (max(each.errors.max(), limit.at(each.d)) for each in by_d + by_size)
    top = 1.06 * max(least_top, *heights)
    left, right = st.columns(2, gap="medium")
    with left, st.container(gap=None):
        st.subheader("Longer baskets: the error grows", anchor=False)
        names = [str(each.d) for each in by_d]
        title = "Dimension d (a million baskets of up to d items)"
        fitted_chart(plot(by_d, names, title, ORANGE, limit, top), "The worst error against d")
        st.markdown(_outcome(f"From d = {by_d[0].d} to {by_d[-1].d}", by_d))
    with right, st.container(gap=None):
        st.subheader("More baskets: nothing moves", anchor=False)
        names = [SIZE_NAMES.get(each.baskets, "") for each in by_size]
        title = f"Baskets in the shop (always d = {d})"
        fitted_chart(plot(by_size, names, title, BLUE, limit, top), "The worst error against size")
        st.markdown(_outcome(f"From {names[0]} to {names[-1]}", by_size))
    return by_size


def hardest_shop(d: int, baskets: int) -> Baskets:
    """Each shopper takes one of the tight family's baskets at random. No shop copies another."""
    family = tight_family(d)
    chances = np.full(len(family), 1 / len(family))
    weights = np.random.default_rng([d, baskets]).multinomial(baskets, chances)
    return replace(family, weights=weights)


def worst_error(shop: Baskets, sample: Baskets) -> float:
    """The largest error of any itemset, without listing all 2^d of them.

    Itemsets pick out every subset of the family's long baskets. The worst one picks out those that
    were drawn too often, or else those drawn too seldom. Either is half of all the differences.
    """
    drawn = np.bincount(shop.find(sample), sample.weights, len(shop))
    return float(np.abs(drawn / sample.n - shop.weights / shop.n).sum() / 2)


@lru_cache(maxsize=1024)
def trials(d: int, baskets: int, size: int, redraws: int) -> Trials:
    shop, rng = hardest_shop(d, baskets), np.random.default_rng([d, baskets, size, redraws])
    errors = [worst_error(shop, shop.draw(size, rng)) for _ in range(SAMPLES)]
    return Trials(dimension_of(shop).d_index, shop.n, np.array(errors))


def plot(
    shops: Sequence[Trials], names: list[str], title: str, colour: str, limit: Limit, top: float
) -> Figure:
    """A column of dots for each shop, in percentage points."""
    places = np.arange(len(shops))
    errors = 100 * np.array([each.errors for each in shops])
    traces: list[Trace] = [
        {
            "name": "One sample",
            "mode": "markers",
            "x": (places[:, None] + np.linspace(-0.2, 0.2, SAMPLES)).ravel(),
            "y": errors.ravel(),
            "marker": {"color": colour, "size": 6, "opacity": 0.4},
            "hoverinfo": "skip",
        },
        {
            "name": "Average",
            "mode": "lines+markers",
            "x": places,
            "y": errors.mean(axis=1),
            "text": [f"{each.baskets:,} baskets, d = {each.d}" for each in shops],
            "line": {"color": colour, "width": 4},
            "marker": {"size": 13, "line": {"color": "white", "width": 2}},
            "hovertemplate": "%{text}<br>off by %{y:.2f} points on average<extra></extra>",
        },
        {
            "name": limit.name,
            "mode": "lines",
            "x": places,
            "y": [100 * limit.at(each.d) for each in shops],
            "line": {"color": GREY, "dash": "dash", "width": 2, "shape": "spline"},
            "hovertemplate": "%{y:.2f} points<extra></extra>",
        },
    ]
    ticks: Trace = {"tickvals": places, "ticktext": names, "tickangle": 0, "tickfont": {"size": 14}}
    x = axis(title, range=[-0.5, len(shops) - 0.5], zeroline=False, **ticks)
    return figure(traces, x, axis("Worst error, in points", range=[0, 100 * top]))


def _outcome(span: str, shops: Sequence[Trials]) -> str:
    first, last = (100 * each.errors.mean() for each in (shops[0], shops[-1]))
    return f"{span}, the average goes **from {first:.1f} to {last:.1f}** points."
