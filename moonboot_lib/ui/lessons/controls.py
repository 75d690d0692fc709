"""The kinds of control that a lesson has. Each offers few values, so a link can name any."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from moonboot_lib.statistics import CATALOGUE
from moonboot_lib.ui.widgets import bound

NAMES = {"mean": "Mean", "median": "Median", "max": "Maximum", "shorth": "Shorth", "xi": "ξ"}
M_HELP = "How many of the n rows go into each subsample. None is drawn twice."
DATA_SETS = range(1, 11)

Change = Callable[[Callable[[Any], Any]], None]
"""Takes a function from the control's present value to its next, as clicks may come quickly."""


@dataclass(frozen=True)
class Control:
    parameter: str
    """Its name in a link: never change one."""
    label: str
    values: Sequence[Any]
    first: Any
    help: str = ""
    shown_as: Callable[[Any], str] = "{:,g}".format

    def draw(self, key: str, value: Any, change: Change) -> None:
        raise NotImplementedError

    def _bind(self, widget: Callable[..., Any], value: Any, change: Change, **more: Any) -> None:
        more |= {"options": self.values, "format_func": self.shown_as, "help": self.help}
        bound(widget, self.label, value, lambda chosen: change(lambda _: chosen), **more)


class Choice(Control):
    def draw(self, key: str, value: Any, change: Change) -> None:
        self._bind(st.segmented_control, value, change, key=key, required=True)


class Slider(Control):
    def draw(self, key: str, value: Any, change: Change) -> None:
        self._bind(st.select_slider, value, change, key=key)


class Steps(Control):
    """Buttons to walk through the values, one at a time."""

    def draw(self, key: str, value: Any, change: Change) -> None:
        def move(by: int) -> None:
            last = len(self.values) - 1
            change(lambda now: self.values[min(max(self.values.index(now) + by, 0), last)])

        place = self.values.index(value) + 1
        with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
            st.button("Back", on_click=move, args=(-1,), disabled=place == 1)
            is_last = place == len(self.values)
            st.button("Next step", on_click=move, args=(1,), type="primary", disabled=is_last)
            st.markdown(f"Step {place} of {len(self.values)}", width="content")


class NewData(Control):
    def draw(self, key: str, value: Any, change: Change) -> None:
        count = len(self.values)
        with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
            st.button(self.label, on_click=change, args=(lambda n: n % count + 1,), help=self.help)
            st.markdown(f"Data set {value} of {count}", width="content")


@dataclass(frozen=True)
class Draws(Control):
    """How many have been drawn."""

    steps: tuple[int, ...] = ()

    def draw(self, key: str, value: Any, change: Change) -> None:
        most = self.values[-1]
        with st.container(horizontal=True, gap="xsmall"):
            for step in self.steps:
                st.button(
                    f"Draw {step:,}",
                    on_click=change,
                    args=(lambda now, step=step: min(now + step, most),),
                    type="primary",
                    disabled=value == most,
                )
            st.button("Reset", on_click=change, args=(lambda _: 1,), help="Back to the first draw.")


NEW_DATA = NewData("data", "New data", DATA_SETS, 1, "Another data set from the same distribution.")


def statistics(*names: str, labels: Mapping[str, str] = NAMES) -> Choice:
    explanations = "\n\n".join(f"**{labels[n]}.** {CATALOGUE[n].explanation}" for n in names)
    return Choice("statistic", "Statistic", names, names[0], explanations, labels.__getitem__)


def draws(*steps: int, first: int, most: int) -> Draws:
    return Draws("draws", "Draw", range(1, most + 1), first, steps=steps)
