"""The Dimension page: the d-index, and why it is neither smaller nor larger."""

import numpy as np
import streamlit as st

from vcsample_core.results.promise import counted
from vcsample_ui.figures.data import basket_grid, lengths_by_rank
from vcsample_ui.shell.display import chart, metrics, spelled, table
from vcsample_ui.shell.page import open_page
from vcsample_ui.text import shortened

GRID_BASKETS = 80
GRID_ITEMS = 150
TABLE_TEXT = 5000

view = open_page("Dimension")
st.title("Dimension")
data = view.require_data()
dimension = data.dimension
d, antichain, chains = dimension.d_index, dimension.antichain, dimension.chains

items = data.profile.items
metrics(
    {
        "d-index": (d, "A bound on the VC-dimension. It is what sizes the sample."),
        "d-bound": (dimension.d_bound, "A quicker, looser bound that looks only at lengths."),
        "Longest basket": (dimension.max_length, "Δ, which an earlier bound used in place of d."),
        "Items": (f"at least {items:,}" if data.streamed else items, "The crudest bound of all."),
    }
)
st.markdown(
    "The **d-index** is the largest d for which the data has d baskets of at least d items, none "
    "inside another. Such baskets are an **anti-chain**. Repeating baskets, or adding short ones, "
    "never changes it."
)

st.header("The longest baskets", anchor=False)
st.markdown(
    f"The lengths fall to the diagonal at the **d-bound**, {dimension.d_bound:,}. "
    "A basket that holds every item does not count toward it."
)
ranks = data.cache.get("ranks", lambda: lengths_by_rank(data.ranked_lengths(), dimension.d_bound))
chart(ranks, "Basket lengths by rank, against the diagonal")

st.header(f"Why it is at least {d:,}", anchor=False)
st.markdown(f"Here {'is' if d == 1 else 'are'} {counted(d, 'such basket')}: the anti-chain.")
shared_by = np.bincount(antichain.items)
used = np.count_nonzero(shared_by)
columns = np.argsort(-shared_by, kind="stable")[: min(GRID_ITEMS, used)]
drawn = antichain.take(np.arange(min(d, GRID_BASKETS)))
grid = data.cache.get("anti-chain grid", lambda: basket_grid(drawn, columns))
chart(grid, "Which items each basket of the anti-chain holds")
if len(columns) < used or len(drawn) < d:
    st.caption(
        f"{len(drawn):,} of the {d:,} baskets, and {len(columns):,} of their {used:,} items."
    )
texts = data.cache.get(
    "anti-chain", lambda: [shortened(spelled(row), TABLE_TEXT) for row in antichain.to_lists()]
)
table(
    {"Basket": np.arange(1, d + 1), "Length": antichain.lengths, "Items": texts},
    "The baskets of the anti-chain",
    height=min(280, 36 * (d + 1)),
)

st.header(f"Why {d + 1:,} is impossible", anchor=False)
longer = sum(map(len, chains))
needed = f"It would take {d + 1:,} distinct baskets of at least {d + 1:,} items"
if longer <= d:
    st.markdown(f"{needed}, and the data has {f'only {longer:,}' if longer else 'none'}.")
else:
    st.markdown(
        f"{needed}, none inside another. The data has {longer:,} that long, but they line up in "
        f"only **{counted(len(chains), 'chain')}**, where each basket lies inside the one before. "
        "An anti-chain can take at most one from each."
    )
if chains:
    ordered = sorted(chains, key=len, reverse=True)
    table(
        {
            "Chain": np.arange(1, len(chains) + 1),
            "Baskets": [len(chain) for chain in ordered],
            "Their lengths": [" ⊃ ".join(map(str, chain.lengths)) for chain in ordered],
        },
        "The chains that cover the longer baskets",
        height=min(280, 36 * (len(chains) + 1)),
    )
