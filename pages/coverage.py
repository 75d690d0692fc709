"""Can I trust it?"""

import streamlit as st

from moonboot_lib.simulation.studies.presets import beside_the_paper
from moonboot_lib.ui.lab.design import own_cells
from moonboot_lib.ui.lab.presets import choose_preset, preset_cells
from moonboot_lib.ui.lab.results import offer_table, show_results
from moonboot_lib.ui.lab.run import keep_running, run_for, show_state
from moonboot_lib.ui.shell.navigation import guard
from moonboot_lib.ui.work.running import stop_on_bad_input

guard()
with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
    st.title("Can I trust it?", anchor=False, width="content")
    st.markdown(
        "Simulate data sets whose true value is known, and count how often the interval holds it.",
        width="content",
    )
preset = choose_preset()
design = st.container()
controls, status = st.columns([2, 3], vertical_alignment="bottom") if preset else (design, design)
with design, stop_on_bad_input():
    cells, is_quick = preset_cells(preset, controls) if preset else own_cells()
    run = run_for(cells, may_take_long=is_quick)

tables = beside_the_paper(run.snapshot) if preset else run.snapshot.tables
with status.container(horizontal=True, vertical_alignment="center"):
    with st.container(horizontal=True, vertical_alignment="center"):
        show_state(run)
    offer_table(tables)
with st.container():
    show_results(tables, cells, run.snapshot.is_complete)
keep_running(run)
