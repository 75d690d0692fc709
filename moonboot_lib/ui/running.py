"""Running the library for a page: cached, with progress, and with a message for bad input.

Quick work is done within the page's run. Long work waits for its Start button, and then goes on in
a thread of its own, so that the page stays whole and other work can be started beside it.
"""

import dataclasses
import sys
import threading
import time
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError, Future, wait
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, TypeVar

import numpy as np
import streamlit as st
from cachetools import LRUCache
from numba.core import event
from streamlit.delta_generator import DeltaGenerator

from moonboot_lib._support import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.execution import Execution, FirstReplicates, ReplicateCache
from moonboot_lib.ui import pace
from moonboot_lib.ui.pace import Forecast, Pace, TooLongError, max_seconds
from moonboot_lib.ui.widgets import plain, show_error

T = TypeVar("T")
_Task = tuple[str, Hashable]
_Work = Callable[[Execution], Any]

PATIENCE = 5.0
"""A job with more seconds than this ahead of it waits for its start button."""
_MANY_STEPS = 2  # short steps that have taken so many times the patience call for a forecast too
_SECONDS_BEFORE_BAR = 0.3
_SECONDS_BETWEEN_UPDATES = 0.1
_SECONDS_BETWEEN_LOOKS = 0.5
_SECONDS_UNWATCHED = 90  # a browser lets a hidden tab look only once a minute
_BYTES_PER_RESULT = 2000  # the key, and the bookkeeping
_COMPILING = (
    "Compiling the fast routines for this computer. It takes a few seconds, and only the first "
    "time that each is used."
)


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
    if (job := _jobs().get(name)) and job.task == task and not job.is_stopped:
        job.is_wanted = True
    else:
        _stop(name)  # it was started under other settings
    if (known := RESULTS.get(task)) is not None:
        return known  # type: ignore[no-any-return]
    try:
        outcome = _attempt(task, work, slot, min(patience, max_seconds()))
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
        with _titled(slot, title):
            _hold_back(task, work, outcome)
        return None
    RESULTS.put(task, outcome)
    _forecasts().pop(task, None)
    slot.empty()
    return outcome


def _attempt(
    task: _Task, work: Callable[[Execution], T], slot: DeltaGenerator, patience: float
) -> "T | Forecast | _Job":
    if job := _jobs().get(task[0]):
        return job.outcome.result() if job.outcome.done() else job
    if task in _forecasts():
        return _forecasts()[task]
    with if_compiling(lambda: slot.info(_COMPILING, icon="spinner")):
        bar = _Bar(slot, patience)
        try:
            return work(Execution(progress=bar, cache=REPLICATES, timer=bar, keeps_data=False))
        except TooLongError as stop:
            seen = Forecast(stop.args[0], is_whole=not bar.has_seen_a_table)
        if seen.is_whole:
            return seen
        # Finished tables are in the cache, so the rest may well take less than was seen.
        waiting = partial(bar.show, 0, "Working out how long this takes …")
        rest = pace.rehearse(work, REPLICATES, waiting)
    forecast = rest if rest.is_whole or rest.seconds > seen.seconds else seen
    if not forecast.is_whole or forecast.seconds > patience:
        return forecast
    _start(task, work, forecast)
    return _attempt(task, work, slot, patience)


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
            raise TooLongError(left / (1 - share))
        has_many_steps = self.has_seen_a_table and elapsed > _MANY_STEPS * self._patience
        if has_many_steps or elapsed > max_seconds():
            raise TooLongError(elapsed)
        self.show(share, f"{step} …", now)

    def show(self, share: float, text: str, now: float | None = None) -> None:
        if (now := now or time.monotonic()) >= self._next_update:
            self._next_update = now + _SECONDS_BETWEEN_UPDATES
            self._slot.progress(min(share, 1.0), plain(text))

    def table(self, step: str, sizes: Sequence[int], count: int, first: FirstReplicates) -> Floats:
        self.has_seen_a_table = True
        return first(count)


class _Job:
    """Work on a thread of its own. It ends when it is stopped, unwatched, or over the cap."""

    def __init__(self, task: _Task, work: _Work, forecast: Forecast) -> None:
        self.task, self.outcome = task, Future[Any]()
        self.is_wanted, self.is_stopped = True, False
        self.step, self.seconds_left = "Starting", forecast.seconds
        self.start = self.last_watched = time.monotonic()
        self._forecast, self._pace, self._cap = forecast, Pace(), max_seconds()
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def _run(self, work: _Work) -> None:
        execution = Execution(progress=self._note, cache=REPLICATES, keeps_data=False)
        try:
            self.outcome.set_result(work(execution))
        except TooLongError as stop:
            self.outcome.set_result(Forecast(stop.args[0]))
        except Exception as error:  # the page raises it again
            self.outcome.set_exception(error)

    def _note(self, step: str, share: float) -> None:
        now = time.monotonic()
        self.is_stopped |= now - self.last_watched > _SECONDS_UNWATCHED
        if self.is_stopped:
            raise CancelledError
        if (elapsed := now - self.start) > self._cap:
            raise TooLongError(elapsed)
        of_step = self._pace.seconds_left(step, share, now) or 0
        self.step, self.seconds_left = step, max(self._forecast.seconds - elapsed, of_step)


def _jobs() -> dict[str, _Job]:
    return st.session_state.setdefault("jobs", {})  # type: ignore[no-any-return]


