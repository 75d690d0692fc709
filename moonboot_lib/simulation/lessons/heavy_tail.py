"""The mean of a heavy tail: its real errors beside the bootstrap's, plain and studentized."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.analysis import solve
from moonboot_lib.diagnostics import ordinary_bootstrap
from moonboot_lib.methods.intervals.studentized import studentized_errors
from moonboot_lib.methods.size_rules.distances import kolmogorov_distances
from moonboot_lib.settings import Settings
from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.simulation.models.model import MODELS

N, M = 10_000, 100
TAIL_INDICES = (1.2, 1.5, 3.0)
_RESAMPLES = 1000
_SETTINGS = Settings("mean", m=M, interval="studentized", n_resamples=_RESAMPLES)


class Match(NamedTuple):
    """Errors as one data set suggests them, and as they are over fresh data sets."""

    guessed: Floats
    real: Floats

    @property
    def distance(self) -> float:
        """Kolmogorov's, from 0 to 1."""
        return float(kolmogorov_distances(np.array(self), np.array([0]), np.array([1]))[0])


@dataclass(frozen=True, eq=False)
class HeavyTail:
    scene: Scene
    ordinary: Match
    studentized: Match


def match_errors(alpha: float, data_seed: int) -> HeavyTail:
    scene, (errors, ratios) = _scene(alpha, data_seed), _real_errors(alpha)
    problem = scene.problem()
    result = solve(problem)
    return HeavyTail(
        scene,
        Match(ordinary_bootstrap(problem).replicates - result.estimate, errors),
        Match(studentized_errors(result.boot, result.scaling), ratios),
    )


def _scene(alpha: float, data_seed: int) -> Scene:
    return Scene(MODELS["pareto"].with_parameters(alpha=alpha), N, data_seed, _SETTINGS)


@lru_cache(maxsize=len(TAIL_INDICES))
def _real_errors(alpha: float) -> tuple[Floats, Floats]:
    """T − θ on fresh data sets, and the same over each one's standard error."""
    scene, rng = _scene(alpha, 0), np.random.default_rng(0)
    fresh = (scene.model.draw(N, rng) for _ in range(_RESAMPLES))
    means, sds = np.array([(data.mean(), data.std(ddof=1)) for data in fresh]).T
    return means - scene.truth, (means - scene.truth) / (sds / np.sqrt(N))
