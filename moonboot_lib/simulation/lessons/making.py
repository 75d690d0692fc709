"""The basic interval, with every number on the way to it."""

from dataclasses import dataclass

from moonboot_lib._support.arrays import Floats
from moonboot_lib.analysis import solve
from moonboot_lib.methods.intervals import ConfidenceInterval
from moonboot_lib.methods.intervals.replicates import error_quantiles
from moonboot_lib.settings import Settings
from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.simulation.models.model import get_model

N, M = 180, 20  # a ninth of the rows, so that the factors are 1/9 and 1/3
STEPS = ("replicates", "errors", "scaling", "quantiles", "flip")
_MODEL = get_model("uniform(0, 100)")


@dataclass(frozen=True, eq=False)
class Making:
    scene: Scene
    label: str
    estimate: float
    replicates: Floats
    beta: float
    factor: float
    """τ_m / τ_n."""
    quantiles: tuple[float, float]
    """Of the scaled errors."""
    interval: ConfidenceInterval

    @property
    def errors(self) -> Floats:
        return self.replicates - self.estimate

    @property
    def holds_the_truth(self) -> bool:
        return self.interval.low <= self.scene.truth <= self.interval.high


def make_interval(statistic: str, data_seed: int) -> Making:
    """With no correction, so that the scaling is the only factor."""
    beta = _MODEL.true_rate(statistic)
    settings = Settings(statistic, m=M, tau=beta, interval="basic", correction=False)
    scene = Scene(_MODEL, N, data_seed, settings)
    result = solve(scene.problem())
    factor = result.scaling.factor(M)
    lower, upper = error_quantiles(result.boot, settings.confidence_level)
    return Making(
        scene,
        result.statistic.label,
        result.estimate,
        result.boot.t,
        result.beta,
        factor,
        (factor * lower, factor * upper),
        result.confidence_interval,
    )
