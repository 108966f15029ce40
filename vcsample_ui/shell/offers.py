"""The ways on from a dead end. Each is one click away, and is tried before it is offered."""

import math
from collections.abc import Callable, Hashable, Iterator
from contextlib import nullcontext
from typing import Any, NamedTuple, TypeVar

import numpy as np
import streamlit as st

from vcsample_core.data.errors import VcsampleError
from vcsample_core.data.goal import MAX_BASKETS, Goal
from vcsample_core.results.promise import copies_of, decimal, pattern_noun
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sizing.plan import sampling_obstacle, smallest_epsilon
from vcsample_core.workflow.advice import can_be_mined, readable_goal
from vcsample_ui.shell.open_data import OpenData
from vcsample_ui.shell.page import View
from vcsample_ui.shell.sizing import roughly
from vcsample_ui.shell.work import extra_work

Value = TypeVar("Value")

MINE = "mine"
ROOM = 3  # Simulated data is at least this many times its sample.
NEARLY_ALL = 0.95  # A certified run that is forecast to read more may well read everything.
SYMBOLS = {"theta": "θ", "gamma": "γ", "k": "K", "epsilon": "ε", "max_length": "length limit"}
TOO_LOOSE = "Accuracy ε is at least twice θ, so every itemset of a sample would pass."
WHY_SIMULATE = (
    "The paper's bound asks for the same sample however many baskets there are, often more than "
    "a file holds, so copies stand in for data large enough to sample."
)


class Way(NamedTuple):
    label: str
    help: str
    changes: dict[str, Any]


def offer(view: View, label: str, help: str | None = None, /, **changes: Any) -> None:
    """A button that changes the settings and mines."""
    st.button(label, help=help, on_click=view.session.ask, args=[MINE], kwargs=changes)


def offer_goal(view: View, goal: Goal, help: str) -> None:
    """The button names what changes. A sample size fixed for another goal is let go."""
    changes = {name: value for name, value in vars(goal).items() if value != vars(view.goal)[name]}
    words = " and ".join(f"{SYMBOLS[name]} = {decimal(value)}" for name, value in changes.items())
    offer(view, f"Mine with {words}", help, sample_size=None, **changes)


def rescue(view: View, data: OpenData, why: str, changes: dict[str, Any] | None = None) -> None:
    """Say `why` there is no result. Offer `changes` if they work, or else readable thresholds."""
    goal = view.settings.changed(**changes or {}).goal
    fine = changes and works(view, data, **changes)
    _way_out(view, why, goal if fine else _readable(view, data, goal))


def too_few(view: View, data: OpenData, found: int) -> None:
    """Where lower thresholds would give more patterns. Toy data may simply hold no more."""
    noun, better = pattern_noun(view.goal), _readable(view, data, view.goal, found)
    if better is not None:
        _way_out(view, f"{'Hardly any' if found else 'No'} {noun}s reach these thresholds.", better)
    elif not found:
        _way_out(
            view, f"No {noun}s reach these thresholds, and no others give a readable result.", None
        )


def _readable(view: View, data: OpenData, goal: Goal, more_than: int = 0) -> Goal | None:
    limit = view.settings.max_patterns
    return tried(
        data,
        ("readable", goal, limit, more_than),
        lambda progress: readable_goal(data.stand_in, goal, progress, limit, more_than),
    )


def _way_out(view: View, why: str, better: Goal | None) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(why, width="content")
        if better is not None and better != view.goal:
            offer_goal(view, better, "Worked out from the data, for a readable result.")


def tighter(goal: Goal) -> dict[str, Any]:
    """The ε to use where the goal's own is too loose to mine a sample with."""
    return {"epsilon": goal.theta / 2} if sampling_obstacle(goal) else {}


