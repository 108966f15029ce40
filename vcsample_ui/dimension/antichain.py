"""The anti-chain: pick two baskets, and see why neither lies inside the other."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import streamlit as st

from vcsample_core.data.arrays import Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import SettingError
from vcsample_core.results.promise import counted
from vcsample_ui.dimension.figures import witness_grid
from vcsample_ui.dimension.witnesses import Witnesses
from vcsample_ui.shell.display import chart, spelled, table
from vcsample_ui.shell.link_values import parse_choice
from vcsample_ui.shell.open_data import OpenData
from vcsample_ui.shell.page_link import PageLink, keep_in_link
from vcsample_ui.shell.widgets import showing
from vcsample_ui.text import plain, shortened

PARAMETERS = ("pair", "shown")
FEW, SOME, MOST_DRAWN = 5, 15, 300
NAMED = 3  # Items beside a witness.
TABLE_TEXT = 5000


@dataclass
class Choice:
    """Baskets are counted from 0 here, and from 1 on the page and in a link."""

    pair: tuple[int, int] = (0, 1)
    shown: int = FEW

    def pick(self, side: int, row: int) -> None:
        """Picking the other side's basket swaps the two."""
        other = self.pair[side] if row == self.pair[1 - side] else self.pair[1 - side]
        self.pair = (other, row) if side else (row, other)


def show(data: OpenData, link: PageLink) -> None:
    baskets = data.dimension.antichain
    if len(baskets) == 1:
        st.markdown("Any one basket with an item in it is an anti-chain.")
    else:
        _proof(data, _current_choice(link, len(baskets)))
    with st.expander(f"Every item of the {counted(len(baskets), 'basket')}"):
        texts = data.cache.get(
            "anti-chain",
            lambda: [shortened(spelled(row), TABLE_TEXT) for row in baskets.to_lists()],
        )
        columns = {"Basket": np.arange(len(baskets)) + 1, "Length": baskets.lengths, "Items": texts}
        table(columns, "The baskets of the anti-chain", height=min(280, 36 * (len(baskets) + 1)))


def _proof(data: OpenData, choice: Choice) -> None:
    baskets = data.dimension.antichain
    d = len(baskets)
    st.markdown(
        f"These {d:,} baskets each have at least {d:,} items, and none lies inside another: they "
        "are an **anti-chain**. Pick any two. Each has an item that the other lacks."
    )
    rows = np.union1d(choice.pair, np.delete(np.arange(d), choice.pair)[: choice.shown - 2])
    witnesses = data.cache.get(("witnesses", *rows), lambda: Witnesses.of(baskets.take(rows)))
    first, second = np.searchsorted(rows, choice.pair).tolist()
    picks, picture = st.columns([2, 3] if len(rows) <= SOME else [1, 2], gap="medium")
    with picks, st.container(gap="xsmall"):
        _side(baskets, choice, 0, witnesses, witnesses.only_in(first, second))
        _side(baskets, choice, 1, witnesses, witnesses.only_in(second, first))
        shared = counted(len(witnesses.shared(first, second)), "item")
        st.markdown(f"They share {shared}, but **neither contains the other**.")
    with picture, st.container(gap="xsmall"):
        _how_many(choice, d)
        grid = witness_grid(witnesses, rows + 1, (first, second))
        chart(grid, "The items that tell the anti-chain's baskets apart")
        st.caption(
            f"A filled cell is an item in a basket. Of the {len(witnesses.labels):,} items in "
            f"these baskets, {len(witnesses.proof):,} are enough to tell every pair apart."
        )


def _side(baskets: Baskets, choice: Choice, side: int, found: Witnesses, items: Integers) -> None:
    lengths = baskets.lengths
    other = choice.pair[1 - side] + 1
    witness, *more = (plain(shortened(found.labels[item], 60)) for item in items[: 1 + NAMED])
    with st.container(border=True, gap="xsmall"):
        st.selectbox(
            ("First basket", "Second basket")[side],
            range(len(baskets)),
            format_func=lambda row: f"Basket {row + 1}, of {lengths[row]:,} items",
            label_visibility="collapsed",
            **showing(f"pair-{side}", choice.pair[side], partial(choice.pick, side)),
        )
        st.markdown(f"It has the item :orange-background[{witness}]. Basket {other} does not.")
        if more:
            rest = len(items) - 1 - len(more)
            st.caption(f"Nor {', '.join(more)}{f', or {rest:,} more' if rest else ''}.")


def _how_many(choice: Choice, d: int) -> None:
    if d <= FEW:
        return
    most = min(d, MOST_DRAWN)
    st.segmented_control(
        "Baskets shown",
        sorted({FEW, min(SOME, d), most, choice.shown}),
        format_func=lambda count: f"All {d:,}" if count == d else f"{count} baskets",
        required=True,
        label_visibility="collapsed",
        **showing("shown", choice.shown, partial(setattr, choice, "shown")),
    )
    if choice.shown == most < d:
        st.caption(f"No more can be drawn legibly. Any of the {d:,} can still be picked.")


def _current_choice(link: PageLink, d: int) -> Choice:
    choice: Choice = st.session_state.setdefault("anti-chain", Choice())
    most = min(d, MOST_DRAWN)
    if max(choice.pair) >= d:  # Other data has been opened.
        choice.pair = Choice.pair
    choice.pair = link.take("pair", choice.pair, partial(_parse_pair, d))
    shown = link.take("shown", choice.shown, partial(parse_choice, range(2, MOST_DRAWN + 1)))
    choice.shown = min(shown, max(FEW, most))
    keep_in_link(
        {
            "pair": None
            if choice.pair == Choice.pair
            else ",".join(str(row + 1) for row in choice.pair),
            "shown": None if choice.shown == FEW else choice.shown,
        }
    )
    return choice


def _parse_pair(d: int, text: str) -> tuple[int, int]:
    rows = [parse_choice(range(1, d + 1), part) - 1 for part in text.split(",")]
    if len(rows) != 2 or rows[0] == rows[1]:
        raise SettingError("Give two different baskets, such as 1,2.")
    return rows[0], rows[1]
