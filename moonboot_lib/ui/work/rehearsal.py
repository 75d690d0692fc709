"""How long a whole job takes, from a rehearsal that computes a few replicates of each table.

Later steps depend on the results of earlier ones, so the only way to learn of them is to get there.
"""

import time
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.execution import Execution, FirstReplicates, ReplicateCache

_FEWEST_REPLICATES = 4
_SECONDS_TO_TIME = 0.15
_LONGEST_REHEARSAL = 8.0


class Forecast(NamedTuple):
    seconds: float
    is_whole: bool = False
    """False if the job may take longer: its end was not seen."""


def rehearse(
    work: Callable[[Execution], object], cache: ReplicateCache, tick: Callable[[], object]
) -> Forecast:
    """`tick` is called often, and may raise. Nothing of the rehearsal gets into the cache."""
    rehearsal, is_whole = _Rehearsal(tick), False
    # Stand-ins may be refused where the real replicates would not be.
    with suppress(InputError, TimeoutError):
        work(Execution(progress=rehearsal.progress, cache=_Scratch(cache), timer=rehearsal))
        is_whole = True
    return Forecast(time.monotonic() - rehearsal.start + rehearsal.seconds_saved, is_whole)


class _Scratch(ReplicateCache):
    """Reads from another cache too, but never writes to it."""

    def __init__(self, real: ReplicateCache) -> None:
        super().__init__()
        self._real = real

    def get(self, key: Hashable) -> Floats | None:
        return self._real.get(key) if (own := super().get(key)) is None else own


class _Rehearsal:
    def __init__(self, tick: Callable[[], object]) -> None:
        self.start, self.seconds_saved, self._tick = time.monotonic(), 0.0, tick
        self._timed: dict[Hashable, tuple[float, Floats]] = {}

    def progress(self, step: str, share: float) -> None:
        self._tick()
        if time.monotonic() - self.start > _LONGEST_REHEARSAL:
            raise TimeoutError

    def table(self, step: str, sizes: Sequence[int], count: int, first: FirstReplicates) -> Floats:
        self.progress(step, 0.0)
        start = time.monotonic()
        if (key := (step, tuple(sizes), count)) not in self._timed:  # a double bootstrap repeats
            self._timed[key] = _timed(first, count)
        seconds, few = self._timed[key]
        table = _stretched(few, count)
        self.seconds_saved += seconds - (time.monotonic() - start)
        return table

    def advance(self, share: float) -> None:
        """A rehearsal goes by the clock."""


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
