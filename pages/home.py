"""What is my interval? One page for one number, groups, comparisons and several outputs."""

import streamlit as st

import moonboot_lib.ui.start as start
from moonboot_lib.ui.analysis import answer, closer_look, frame, table_view
from moonboot_lib.ui.analysis.downloads import offer_downloads
from moonboot_lib.ui.analysis.questions import ask_if_counted

start.guard()
corner = frame.heading("What is my interval?")
loaded = frame.analysis_or_stop()
with st.container(border=True, key="answer", gap="xsmall"):
    with st.container():
        table_view.view_picker(loaded)
    if (table := loaded.solve_table()) is not None:
        answer.show_answer(loaded, table)
        closer_look.say_if_ordinary_would_do(table)
if table is None:
    if loaded.row_name:  # one of them may be the cause
        table_view.table_options(loaded)
    st.stop()

origin = loaded.origin_of(table)
offer_downloads(corner, loaded, table=table, origin=origin)
findings, rows, notes = st.container(gap="xsmall"), st.container(), st.container(gap="xsmall")
with findings:
    ask_if_counted(loaded)
    answer.show_what_was_found(loaded, table, origin, notes)
with rows:
    if loaded.row_name:
        table_view.show_table(loaded, table)
with notes:
    answer.show_story()
closer_look.show_closer_look(loaded, table)
