"""Estimates as rows are added, and the rate that one data set reveals."""

from dataclasses import dataclass

import numpy as np

from moonboot_lib._support.arrays import Floats, Sizes
from moonboot_lib.diagnostics import rate_fit
from moonboot_lib.methods.rate_fit import RateFit
from moonboot_lib.settings import Settings
from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.simulation.models.model import PAPER_CASES

DATA_SETS = 12
_FEWEST_ROWS = 5
_POINTS = 40


@dataclass(frozen=True, eq=False)
class Growth:
    scene: Scene
    rows: Sizes
    estimates: Floats
    """Shaped (data sets, rows). The first data set is the scene's."""
    fit: RateFit


def add_rows(statistic: str, n: int, data_seed: int) -> Growth:
    model = PAPER_CASES[statistic].model
    scene = Scene(model, n, data_seed, Settings(statistic, tau="estimate", rate_method="variance"))
    problem = scene.problem()
    others = [model.draw(n, np.random.default_rng([data_seed, i])) for i in range(1, DATA_SETS)]
    data = np.array([problem.sample.columns[0], *others])
    rows = np.unique(np.geomspace(_FEWEST_ROWS, n, _POINTS).round().astype(np.int64))
    estimates = np.column_stack([problem.statistic.function(data[:, :count]) for count in rows])
    return Growth(scene, rows, estimates, rate_fit(problem))
