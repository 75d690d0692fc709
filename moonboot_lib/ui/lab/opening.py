"""The way from a study or a lesson to the analysis of one of its data sets."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

from moonboot_lib.simulation.studies.cells import Cell, CoverageCell
from moonboot_lib.ui import state
from moonboot_lib.ui.lab import design
from moonboot_lib.ui.links import to_parameters
from moonboot_lib.ui.navigation import page_file

LABEL = "Open in the analysis"
_PAGES = {"coverage": "home", "rate": "rate", "curve": "subsample_size"}
_WHAT_DIFFERS: dict[str, Callable[[Cell], str]] = {
    "Of which statistic?": lambda cell: cell.case.statistic.label,
    "By which method?": lambda cell: cell.label,
    "Of how many rows?": lambda cell: f"{cell.n:,}",
}


def open_in_the_analysis(analysis: state.Analysis, page: str) -> None:
    state.use(analysis)
    # With its whole address at once, so that the browser's Back returns here.
    st.switch_page(page_file(page), query_params=to_parameters(analysis))


def offer_a_data_set(cells: Sequence[Cell]) -> None:
    """Rivals such as the ordinary bootstrap are left out: they are no setting of the analysis."""
    cells = [c for c in cells if not isinstance(c, CoverageCell) or c.method.is_a_setting]
    if not cells:
        return
    with st.popover(LABEL, icon=":material/search:"):
        st.caption("Look at one fresh data set from this study's model, with a method's settings.")
        for place, (question, name_of) in enumerate(_WHAT_DIFFERS.items()):
            if len(names := list(dict.fromkeys(map(name_of, cells)))) > 1:
                chosen = st.selectbox(question, names, key=f"lab_open_{place}")
                cells = [cell for cell in cells if name_of(cell) == chosen]
        if st.button("Open", key="lab_open", type="primary"):
            design.change()  # so that the study does not follow the analysis that it led to
            cell = cells[0]
            source = state.SimulatedSource(cell.case.model, cell.n, cell.seed)
            settings = replace(cell.settings(), statistic=cell.case.statistic.expression)
            open_in_the_analysis(state.Analysis(source, settings), _PAGES[cell.kind])
