"""Running the library for a page: cached, with progress, and with a message for bad input.

Quick work is done within the page's run. Long work waits for its Start button, and then goes on in
a thread of its own, so that the page stays whole and other work can be started beside it.
"""

import threading
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, wait
from contextlib import contextmanager
from typing import Any, TypeVar

import streamlit as st
from cachetools import LRUCache
from streamlit.delta_generator import DeltaGenerator

from moonboot_lib._support.arrays import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.execution import Execution, FirstReplicates
from moonboot_lib.ui.elements.text import plain, show_error
from moonboot_lib.ui.work.cap import allowance, max_seconds
from moonboot_lib.ui.work.compiler_notice import if_compiling
from moonboot_lib.ui.work.memory import REPLICATES, RESULTS
from moonboot_lib.ui.work.pace import Pace, duration, projection
from moonboot_lib.ui.work.rehearsal import Forecast, rehearse

T = TypeVar("T")
_Task = tuple[str, Hashable]

PATIENCE = 5.0
"""A job with more seconds than this ahead of it waits for its start button."""
_MANY_STEPS = 2  # short steps that have taken so many times the patience call for a forecast too
_SECONDS_BEFORE_BAR = 0.3
_SECONDS_BETWEEN_UPDATES = 0.1
_SECONDS_BETWEEN_LOOKS = 0.5
_SECONDS_UNWATCHED = 90  # a browser lets a hidden tab look only once a minute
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

    `name` is unique on the page, and `key` holds everything that decides the result. The answer is
    None if the page got something else instead, under `title`: the message of an `InputError`, a
    forecast with a start button or the host's cap, or the bar of a started job. `work` may be
    rehearsed on stand-ins or run on another thread, so it must keep nothing and not call Streamlit.
    """
    slot, task = st.empty(), (name, key)
    job = _job_for(task)
    if (known := RESULTS.get(task)) is not None:
        return known  # type: ignore[no-any-return]
    try:
        outcome = _attempt(task, job, work, slot, patience)
    except InputError as error:
        if title:  # one part of the page has no answer, which need be nobody's mistake
            _titled(slot, title).caption(f":material/block: {plain(error)}")
        else:
            show_error(error, slot.container())
        return None
    if isinstance(outcome, _Job):
        with _titled(slot, title):
            _watch(outcome)
        return None
    if isinstance(outcome, Forecast):
        _forecasts()[task] = outcome
        _hold_back(_titled(slot, title), task, outcome, work)
        return None
    RESULTS.put(task, outcome)
    _forecasts().pop(task, None)
    slot.empty()
    return outcome


@contextmanager
def stop_on_bad_input() -> Iterator[None]:
    """Show an `InputError` as a message, and end the page there."""
    try:
        yield
    except InputError as error:
        show_error(error)
        st.stop()


@contextmanager
def stopping_unwanted_jobs() -> Iterator[None]:
    """Around a page: if it runs to its end without asking for a started job, that job stops."""
    for job in _jobs().values():
        job.is_wanted = False
    yield
    for name in [name for name, job in _jobs().items() if not job.is_wanted]:
        _stop(name)


def _attempt(
    task: _Task,
    job: "_Job | None",
    work: Callable[[Execution], T],
    slot: DeltaGenerator,
    patience: float,
) -> "T | Forecast | _Job":
    if job is not None:
        try:
            return job.outcome.result() if job.outcome.done() else job
        except _TooLongError as stop:
            return Forecast(stop.args[0])
    if task in _forecasts():
        return _forecasts()[task]
    patience = min(patience, max_seconds())
    with if_compiling(lambda: slot.info(_COMPILING, icon="spinner")):
        bar = _Bar(slot, patience)
        try:
            return work(Execution(progress=bar, cache=REPLICATES, timer=bar, keeps_data=False))
        except _TooLongError as stop:
            seen = Forecast(stop.args[0], is_whole=not bar.has_seen_a_table)
        if seen.is_whole:
            return seen
        # Finished tables are in the cache, so the rest may well take less than was seen.
        rest = rehearse(work, REPLICATES, lambda: bar.show(0, "Working out how long this takes …"))
    forecast = rest if rest.is_whole or rest.seconds > seen.seconds else seen
    if not forecast.is_whole or forecast.seconds > patience:
        return forecast
    _start(task, work, forecast)
    return _attempt(task, _jobs()[task[0]], work, slot, patience)


class _Bar:
    """Streamlit can stop a run only inside one of its own calls, so the bar is also the brake."""

    def __init__(self, slot: DeltaGenerator, patience: float) -> None:
        self._slot, self._patience, self.has_seen_a_table = slot, patience, False
        self._pace, self._start = Pace(), time.monotonic()
        self._next_update = self._start + _SECONDS_BEFORE_BAR

    def __call__(self, step: str, share: float) -> None:
        now = time.monotonic()
        elapsed, left = now - self._start, self._pace.seconds_left(step, share, now)
        if left is not None and left > self._patience:
            raise _TooLongError(left / (1 - share))
        if elapsed > max_seconds() or (
            self.has_seen_a_table and elapsed > _MANY_STEPS * self._patience
        ):
            raise _TooLongError(elapsed)
        self.show(share, f"{step} …", now)

    def show(self, share: float, text: str, now: float | None = None) -> None:
        if (now := now or time.monotonic()) >= self._next_update:
            self._next_update = now + _SECONDS_BETWEEN_UPDATES
            self._slot.progress(min(share, 1.0), plain(text))

    def table(self, step: str, sizes: Sequence[int], count: int, first: FirstReplicates) -> Floats:
        self.has_seen_a_table = True
        return first(count)

    def advance(self, share: float) -> None:
        """The share comes with the step's name too."""


