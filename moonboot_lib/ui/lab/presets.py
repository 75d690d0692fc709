"""Choosing between a study of one's own and the paper's."""

from collections.abc import Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moonboot_lib.simulation.studies.cells.cell import Cell
from moonboot_lib.simulation.studies.presets import PRESETS, Preset
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.elements.widgets import linked_pills
from moonboot_lib.ui.lab.help import HELP

_OWN = "own"


def choose_preset() -> Preset | None:
    """None for the visitor's own study."""
    name = linked_pills(
        "Your own study, or one of the paper's",
        {_OWN: "Your own", **{name: preset.title for name, preset in PRESETS.items()}},
        parameter="study",
        key="lab_study",
        unknown="That link names no study. Choose one below.",
        help=HELP["study"],
    )
    return PRESETS.get(name)


def preset_cells(preset: Preset, controls: DeltaGenerator) -> tuple[Sequence[Cell], bool]:
    """Draw the preset's finding and its controls. Also says whether it is the quick setting."""
    st.markdown(f"**The paper found:** {plain(preset.finding)}")
    full = False
    with controls.container(horizontal=True, vertical_alignment="bottom"):
        if preset.quick != preset.full:
            labels = {
                False: f"{preset.quick.n_datasets:,} (quick)",
                True: f"{preset.full.n_datasets:,} (as in the paper)",
            }
            full = st.segmented_control(
                "Data sets for each point",
                labels,
                default=False,
                required=True,
                format_func=labels.__getitem__,
                key=f"lab_effort_{preset.name}",
                persist_state="session",
                help=HELP["datasets"],
            )
        seed = st.number_input(
            "Seed", 0, value=1, key="lab_preset_seed", help=HELP["study_seed"], width=120
        )
    return preset.cells(full=full, seed=seed), not full
