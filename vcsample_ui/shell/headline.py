"""The sample size in the sidebar, which follows a slider while it is being dragged.

Streamlit reports a slider only when it is let go. So the figures for every step of every slider
are worked out here and sent ahead, and browser.js shows those of the step under the pointer.
"""

import html
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import streamlit as st

from vcsample_core.data.goal import Goal
from vcsample_core.methods.table import METHODS
from vcsample_core.sizing.majority import size_per_sample
from vcsample_ui.shell.link_values import as_text
from vcsample_ui.shell.settings import Settings
from vcsample_ui.shell.sizing import Sizing, roughly

LABEL = "Required sample, in baskets"
HELP = "By the method chosen on the Mine page. The paper's VC bound has an empirical constant."


def draw_headline(settings: Settings, sizing: Sizing) -> None:
    """The certified method's forecast takes a moment, for which no page waits."""
    if settings.method != "certified" or sizing.knows_certified:
        _draw(figures(settings, sizing, sizing.goal))
    else:
        _draw_once_forecast(settings, sizing)


@st.fragment(parallel=True)
def _draw_once_forecast(settings: Settings, sizing: Sizing) -> None:
    place = st.empty()
    with place:
        _draw(figures(settings, sizing, sizing.goal), keyed=False)
    sizing.certified()
    with place:
        _draw(figures(settings, sizing, sizing.goal))


def _draw(shown: Mapping[str, str], keyed: bool = True) -> None:
    with st.container(key="live-chosen" if keyed else "live-chosen-awaited", gap=None):
        st.metric(LABEL, shown["chosen"], help=HELP)
        st.caption(shown["chosen-caption"].replace("\n", "  \n"))


def figures(settings: Settings, sizing: Sizing, goal: Goal) -> dict[str, str]:
    """The texts that depend on the goal, by the name of the `live-` container that shows them."""
    draws = sizing.draws(goal)
    bound = f"{draws.total:,}"
    share = sizing.share(draws.total)
    split = f"\nPilot {draws.pilots:,}, then {draws.sample.size:,}" if draws.pilots else ""
    texts = {"bound": bound, "bound-caption": f"baskets, by the paper's bound{split}"}
    if sizing.baskets:
        number, rest = re.split(r" (?=of |the )", share, maxsplit=1)
        texts |= {"share": number, "share-caption": rest}
    if settings.method == "vc" and settings.sample_size is None:
        caption = f"{share}\nThe paper's bound, for d = {sizing.d:,}{split}"
        return texts | {"chosen": bound, "chosen-caption": caption}
    size, about = _chosen(settings, sizing, goal)
    return texts | {"chosen": size, "chosen-caption": f"{about}\nThe paper's bound: {bound}"}


def _chosen(settings: Settings, sizing: Sizing, goal: Goal) -> tuple[str, str]:
    title = METHODS[settings.method].title
    if settings.sample_size is not None:
        return f"{settings.sample_size:,}", "Fixed by hand, with no guarantee"
    if settings.method == "exact":
        return f"{(sizing.baskets or 0) // sizing.copies:,}", f"{title}: every real basket"
    if settings.method == "parma":
        if goal.task == "top-k":
            return "–", f"{title} does not offer top-K"
        each = size_per_sample(goal, sizing.d, settings.samples)
        return f"{settings.samples * each:,}", f"{title}: {settings.samples} samples of {each:,}"
    if goal != sizing.goal or not sizing.knows_certified:
        return "…", f"{title}: a forecast follows"
    size, about = certified_figure(sizing)
    return size, f"{title}: {about}"


def certified_figure(sizing: Sizing) -> tuple[str, str]:
    """The forecast for the open data, and a few words on it."""
    size = sizing.certified()
    if size is None:
        return "unknown", "a quick pilot cannot tell"
    if size == sizing.baskets:
        return f"{size // sizing.copies:,}", "every real basket, as no sample will do"
    return f"about {roughly(size)}", "a forecast for this data"


def send_ahead(
    settings: Settings, sizing: Sizing, sliders: Mapping[str, tuple[str, Sequence[float]]]
) -> None:
    """`sliders` gives each setting's label and steps. Only what a step changes is sent."""
    goal, now = sizing.goal, figures(settings, sizing, sizing.goal)

    def changed_by(name: str, step: float) -> dict[str, str]:
        texts = figures(settings, sizing, replace(goal, **{name: step}))  # type: ignore[arg-type]
        return {place: text for place, text in texts.items() if text != now[place]}

    ahead = {
        label: {as_text(step): changed_by(name, step) for step in steps}
        for name, (label, steps) in sliders.items()
    }
    st.html(f'<div hidden id="sizes-ahead" data-sizes="{html.escape(json.dumps(ahead))}"></div>')
