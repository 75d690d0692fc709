"""The same study, repeated on fresh data: which intervals hold the truth?"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtr

from moonboot_lib._support.arrays import Floats
from moonboot_lib.analysis import solve
from moonboot_lib.diagnostics import ordinary_bootstrap
from moonboot_lib.methods.intervals import ConfidenceInterval
from moonboot_lib.sampling.execution import Progress
from moonboot_lib.settings import Settings
from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.simulation.models.model import PAPER_CASES

N = 100
MOST_DATA_SETS = 2000

Pair = tuple[ConfidenceInterval, ConfidenceInterval]


@dataclass(frozen=True, eq=False)
class Intervals:
    """One method's intervals, a (low, high) row for each data set."""

    ends: Floats
    truth: float

    @property
    def hits(self) -> NDArray[np.bool_]:
        return (self.ends[:, 0] <= self.truth) & (self.truth <= self.ends[:, 1])


@dataclass(frozen=True, eq=False)
class Repetition:
    scene: Scene
    """The latest data set."""
    ordinary: Intervals
    m_out_of_n: Intervals


def repeat_study(
    statistic: str, level: float, count: int, progress: Progress | None = None
) -> Repetition:
    scene = _scene(statistic, level, count)
    both = partial(_both_intervals, statistic, level)
    return Repetition(scene, *on_each_data_set(both, count, scene.truth, progress))


def on_each_data_set(
    both: Callable[[int], Pair], count: int, truth: float, progress: Progress | None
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


def _scene(statistic: str, level: float, number: int) -> Scene:
    settings = Settings(statistic, confidence_level=level)
    return Scene(PAPER_CASES[statistic].model, N, number, settings)


@lru_cache(maxsize=16 * MOST_DATA_SETS)
def _both_intervals(statistic: str, level: float, number: int) -> Pair:
    problem = _scene(statistic, level, number).problem()
    return ordinary_bootstrap(problem).confidence_interval, solve(problem).confidence_interval