def works(view: View, data: OpenData, **changes: Any) -> bool:
    """Whether a run with these changes would mine its sample, or all the data, without failing."""
    settings = view.settings.changed(**changes)
    goal, limit, sampled = settings.goal, settings.max_patterns, settings.method in ("vc", "parma")
    size, seed = settings.sample_size, settings.seed

    def compute(progress: Progress) -> bool:
        # A small sample has far more ties, and so more patterns, than the data.
        rng = np.random.default_rng(seed)
        baskets = data.stand_in.draw(size, rng) if size else data.stand_in
        return can_be_mined(baskets, goal, limit, sampled, progress)

    return bool(tried(data, ("works", goal, limit, sampled, size and (size, seed)), compute))


def tried(data: OpenData, key: Hashable, compute: Callable[[Progress], Value]) -> Value | None:
    """Work that nobody asked for: it is done once, gives way to any slider, and may fail."""
    try:
        with nullcontext(silent) if key in data.cache else extra_work() as progress:
            return data.cache.get(key, lambda: compute(progress))
    except VcsampleError:
        return None


def why_simulate(view: View, data: OpenData) -> None:
    if (copies := view.settings.replicate) > 1:
        st.caption(f"**Simulating {copies_of(copies, data.source.n)}.** {WHY_SIMULATE}")


def bound_exceeds_data(view: View, data: OpenData, required: int) -> Any:
    """Say so. Returns the place for `offer_certified`."""
    with st.container(border=True, gap="xsmall"):
        st.markdown(
            f"**The bound asks for {required:,} baskets, and the data has "
            f"{data.source.n * view.settings.replicate:,},** so this method reads them all."
        )
        return st.container(horizontal=True, gap="xsmall")


def offer_certified(view: View, data: OpenData, place: Any) -> None:
    """Each way on that applies. Call last on a page, since they take a moment to try."""
    with place:
        ways = [way for way in _ways_on(view, data) if works(view, data, **way.changes)]
        for way in ways:
            offer(view, way.label, way.help, **way.changes)
        if not ways and view.session.page != "Mine":  # There, the result is on the page already.
            rescue(view, data, "These thresholds give a great many patterns.")


def _simulation(view: View, data: OpenData) -> Way | None:
    """Enough copies for the paper's sample, unless there are as many already."""
    changes = tighter(view.goal)
    needed = view.sizing.total_draws(view.settings.changed(**changes).goal)
    copies = 10 ** math.ceil(math.log10(ROOM * needed / data.source.n))
    if not view.settings.replicate < copies <= MAX_BASKETS // data.source.n:
        return None
    label = f"Simulate {copies:,} copies{_at(changes)}"
    method = "vc" if view.settings.method == "exact" else view.settings.method
    return Way(label, WHY_SIMULATE, changes | {"replicate": copies, "method": method})


def _ways_on(view: View, data: OpenData) -> Iterator[Way]:
    baskets, method = data.source.n * view.settings.replicate, view.settings.method
    size = view.sizing.certified()
    if size is not None and size < NEARLY_ALL * baskets and method != "certified":
        why = "The certified method proves the same promise from a sample fitted to the data."
        yield Way(f"Certify it from about {roughly(size)} baskets", why, {"method": "certified"})
    if epsilon := _smallest_sampling_epsilon(view, baskets):
        why = "The smallest ε whose sample is smaller than the data."
        yield Way(f"Loosen ε to {decimal(epsilon)}", why, {"epsilon": epsilon, "method": "vc"})
    if way := _simulation(view, data):
        yield way
    size, changes = int(float(f"{baskets / 4:.2g}")), tighter(view.goal)
    if size > 1:
        label = f"Sample {size:,} baskets anyway{_at(changes)}"
        yield Way(label, "The result carries no guarantee.", changes | {"sample_size": size})
    if method in ("vc", "parma"):
        yield Way("Mine exactly", "Count every basket, with no error.", {"method": "exact"})


def _at(changes: dict[str, Any]) -> str:
    return f", at ε = {decimal(changes['epsilon'])}" if changes else ""


def _smallest_sampling_epsilon(view: View, baskets: int) -> float | None:
    drawn, floor = view.sizing.pilots(view.goal)
    # A real pilot's floor varies, so leave it some room.
    return smallest_epsilon(view.goal, view.sizing.d, baskets - drawn - 1, floor and 0.9 * floor)
