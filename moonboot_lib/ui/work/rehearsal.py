"""How long a whole job takes, from a rehearsal that computes a few replicates of each table.

Later steps depend on the results of earlier ones, so the only way to learn of them is to get there.
"""

import time
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.execution import Execution, FirstReplicates, Progress, ReplicateCache

_FEWEST_REPLICATES = 4
_SECONDS_TO_TIME = 0.15
_LONGEST_REHEARSAL = 8.0


@dataclass(frozen=True)
class Plan:
    seconds: float
    is_whole: bool = False
    """False if the job may take longer: its end was not seen."""
    tables: tuple[tuple[str, float], ...] = ()
    """The step and the seconds of each table, with the work that follows it."""


def rehearse(work: Callable[[Execution], object], cache: ReplicateCache, tick: Progress) -> Plan:
    """`tick` is called often, and may raise. Nothing of the rehearsal gets into the cache."""
    rehearsal, is_whole = _Rehearsal(tick), False
    # Stand-ins may be refused where the real replicates would not be.
    with suppress(InputError, _CutShortError):
        work(Execution(progress=tick, cache=_Scratch(cache), timer=rehearsal))
        is_whole = True
    return rehearsal.plan(is_whole=is_whole)


class _CutShortError(Exception):
    """The rehearsal itself takes too long."""


class _Scratch(ReplicateCache):
    """Reads from another cache too, but never writes to it."""

    def __init__(self, real: ReplicateCache) -> None:
        super().__init__()
        self._real = real

    def get(self, key: Hashable) -> Floats | None:
        return self._real.get(key) if (own := super().get(key)) is None else own


class _Rehearsal:
    def __init__(self, tick: Progress) -> None:
        self._tick = tick
        self._start = self._last_end = time.monotonic()
        self._timed: dict[Hashable, tuple[float, Floats]] = {}
        self._tables: list[tuple[str, float]] = []

    def table(self, step: str, sizes: Sequence[int], count: int, first: FirstReplicates) -> Floats:
        self._add_work_since_last_table()
        self._last_end = time.monotonic()
        self.advance(0.0)
        if (key := (step, tuple(sizes), count)) in self._timed:  # as in a double bootstrap
            seconds, few = self._timed[key]
            self._tick(step, 0.0)
        else:
            seconds, few = self._timed[key] = _timed(first, count)
        self._tables.append((step, seconds))
        table = _stretched(few, count)
        self._last_end = time.monotonic()
        return table

    def advance(self, share: float) -> None:
        if time.monotonic() - self._start > _LONGEST_REHEARSAL:
            raise _CutShortError

    def plan(self, *, is_whole: bool) -> Plan:
        self._add_work_since_last_table()
        return Plan(sum(seconds for _, seconds in self._tables), is_whole, tuple(self._tables))

    def _add_work_since_last_table(self) -> None:
        step, seconds = self._tables.pop() if self._tables else ("", 0.0)
        self._tables.append((step, seconds + time.monotonic() - self._last_end))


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
    """`count` values in each row, with about the distribution of the few."""
    if few.shape[1] == count:
        return few.copy()
    places, known = np.linspace(0, few.shape[1] - 1, count), np.arange(few.shape[1])
    return np.array([np.interp(places, known, row) for row in np.sort(few)])
