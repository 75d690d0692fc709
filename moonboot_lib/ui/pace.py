"""How long work will take, and how long the host lets it take."""

import math
import os
import time
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from moonboot_lib._support import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.execution import Execution, FirstReplicates, ReplicateCache

CAP_VARIABLE = "MOONBOOT_MAX_SECONDS"
"""`moonboot --max-seconds` sets it."""
_SECONDS_TO_JUDGE = 0.3
_FEWEST_REPLICATES = 4
_SECONDS_TO_TIME = 0.15
_LONGEST_REHEARSAL = 8.0


class TooLongError(Exception):
    """Raised in a progress callback, to give up. It carries the seconds that were foreseen."""


class Forecast(NamedTuple):
    seconds: float
    is_whole: bool = False
    """False if the job may take longer: its end was not seen."""


def max_seconds() -> float:
    text = os.environ.get(CAP_VARIABLE) or "inf"
    with suppress(ValueError):
        if float(text) > 0:
            return float(text)
    raise InputError(f"{CAP_VARIABLE} must be a number of seconds above 0, not {text!r:.40}.")


def allowance(who: str = "this server") -> str:
    """The cap, for a sentence. Unlike a projection, it is not rounded."""
    seconds = max_seconds()
    exact = duration(seconds) if 60 < seconds < 5400 and seconds % 60 == 0 else f"{seconds:g} s"
    return f"{who} allows {exact} for one request"


def duration(seconds: float) -> str:
    """A projection, no more exact than it deserves.

    >>> duration(3.2), duration(43), duration(200), duration(9000)
    ('4 s', '45 s', '3 min', '2.5 h')
    """
    if seconds < 90:
        step = 1 if seconds < 15 else 5
        return f"{step * math.ceil(seconds / step)} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:,.1f} h"


def projection(seconds: float, *, is_whole: bool) -> str:
    """In Markdown. Where only a part of the job was timed, it is a lower bound."""
    return f"about **{duration(seconds)}**" if is_whole else f"**{duration(seconds)} or more**"


class Pace:
    """Projects the time left in the current step from its progress reports.

    The clock starts at a step's first finished part, which may have waited for the compiler.
    """

    def __init__(self) -> None:
        self._step: str | None = None
        self._time = self._share = 0.0

    def seconds_left(self, step: str, share: float, now: float) -> float | None:
        """None until enough of the step has been seen."""
        if step != self._step or self._share == 0 or share < self._share:
            self._step, self._time, self._share = step, now, share
        if now - self._time < _SECONDS_TO_JUDGE or share == self._share:
            return None
        return (1 - share) * (now - self._time) / (share - self._share)


def rehearse(
    work: Callable[[Execution], object], cache: ReplicateCache, tick: Callable[[], object]
) -> Forecast:
    """How long a whole job takes, from a run that computes a few replicates of each table.

    Later steps depend on the results of earlier ones, so the only way to learn of them is to get
    there. `tick` is called often, and may raise. Nothing of the rehearsal gets into the cache.
    """
    rehearsal, is_whole = _Rehearsal(cache, tick), False
    # Stand-ins may be refused where the real replicates would not be.
    with suppress(InputError, TooLongError):
        work(Execution(progress=rehearsal.progress, cache=rehearsal, timer=rehearsal))
        is_whole = True
    return Forecast(time.monotonic() - rehearsal.start + rehearsal.seconds_saved, is_whole)


class _Rehearsal(ReplicateCache):
    """Makes stand-ins for the tables that the real cache lacks, and keeps them apart from it."""

    def __init__(self, real: ReplicateCache, tick: Callable[[], object]) -> None:
        super().__init__()
        self._real, self._tick = real, tick
        self.start, self.seconds_saved = time.monotonic(), 0.0
        self._timed: dict[Hashable, tuple[float, Floats]] = {}

    def get(self, key: Hashable) -> Floats | None:
        return self._real.get(key) if (own := super().get(key)) is None else own

    def progress(self, step: str, share: float) -> None:
        self._tick()
        if time.monotonic() - self.start > _LONGEST_REHEARSAL:
            raise TooLongError(_LONGEST_REHEARSAL)

    def table(self, step: str, sizes: Sequence[int], count: int, first: FirstReplicates) -> Floats:
        self.progress(step, 0.0)
        start = time.monotonic()
        if (key := (step, tuple(sizes), count)) not in self._timed:  # a double bootstrap repeats
            self._timed[key] = _timed(first, count)
        seconds, few = self._timed[key]
        table = _stretched(few, count)
        self.seconds_saved += seconds - (time.monotonic() - start)
        return table


def _timed(first: FirstReplicates, count: int) -> tuple[float, Floats]:
    """The seconds that `count` replicates take, and the few that told."""
    few = min(_FEWEST_REPLICATES, count)
    first(few)  # may have to wait for the compiler
    while True:
        few, start = min(2 * few, count), time.monotonic()
        table = first(few)
        if (seconds := time.monotonic() - start) >= _SECONDS_TO_TIME or few == count:
            return seconds * count / few, table


def _stretched(few: Floats, count: int) -> Floats:
    """`count` replicates along the second axis, with about the distribution of the few."""
    if few.shape[1] == count:
        return few.copy()
    places, known = np.linspace(0, few.shape[1] - 1, count), np.arange(few.shape[1])
    return np.apply_along_axis(lambda row: np.interp(places, known, np.sort(row)), 1, few)
