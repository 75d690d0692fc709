"""Subsamples, drawn one by one."""

from dataclasses import dataclass

from moonboot_lib._support.arrays import Floats, Rows
from moonboot_lib.settings import MIN_RESAMPLES, Settings
from moonboot_lib.simulation.lessons.scene import Scene
from moonboot_lib.simulation.models.model import get_model

N = 40
MOST_DRAWS = 10_000
_MODEL = get_model("normal(mean=170, sd=10)")


@dataclass(frozen=True, eq=False)
class Subsamples:
    scene: Scene
    label: str
    data: Floats
    estimate: float
    values: Floats
    """The statistic on each subsample so far."""
    picked: Rows
    """The rows of the latest subsample."""


def draw_subsamples(statistic: str, m: int, count: int) -> Subsamples:
    """The first `count` subsamples: drawing more leaves the earlier ones as they are."""
    drawn = Scene(_MODEL, N, 1, Settings(statistic, n_resamples=max(count, MIN_RESAMPLES)))
    problem = drawn.problem()
    return Subsamples(
        Scene(_MODEL, N, 1, Settings(statistic, m=min(m, N - 1))),  # m = n gives no interval
        problem.statistic.label,
        problem.sample.columns[0],
        problem.estimate,
        problem.replicates(m).t[:count],
        problem.resampler.rows(m)[count - 1],
    )
