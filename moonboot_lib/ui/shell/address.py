"""Keeping the browser's address and the analysis in step."""

import streamlit as st

from moonboot_lib.ui.shell import state
from moonboot_lib.ui.shell.links import PARAMETERS, from_parameters, to_parameters


def read_address() -> None:
    """On arrival, and after the browser's Back or Forward button.

    At other times the address may lag behind the visitor's last change.
    """
    parameters = st.query_params.to_dict()
    if state.has_analysis() and not (went_back() and parameters.keys() & set(PARAMETERS)):
        return
    analysis, problems = from_parameters(parameters)
    state.use(state.with_known_content(analysis))
    state.notify(
        "Part of this link could not be used, so this may not be the sender's analysis.", problems
    )


def write_address() -> None:
    parameters = to_parameters(state.current())
    if parameters != st.query_params.to_dict():
        st.query_params.from_dict(parameters)


def went_back() -> bool:
    """Only Streamlit's private parts tell. Without them, Back does not undo a change."""
    try:
        from streamlit.runtime.scriptrunner import get_script_run_ctx
    except ImportError:
        return False
    return bool(getattr(get_script_run_ctx(), "is_history_navigation", False))
