"""The Dimension page: the d-index, and why it is neither smaller nor larger."""

import numpy as np
import streamlit as st

from vcsample_core.results.promise import counted
from vcsample_ui.dimension import antichain
from vcsample_ui.dimension.figures import lengths_by_rank
from vcsample_ui.shell.display import chart, metrics, table
from vcsample_ui.shell.page import link, open_page
from vcsample_ui.text import plain, shortened

view = open_page("Dimension", antichain.PARAMETERS)
name = f" :gray[· {plain(shortened(view.data.dataset.name, 40))}]" if view.data else ""
st.title(f"Dimension{name}", anchor=False)
data = view.require_data()
dimension = data.dimension
d, chains, items = dimension.d_index, dimension.chains, data.profile.items

figures, meaning = st.columns([2, 3], gap="medium")
with figures:
    metrics(
        {
            "d-index": (d, "It is what sizes the sample. Repeating baskets never changes it."),
            "d-bound": (dimension.d_bound, None),
            "Longest basket": (dimension.max_length, None),
            "Items": (f"at least {items:,}" if data.streamed else items, None),
        }
    )
with meaning, st.container(gap="xxsmall"):
    st.markdown(
        "The **VC-dimension** measures how many ways itemsets can split the baskets, and so how "
        "large a sample must be, but it is slow to compute. The **d-index** (the largest d "
        "with d baskets of at least d items, none inside another) is never below it, and the "
        "**d-bound** (which looks only at lengths) is never below the d-index, so either is safe."
    )
    link("Learn", "See why, in the lesson", step="shatter")

st.header(f"Why the d-index is at least {d:,}", anchor=False)
antichain.show(data, view.link)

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

st.header(f"Why the d-bound is {dimension.d_bound:,}", anchor=False)
st.markdown(
    "Line up the distinct baskets, longest first. The d-bound is where their lengths fall to the "
    "diagonal. A basket that holds every item does not count toward it."
)
ranks = data.cache.get("ranks", lambda: lengths_by_rank(data.ranked_lengths(), dimension.d_bound))
chart(ranks, "Basket lengths by rank, against the diagonal")
