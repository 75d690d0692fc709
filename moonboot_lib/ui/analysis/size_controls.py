"""The widgets of the page on the subsample size."""

from functools import partial

import streamlit as st

from moonboot_lib.export.wording import SIZE_METHOD_AUTHORS
from moonboot_lib.methods.size_choice import SIZE_METHODS, SizeChoice
from moonboot_lib.result import Result
from moonboot_lib.ui.analysis.loaded import RATE, SIZE, SIZE_PARAMETERS, LoadedAnalysis
from moonboot_lib.ui.elements.glossary import HELP
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.elements.widgets import bound, setting
from moonboot_lib.ui.shell import state

_NOT_FOR = {
    "bickel": ("confidence_level",),
    "goetze": ("confidence_level",),
    "politis": (),
    "sherman": (*RATE, "correction"),
}


def not_for_the_curve(method: str) -> tuple[str, ...]:
    """The settings that cannot change this method's curve."""
    others = [field for field in SIZE if field not in SIZE_PARAMETERS[method]]
    return "interval", *others, *_NOT_FOR[method]


def use_size(m: float) -> None:
    state.change_settings(m=round(m))


def show_size_in_use(loaded: LoadedAnalysis, result: Result | None) -> None:
    wanted, size = loaded.settings.m, f" = {result.m:,}" if result else ""
    origin = "a default that you can keep" if wanted is None else "your choice"
    if isinstance(wanted, str):
        origin = f"{SIZE_METHOD_AUTHORS[wanted]}'s pick"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"Subsamples have **m{size}** of the {loaded.sample.n:,} rows, {origin}. Click a point "
            "on any curve to use its m everywhere.",
            help=HELP["m"],
            width="stretch",
        )
        st.button(
            "Default m",
            key="default_m",
            icon=":material/undo:",
            on_click=partial(state.change_settings, m=None),
            disabled=wanted is None,
        )


def method_controls(loaded: LoadedAnalysis, method: str, choice: SizeChoice | None) -> None:
    """Its notes, a button to use it, and its parameters, which stay within reach if it failed."""
    with st.container():
        for note in choice.notes if choice else ():
            st.caption(f":material/info: {plain(note.removeprefix(_description(method)))}")
    with st.container(horizontal=True, gap="xsmall"):
        st.button(
            f"Use m = {choice.m:,}" if choice else "Use its pick",
            key=f"use_{method}",
            on_click=partial(state.change_settings, m=method),
            disabled=choice is None or loaded.settings.m == method,
            help=f"From now on, {SIZE_METHOD_AUTHORS[method]}'s method chooses m.",
        )
        # No popover: a closed one misses a reset, and later sends its old values back.
        with st.expander("Parameters", icon=":material/tune:"):
            _parameters(method, loaded)
    st.space("xsmall")


def _description(method: str) -> str:
    """Who the method is by and what it does: the title and the caption have said that."""
    return SIZE_METHODS[method].partition(". ")[0] + ". "


def _parameters(method: str, loaded: LoadedAnalysis) -> None:
    if method == "bickel":
        setting(st.number_input, "Ratio q of neighbouring sizes", "q", step=0.05, format="%g")
    elif method == "goetze":
        _search_range(loaded)
        setting(st.number_input, "Samplings to average", "n_repeats", step=1)
        setting(st.toggle, "Full search", "full_search")
    elif method == "politis":
        setting(st.number_input, "Smoothing h_ci", "h_ci", step=1)
        setting(st.number_input, "Window h_sigma", "h_sigma", step=1)
    else:
        setting(st.number_input, "Outer resamples", "n_outer", step=50)


def _search_range(loaded: LoadedAnalysis) -> None:
    whole = (2, loaded.sample.n)
    ends = loaded.settings.m_range or whole

    def apply(_: int) -> None:
        entered = (st.session_state["m_range_0"], st.session_state["m_range_1"])
        state.change_settings(m_range=None if entered == whole else entered)

    with st.container(horizontal=True):
        for place, label in enumerate(("Search from m", "Search up to m")):
            bound(
                st.number_input,
                label,
                key=f"m_range_{place}",
                value=ends[place],
                apply=apply,
                step=10,
                help=HELP["m_range"],
            )
