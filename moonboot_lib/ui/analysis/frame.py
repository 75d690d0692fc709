"""What every analysis page begins with."""

from collections.abc import Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moonboot_lib.estimates import Estimates
from moonboot_lib.export import Curve, DataSource
from moonboot_lib.ui.analysis.downloads import Downloads
from moonboot_lib.ui.analysis.loaded import LoadedAnalysis, loaded_analysis
from moonboot_lib.ui.analysis.notices import show_notice, show_set_aside
from moonboot_lib.ui.analysis.sidebar import sidebar
from moonboot_lib.ui.analysis.statistic_picker import columns_in_use
from moonboot_lib.ui.data.loading import settle_offer
from moonboot_lib.ui.data.own_data import ask_for_data
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.shell.address import read_address, write_address
from moonboot_lib.ui.shell.sources import OwnSource
from moonboot_lib.ui.work.running import stop_on_bad_input


def analysis_frame() -> None:
    """Bring the state up to date from the link and the last upload, and draw the sidebar."""
    read_address()
    with st.container():
        settle_offer(columns_in_use)
    write_address()
    sidebar()
    show_notice()
    show_set_aside()


def analysis_or_stop() -> LoadedAnalysis:
    """Where there is nothing to analyse, say why and end the page."""
    ask_for_data()
    with stop_on_bad_input():
        loaded = loaded_analysis()
    # Bad data would otherwise fail in each of the page's computations, with the same message.
    if not loaded.row_name and loaded.compute("estimate", lambda problem: problem.estimate) is None:
        st.stop()
    return loaded


def heading(question: str) -> DeltaGenerator:
    """The page's title. Returns the place beside it, for `offer_downloads`."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title(question, anchor=False)
        return st.container(width="content")


def offer_downloads(
    place: DeltaGenerator,
    loaded: LoadedAnalysis,
    curves: Sequence[Curve] = (),
    table: Estimates | None = None,
    origin: DataSource | None = None,
) -> None:
    """The files are of the whole table, on whichever page they are asked for."""
    with place.popover("Take it away", icon=":material/download:"):
        is_own = isinstance(loaded.source, OwnSource)
        what = "the settings, but not the data" if is_own else "this whole analysis"
        st.caption(f"To share it, copy the browser's address. That link restores {what}.")
        if (table := table or loaded.solve_table()) is not None:
            Downloads(loaded, table, origin or loaded.origin_of(table, "-files"), curves).show()


def stop_if_m_is_fixed(corner: DeltaGenerator, loaded: LoadedAnalysis) -> None:
    """Both the rate fit and the rules for m compare several sizes."""
    design = loaded.sample.design
    if design.smallest_m > 2 and design.smallest_m > design.n / 4:
        st.markdown(
            f"A subsample must show every stratum, which takes {design.smallest_m:,} of the "
            f"{design.n:,} {plain(design.word)}. That leaves no range of sizes to compare, so the "
            "rate cannot be fitted and no rule can choose m."
        )
        offer_downloads(corner, loaded)
        st.stop()
