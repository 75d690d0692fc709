"""How far the replicates are from the truth at each m, and what the data alone show of that."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.diagnostics import choose_size
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules.distances import kolmogorov_distances
from moonboot_lib.settings import Settings
from moonboot_lib.simulation.lessons.scene import Scene, scaled_errors
from moonboot_lib.simulation.models.model import PAPER_CASES
from moonboot_lib.statistics import CATALOGUE

N = 400
SIZES = (4, 6, 8, 12, 16, 24, 32, 48, 64, 100, 150, 200, 260, 320, 360, 390)
_RESAMPLES = 1000


@dataclass(frozen=True, eq=False)
class TradeOff:
    scene: Scene
    m: int
    errors: Floats
    true_errors: Floats
    gaps: dict[int, float]
    """The Kolmogorov distance from the truth at `SIZES` and at the rules' picks."""
    distance: SizeChoice
    volatility: SizeChoice

    @property
    def best(self) -> int:
        """No real analysis can know it."""
        return min(self.gaps, key=self.gaps.__getitem__)


def try_size(statistic: str, m: int, data_seed: int) -> TradeOff:
    scene, beta = _scene(statistic, m, data_seed), PAPER_CASES[statistic].beta
    errors = scaled_errors(scene.problem(), m, beta)
    return TradeOff(scene, m, errors, _true_errors(statistic), *_curves(statistic, data_seed))


def _scene(statistic: str, m: int | None, data_seed: int) -> Scene:
    """The paper's own route, without the correction that hides most of the collapse."""
    model, _, beta = PAPER_CASES[statistic]
    settings = Settings(
        statistic, m=m, tau=beta, interval="basic", correction=False, n_resamples=_RESAMPLES
    )
    return Scene(model, N, data_seed, settings)


@lru_cache(maxsize=64)
def _curves(statistic: str, data_seed: int) -> tuple[dict[int, float], SizeChoice, SizeChoice]:
    problem, beta = _scene(statistic, None, data_seed).problem(), PAPER_CASES[statistic].beta
    distance, volatility = choose_size(problem, "goetze"), choose_size(problem, "politis")
    sizes = sorted({*SIZES, distance.m, volatility.m})
    errors = np.array([*(scaled_errors(problem, m, beta) for m in sizes), _true_errors(statistic)])
    gaps = kolmogorov_distances(errors, np.arange(len(sizes)), np.full(len(sizes), len(sizes)))
    return dict(zip(sizes, gaps.tolist(), strict=True)), distance, volatility


@lru_cache(maxsize=len(PAPER_CASES))
def _true_errors(statistic: str) -> Floats:
    """n^β (T_n − θ) on fresh data sets, as many as there are replicates."""
    scene = _scene(statistic, None, 0)
    columns = scene.model.draw(_RESAMPLES * N, scene.data_seed).T.reshape(-1, _RESAMPLES, N)
    estimates = CATALOGUE[statistic].function(*columns)
    return np.asarray(N ** PAPER_CASES[statistic].beta * (estimates - scene.truth))
