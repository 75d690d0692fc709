"""What is my interval?"""

import streamlit as st

import moonboot_lib.ui.start as start
from moonboot_lib.diagnostics import ordinary_bootstrap
from moonboot_lib.plots import captions
from moonboot_lib.plots.data import data_figure
from moonboot_lib.plots.intervals import intervals_figure
from moonboot_lib.plots.replicates import replicates_caption, replicates_figure
from moonboot_lib.ui.analysis.answer import show_answer, show_story, verdict_on_ordinary_bootstrap
from moonboot_lib.ui.analysis.frame import analysis_or_stop, heading, offer_downloads
from moonboot_lib.ui.analysis.group_answer import show_groups
from moonboot_lib.ui.analysis.loaded import ALL_OF_THE_METHOD
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.elements.glossary import HELP
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.shell.navigation import PAGES, page_file

start.guard()
corner = heading("What is my interval?")
loaded = analysis_or_stop()
if loaded.split is not None:
    show_groups(loaded, corner)
    st.stop()
if (result := loaded.solve()) is None:
    st.stop()

show_answer(loaded, result, loaded.origin_of(result))
offer_downloads(corner, loaded, result)
with st.container(gap="xsmall"):
    show_story(loaded.source)

left, right = st.columns(2, gap="medium")
with left:
    show_figure(
        data_figure(loaded.sample, result, truth=loaded.truth),
        key="data",
        title="The data",
        caption=captions.data_caption(loaded.sample, result),
    )
with right:
    show_figure(
        replicates_figure(result, truth=loaded.truth),
        key="replicates",
        title="The replicates",
        caption=replicates_caption(result),
        help=HELP["replicates"],
    )

left, right = st.columns([2, 1], gap="medium")
with right:
    st.markdown("**Would the ordinary bootstrap do?**", help=HELP["ordinary_bootstrap"])
    st.markdown(plain(verdict_on_ordinary_bootstrap(result)))
    ordinary = loaded.compute(
        "ordinary", ordinary_bootstrap, ignoring=ALL_OF_THE_METHOD, patience=2, title="Its interval"
    )
    with st.container(gap=None):
        st.markdown("**Look closer**")
        for name in ("rate", "subsample_size", "learn"):
            st.page_link(
                page_file(name),
                label=PAGES[name].question,
                icon=":material/arrow_forward:",
                help="",
            )
with left:
    show_figure(
        intervals_figure(result, ordinary, truth=loaded.truth),
        key="intervals",
        title="All types of interval",
        caption=captions.INTERVALS,
        help=HELP["intervals"],
    )
