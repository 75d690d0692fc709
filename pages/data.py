"""What am I analysing?"""

import streamlit as st

import moonboot_lib.ui.start as start
from moonboot_lib.plots import captions
from moonboot_lib.plots.data import data_figure
from moonboot_lib.plots.intervals import date_axis
from moonboot_lib.selection.terms import kind_of
from moonboot_lib.ui.analysis.answer import show_brief_answer, show_story
from moonboot_lib.ui.analysis.frame import heading
from moonboot_lib.ui.analysis.loaded import loaded_analysis
from moonboot_lib.ui.analysis.questions import ask_if_counted
from moonboot_lib.ui.data.loading import table_of
from moonboot_lib.ui.data.own_data import say_what_is_awaited
from moonboot_lib.ui.data.preview import show_preview, show_reader_notes
from moonboot_lib.ui.data.source_picker import source_picker
from moonboot_lib.ui.elements.figures import show_figure
from moonboot_lib.ui.shell import state
from moonboot_lib.ui.shell.sources import OwnSource, is_awaited
from moonboot_lib.ui.work.running import stop_on_bad_input

start.guard()
heading("What am I analysing?")
source = state.current().source
with st.container():
    if is_awaited(source):
        say_what_is_awaited()
source_picker()
if is_awaited(source):
    st.stop()
with stop_on_bad_input():
    table = table_of(source)

# The table comes first in time: it is what helps when its columns cannot be analysed.
answer = st.container()
with st.container(gap="xsmall"):
    show_story(source)
    if isinstance(source, OwnSource):
        show_reader_notes(table)
left, right = st.columns(2, gap="medium")
with left:
    show_preview(table)

with answer, stop_on_bad_input():
    loaded = loaded_analysis()
with right:
    if kind_of(loaded.settings.statistic) is None:  # a model is drawn with its answer
        first = loaded.sample.columns[0]
        dates = date_axis(loaded.statistic, first.min(), first.max())
        show_figure(
            data_figure(loaded.sample).update_xaxes(dates),
            key="data",
            title="The columns in use" if len(loaded.sample.names) > 1 else "The column in use",
            caption=captions.data_caption(loaded.sample),
        )
with answer:
    show_brief_answer(loaded)
    ask_if_counted(loaded)
