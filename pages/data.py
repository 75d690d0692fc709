"""What am I analysing?"""

import streamlit as st

import moonboot_lib.ui.start as start
from moonboot_lib.plots.data import data_chart
from moonboot_lib.selection.terms import kind_of
from moonboot_lib.ui import state
from moonboot_lib.ui.analysis.answer import show_brief_answer, show_story
from moonboot_lib.ui.analysis.frame import heading
from moonboot_lib.ui.analysis.loaded import loaded_analysis
from moonboot_lib.ui.analysis.questions import ask_if_counted
from moonboot_lib.ui.data.loading import outline_of
from moonboot_lib.ui.data.own_data import say_what_is_awaited
from moonboot_lib.ui.data.preview import show_preview, show_reader_notes
from moonboot_lib.ui.data.source_picker import source_picker
from moonboot_lib.ui.widgets import show_figure, stop_on_bad_input

start.guard()
heading("What am I analysing?")
source = state.current().source
with st.container():
    if source.is_awaited:
        say_what_is_awaited()
source_picker()
if source.is_awaited:
    st.stop()
with stop_on_bad_input():
    table = outline_of(source).table

# The table comes first in time: it is what helps when its columns cannot be analysed.
answer = st.container()
with st.container(gap="xsmall"):
    show_story()
    if isinstance(source, state.OwnSource):
        show_reader_notes(table)
left, right = st.columns(2, gap="medium")
with left:
    show_preview(table)

with answer, stop_on_bad_input():
    loaded = loaded_analysis()
with right:
    if kind_of(loaded.settings.statistic) is None:  # a model is drawn with its answer
        chart = data_chart(loaded.sample, date_unit=loaded.statistic.date_unit)
        title = "The columns in use" if len(loaded.sample.names) > 1 else "The column in use"
        show_figure(*chart._replace(title=title), key="data")
with answer:
    show_brief_answer(loaded)
    ask_if_counted(loaded)
