"""What the app has changed unasked, and settings in words."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

from moonboot_lib.settings import OPTIONS
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.shell import state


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
