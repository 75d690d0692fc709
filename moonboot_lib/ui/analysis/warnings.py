"""Warnings on a page, with a button for each setting that may mend one."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from moonboot_lib.settings import OPTIONS
from moonboot_lib.ui.analysis.loaded import LoadedAnalysis
from moonboot_lib.ui.data.reader_buttons import reader_buttons
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.shell import state
from moonboot_lib.warning import AnalysisWarning

_MOST_BUTTONS = 4


def show_warnings(
    loaded: LoadedAnalysis, warnings: Sequence[AnalysisWarning], *, key: str = "answer"
) -> None:
    """Several groups often get the same kind of warning. Only the first of each takes a box."""
    shown: dict[object, AnalysisWarning] = {}
    for warning in warnings:
        shown.setdefault(warning if warning.code == "reader_caution" else warning.code, warning)
    for warning in shown.values():
        st.warning(plain(warning.message), icon=":material/warning:")
    if rest := [warning for warning in warnings if warning not in shown.values()]:
        with st.expander(
            f"{len(rest):,} more like that, for other groups", icon=":material/warning:"
        ):
            st.markdown("\n".join(f"- {plain(warning.message)}" for warning in rest))
    fixes = {fix.label: fix for warning in warnings for fix in warning.fixes}
    with st.container(horizontal=True, gap="xsmall"):
        for place, fix in enumerate(list(fixes.values())[:_MOST_BUTTONS]):
            st.button(
                plain(fix.label),
                key=f"fix_{key}_{place}",
                icon=":material/build:",
                on_click=partial(state.change_settings, **fix.settings),
            )
        reader_buttons(loaded.table, loaded.sample.columns_read, key=key)


def show_notice() -> None:
    about, title, lines = st.session_state.get("notice", (None, "", ()))
    slot = st.empty()  # always there: if later elements moved up, the browser would rebuild them
    if lines and about is state.current():
        listed = "\n".join(f"- {plain(line)}" for line in lines[:10])
        slot.warning(listed, title=title, icon=":material/rule:")


def show_set_aside() -> None:
    """Say that an m, β or γ was reset, and offer it back."""
    slot = st.empty()
    if not (values := state.set_aside()):
        return
    with slot.container(border=True, horizontal=True, vertical_alignment="center"):
        what = plain(" and ".join(in_words(values)))
        st.markdown(
            f":material/restart_alt: You chose **{what}** for other data or another statistic, so "
            "that was reset to the default.",
            width="stretch",
        )
        restore = partial(state.change_settings, **values)
        st.button("Use it here too", key="restore", on_click=restore)
        st.button("OK", key="dismiss", type="tertiary", on_click=state.forget_set_aside)


def in_words(options: Mapping[str, Any]) -> list[str]:
    """Settings, and the `choices` of single rows, as plain phrases."""
    phrases = [OPTIONS[name].phrase(value) for name, value in options.items() if name in OPTIONS]
    return phrases + [
        f"{' and '.join(in_words(dict(own)))} for {row}" for row, own in options.get("choices", ())
    ]
