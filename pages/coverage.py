"""Can I trust it?"""

import streamlit as st

import moonboot_lib.ui.start as start
from moonboot_lib.simulation.studies.presets import beside_the_paper
from moonboot_lib.ui.lab.controls import choose_study, own_cells, preset_cells
from moonboot_lib.ui.lab.design import OWN, open_design
from moonboot_lib.ui.lab.opening import offer_a_data_set
from moonboot_lib.ui.lab.results import offer_table, show_results
from moonboot_lib.ui.lab.run import keep_running, run_for, show_state
from moonboot_lib.ui.widgets import stop_on_bad_input

start.guard()
with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
    st.title("Can I trust it?", anchor=False, width="content")
    st.markdown(
        "Simulate data sets whose true value is known, and count how often the interval holds it.",
        width="content",
    )
design, link_problems = open_design()
choose_study(design, link_problems)
is_own, top = design.study == OWN, st.container()
controls, status = (top, top) if is_own else st.columns([1, 2], vertical_alignment="bottom")
with top, stop_on_bad_input():
    cells = own_cells(design) if is_own else preset_cells(design, controls)
    run = run_for(cells, may_take_long=design.is_quick)

tables = run.snapshot.tables if is_own else beside_the_paper(run.snapshot)
with status.container(horizontal=True, vertical_alignment="center"):
    with st.container(horizontal=True, vertical_alignment="center"):
        show_state(run)
    offer_a_data_set(cells)
    offer_table(tables)
with st.container():
    show_results(tables, cells, run.snapshot.is_complete)
keep_running(run)
