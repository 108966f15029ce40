"""Step 3: the baskets as a containment diagram, and the two things that shattering needs."""

from itertools import combinations, islice, pairwise, permutations

import numpy as np
import streamlit as st

from vcsample_core.data.baskets import Baskets
from vcsample_core.dimension.containment import Containment
from vcsample_core.dimension.index import Dimension
from vcsample_core.dimension.shattering import every_subset
from vcsample_core.results.promise import counted
from vcsample_ui.display import chart
from vcsample_ui.figures.style import BLUE, FAINT, GREY, ORANGE, Figure, Trace, axis, figure
from vcsample_ui.learn import grid
from vcsample_ui.learn.pictures import box, braces, subset_cards
from vcsample_ui.learn.state import Lesson
from vcsample_ui.shell import View

Places = dict[str, tuple[float, int]]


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
        dimension = baskets.dimension()
        chart(containment_diagram(baskets, dimension), "Which baskets lie inside which")
        st.markdown(_proofs(dimension))
    with nested:
        _why_not_nested(baskets, lesson.grid.rows)
    with long:
        _why_long(lesson)


def _proofs(dimension: Dimension) -> str:
    d, chains = dimension.d_index, len(dimension.chains)
    reached = f"**{d} is reached:** by the orange {'diamond' if d == 1 else 'diamonds'}."
    if not chains:
        return f"{reached} **{d + 1} is not:** no basket has {d + 1} items."
    return (
        f"{reached} **{d + 1} is not:** the baskets of {d + 1} or more items line up in "
        f"{counted(chains, 'blue chain')}, and an anti-chain takes at most one from each."
    )


def _why_not_nested(baskets: Baskets, rows: list[str]) -> None:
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
        st.slider("Baskets to shatter", 2, len(grid.ITEMS), **lesson.bound("to_shatter"))
        st.slider("Items in one of them", 1, len(grid.ITEMS), **lesson.bound("basket_length"))
    d, items = lesson.to_shatter, grid.ITEMS[: lesson.basket_length]
    needed = 2 ** (d - 1)
    itemsets = [
        "".join(itemset) for size in range(len(items)) for itemset in combinations(items, size + 1)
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


def containment_diagram(baskets: Baskets, dimension: Dimension) -> Figure:
    """Height is length, and a line joins a basket to the smallest ones that hold it."""
    places, d = _places(baskets), dimension.d_index
    inside = {(low, high) for low in places for high in places if set(low) < set(high)}
    covers = [
        (low, high)
        for low, high in sorted(inside)
        if not any((low, middle) in inside and (middle, high) in inside for middle in places)
    ]
    chains = [_spelled(chain) for chain in dimension.chains]
    links = [(low, high) for chain in chains for high, low in pairwise(chain)]
    antichain = _spelled(dimension.antichain)
    traces = [
        _lines(places, covers, {"color": GREY, "width": 1.5}),
        _lines(places, links, {"color": BLUE, "width": 8}),
        _nodes(places, [name for chain in chains for name in chain], "square", BLUE, 50)
        | {"name": "In a chain", "mode": "markers"},
        _nodes(places, [name for name in places if name not in antichain], "circle", "#D5D8DD", 42),
        _nodes(places, antichain, "diamond", ORANGE, 42) | {"name": "The anti-chain"},
    ]
    columns, lengths = zip(*places.values(), strict=True)
    top = max(lengths) + 0.6
    long_enough = {
        "type": "rect",
        "xref": "paper",
        "x0": 0,
        "x1": 1,
        "y0": d - 0.5,
        "y1": top,
        "fillcolor": FAINT,
        "line": {"width": 0},
        "layer": "below",
    }
    return figure(
        traces,
        {"visible": False, "range": [-0.7, max(columns) + 0.7], "fixedrange": True},
        axis(
            f"Items (shaded: at least {d})",
            range=[min(lengths) - 0.6, top],
            dtick=1,
            showgrid=False,
            zeroline=False,
            fixedrange=True,
        ),
        max(320, 60 * (max(lengths) - min(lengths) + 2)),
        shapes=[long_enough],
        legend={"orientation": "h", "yanchor": "bottom", "y": 1, "itemsizing": "constant"},
    )


def _spelled(baskets: Baskets) -> list[str]:
    return ["".join(basket) for basket in baskets.to_lists()]


def _places(baskets: Baskets) -> Places:
    """Each distinct basket's column and length. A column is one chain, so its lines are true."""
    distinct = baskets.merged()
    distinct = distinct.take(np.argsort(-distinct.lengths, kind="stable"))
    names = _spelled(distinct)
    chains = Containment(distinct).fewest_chains(len(distinct))
    # The chain of the longest basket goes in the middle.
    chains = chains[1::2][::-1] + chains[::2]
    return {
        names[row]: (column, len(names[row])) for column, rows in enumerate(chains) for row in rows
    }


def _lines(places: Places, pairs: list[tuple[str, str]], line: Trace) -> Trace:
    """A line that would run through a basket that it has nothing to do with bends around it."""
    points: list[tuple[float | None, float | None]] = []
    for low, high in pairs:
        (x0, y0), (x1, y1) = places[low], places[high]
        crosses = x0 != x1 and any(
            y0 < y < y1 and abs(x0 + (x1 - x0) * (y - y0) / (y1 - y0) - x) < 0.3
            for x, y in places.values()
        )
        middle = [((x0 + x1) / 2 + 0.55, (y0 + y1) / 2)] if crosses else []
        points += [(x0, y0), *middle, (x1, y1), (None, None)]
    return {
        "type": "scatter",
        "mode": "lines",
        "x": [x for x, _ in points],
        "y": [y for _, y in points],
        "line": {"shape": "spline", **line},
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _nodes(places: Places, names: list[str], symbol: str, colour: str, size: int) -> Trace:
    return {
        "type": "scatter",
        "mode": "markers+text",
        "x": [places[name][0] for name in names],
        "y": [places[name][1] for name in names],
        "text": [name or "empty" for name in names],
        "textfont": {"color": "black", "size": [16 if 0 < len(name) < 5 else 13 for name in names]},
        "marker": {"symbol": symbol, "color": colour, "size": size, "opacity": 1},
        "hoverinfo": "skip",
        "showlegend": symbol != "circle",
    }
