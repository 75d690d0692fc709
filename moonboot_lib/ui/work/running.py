"""Running the library for a page: cached, with progress, and with a message for bad input."""

import math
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
from moonboot_lib.ui.work.cap import allowance, max_seconds
from moonboot_lib.ui.work.compiler_notice import if_compiling
from moonboot_lib.ui.work.countdown import Countdown
from moonboot_lib.ui.work.memory import REPLICATES, RESULTS
from moonboot_lib.ui.work.pace import Pace, duration, projection
from moonboot_lib.ui.work.rehearsal import Plan, rehearse

T = TypeVar("T")
_Job = tuple[str, Hashable]

PATIENCE = 5.0
"""A job with more seconds than this ahead of it waits for its start button."""
_MANY_STEPS = 2  # short steps that have taken so many times the patience call for an estimate too
_SECONDS_BEFORE_BAR = 0.3
_SECONDS_BETWEEN_UPDATES = 0.1
_COMPILING = (
    "Compiling the fast routines for this computer. It takes a few seconds, and only the first "
    "time that each is used."
)


class _TooLongError(Exception):
    """Carries the projected seconds, up to the end of the present step."""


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
    something else instead: the message of an `InputError`, or an estimate of the whole job with
    a start button or the host's cap, under `title`. For that estimate `work` is rehearsed on
    stand-ins, so it must keep nothing itself.
    """
    slot, job = st.empty(), (name, key)
    if (known := RESULTS.get(job)) is not None:
        return known  # type: ignore[no-any-return]
    try:
        with if_compiling(lambda: slot.info(_COMPILING, icon="spinner")):
            result = _attempt(job, work, slot, patience)
    except InputError as error:
        show_error(error, _titled(slot, title))
        return None
    if isinstance(result, Plan):
        _plans()[job] = result
        _hold_back(_titled(slot, title), job, result)
        return None
    RESULTS.put(job, result)
    _forget(job)
    slot.empty()
    return result


def _attempt(
    job: _Job, work: Callable[[Execution], T], slot: DeltaGenerator, patience: float
) -> T | Plan:
    """The result, or the plan of a job that has to wait for its button or is over the cap."""
    plan, cap = _plans().get(job), max_seconds()
    started = st.session_state.get(f"start-{job[0]}", False)
    if plan is not None and (not started or plan.seconds > cap):
        return plan
    deadline = time.monotonic() + cap
    if not started:
        countdown, patience = Countdown(None), min(patience, cap)
        try:
            return _run(work, slot, countdown, patience, deadline)
        except _TooLongError as stop:
            plan = Plan(stop.args[0], is_whole=not countdown.has_seen_a_table)
        if plan.is_whole:
            return plan
        # Finished tables are in the cache, so the rest may well take less than was seen.
        rest = rehearse(work, REPLICATES, _Estimating(slot))
        plan = rest if rest.is_whole or rest.seconds > plan.seconds else plan
        if not plan.is_whole or plan.seconds > patience:
            return plan
    try:
        return _run(work, slot, Countdown(plan), math.inf, deadline)
    except _TooLongError as stop:
        return Plan(stop.args[0])


def _run(
    work: Callable[[Execution], T],
    slot: DeltaGenerator,
    countdown: Countdown,
    patience: float,
    deadline: float,
) -> T:
    bar = _Bar(slot, countdown, patience, deadline)
    return work(Execution(progress=bar, cache=REPLICATES, timer=countdown, keeps_data=False))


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


class _Bar:
    """Streamlit can stop a run only inside one of its own calls, so the bar is also the brake."""

    def __init__(
        self, slot: DeltaGenerator, countdown: Countdown, patience: float, deadline: float
    ) -> None:
        self._slot, self._countdown = slot, countdown
        self._patience, self._deadline = patience, deadline
        self._pace, self._start = Pace(), time.monotonic()
        self._next_update = self._start + _SECONDS_BEFORE_BAR

    def __call__(self, step: str, share: float) -> None:
        now = time.monotonic()
        elapsed, left = now - self._start, self._pace.seconds_left(step, share, now)
        if left is not None and left > self._patience:
            raise _TooLongError(left / (1 - share))
        if now > self._deadline:
            raise _TooLongError(max_seconds() + now - self._deadline)
        if self._countdown.has_seen_a_table and elapsed > _MANY_STEPS * self._patience:
            raise _TooLongError(elapsed)
        if now < self._next_update:
            return
        self._next_update = now + _SECONDS_BETWEEN_UPDATES
        if whole := self._countdown.seconds_left(elapsed):
            left, share = whole, elapsed / (elapsed + whole)
        text = f"{step}: about {duration(left)} left" if left and left > 1 else f"{step} …"
        self._slot.progress(min(share, 1.0), plain(text))


class _Estimating:
    """The brake of a rehearsal."""

    def __init__(self, slot: DeltaGenerator) -> None:
        self._slot, self._next_update = slot, 0.0

    def __call__(self, step: str, share: float) -> None:
        if (now := time.monotonic()) >= self._next_update:
            self._next_update = now + _SECONDS_BEFORE_BAR
            self._slot.progress(0.0, "Working out how long this takes …")


def _plans() -> LRUCache[Hashable, Plan]:
    """The jobs that this visitor has been asked about, so that they are not timed again."""
    return st.session_state.setdefault("plans", LRUCache(32))  # type: ignore[no-any-return]


def _forget(job: _Job) -> None:
    _plans().pop(job, None)


def _titled(slot: DeltaGenerator, title: str) -> DeltaGenerator:
    place = slot.container(gap="xsmall")
    if title:
        place.markdown(f"**{plain(title)}**")
    return place


def _hold_back(place: DeltaGenerator, job: _Job, plan: Plan) -> None:
    takes = f"This takes {projection(plan.seconds, is_whole=plan.is_whole)}"
    with place.container(border=True, horizontal=True, vertical_alignment="center"):
        if plan.seconds > max_seconds():
            st.markdown(
                f"{takes}, and {allowance()}. Use fewer resamples, fewer rows or a smaller m, or "
                "run moonboot on your own computer.",
                width="stretch",
            )
            st.button(
                "Try again",
                key=f"again-{job[0]}",
                help="The server may have been busy, or still compiling.",
                on_click=_forget,
                args=(job,),
            )
        else:
            st.markdown(f"{takes}. Changing a setting stops it.", width="stretch")
            st.button("Start", key=f"start-{job[0]}", type="primary", icon=":material/play_arrow:")
