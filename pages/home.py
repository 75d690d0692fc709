"""What is my interval? One page for one number, groups, comparisons and several outputs."""

import streamlit as st

import moonboot_lib.ui.start as start
from moonboot_lib.plots.frontier import units_by_group
from moonboot_lib.ui.analysis.answer import show_answer, show_story, show_what_was_found
from moonboot_lib.ui.analysis.closer_look import say_if_ordinary_would_do, show_closer_look
from moonboot_lib.ui.analysis.frame import analysis_or_stop, heading, offer_downloads
from moonboot_lib.ui.analysis.frontier import show_frontier
from moonboot_lib.ui.analysis.questions import ask_if_counted
from moonboot_lib.ui.analysis.table_view import (
    copy_or_unround,
    show_plot_and_rows,
    table_options,
    view_picker,
)

start.guard()
corner = heading("What is my interval?")
loaded = analysis_or_stop()
with st.container(border=True, key="answer", gap="xsmall"):
    with st.container():
        view_picker(loaded)
    if (table := loaded.solve_table()) is not None:
        show_answer(loaded, table)
        say_if_ordinary_would_do(table)
if table is None:
    if loaded.row_name:  # one of them may be the cause
        table_options(loaded)
    st.stop()

origin = loaded.origin_of(table)
offer_downloads(corner, loaded, table=table, origin=origin)
findings, rows, notes = st.container(gap="xsmall"), st.container(), st.container(gap="xsmall")
with findings:
    ask_if_counted(loaded)
    show_what_was_found(loaded, table, origin, notes)
with rows:
    if units_by_group(table):
        show_frontier(table)
        if table.question.null is not None or table.is_simultaneous:  # so that it can be undone
            table_options(loaded)
        copy_or_unround(table)
    elif loaded.row_name:
        show_plot_and_rows(loaded, table)
with notes:
    show_story(loaded.source)
show_closer_look(loaded, table)
