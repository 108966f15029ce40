"""How to mine: the method, the seed and the rarer settings."""

import streamlit as st

from vcsample_core.data.goal import MAX_SEED
from vcsample_core.methods.table import METHODS
from vcsample_ui.shell import widgets
from vcsample_ui.shell.mining import propose_button
from vcsample_ui.shell.offers import MINE, offer
from vcsample_ui.shell.page import View

ENGINE_TITLES = {
    "native": "Native",
    "fpgrowth": "mlxtend FP-Growth",
    "apriori": "mlxtend Apriori",
}


def run_controls(view: View) -> None:
    settings, ask = view.settings, view.session.ask
    about = "\n".join(f"- **{method.title}.** {method.summary}" for method in METHODS.values())
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.title("Mine", anchor=False, help=about, width="content")
        st.space("stretch")
        st.segmented_control(
            "Method",
            list(METHODS),
            format_func=lambda name: METHODS[name].title,
            required=True,
            label_visibility="collapsed",
            **widgets.bound("method"),
        )
        st.button("Mine", type="primary", icon=":material/play_arrow:", on_click=ask, args=[MINE])
        st.button(
            "Draw again",
            help="Mine another sample, with the next seed.",
            on_click=lambda: ask(MINE, seed=(view.session.settings.seed + 1) % MAX_SEED),
            disabled=settings.method == "exact",
        )
        with st.popover("More"):
            propose_button(view)
            _rarer_settings()
    if settings.sample_size is not None:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                f"The sample is fixed at {settings.sample_size:,} baskets.",
                width="content",
            )
            offer(view, "Use the bound's size", sample_size=None)


def _rarer_settings() -> None:
    st.toggle("Compare with exact", **widgets.bound("compare", "value"))
    st.toggle(
        "Verify",
        help="Count the sample's patterns on all of the data, and prove the result exact.",
        **widgets.bound("verify", "value"),
    )
    widgets.choice("Engine", "engine", ENGINE_TITLES, "All give the same result.")
    left, right = st.columns(2)
    with left:
        widgets.typed("Seed", "seed")
        widgets.typed("Length limit", "max_length", optional="no limit")
        widgets.typed("Sample size, with no guarantee", "sample_size", optional="from the bound")
        widgets.typed("Constant c, absolute samples", "c")
    with right:
        widgets.typed("Limit on patterns", "max_patterns")
        widgets.typed("PARMA's samples, an odd number", "samples")
        widgets.typed("Constant c′, relative samples", "c_relative")
