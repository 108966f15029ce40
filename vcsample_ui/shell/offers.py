"""The ways on from a dead end, each one click away."""

import math
from contextlib import nullcontext
from typing import Any

import streamlit as st

from vcsample_core.data.errors import VcsampleError
from vcsample_core.data.goal import MAX_BASKETS
from vcsample_core.results.promise import decimal
from vcsample_core.runtime.progress import silent
from vcsample_core.sizing.plan import sampling_obstacle, smallest_epsilon
from vcsample_core.workflow.advice import readable_goal
from vcsample_ui.shell.open_data import OpenData, certified_key
from vcsample_ui.shell.page import View
from vcsample_ui.shell.work import extra_work

MINE = "mine"
ROOM = 3  # Replicated data is at least this many times its sample.
SYMBOLS = {"theta": "θ", "gamma": "γ", "k": "K", "epsilon": "ε", "max_length": "length limit"}


def offer(view: View, label: str, help: str | None = None, /, **changes: Any) -> None:
    """A button that changes the settings and mines."""
    st.button(label, help=help, on_click=view.session.ask, args=[MINE], kwargs=changes)


def bound_exceeds_data(view: View, data: OpenData, required: int) -> Any:
    """Say so, and offer ways to sample. Returns the place for `offer_certified`."""
    goal, sizing = view.goal, view.sizing
    baskets = data.source.n * view.settings.replicate
    with st.container(border=True):
        st.markdown(
            f"**The bound asks for {required:,} baskets, and the data has {baskets:,}.** "
            "So mining reads them all, and is exact. To see sampling at work:"
        )
        with st.container(horizontal=True):
            certified_place = st.empty()
            usable = {"epsilon": goal.theta / 2} if sampling_obstacle(goal) else {}
            also = f", at ε = {decimal(usable['epsilon'])}" if usable else ""
            needed = max(required, sizing.total_draws(view.settings.changed(**usable).goal))
            offer_replication(view, data, needed, also, **usable)
            size = max(1, int(float(f"{baskets / 4:.2g}")))
            label = f"Sample {size:,} baskets anyway, with no guarantee{also}"
            offer(view, label, sample_size=size, **usable)
            if epsilon := _smallest_sampling_epsilon(view, data, baskets):
                why = "The smallest ε whose sample is smaller than the data."
                offer(view, f"Loosen ε to {decimal(epsilon)}", why, epsilon=epsilon, method="vc")
    return certified_place


def offer_replication(
    view: View, data: OpenData, needed: int, also: str = "", **changes: Any
) -> None:
    """Enough copies for a sample of `needed` baskets, unless there are as many already."""
    times = 10 ** math.ceil(math.log10(ROOM * needed / data.source.n))
    if view.settings.replicate < times <= MAX_BASKETS // data.source.n:
        label = f"Treat my data as {times:,} times larger{also}"
        offer(view, label, "No frequency changes.", replicate=times, **changes)


def certified_size(view: View, data: OpenData) -> int | None:
    """Call last on a page: it may take a moment, and gives way to any slider."""
    known = certified_key(view.goal) in data.cache
    try:
        with nullcontext(silent) if known else extra_work() as progress:
            return data.certified_size(view.goal, progress)
    except VcsampleError:
        return None


def offer_certified(view: View, data: OpenData, place: Any) -> None:
    size = certified_size(view, data)
    if size is not None and size < data.source.n * view.settings.replicate:
        place.button(
            f"Certify it from about {roughly(size)} baskets",
            help="The certified method proves the same promise from a sample fitted to the data.",
            type="primary",
            on_click=view.session.ask,
            args=[MINE],
            kwargs={"method": "certified"},
        )


def offer_readable(view: View, data: OpenData) -> None:
    """Thresholds that give some dozens of patterns. Call last on a page."""
    goal, key = view.goal, ("readable", view.goal)
    try:
        with nullcontext(silent) if key in data.cache else extra_work() as progress:
            better = data.cache.get(key, lambda: readable_goal(data.stand_in, goal, progress))
    except VcsampleError:
        return
    if better is not None:
        changes = {name: value for name, value in vars(better).items() if value != vars(goal)[name]}
        words = " and ".join(
            f"{SYMBOLS[name]} = {decimal(value)}" for name, value in changes.items()
        )
        offer(
            view,
            f"Mine with {words}",
            "Worked out from the data, for a readable result.",
            **changes,
        )


def roughly(size: int) -> str:
    return f"{int(float(f'{size:.2g}')):,}"


def _smallest_sampling_epsilon(view: View, data: OpenData, baskets: int) -> float | None:
    drawn, floor = view.sizing.pilots(view.goal)
    # A real pilot's floor varies, so leave it some room.
    epsilon = smallest_epsilon(view.goal, view.sizing.d, baskets - drawn - 1, floor and 0.9 * floor)
    if epsilon is None:
        return None
    goal = view.settings.changed(epsilon=epsilon).goal
    if (goal.task, goal.error) == ("top-k", "absolute"):
        return epsilon if (data.kth_frequency(goal) or 0) > epsilon * 3 / 4 else None
    return None if sampling_obstacle(goal) else epsilon
