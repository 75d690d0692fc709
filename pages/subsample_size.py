"""Which m?"""

from functools import partial

import streamlit as st

import moonboot_lib.ui.start as start
from moonboot_lib.diagnostics import interval_path
from moonboot_lib.export.wording import verdicts_of
from moonboot_lib.methods.intervals import INTERVAL_TYPES
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.plots import captions
from moonboot_lib.plots.size_figures import path_figure
from moonboot_lib.ui.analysis.answer import by_subsampling, show_brief_answer
from moonboot_lib.ui.analysis.findings import show_verdict
from moonboot_lib.ui.analysis.frame import (
    analysis_or_stop,
    heading,
    offer_downloads,
    stop_if_m_is_fixed,
)
from moonboot_lib.ui.analysis.loaded import SIZE
from moonboot_lib.ui.analysis.size_controls import (
    show_picks,
    size_user,
)
from moonboot_lib.ui.analysis.size_curves import show_criteria, show_curves
from moonboot_lib.ui.analysis.true_coverage import show_true_coverage
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.elements.glossary import HELP

start.guard()
corner = heading("Which m?")
loaded = analysis_or_stop()
answer = show_brief_answer(loaded)
with st.container():
    if answer is not None:
        show_verdict(verdicts_of(answer, loaded.origin)["m"])
    stop_if_m_is_fixed(corner, loaded)
    result = by_subsampling(loaded, answer)
path_place, picks_place = st.columns([2, 1], gap="medium")

st.subheader("How the rules choose", anchor=False)
choices = show_curves(loaded, result.m if result else None)
picks = {SIZE_RULES[method].author: choice.m for method, choice in choices.items()}
with picks_place, st.container(gap="xsmall"):
    show_picks(loaded, result, choices)
if answer is None or result is None:
    st.stop()

with path_place:
    kind = result.interval
    title = f"The {INTERVAL_TYPES[kind].label} interval at every size"
    work = partial(interval_path, kind=kind, tau=result.scaling.tau)
    path = loaded.compute(f"path-{kind}", work, ignoring=SIZE, title=title)
    paths = [path] if path is not None and len(path.sizes) else []
    compared = answer.m_verdict.alternatives
    if paths:
        show_figure(
            path_figure(paths[0], result, picks=picks, truth=loaded.truth, compared=compared),
            key="path",
            title=title,
            caption=captions.PATH + " The verdict is about the grey stretch." * bool(compared),
            help=HELP["path"],
            on_click=size_user(loaded),
        )
offer_downloads(corner, loaded, [*choices.values(), *paths])

st.subheader("What they measure", anchor=False)
show_criteria(loaded, result, choices)
st.subheader("The truth about m", anchor=False)
show_true_coverage(loaded, result, picks)
