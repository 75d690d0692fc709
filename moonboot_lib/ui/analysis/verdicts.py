"""A verdict on a page."""

import streamlit as st

from moonboot_lib.export.wording import warnings_of
from moonboot_lib.result import Result
from moonboot_lib.ui.analysis.loaded import LoadedAnalysis
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.verdict import Verdict


def show_verdict(loaded: LoadedAnalysis, result: Result, verdict: Verdict) -> None:
    verdict = verdict.beside(warnings_of(result, loaded.origin))
    box, icon = {
        "sound": (st.success, "check_circle"),
        "warned": (st.info, "info"),
        "doubtful": (st.warning, "help"),
    }[verdict.status]
    with st.container(key="verdict"):
        box(
            f"**{plain(verdict.headline)}** {plain(verdict.explanation)}", icon=f":material/{icon}:"
        )
