"""The same study, repeated on fresh data: which intervals hold the truth?"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from moonboot_lib._support.arrays import Floats
from moonboot_lib.analysis import solve
from moonboot_lib.diagnostics import ordinary_bootstrap
from moonboot_lib.methods.intervals import ConfidenceInterval
from moonboot_lib.settings import Settings
from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.simulation.models.model import PAPER_CASES

N = 100
MOST_DATA_SETS = 2000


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


def repeat_study(statistic: str, level: float, count: int) -> Repetition:
    """Both methods on the same data sets, numbered from 1 to `count`."""
    ends = np.array([_both_intervals(statistic, level, number) for number in range(1, count + 1)])
    scene = _scene(statistic, level, count)
    return Repetition(scene, Intervals(ends[:, 0], scene.truth), Intervals(ends[:, 1], scene.truth))


def _scene(statistic: str, level: float, number: int) -> Scene:
    settings = Settings(statistic, confidence_level=level)
    return Scene(PAPER_CASES[statistic].model, N, number, settings)


@lru_cache(maxsize=16 * MOST_DATA_SETS)
def _both_intervals(statistic: str, level: float, number: int) -> tuple[ConfidenceInterval, ...]:
    problem = _scene(statistic, level, number).problem()
    return ordinary_bootstrap(problem).confidence_interval, solve(problem).confidence_interval