class _Job:
    """Work on a thread of its own. It ends when it is stopped, unwatched, or over the cap."""

    def __init__(self, task: _Task, work: Callable[[Execution], Any], forecast: Forecast) -> None:
        self.task, self.outcome = task, Future[Any]()
        self.is_wanted, self.is_stopped = True, False
        self.step, self.seconds_left = "Starting", forecast.seconds
        self.start = self.last_watched = time.monotonic()
        self._forecast, self._pace, self._cap = forecast, Pace(), max_seconds()
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def _run(self, work: Callable[[Execution], Any]) -> None:
        execution = Execution(progress=self._note, cache=REPLICATES, keeps_data=False)
        try:
            self.outcome.set_result(work(execution))
        except Exception as error:  # the page raises it again
            self.outcome.set_exception(error)

    def _note(self, step: str, share: float) -> None:
        now = time.monotonic()
        self.is_stopped |= now - self.last_watched > _SECONDS_UNWATCHED
        if self.is_stopped:
            raise CancelledError
        if (elapsed := now - self.start) > self._cap:
            raise _TooLongError(elapsed)
        of_step = self._pace.seconds_left(step, share, now) or 0
        self.step, self.seconds_left = step, max(self._forecast.seconds - elapsed, of_step)


def _jobs() -> dict[str, _Job]:
    return st.session_state.setdefault("jobs", {})  # type: ignore[no-any-return]


def _forecasts() -> LRUCache[Hashable, Forecast]:
    """The tasks that this visitor has been asked about, so that they are not timed again."""
    return st.session_state.setdefault("forecasts", LRUCache(32))  # type: ignore[no-any-return]


def _job_for(task: _Task) -> _Job | None:
    """A job of this name that was started under other settings is stopped."""
    job = _jobs().get(task[0])
    if job is None or job.task != task or job.is_stopped:
        _stop(task[0])
        return None
    job.is_wanted = True
    return job


def _start(task: _Task, work: Callable[[Execution], Any], forecast: Forecast) -> None:
    _stop(task[0])
    _jobs()[task[0]] = job = _Job(task, work, forecast)
    wait([job.outcome], _SECONDS_BETWEEN_LOOKS)


def _stop(name: str) -> None:
    if (job := _jobs().pop(name, None)) is not None:
        job.is_stopped = True


def _try_again(task: _Task) -> None:
    _stop(task[0])
    _forecasts().pop(task, None)


@st.fragment(run_every=_SECONDS_BETWEEN_LOOKS)
def _watch(job: _Job) -> None:
    job.last_watched = now = time.monotonic()
    left, elapsed = job.seconds_left, now - job.start
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        text = f"{job.step}: about {duration(left)} left" if left > 1 else f"{job.step} …"
        st.progress(elapsed / (elapsed + max(left, 1)), plain(text))
        job.is_stopped |= st.button("Stop", key=f"stop-{job.task[0]}", icon=":material/stop:")
    if job.is_stopped or job.outcome.done():
        st.rerun()


def _titled(slot: DeltaGenerator, title: str) -> DeltaGenerator:
    place = slot.container(gap="xsmall")
    if title:
        place.markdown(f"**{plain(title)}**")
    return place


def _hold_back(
    place: DeltaGenerator, task: _Task, forecast: Forecast, work: Callable[[Execution], Any]
) -> None:
    takes = f"This takes {projection(forecast.seconds, is_whole=forecast.is_whole)}"
    with place.container(border=True, horizontal=True, vertical_alignment="center"):
        if forecast.seconds > max_seconds():
            st.markdown(
                f"{takes}, and {allowance()}. Use fewer resamples, fewer rows or a smaller m, or "
                "run moonboot on your own computer.",
                width="stretch",
            )
            st.button(
                "Try again",
                key=f"again-{task[0]}",
                help="The server may have been busy, or still compiling.",
                on_click=_try_again,
                args=(task,),
            )
        else:
            st.markdown(f"{takes}. Changing a setting stops it.", width="stretch")
            st.button(
                "Start",
                key=f"start-{task[0]}",
                type="primary",
                icon=":material/play_arrow:",
                on_click=_start,
                args=(task, work, forecast),
            )
