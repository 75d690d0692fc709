"""The replicates at several sizes, scaled by a rate that may be right or wrong."""

from dataclasses import dataclass

from moonboot_lib._support.arrays import Floats
from moonboot_lib.settings import Settings
from moonboot_lib.simulation.lessons.scene import Scene, scaled_errors
from moonboot_lib.simulation.models.model import PAPER_CASES

N = 100_000  # so far above the sizes that drawing without replacement makes no difference
SIZES = (20, 80, 320)
_RESAMPLES = 10_000


@dataclass(frozen=True, eq=False)
class Overlay:
    scene: Scene
    errors: dict[int, Floats]
    """The scaled errors at each size."""
    width_ratio: float
    """The standard deviation at the largest size over that at the smallest; 1 if β is right."""


def scale_sizes(statistic: str, beta: float) -> Overlay:
    model = PAPER_CASES[statistic].model
    problem = Scene(model, N, 1, Settings(statistic, n_resamples=_RESAMPLES)).problem()
    errors = {m: scaled_errors(problem, m, beta) for m in SIZES}
    ratio = float(errors[SIZES[-1]].std() / errors[SIZES[0]].std())
    # β = 0 is no rate at all, and gives no interval.
    return Overlay(Scene(model, N, 1, Settings(statistic, tau=beta or None)), errors, ratio)
