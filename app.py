"""The Data page, and the app's entry: `streamlit run app.py`."""

import streamlit as st

from vcsample_core.results.promise import counted
from vcsample_ui.data.choose_data import choose_data
from vcsample_ui.data.reading import offer_names, reading_alerts, reading_section
from vcsample_ui.data.refusal import refusal
from vcsample_ui.explore import partners
from vcsample_ui.figures.data import basket_lengths, frequent_items
from vcsample_ui.report.markup import BARS, only_chance
from vcsample_ui.shell import findings, mining
from vcsample_ui.shell.display import chart, metrics
from vcsample_ui.shell.opening import missing_data_message
from vcsample_ui.shell.page import link, open_page
from vcsample_ui.shell.page_link import keep_in_link
from vcsample_ui.text import plain

FINDINGS = 10

view = open_page("Data", parameters=[partners.PARAMETER])
choose_data(view.session)
with st.container():
    refusal(view.session)
    mining.propose_settings(view)
data = view.data
if data is None:
    if view.session.refused is None:
        st.info(missing_data_message(view.session), icon=":material/upload_file:")
    st.stop()

with st.container(horizontal=True, vertical_alignment="bottom"):
    size = counted(data.source.n, "basket")
    st.header(f"{plain(data.dataset.name)} :gray[· {size}]", anchor=False)
    asked = partners.question(view, data, width=320)
    keep_in_link({partners.PARAMETER: asked})
with st.container(gap="xsmall"):
    reading_alerts(view.session, data)
    if view.sizing.simulation:
        st.caption(f"**{view.sizing.simulation}.** Every count is of the real ones.")
    findings.point_out_placeholders(view, data)
    offer_names(view.session, data)
    if asked:
        partners.answer(view, data, asked)
        link("Explore", "Explore all the patterns, and download a report")
    elif run := mining.current_run(view):
        result, found = run.result, findings.top_findings(run.result, FINDINGS)
        if warning := only_chance(found):
            st.markdown(f":orange[{warning}]")
        findings.show_findings(found)
        findings.show_promise(result)
        with st.container(horizontal=True, vertical_alignment="center"):
            link("Explore", "Explore them all, and download a report")
            link("Mine", "See the error, or change the settings")
            if not mining.is_proposed(view):
                mining.propose_button(view, type="tertiary")
        headline = result.headline.partition(", simulating")[0]  # That is said above.
        remarks = [f"{headline}.", *findings.remarks(view, run)]
        st.caption(" ".join([*remarks, BARS * any(one.left for one in found)]))
        findings.leave_out_choices(view, findings.items_on_show(found))

st.header("The data", anchor=False)
profile, labels = data.profile, data.stand_in.labels
metrics(
    {
        "Baskets": (data.source.n, "The real ones, with no simulated copy."),
        "Distinct baskets": ("not counted" if data.streamed else profile.distinct_baskets, None),
        "Items": (f"at least {profile.items:,}" if data.streamed else profile.items, None),
        "Longest basket": (data.dimension.max_length, None),
        "d-index": (data.dimension.d_index, "The one number about the data that sizes the sample."),
    }
)
with st.container():
    if data.streamed and data.stand_in.n < data.source.n:
        st.caption(
            "This data is streamed. The item count and these charts come from a sample of "
            f"{data.stand_in.n:,} baskets."
        )
lengths, frequent = st.columns(2, gap="medium")
with lengths:
    st.subheader("Basket lengths", anchor=False)
    figure = data.cache.get("lengths chart", lambda: basket_lengths(profile))
    chart(figure, "The share of baskets of each length")
with frequent:
    st.subheader("Most frequent items", anchor=False)
    figure = data.cache.get("items chart", lambda: frequent_items(profile, labels))
    chart(figure, "The most frequent items")
reading_section(view.session, data)
