"""Step 6: the sample that the bound asks for, put to the test in shops of every size."""

import streamlit as st

from vcsample_core.data.goal import Goal
from vcsample_core.results.promise import chance, decimal
from vcsample_core.sizing.plan import plan_sample
from vcsample_ui.learn import two_plots
from vcsample_ui.learn.state import Lesson
from vcsample_ui.shell.page import View

QUESTION = (
    "**Check yourself.** A shop grows from a million baskets to a billion, and none is longer than "
    "before. The sample that its longest basket calls for is now…"
)
RIGHT = "the same"
ANSWERS = {
    "1,000 times as large": "That would keep the sample's share of the data, but a draw cannot "
    "tell how many baskets were left behind. Look at the plot of size again.",
    "somewhat larger": "Look for the number of baskets in the formula: it is not there. Only "
    "longer baskets, or a stricter promise, cost more.",
    RIGHT: "Yes. A draw sees only shares, and the worst error depends on d, which the longest "
    "basket limits. A spoonful tastes the soup, however large the pot.",
}


def show(view: View, lesson: Lesson) -> None:
    goal = Goal(epsilon=lesson.accuracy)
    plan = plan_sample(goal, lesson.shop_d)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        with st.container(horizontal=True, gap="medium", width=380):
            lesson.slider("Dimension d", "shop_d")
            lesson.slider("Accuracy ε", "accuracy")
        size = f"{plan.size:,}".replace(",", "{,}")
        st.markdown(
            rf"$\dfrac{{{goal.c:g}}}{{(\varepsilon/2)^2}}\left(d+\ln\dfrac{{1}}{{\delta}}\right) = "
            rf"\mathbf{{{size}}}$ **baskets**",
            width="content",
        )
        st.button("Draw again", on_click=lesson.advance, args=["redraws"])

    promise = two_plots.Limit("Allowed: ε/2", lambda d: plan.accuracy)
    shops = two_plots.show(lesson.shop_d, plan.size, lesson.redraws, promise)
    kept = sum(int((shop.errors <= plan.accuracy).sum()) for shop in shops)
    st.markdown(
        f"The number of baskets is not in the formula. It promises that at least {chance(goal)} of "
        f"samples (risk δ = {goal.delta:g}) have every frequency within "
        f"{decimal(100 * plan.accuracy)} points. In the shops "
        f"that have d = {plan.d}, **{kept} of {len(shops) * two_plots.SAMPLES}** did. Shops of a "
        "much larger d break it, and so need a larger sample."
    )
    _check_yourself()
    st.caption(f"{two_plots.METHOD} The constant {goal.c:g} is empirical, not a theorem.")


def _check_yourself() -> None:
    with st.container(border=True, gap="xsmall"):
        if answer := st.radio(QUESTION, list(ANSWERS), index=None, horizontal=True):
            (st.success if answer == RIGHT else st.warning)(ANSWERS[answer])
