"""What is my interval? One page for one number, groups, comparisons and several outputs."""

import streamlit as st

import moonboot_lib.ui.start as start
from moonboot_lib.plots.frontier import units_by_group
from moonboot_lib.ui.analysis.answer import show_answer, show_story, show_what_was_found
from moonboot_lib.ui.analysis.closer_look import show_closer_look
from moonboot_lib.ui.analysis.frame import analysis_or_stop, heading, offer_downloads
from moonboot_lib.ui.analysis.frontier import show_frontier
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
    is_frontier = table is not None and bool(units_by_group(table))
    if loaded.row_name and not is_frontier:  # also beside an error that one of them has caused
        table_options(loaded)
if table is None:
    st.stop()

origin = loaded.origin_of(table)
offer_downloads(corner, loaded, table=table, origin=origin)
show_what_was_found(loaded, table, origin)
with st.container(gap="xsmall"):
    show_story(loaded.source)
with st.container():
    if is_frontier:
        show_frontier(table)
        copy_or_unround(table)
    elif loaded.row_name:
        show_plot_and_rows(loaded, table)
show_closer_look(loaded, table)