def _forecasts() -> LRUCache[Hashable, Forecast]:
    """The tasks that this visitor has been asked about, so that they are not timed again."""
    return st.session_state.setdefault("forecasts", LRUCache(32))  # type: ignore[no-any-return]


def _start(task: _Task, work: _Work, forecast: Forecast) -> None:
    _stop(task[0])
    _jobs()[task[0]] = job = _Job(task, work, forecast)
    wait([job.outcome], _SECONDS_BETWEEN_LOOKS)


def _stop(name: str) -> None:
    if job := _jobs().pop(name, None):
        job.is_stopped = True


@contextmanager
def stopping_unwanted_jobs() -> Iterator[None]:
    """Around a page: if it runs to its end without asking for a started job, that job stops."""
    for job in _jobs().values():
        job.is_wanted = False
    yield
    for name in [name for name, job in _jobs().items() if not job.is_wanted]:
        _stop(name)


def _titled(slot: DeltaGenerator, title: str) -> DeltaGenerator:
    place = slot.container(gap="xsmall")
    if title:
        place.markdown(f"**{plain(title)}**")
    return place


@st.fragment(run_every=_SECONDS_BETWEEN_LOOKS)
def _watch(job: _Job) -> None:
    job.last_watched = now = time.monotonic()
    left, elapsed = job.seconds_left, now - job.start
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        text = f"{job.step}: about {pace.duration(left)} left" if left > 1 else f"{job.step} …"
        st.progress(elapsed / (elapsed + max(left, 1)), plain(text))
        job.is_stopped |= st.button("Stop", key=f"stop-{job.task[0]}", icon=":material/stop:")
    if job.is_stopped or job.outcome.done():
        st.rerun()


def _hold_back(task: _Task, work: _Work, forecast: Forecast) -> None:
    def try_again() -> None:
        _stop(task[0])
        _forecasts().pop(task, None)

    takes = f"This takes {pace.projection(forecast.seconds, is_whole=forecast.is_whole)}"
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        if forecast.seconds > max_seconds():
            st.markdown(
                f"{takes}, and {pace.allowance()}. Use fewer resamples, fewer rows or a smaller m, "
                "or run moonboot on your own computer.",
                width="stretch",
            )
            help = "The server may have been busy, or still compiling."
            st.button("Try again", key=f"again-{task[0]}", help=help, on_click=try_again)
        else:
            st.markdown(f"{takes}. Changing a setting stops it.", width="stretch")
            start, icon = partial(_start, task, work, forecast), ":material/play_arrow:"
            st.button("Start", key=f"start-{task[0]}", type="primary", icon=icon, on_click=start)


class ResultCache:
    """Keeps finished results, up to a number of bytes. Threads may share one."""

    def __init__(self, max_bytes: int) -> None:
        self._lock = threading.Lock()
        self._results = LRUCache[Hashable, tuple[Any, int]](max_bytes, lambda entry: entry[1])

    def get(self, key: Hashable) -> Any:
        with self._lock:
            return self._results.get(key, (None, 0))[0]

    def put(self, key: Hashable, result: Any) -> None:
        size = _BYTES_PER_RESULT + _bytes_in(result, set())
        if size <= self._results.maxsize:
            with self._lock:
                self._results[key] = result, size


def _bytes_in(value: Any, counted: set[int]) -> int:
    """What the rows of a table share is counted once."""
    if isinstance(value, np.ndarray) and isinstance(value.base, np.ndarray):
        value = value.base  # a view keeps the whole array alive
    if id(value) in counted:
        return 0
    counted.add(id(value))
    if isinstance(value, np.ndarray):
        return value.nbytes
    parts: Any = ()
    if dataclasses.is_dataclass(value):
        parts = [getattr(value, field.name) for field in dataclasses.fields(value)]
    elif isinstance(value, Mapping):
        parts = value.values()
    elif isinstance(value, tuple | list):
        parts = value
    return sys.getsizeof(value) + sum(_bytes_in(part, counted) for part in parts)


# The server remembers these for all visitors, so their keys hold the data's full content.
REPLICATES = ReplicateCache(128 * 2**20)
RESULTS = ResultCache(32 * 2**20)

_messengers: set[threading.Thread] = set()
_messengers_lock = threading.Lock()


@contextmanager
def if_compiling(notify: Callable[[], object]) -> Iterator[None]:
    """Call `notify` once if Numba compiles meanwhile. Loading from its cache does not count.

    Compiling may start on any thread, and only a thread with this visitor's context can write to
    their page. So one is made ready here, and started from there.
    """
    messenger = threading.Thread(target=notify)
    with suppress(ImportError):  # a Streamlit without this private part shows no notice
        from streamlit.runtime.scriptrunner import add_script_run_ctx

        add_script_run_ctx(messenger)
        with _messengers_lock:
            _messengers.add(messenger)
    try:
        yield
    finally:
        with _messengers_lock:
            _messengers.discard(messenger)


class _Listener(event.Listener):  # type: ignore[misc]
    def on_start(self, _: event.Event) -> None:
        with _messengers_lock:
            while _messengers:
                messenger = _messengers.pop()
                messenger.start()
                messenger.join()

    def on_end(self, _: event.Event) -> None:
        """The notice stays until the work that needed the compiler is done."""


event.register("numba:compile", _Listener())
