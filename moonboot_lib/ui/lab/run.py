"""Running a study between the page's redraws, with its Stop and Continue buttons."""

import json
import threading
import time
from collections.abc import Sequence
from itertools import chain, count, repeat

import streamlit as st

from moonboot_lib.errors import InputError
from moonboot_lib.simulation.studies.cells import Cell, OutOfTimeError, Summary
from moonboot_lib.simulation.studies.runner import run_cells
from moonboot_lib.ui.pace import allowance, duration, max_seconds, projection
from moonboot_lib.ui.running import RESULTS
from moonboot_lib.ui.widgets import show_error

PATIENCE = 60.0
"""A study with more seconds than this ahead of it waits for its start button."""
# Redraws grow rarer: the browser builds a changed figure anew, and shows a blank meanwhile.
_SECONDS_BETWEEN_REDRAWS = (0.5, 1, 1, 1, 2, 2, 3)
_SECONDS_BEFORE_GOING_ON = 0.2
_SECONDS_TO_TIME_ALL_CELLS = 10.0
_STARTING = "Starting; a first study may have to compile"


class _SharedCells:
    """Finished cells, for all visitors: a class that runs one preset computes it about once."""

    def get(self, cell: Cell) -> Summary | None:
        return RESULTS.get(("cell", _key([cell])))  # type: ignore[no-any-return]

    def put(self, cell: Cell, summary: Summary) -> None:
        RESULTS.put(("cell", _key([cell])), summary)


class Run:
    """One visitor's study. Work is handed out only in `advance`, so stopping loses nothing."""

    def __init__(self, cells: Sequence[Cell], *, may_take_long: bool) -> None:
        self.key, self._may_take_long = _key(cells), may_take_long
        self._snapshots = run_cells(cells, store=_SharedCells(), longest_task=max_seconds())
        self._seconds_worked = 0.0
        self._lock = threading.Lock()  # the page's last run may still be in `advance`
        self._spells = chain(_SECONDS_BETWEEN_REDRAWS, repeat(_SECONDS_BETWEEN_REDRAWS[-1]))
        self.snapshot = next(self._snapshots)
        self.is_stopped = self.is_too_long = False
        self.error: InputError | None = None

    @property
    def is_running(self) -> bool:
        return not (self.snapshot.is_complete or self.is_stopped or self.is_too_long or self.error)

    def advance(self) -> None:
        deadline = time.monotonic() + next(self._spells)
        with self._lock:
            while self.is_running and time.monotonic() < deadline:
                try:
                    self._step()
                except OutOfTimeError:
                    self._snapshots.close()
                    takes = duration(max(self._seconds_in_all, max_seconds()))
                    self.error = InputError(
                        f"This study takes {takes} or more, and {allowance()}. Use fewer data "
                        "sets, sizes or methods, or run moonboot on your own computer."
                    )
                except InputError as error:
                    self.error = error

    def _step(self) -> None:
        start = time.monotonic()
        self.snapshot = snapshot = next(self._snapshots)
        self._seconds_worked += time.monotonic() - start
        if not snapshot.is_complete and self._seconds_in_all > max_seconds():
            raise OutOfTimeError
        is_timed = snapshot.all_have_begun or self._seconds_worked > _SECONDS_TO_TIME_ALL_CELLS
        self.is_too_long = is_timed and not self._may_take_long and snapshot.seconds_left > PATIENCE

    @property
    def _seconds_in_all(self) -> float:
        return self._seconds_worked + self.snapshot.seconds_left

    def stop(self) -> None:
        self.is_stopped = True

    def resume(self) -> None:
        self._may_take_long = True
        self.is_stopped = self.is_too_long = False


def run_for(cells: Sequence[Cell], *, may_take_long: bool) -> Run:
    """The visitor's run of these cells. It replaces any other, whose waiting tasks are dropped."""
    run: Run | None = st.session_state.get("lab_run")
    if run is None or run.key != _key(cells):
        run = st.session_state["lab_run"] = Run(cells, may_take_long=may_take_long)
    return run


def show_state(run: Run) -> None:
    """A line on how far the study is, and the button that suits that."""
    snapshot = run.snapshot
    done = f"{snapshot.cells_done} of {len(snapshot.cells)} points"
    left = duration(snapshot.seconds_left)
    if run.error is not None:
        show_error(run.error)
        st.button("Try again", on_click=lambda: st.session_state.pop("lab_run", None))
    elif run.is_running:
        text = f"Simulating: {done} done" + (f", about {left} left" * (snapshot.seconds_left > 3))
        st.progress(snapshot.share_done, text if snapshot.share_done else _STARTING)
        st.button("Stop", key="lab_stop", icon=":material/stop:", on_click=run.stop)
    elif snapshot.is_complete:
        st.markdown("Finished.", width="stretch")
    else:
        takes = projection(snapshot.seconds_left, is_whole=snapshot.all_have_begun)
        long = f"This study takes {takes}. You can stop it at any time."
        st.markdown(f"Stopped with {done} done." if run.is_stopped else long, width="stretch")
        st.button(
            "Continue" if run.is_stopped else "Start",
            key="lab_resume",
            type="primary",
            icon=":material/play_arrow:",
            on_click=run.resume,
        )


def keep_running(run: Run) -> None:
    """The page's last call: work for a moment, then draw the page again.

    The browser removes what a change has left over only when a draw ends without `st.rerun`. So
    after a visitor's change the page ends, and the browser asks for the work to go on.
    """
    is_redraw = st.session_state.pop("lab_redrawn", None) is run
    if run.is_running and is_redraw:
        run.advance()
        _redraw(run)
    elif run.is_running:
        calls = count()

        @st.fragment(run_every=_SECONDS_BEFORE_GOING_ON)
        def go_on() -> None:
            if next(calls):  # the first call is still part of this draw
                _redraw(run)

        go_on()


def _redraw(run: Run) -> None:
    st.session_state["lab_redrawn"] = run
    st.rerun()


def _key(cells: Sequence[Cell]) -> str:
    return json.dumps([cell.identity() for cell in cells])
