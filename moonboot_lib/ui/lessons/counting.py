"""The same study, repeated on fresh data: which intervals hold the truth?"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtr

from moonboot_lib._support import Floats
from moonboot_lib.methods.intervals import ConfidenceInterval
from moonboot_lib.sampling.execution import Progress
from moonboot_lib.simulation.studies.tables import as_percent

MOST_DATA_SETS = 2000

Pair = tuple[ConfidenceInterval, ConfidenceInterval]


class Intervals(NamedTuple):
    """One method's intervals, a (low, high) row for each data set."""

    ends: Floats
    truth: float

    @property
    def hits(self) -> NDArray[np.bool_]:
        return (self.ends[:, 0] <= self.truth) & (self.truth <= self.ends[:, 1])

    @property
    def tally(self) -> str:
        return f"{self.hits.sum():,} of {len(self.ends):,} ({as_percent(self.hits.mean())})"


def repeat(
    both: Callable[[int], Pair], count: int, truth: float, progress: Progress | None = None
) -> tuple[Intervals, Intervals]:
    """Two methods on the same data sets, numbered from 1 to `count`."""
    ends = np.empty((count, 2, 2))
    for done in range(count):
        if progress:
            progress("Simulating", done / count)
        ends[done] = both(done + 1)
    return Intervals(ends[:, 0], truth), Intervals(ends[:, 1], truth)


def usual_hits(level: float, count: int) -> tuple[int, int]:
    """The central 95% of the numbers of hits, for a method that covers exactly at its level.

    >>> usual_hits(0.95, 100)
    (90, 99)
    """
    fewest, most = np.searchsorted(bdtr(np.arange(count + 1), count, level), [0.025, 0.975])
    return int(fewest), int(most)
