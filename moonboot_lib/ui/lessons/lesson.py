"""What every lesson has, and how it is laid out."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.ui.shell.sources import SimulatedSource
from moonboot_lib.ui.shell.state import open_analysis


@dataclass(frozen=True, kw_only=True)
class Lesson:
    """The texts are Markdown."""

    name: str
    title: str
    idea: str
    try_this: str
    formulas: str
    play: Callable[[DeltaGenerator], Scene | None]
    """Puts its controls into the given place, draws its picture, and returns what that shows."""
    page: str = "home"
    """The analysis page that takes up this idea."""


def show_lesson(lesson: Lesson) -> None:
    st.title(lesson.title, anchor=False)
    st.markdown(lesson.idea)
    # The picture comes first so that on a phone, where columns stack, it is above its controls.
    picture, side = st.columns([7, 3], gap="medium")
    with picture:
        scene = lesson.play(side)
    side.info(f"**Try this.** {lesson.try_this}")
    with side.container(horizontal=True):
        with st.popover("Formulas"):
            st.markdown(lesson.formulas)
        wanted = st.button(
            "Open in the analysis",
            disabled=scene is None,
            help="Take these data and settings to the analysis pages.",
        )
    if wanted and scene is not None:
        source = SimulatedSource(scene.model, scene.n, scene.data_seed)
        open_analysis(source, scene.settings, lesson.page)
