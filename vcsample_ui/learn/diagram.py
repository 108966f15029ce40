"""Step 3's figure: which baskets lie inside which, with the anti-chain and the chains lit."""

from itertools import pairwise

import numpy as np

from vcsample_core.data.baskets import Baskets
from vcsample_core.dimension.containment import Containment
from vcsample_core.dimension.index import Dimension
from vcsample_ui.figures.style import BLUE, FAINT, GREY, ORANGE, Figure, Trace, axis, figure
from vcsample_ui.learn.state import Basket

Places = dict[Basket, tuple[float, int]]
Pairs = list[tuple[Basket, Basket]]


def containment_diagram(baskets: Baskets, dimension: Dimension) -> Figure:
    """Height is length, and a line joins a basket to the smallest ones that hold it."""
    covers = _covers(set(_spelled(baskets)))
    places, d = _places(baskets, covers), dimension.d_index
    chains = [_spelled(chain) for chain in dimension.chains]
    links = [(low, high) for chain in chains for high, low in pairwise(chain)]
    antichain = _spelled(dimension.antichain)
    chained = {name for chain in chains for name in chain}
    traces = [
        _lines(places, covers, {"color": GREY, "width": 1.5}),
        _lines(places, links, {"color": BLUE, "width": 8}),
        _key("The anti-chain", "square", ORANGE),
        *([_key("In a chain", "square-open", BLUE)] if chains else []),
    ]
    nodes = [_node(places, name, name in antichain, name in chained) for name in places]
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
        max(300, 70 * (max(lengths) - min(lengths) + 1) + 60),
        shapes=[long_enough],
        annotations=nodes,
        showlegend=True,
        legend={"orientation": "h", "yanchor": "bottom", "y": 1},
    )


def _spelled(baskets: Baskets) -> list[Basket]:
    return [tuple(basket) for basket in baskets.to_lists()]


def _covers(names: set[Basket]) -> Pairs:
    """Each basket with each one that holds it, where no third lies between them."""
    inside = {(low, high) for low in names for high in names if set(low) < set(high)}
    return [
        (low, high)
        for low, high in sorted(inside)
        if not any((low, middle) in inside and (middle, high) in inside for middle in names)
    ]


def _places(baskets: Baskets, covers: Pairs) -> Places:
    """Each distinct basket's column and length. A column is one chain, so its lines are true."""
    distinct = baskets.merged()
    distinct = distinct.take(np.argsort(-distinct.lengths, kind="stable"))
    names = _spelled(distinct)

    def placed(chains: list[list[int]]) -> Places:
        return {names[row]: (x, len(names[row])) for x, rows in enumerate(chains) for row in rows}

    def sprawl(chains: list[list[int]]) -> float:
        at = placed(chains)
        return sum((at[low][0] - at[high][0]) ** 2 for low, high in covers if {low, high} <= {*at})

    # Each chain goes where it keeps the lines shortest.
    columns: list[list[int]] = []
    for chain in Containment(distinct).fewest_chains(len(distinct)):
        slots = range(len(columns), -1, -1)
        columns = min(([*columns[:slot], chain, *columns[slot:]] for slot in slots), key=sprawl)
    return placed(columns)


def _lines(places: Places, pairs: Pairs, line: Trace) -> Trace:
    """A line that would run through a basket that it has nothing to do with bends around it."""
    points: list[tuple[float | None, float | None]] = []
    for low, high in pairs:
        (x0, y0), (x1, y1) = places[low], places[high]
        crosses = x0 != x1 and any(
            y0 < y < y1 and abs(x0 + (x1 - x0) * (y - y0) / (y1 - y0) - x) < 0.4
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


def _node(places: Places, basket: Basket, in_antichain: bool, in_chain: bool) -> Trace:
    """A box that lists the basket's items, two to a line."""
    crowded = max(x for x, _ in places.values()) >= 4
    lines = [", ".join(basket[start : start + 2]) for start in range(0, len(basket), 2)]
    return {
        "x": places[basket][0],
        "y": places[basket][1],
        "text": ",<br>".join(lines) or "empty",
        "showarrow": False,
        "font": {"color": "black", "size": 11 if crowded else 14},
        "bgcolor": ORANGE if in_antichain else "#D5D8DD",
        "bordercolor": BLUE if in_chain else FAINT,
        "borderwidth": 4 if in_chain else 1,
        "borderpad": 3,
    }


def _key(name: str, symbol: str, colour: str) -> Trace:
    """An entry of the legend, which boxes cannot have."""
    marker = {"symbol": symbol, "color": colour, "size": 14, "line": {"width": 3, "color": colour}}
    return {"name": name, "mode": "markers", "x": [None], "y": [None], "marker": marker}
