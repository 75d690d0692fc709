"""How the page of a lesson is laid out."""

from functools import partial

import streamlit as st

from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.ui.elements.widgets import bound
from moonboot_lib.ui.lab.opening import LABEL, open_in_the_analysis
from moonboot_lib.ui.lessons.lesson import Lesson
from moonboot_lib.ui.lessons.place import Place
from moonboot_lib.ui.shell import state
from moonboot_lib.ui.shell.navigation import page_file
from moonboot_lib.ui.shell.sources import SimulatedSource

_WIDTHS = (7, 3)
_TO_THE_TOP = 'document.querySelector("[data-testid=stMain]")?.scrollTo(0, 0)'


def show_lesson(place: Place) -> None:
    lesson, values = place.lesson, place.values
    _choose_lesson(place)
    st.title(lesson.title, anchor=False)
    st.markdown(lesson.idea)
    # The picture comes first so that on a phone, where columns stack, it is above its controls.
    picture, side = st.columns(_WIDTHS, gap="medium")
    with side.container(gap="xsmall"):
        for control in lesson.controls:
            name = control.parameter
            change = partial(place.change, place.key, name)
            control.draw(f"{place.key}-{name}", values[name], change)
    side.info(f"**Try this.** {lesson.try_this}")
    side.expander("Formulas").markdown(lesson.formulas)
    with picture.container(key="lesson-picture"):
        scene = lesson.play(**values)
    question, ways_on = st.columns(_WIDTHS, gap="medium")
    with question.container(gap="xsmall"):
        _ask(lesson, f"{place.key}-answer")
    with ways_on.container(horizontal=True, gap="xsmall"):
        _offer_next(place)
        _offer_analysis(lesson, scene)
    # It runs when its text changes. On a phone, the next lesson would otherwise open at its end.
    st.html(f"<script>/* {place.key} */ {_TO_THE_TOP}</script>", unsafe_allow_javascript=True)


def _choose_lesson(place: Place) -> None:
    numbered = enumerate(place.lessons.items(), 1)
    names = {key: f"{number} · {lesson.name}" for number, (key, lesson) in numbered}
    with st.container():
        bound(
            st.pills,
            "Lesson",
            key="lesson",
            value=place.key,
            apply=place.go_to,
            options=list(names),
            required=True,
            format_func=names.__getitem__,
            label_visibility="collapsed",
        )
        for problem in place.problems:
            st.warning(problem)


def _ask(lesson: Lesson, key: str) -> None:
    st.markdown(f"**Check yourself.** {lesson.question}")
    answers = {answer.text: answer for answer in lesson.answers}
    chosen = st.radio(
        lesson.question,
        list(answers),
        index=None,
        key=key,
        horizontal=True,
        label_visibility="collapsed",
        persist_state="session",
    )
    if chosen is not None:
        verdict = ":green[**✓ Right.**]" if answers[chosen].is_right else ":red[**✗ Not quite.**]"
        st.markdown(f"{verdict} {answers[chosen].reply}")


def _offer_next(place: Place) -> None:
    keys = list(place.lessons)
    if later := keys[keys.index(place.key) + 1 :]:
        st.button("Next lesson →", on_click=place.go_to, args=later[:1], type="primary")
    elif st.button("On to the coverage lab →", type="primary"):
        st.switch_page(page_file("coverage"))


def _offer_analysis(lesson: Lesson, scene: Scene | None) -> None:
    wanted = st.button(
        LABEL,
        disabled=scene is None,
        help="Take these data and settings to the analysis pages.",
    )
    if wanted and scene is not None:
        source = SimulatedSource(scene.model, scene.n, scene.data_seed)
        open_in_the_analysis(
            state.Analysis(source, scene.settings, question=scene.question), lesson.page
        )
