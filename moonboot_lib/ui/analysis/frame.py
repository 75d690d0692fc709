"""What every analysis page begins with."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moonboot_lib._support.formatting import printed
from moonboot_lib.analysis import solve
from moonboot_lib.export.wording import verdicts_of
from moonboot_lib.result import Result
from moonboot_lib.ui import links, state
from moonboot_lib.ui.analysis.downloads import offer_downloads
from moonboot_lib.ui.analysis.loaded import LoadedAnalysis, loaded_analysis
from moonboot_lib.ui.analysis.sidebar import sidebar
from moonboot_lib.ui.data.loading import settle_offer
from moonboot_lib.ui.data.own_data import own_data_form, say_what_is_awaited
from moonboot_lib.ui.glossary import in_words
from moonboot_lib.ui.widgets import plain, stop_on_bad_input

_MOST_NOTICES = 10


def analysis_frame() -> None:
    """Follow the link and the last upload, draw the sidebar, and say what was changed unasked."""
    links.read_address()
    with st.container():
        settle_offer()
    links.write_address()
    with st.sidebar:
        sidebar()

    # Always there: if later elements moved up, the browser would rebuild them.
    notice_place, set_aside_place = st.empty(), st.empty()
    about, title, lines = state.visit().notice
    if lines and about is state.current():
        listed = "\n".join(f"- {plain(line)}" for line in lines[:_MOST_NOTICES])
        notice_place.warning(listed, title=title, icon=":material/rule:")
    if values := state.set_aside():
        with set_aside_place.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown(
                f":material/restart_alt: You chose **{plain(' and '.join(in_words(values)))}** for "
                "other data or another statistic, so that was reset to the default.",
                width="stretch",
            )
            st.button("Use it here too", key="restore", on_click=partial(state.change, **values))
            st.button("OK", key="dismiss", type="tertiary", on_click=state.forget_set_aside)


def heading(question: str) -> DeltaGenerator:
    """The page's title. Returns the place beside it, for `offer_downloads`."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title(question, anchor=False)
        return st.container(width="content")


def analysis_or_stop() -> LoadedAnalysis:
    """Where there is nothing to analyse, say why and end the page."""
    if (source := state.current().source).is_awaited:
        say_what_is_awaited()
        own_data_form(source.kind)
        st.stop()
    with stop_on_bad_input():
        loaded = loaded_analysis()
    # Bad data would otherwise fail in each of the page's computations, with the same message.
    if not loaded.row_name and loaded.compute("estimate", lambda problem: problem.estimate) is None:
        st.stop()
    return loaded


def show_verdict(
    topic: str, loaded: LoadedAnalysis, answer: Result | None, corner: DeltaGenerator
) -> Result | None:
    """On the "rate" or on "m". Returns the result to draw, even if the answer needs neither."""
    if answer is not None:
        verdict = verdicts_of(answer, loaded.origin)[topic]
        box, icon = st.info, "info"
        if verdict.status == "doubtful":
            box, icon = st.warning, "warning"
        elif verdict.status == "sound" and verdict.alternatives:  # else there was nothing to check
            box, icon = st.success, "check_circle"
        with st.container(key="verdict"):
            text = f"**{plain(verdict.headline)}** {plain(verdict.explanation)}"
            box(text, icon=f":material/{icon}:")

    design = loaded.sample.design
    if design.smallest_m > max(2, design.n / 4):
        st.markdown(
            f"A subsample must show every stratum, which takes {design.smallest_m:,} of the "
            f"{design.n:,} {plain(design.word)}. That leaves no range of sizes to compare, so the "
            "rate cannot be fitted and no rule can choose m."
        )
        offer_downloads(corner, loaded)
        st.stop()

    if answer is None or answer.interval_type.uses_subsamples:
        return answer
    changes = {"m": answer.m, "interval": None}
    if result := answer.replaces or loaded.compute("subsampled", solve, changing=changes):
        st.caption(
            "The figures below belong to the m-out-of-n interval, which would be "
            f"{printed(result).interval} at m = {result.m:,}."
        )
    return result
