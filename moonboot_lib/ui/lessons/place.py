"""Which lesson a visitor is at, and how its controls stand. The address holds both."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from moonboot_lib.ui.lessons.controls import Draws
from moonboot_lib.ui.lessons.lesson import Lesson
from moonboot_lib.ui.shell.address import went_back
from moonboot_lib.ui.shell.link_values import as_text


@dataclass
class Place:
    lessons: Mapping[str, Lesson]
    key: str
    problems: list[str] = field(default_factory=list)
    """What was wrong with the link, until the visitor changes something."""
    _changed: dict[str, dict[str, Any]] = field(default_factory=dict)

    @property
    def lesson(self) -> Lesson:
        return self.lessons[self.key]

    @property
    def values(self) -> dict[str, Any]:
        changed = self._changed.get(self.key, {})
        return {c.parameter: changed.get(c.parameter, c.first) for c in self.lesson.controls}

    def go_to(self, key: str) -> None:
        self.key, self.problems = key, []

    def change(self, key: str, parameter: str, step: Callable[[Any], Any]) -> None:
        """`key` is the control's lesson: a quick click may arrive after the next has opened."""
        controls, changed = self.lessons[key].controls, self._changed.setdefault(key, {})
        for control in controls:
            if control.parameter == parameter:
                changed[parameter] = step(changed.get(parameter, control.first))
            elif isinstance(control, Draws) and control.restarts:
                changed.pop(control.parameter, None)
        self.problems = []

    def link(self) -> dict[str, str]:
        values = self.values
        changed = (c.parameter for c in self.lesson.controls if values[c.parameter] != c.first)
        return {"lesson": self.key, **{name: as_text(values[name]) for name in changed}}

    def follow(self, link: Mapping[str, str]) -> None:
        key = link.get("lesson", self.key)
        if key not in self.lessons:
            self.go_to(next(iter(self.lessons)))
            self.problems.append("That link names no lesson. Here is the first one.")
            return
        self.go_to(key)
        changed = self._changed[key] = {}
        for control in (c for c in self.lesson.controls if c.parameter in link):
            offered = {as_text(value): value for value in control.values}
            if (text := link[control.parameter]) in offered:
                changed[control.parameter] = offered[text]
            else:
                self.problems.append(
                    f"The link sets “{control.label}” to a value that this lesson does not "
                    "offer, so that part was left out."
                )


def current_place(lessons: Mapping[str, Lesson]) -> Place:
    """The address counts on arrival and after Back or Forward. At other times it may lag."""
    is_new, link = "lesson_place" not in st.session_state, st.query_params.to_dict()
    place: Place = st.session_state.setdefault("lesson_place", Place(lessons, next(iter(lessons))))
    if is_new or (went_back() and "lesson" in link):
        place.follow(link)
    if place.link() != link:
        st.query_params.from_dict(place.link())
    return place
