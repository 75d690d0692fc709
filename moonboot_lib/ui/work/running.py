"""Running the library for a page: cached, with progress, and with a message for bad input."""

import re
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import TypeVar

import streamlit as st
from cachetools import LRUCache
from streamlit.delta_generator import DeltaGenerator

from moonboot_lib.errors import InputError
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.statistics.formula import FormulaError
from moonboot_lib.ui.elements.text import plain
from moonboot_lib.ui.work.compiler_notice import if_compiling
from moonboot_lib.ui.work.memory import REPLICATES, RESULTS
from moonboot_lib.ui.work.pace import Pace, duration

T = TypeVar("T")

PATIENCE = 5.0
"""A step with more seconds than this ahead of it waits for its start button."""
_SECONDS_BEFORE_BAR = 0.3
_SECONDS_BETWEEN_UPDATES = 0.1
_COMPILING = (
    "Compiling the fast routines for this computer. It takes a few seconds, and only the first "
    "time that each is used."
)


class _TooLongError(Exception):
    """Carries the projected seconds."""


def compute(
    name: str,
    key: Hashable,
    work: Callable[[Execution], T],
    *,
    patience: float = PATIENCE,
    title: str = "",
) -> T | None:
    """`work(execution)`, remembered under `name` and `key`. Do not change what it returns.

    `name` is unique on the page, and `key` holds everything that decides the result. Slow work
    shows a bar, and stops when the visitor changes a setting. The answer is None if the page got
    something else instead: the message of an `InputError`, or an estimate and a start button,
    under `title`.
    """
    slot, job = st.empty(), (name, key)
    if (known := RESULTS.get(job)) is not None:
        return known  # type: ignore[no-any-return]
    started = st.session_state.get(f"start-{name}", False)
    if not started and job in _estimates():
        _offer_start(_titled(slot, title), name, _estimates()[job])
        return None
    try:
        with if_compiling(lambda: slot.info(_COMPILING, icon="spinner")):
            progress = _Progress(slot, float("inf") if started else patience)
            result = work(Execution(progress=progress, cache=REPLICATES))
    except InputError as error:
        show_error(error, _titled(slot, title))
        return None
    except _TooLongError as stop:
        _estimates()[job] = stop.args[0]
        _offer_start(_titled(slot, title), name, stop.args[0])
        return None
    RESULTS.put(job, result)
    _estimates().pop(job, None)
    slot.empty()
    return result


def show_error(error: InputError | str, place: DeltaGenerator | None = None) -> None:
    with (place or st).container():
        st.error(plain(error), icon=":material/error:")
        if isinstance(error, FormulaError):
            st.code(_pointing_at(error), language=None)


@contextmanager
def stop_on_bad_input() -> Iterator[None]:
    """Show an `InputError` as a message, and end the page there."""
    try:
        yield
    except InputError as error:
        show_error(error)
        st.stop()


def _pointing_at(error: FormulaError) -> str:
    """The stretch of the formula around the mistake, with a mark beneath it."""
    start = max(error.position - 30, 0)
    stretch = re.sub(r"\s", " ", error.formula[start : error.position + 30])
    return f"{stretch}\n{' ' * (error.position - start)}^"


class _Progress:
    """Streamlit can stop a run only inside one of its own calls, so the bar is also the brake."""

    def __init__(self, slot: DeltaGenerator, patience: float) -> None:
        self._slot, self._patience, self._pace = slot, patience, Pace()
        self._next_update = time.monotonic() + _SECONDS_BEFORE_BAR

    def __call__(self, step: str, share: float) -> None:
        now = time.monotonic()
        left = self._pace.seconds_left(step, share, now)
        if left is not None and left > self._patience:
            raise _TooLongError(left / (1 - share))
        if now >= self._next_update:
            self._next_update = now + _SECONDS_BETWEEN_UPDATES
            text = f"{step}: about {duration(left)} left" if left and left > 1 else f"{step} …"
            self._slot.progress(min(share, 1.0), plain(text))


def _estimates() -> LRUCache[Hashable, float]:
    """The jobs that this visitor has been asked about, so that they are not timed again."""
    return st.session_state.setdefault("estimates", LRUCache(32))  # type: ignore[no-any-return]


def _titled(slot: DeltaGenerator, title: str) -> DeltaGenerator:
    place = slot.container(gap="xsmall")
    if title:
        place.markdown(f"**{plain(title)}**")
    return place


def _offer_start(place: DeltaGenerator, name: str, seconds: float) -> None:
    with place.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"This takes about **{duration(seconds)}**. Changing a setting stops it.",
            width="stretch",
        )
        st.button("Start", key=f"start-{name}", type="primary", icon=":material/play_arrow:")
