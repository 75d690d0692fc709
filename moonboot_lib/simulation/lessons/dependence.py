"""A series, subsampled by single rows and by runs of neighbours."""

from dataclasses import dataclass, replace
from functools import lru_cache, partial

from moonboot_lib._support.arrays import Floats, Rows
from moonboot_lib.analysis import solve
from moonboot_lib.methods.grids import usual_size
from moonboot_lib.problem import Problem
from moonboot_lib.sampling.execution import Progress
from moonboot_lib.settings import Settings
from moonboot_lib.simulation.lessons.repetition import (
    MOST_DATA_SETS,
    Intervals,
    Pair,
    on_each_data_set,
)
from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.simulation.models.model import MODELS

N = 400
M = usual_size(N)
LEVEL = 0.95
MEMORIES = (0.0, 0.3, 0.5, 0.8, 0.9)
_BY_ROWS = Settings("mean", confidence_level=LEVEL)
_BY_RUNS = Settings("mean", confidence_level=LEVEL, time=True)


@dataclass(frozen=True, eq=False)
class Dependence:
    scene: Scene
    """The latest series."""
    series: Floats
    scattered: Rows
    run: Rows
    """One subsample of each kind from that series."""
    by_rows: Intervals
    by_runs: Intervals


def repeat_series(memory: float, count: int, progress: Progress | None = None) -> Dependence:
    scene = _scene(memory, count)
    as_rows, as_series = _both_designs(scene)
    return Dependence(
        scene,
        as_series.sample.columns[0],
        as_rows.resampler.subsample(M, 0),
        as_series.resampler.subsample(M, as_series.resampler.count // 2),
        *on_each_data_set(partial(_both_intervals, memory), count, scene.truth, progress),
    )


def _scene(memory: float, number: int) -> Scene:
    model = MODELS["series"].with_parameters(memory=memory)
    return Scene(model, N, number, _BY_RUNS)


def _both_designs(scene: Scene) -> tuple[Problem, Problem]:
    return replace(scene, settings=_BY_ROWS).problem(), scene.problem()


@lru_cache(maxsize=len(MEMORIES) * MOST_DATA_SETS)
def _both_intervals(memory: float, number: int) -> Pair:
    as_rows, as_series = _both_designs(_scene(memory, number))
    return solve(as_rows).confidence_interval, solve(as_series).confidence_interval
