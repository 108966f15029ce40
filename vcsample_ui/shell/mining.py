"""Getting a page its result: proposing settings, mining, and saying why where there is none."""

from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import Any

import streamlit as st

from vcsample_core.data.errors import SettingError, TooManyPatterns, VcsampleError
from vcsample_core.mining.warm import warm_up
from vcsample_core.runtime.progress import Progress
from vcsample_core.sizing.plan import sampling_obstacle
from vcsample_core.workflow.advice import NEARLY_EMPTY, Proposal, propose
from vcsample_core.workflow.mine import compare_with_exact, mine_dataset
from vcsample_core.workflow.options import MineOptions
from vcsample_ui.shell import offers
from vcsample_ui.shell.launch import cluster_client
from vcsample_ui.shell.open_data import OpenData
from vcsample_ui.shell.page import View
from vcsample_ui.shell.session import Run
from vcsample_ui.shell.settings import Settings
from vcsample_ui.shell.work import BRIEF, HEAVY, heavy_work, show_error

PROPOSE = "propose"
COMPARE = "compare"


@dataclass(eq=False)
class _Attempts:
    """Each is noted before its work begins, so that cancelled work does not start again."""

    data: OpenData | None = None
    mined: bool = False
    compared: bool = False
    proposal: Settings | None = None
    failure: tuple[Settings, VcsampleError] | None = None


def propose_settings(view: View) -> None:
    """Where nobody has chosen the settings, take them from the data, and run the page again."""
    session, settings, data, attempts = view.session, view.settings, view.data, _attempts()
    if data is None:
        return
    untouched, session.untouched = session.untouched, None
    last, other_data = attempts.proposal, attempts.data is not data
    if other_data:
        attempts.data, attempts.mined, attempts.failure = data, False, None
    # A proposal follows the task, and the data when that is read in another way.
    follows = last is not None and _alike(last.changed(task=settings.goal.task), settings)
    outdated = follows and (other_data or not is_proposed(view))
    if not (view.action == PROPOSE or outdated or (untouched and _alike(untouched, settings))):
        return
    attempts.proposal = None
    with suppress(VcsampleError):  # Mining then meets the same obstacle, and reports it.
        with heavy_work("Choosing settings for this data", BRIEF) as progress:
            goal, method = data.cache.get(
                ("proposal", settings.goal, settings.max_patterns),
                lambda: _proposal(data, settings, progress),
            )
        session.change(goal=goal, method=method, replicate=1, sample_size=None)
        attempts.proposal, attempts.mined = session.settings, False
        session.action = offers.MINE if view.action else None
        st.rerun()


def propose_button(view: View, **style: Any) -> None:
    label, icon = "Propose settings from the data", ":material/auto_awesome:"
    st.button(label, icon=icon, on_click=view.session.ask, args=[PROPOSE], **style)


def is_proposed(view: View) -> bool:
    proposal = _attempts().proposal
    return proposal is not None and _alike(proposal, view.settings)


def current_run(view: View, has_button: bool = False, few: int = NEARLY_EMPTY) -> Run | None:
    """The open data's result, mined on arrival if that is cheap. Call `propose_settings` first.

    It draws what stands between the visitor and a useful result, with the way on. Fewer
    than `few` patterns are no useful result.
    """
    session, data, attempts = view.session, view.require_data(), _attempts()
    if session.run is not None and session.run.data is not data:
        session.run = None
    wanting = session.run is None or (session.run_is_stale and is_proposed(view))
    if view.action == offers.MINE or (wanting and not (attempts.mined or data.streamed)):
        attempts.mined, attempts.compared, attempts.failure = True, False, None
        try:
            _mine(view, data)
        except VcsampleError as error:
            attempts.failure = view.settings, error.with_traceback(None)
    run = session.run
    if attempts.failure and attempts.failure[0] == view.settings:
        _failed(view, data, attempts.failure[1])
        return None
    if run is None or session.run_is_stale:
        _ask_to_mine(view, data, has_button)
    elif len(run.result) < (1 if view.goal.task == "top-k" else few):
        offers.too_few(view, data, len(run.result))
    return run


def compared(view: View, run: Run) -> Run:
    """With the exact result beside it: unasked if that is cheap, and otherwise after a click."""
    result, data, attempts = run.result, run.data, _attempts()
    if run.comparison or not (view.action == COMPARE or not (attempts.compared or data.streamed)):
        return run
    attempts.compared = True
    try:
        with heavy_work("Comparing with the exact result") as progress:
            exact, seconds = data.exact(result.goal, view.settings.max_patterns, progress)
            comparison = compare_with_exact(result, data.dataset, progress=progress, exact=exact)
    except VcsampleError as error:
        show_error(error)
        return run
    view.session.run = replace(run, comparison=comparison, exact_seconds=seconds)
    return view.session.run


def _attempts() -> _Attempts:
    attempts: _Attempts = st.session_state.setdefault("attempts", _Attempts())
    return attempts


def _alike(one: Settings, other: Settings) -> bool:
    names = ("goal", "method", "replicate", "sample_size")
    return all(getattr(one, name) == getattr(other, name) for name in names)


def _proposal(data: OpenData, settings: Settings, progress: Progress) -> Proposal:
    _load_miner(progress)
    return propose(data.stand_in, settings.goal, data.source.n, progress, settings.max_patterns)


def _load_miner(progress: Progress) -> None:
    progress("Loading the miner (compiled once, on first use)", None)
    warm_up()


def _mine(view: View, data: OpenData) -> None:
    settings = view.settings
    names = [one.name for one in fields(MineOptions) if one.name != "evidence"]
    chosen = {name: settings.value(name) for name in names}
    options = MineOptions(**chosen, evidence=not data.streamed)
    brief = is_proposed(view) and not data.streamed  # A proposal has few patterns.
    with heavy_work("Mining", BRIEF if brief else HEAVY) as progress:
        _load_miner(progress)
        result = mine_dataset(data.dataset, settings.goal, options, cluster_client(), progress)
    view.session.run = Run(settings, data, result)


def _failed(view: View, data: OpenData, error: VcsampleError) -> None:
    goal = view.goal
    if isinstance(error, TooManyPatterns):
        limit = view.settings.max_patterns
        offers.rescue(view, data, f"These settings give more than {limit:,} patterns.")
    elif isinstance(error, SettingError) and sampling_obstacle(goal):
        offers.rescue(view, data, offers.TOO_LOOSE, offers.tighter(goal))
    else:
        show_error(error)


def _ask_to_mine(view: View, data: OpenData, has_button: bool) -> None:
    why = "There is no result yet."
    if view.session.run is not None:
        why = ":orange[This result is stale: the settings have changed since.]"
    elif data.streamed:
        why = "This data is streamed, so it is mined only when you ask."
    with st.container(horizontal=True, vertical_alignment="center"):
        if not has_button:
            st.button("Mine", type="primary", on_click=view.session.ask, args=[offers.MINE])
        st.markdown(f"{why} Press **Mine**." if has_button else why)
