"""The Data page, and the app's entry: `streamlit run app.py`."""

import streamlit as st

from vcsample_ui.data.choose_data import choose_data
from vcsample_ui.data.reading import reading_section, refusal
from vcsample_ui.figures.data import basket_lengths, frequent_items
from vcsample_ui.shell.display import chart, metrics
from vcsample_ui.shell.opening import missing_data_message
from vcsample_ui.shell.page import link, open_page
from vcsample_ui.text import plain

view = open_page("Data")
st.title("Frequent patterns from a sample")
st.markdown(
    "Find the items that are bought together from a random sample of the baskets, with a "
    "guarantee on the error. How many you need depends on how **long** they are, not how many."
)
choose_data(view.session)
with st.container():
    refusal(view.session)
data = view.data
if data is None:
    if view.session.refused is None:
        st.info(missing_data_message(view.session), icon=":material/upload_file:")
    st.stop()

st.header(plain(data.dataset.name), anchor=False)
profile, labels, replicate = data.profile, data.stand_in.labels, view.settings.replicate
metrics(
    {
        "Baskets": (data.source.n, "In the data itself, before any replication."),
        "Distinct baskets": ("not counted" if data.streamed else profile.distinct_baskets, None),
        "Items": (f"at least {profile.items:,}" if data.streamed else profile.items, None),
        "Longest basket": (data.dimension.max_length, None),
        "d-index": (data.dimension.d_index, "The one number about the data that sizes the sample."),
    }
)
with st.container():
    if replicate > 1:
        st.info(
            f"**Replicated {replicate:,} times, to {data.source.n * replicate:,} baskets.** At its "
            "own size the data may be smaller than the sample that the bound asks for. Repeating "
            "it stands in for a large dataset, and changes no frequency.",
            icon=":material/content_copy:",
        )
    if data.streamed:
        st.info(
            "This data is streamed from disk. The item count and the charts on this page "
            f"come from a sample of {data.stand_in.n:,} baskets.",
            icon=":material/stream:",
        )
reading_section(view.session, data)

lengths, items = st.columns(2, gap="medium")
with lengths:
    st.subheader("Basket lengths", anchor=False)
    figure = data.cache.get("lengths chart", lambda: basket_lengths(profile))
    chart(figure, "The share of baskets of each length")
with items:
    st.subheader("Most frequent items", anchor=False)
    figure = data.cache.get("items chart", lambda: frequent_items(profile, labels))
    chart(figure, "The most frequent items")
link("Mine", "Next: mine it")
