"""Step 3: the baskets as a containment diagram, and the two things that shattering needs."""

from itertools import combinations, islice, permutations

import streamlit as st

from vcsample_core.data.baskets import Baskets
from vcsample_core.dimension.index import Dimension, dimension_of
from vcsample_core.dimension.shattering import every_subset
from vcsample_core.results.promise import counted
from vcsample_ui.learn import grid
from vcsample_ui.learn.diagram import containment_diagram
from vcsample_ui.learn.pictures import box, braces, subset_cards
from vcsample_ui.learn.state import ITEMS, Basket, Lesson
from vcsample_ui.shell.display import chart
from vcsample_ui.shell.page import View


def show(view: View, lesson: Lesson) -> None:
    st.markdown(
        "To shatter d baskets, none may lie inside another (an **anti-chain**), and each needs at "
        "least d items. The largest d for which such baskets exist is the **d-index**."
    )
    left, right = st.columns([2, 3], gap="medium")
    with left:
        grid.choose_preset(lesson)
        grid.edit(lesson.grid, "grid")
    baskets = lesson.grid.baskets()
    if baskets is None:
        right.info(grid.NO_ITEM)
        return
    with left:
        grid.show_measures(grid.measure(baskets))
    diagram, nested, long = right.tabs(["The diagram", "Why none inside another?", "Why long?"])
    with diagram:
        dimension = dimension_of(baskets)
        chart(containment_diagram(baskets, dimension), "Which baskets lie inside which")
        st.markdown(_proofs(dimension))
    with nested:
        _why_not_nested(baskets, lesson.grid.rows)
    with long:
        _why_long(lesson)


def _proofs(dimension: Dimension) -> str:
    d, chains = dimension.d_index, len(dimension.chains)
    reached = f"**{d} is reached:** by the orange {'basket' if d == 1 else 'baskets'}."
    if not chains:
        return f"{reached} **{d + 1} is not:** no basket has {d + 1} items."
    return (
        f"{reached} **{d + 1} is not:** the baskets of {d + 1} or more items line up in "
        f"{counted(chains, 'blue chain')}, and an anti-chain takes at most one from each."
    )


def _why_not_nested(baskets: Baskets, rows: list[Basket]) -> None:
    pairs = [
        (inner, outer)
        for inner, outer in permutations(range(len(rows)), 2)
        if rows[inner] and set(rows[inner]) <= set(rows[outer])
    ]
    if not pairs:
        st.info("Here no basket's items all lie in another. Make such a pair, and see what breaks.")
        return
    # The shortest outer basket is the least likely to hold every item, which is another obstacle.
    inner, outer = min(pairs, key=lambda pair: (len(rows[pair[1]]), -len(rows[pair[0]])))
    st.markdown(
        f"Basket {inner + 1}, {braces(rows[inner])}, lies inside basket {outer + 1}, "
        f"{braces(rows[outer])}. Any itemset in the first is in the second too, so **nothing picks "
        f"out basket {inner + 1} alone**. No set that holds both can be shattered."
    )
    picked = sorted((inner, outer))
    st.html(subset_cards(picked, every_subset(baskets, picked)))


def _why_long(lesson: Lesson) -> None:
    with st.container(horizontal=True, gap="medium"):
        lesson.slider("Baskets to shatter", "to_shatter")
        lesson.slider("Items in one of them", "basket_length")
    d, items = lesson.to_shatter, ITEMS[: lesson.basket_length]
    needed = 2 ** (d - 1)
    itemsets = [
        " + ".join(itemset)
        for size in range(len(items))
        for itemset in combinations(items, size + 1)
    ]
    st.markdown(
        f"Among {d} baskets, each belongs to **{needed} subsets**. Every one of those needs an "
        f"itemset of its own from inside that basket, and {braces(items)} holds "
        f"**{counted(len(itemsets), 'itemset')}**."
    )
    filled = [box("tile lit", itemset) for itemset in islice(itemsets, needed)]
    short = needed - len(filled)
    st.html(box("holes", *filled, *[box("tile missing", "?")] * short))
    if short:
        st.warning(f"**{short} short.** It needs at least {d} items.", icon=":material/block:")
    else:
        st.success("**Enough to go round.** It is long enough.", icon=":material/check_circle:")
