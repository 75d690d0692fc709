"""The page of a lesson. Its address says which lesson that is, and how the controls stand."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import plotly.io
import streamlit as st

from moonboot_lib.sampling.execution import Execution
from moonboot_lib.ui.lab.opening import LABEL, open_in_the_analysis
from moonboot_lib.ui.lessons import LESSONS
from moonboot_lib.ui.lessons.lesson import Lesson, Scene, Shown
from moonboot_lib.ui.links import went_back
from moonboot_lib.ui.navigation import page_file
from moonboot_lib.ui.running import compute
from moonboot_lib.ui.state import Analysis, SimulatedSource
from moonboot_lib.ui.widgets import bound, show_figure

_WIDTHS = (7, 3)
_TO_THE_TOP = 'document.querySelector("[data-testid=stMain]")?.scrollTo(0, 0)'


class Place:
    """Which lesson a visitor is at, and what they have changed in each."""

    def __init__(self) -> None:
        self._changed: dict[str, dict[str, Any]] = defaultdict(dict)
        self.go_to(next(iter(LESSONS)))

    @property
    def values(self) -> dict[str, Any]:
        return _first_values(self.key) | self._changed[self.key]

    def go_to(self, key: str) -> None:
        self.key = key
        self.link_problems: list[str] = []

    def change(self, key: str, parameter: str, step: Callable[[Any], Any]) -> None:
        """`key` is the control's lesson: a quick click may arrive after the next has opened."""
        changed = self._changed[key]
        changed[parameter] = step((_first_values(key) | changed)[parameter])
        if LESSONS[key].repeats_a_study and parameter != "draws":
            changed.pop("draws", None)
        self.link_problems = []

    def link(self) -> dict[str, str]:
        first = _first_values(self.key)
        changed = {name: _as_text(now) for name, now in self.values.items() if now != first[name]}
        return {"lesson": self.key, **changed}

    def follow(self, link: Mapping[str, str]) -> None:
        if (key := link.get("lesson", self.key)) not in LESSONS:
            self.key = next(iter(LESSONS))
            self.link_problems = ["That link names no lesson. Here is the first one."]
            return
        self.go_to(key)
        changed = self._changed[key] = {}
        for control in (c for c in LESSONS[key].controls if c.parameter in link):
            offered = {_as_text(value): value for value in control.values}
            if (text := link[control.parameter]) in offered:
                changed[control.parameter] = offered[text]
            else:
                self.link_problems.append(
                    f"The link sets “{control.label}” to a value that this lesson does not "
                    "offer, so that part was left out."
                )


def _first_values(key: str) -> dict[str, Any]:
    return {control.parameter: control.first for control in LESSONS[key].controls}


def _as_text(value: object) -> str:
    return str(value).removesuffix(".0")


def current_place() -> Place:
    """The address counts on arrival and after Back or Forward. At other times it may lag."""
    is_new, link = "lesson_place" not in st.session_state, st.query_params.to_dict()
    place: Place = st.session_state.setdefault("lesson_place", Place())
    if is_new or (went_back() and "lesson" in link):
        place.follow(link)
    if place.link() != link:
        st.query_params.from_dict(place.link())
    return place


def show_lesson(place: Place) -> None:
    lesson, values = LESSONS[place.key], place.values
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
        scene = _show_pictures(lesson, values)
    question, ways_on = st.columns(_WIDTHS, gap="medium")
    with question.container(gap="xsmall"):
        _ask(lesson, f"{place.key}-answer")
    with ways_on.container(horizontal=True, gap="xsmall"):
        _offer_ways_on(place, scene)
    # It runs when its text changes. On a phone, the next lesson would otherwise open at its end.
    st.html(f"<script>/* {place.key} */ {_TO_THE_TOP}</script>", unsafe_allow_javascript=True)


def _choose_lesson(place: Place) -> None:
    names = {key: f"{number} · {LESSONS[key].name}" for number, key in enumerate(LESSONS, 1)}
    look: dict[str, Any] = {"options": names, "required": True, "label_visibility": "collapsed"}
    with st.container():
        bound(st.pills, "Lesson", place.key, place.go_to, key="lesson", **look)
        for problem in place.link_problems:
            st.warning(problem)


def _show_pictures(lesson: Lesson, values: dict[str, Any]) -> Scene | None:
    def play(execution: Execution) -> Shown:
        progress = {"progress": execution.progress} if lesson.repeats_a_study else {}
        scene, pictures = lesson.play(**values, **progress)
        # All visitors share these, so they are kept as text: of known size, and never changed.
        return scene, [each._replace(figure=each.figure.to_json()) for each in pictures]

    # A link may ask for all data sets at once: that gets a bar, but no start button.
    shown = compute("lesson", (lesson.name, *values.values()), play, patience=math.inf)
    if shown is None:
        return None
    scene, pictures = shown
    for column, picture in zip(st.columns(len(pictures)), pictures, strict=True):
        with column:
            figure = plotly.io.from_json(picture.figure)
            show_figure(figure, picture.title, picture.caption, key=picture.key, help=picture.help)
    return scene


def _ask(lesson: Lesson, key: str) -> None:
    st.markdown(f"**Check yourself.** {lesson.question}")
    chosen = st.radio(
        lesson.question,
        list(lesson.answers),
        index=None,
        key=key,
        horizontal=True,
        label_visibility="collapsed",
        persist_state="session",
    )
    if chosen is not None:
        is_right = chosen == lesson.right_answer
        verdict = ":green[**✓ Right.**]" if is_right else ":red[**✗ Not quite.**]"
        st.markdown(f"{verdict} {lesson.answers[chosen]}")


def _offer_ways_on(place: Place, scene: Scene | None) -> None:
    keys = list(LESSONS)
    if later := keys[keys.index(place.key) + 1 :]:
        st.button("Next lesson →", on_click=place.go_to, args=later[:1], type="primary")
    elif st.button("On to the coverage lab →", type="primary"):
        st.switch_page(page_file("coverage"))
    purpose = "Take these data and settings to the analysis pages."
    if st.button(LABEL, disabled=scene is None, help=purpose) and scene is not None:
        source = SimulatedSource(scene.model, scene.n, scene.data_seed)
        analysis = Analysis(source, scene.settings, question=scene.question)
        open_in_the_analysis(analysis, LESSONS[place.key].page)
