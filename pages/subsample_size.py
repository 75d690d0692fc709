"""Which m?"""

from functools import partial

import streamlit as st

import moonboot_lib.ui.start as start
from moonboot_lib.diagnostics import interval_path
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.plots.size_figures import path_chart
from moonboot_lib.ui.analysis import by_model, frame, size
from moonboot_lib.ui.analysis.answer import show_brief_answer
from moonboot_lib.ui.analysis.downloads import offer_downloads
from moonboot_lib.ui.analysis.loaded import SIZE
from moonboot_lib.ui.glossary import HELP
from moonboot_lib.ui.widgets import show_figure

start.guard()
corner = frame.heading("Which m?")
loaded = frame.analysis_or_stop()
answer = show_brief_answer(loaded)
with st.container():
    result = frame.show_verdict("m", loaded, answer, corner)
path_place, picks_place = st.columns([2, 1], gap="medium")

st.subheader("How the rules choose", anchor=False)
choices = size.show_curves(loaded, result.m if result else None)
picks = {SIZE_RULES[method].author: choice.m for method, choice in choices.items()}
with picks_place, st.container(gap="xsmall"):
    size.show_picks(loaded, result, choices)
if answer is None or result is None:
    st.stop()

with path_place:
    title = f"The {result.interval_type.label} interval at every size"
    work = partial(interval_path, kind=result.interval, tau=result.scaling.tau)
    path = loaded.compute(f"path-{result.interval}", work, ignoring=SIZE, title=title)
    paths = [path] if path is not None and len(path.sizes) else []
    if paths:
        compared, clicked = answer.m_verdict.alternatives, loaded.choose_size
        chart = path_chart(paths[0], result, picks=picks, truth=loaded.truth, compared=compared)
        show_figure(*chart._replace(title=title), key="path", help=HELP["path"], on_click=clicked)
offer_downloads(corner, loaded, [*choices.values(), *paths])

st.subheader("What they measure", anchor=False)
size.show_criteria(loaded, result, choices)
st.subheader("The truth about m", anchor=False)
by_model.show_true_coverage(loaded, result, picks)
