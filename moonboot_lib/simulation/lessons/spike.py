"""The maximum of uniform data: its true error beside the bootstrap's idea of it."""

from dataclasses import dataclass

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.settings import Settings
from moonboot_lib.simulation.lessons.scene import Scene, scaled_errors
from moonboot_lib.simulation.models.model import MODELS

N = 1000
EDGES = np.linspace(-5, 0, 11)
_RESAMPLES = 5000


@dataclass(frozen=True, eq=False)
class Spike:
    """Shares of the scaled errors between neighbouring `EDGES`, and at exactly zero."""

    scene: Scene
    m: int
    true_shares: Floats
    shares: Floats
    share_at_zero: float
    """The true share there is 0: no sample reaches the end of its distribution."""


def maximum_errors(m: int, data_seed: int) -> Spike:
    """Draws are with replacement, so that m = n is the ordinary bootstrap."""
    settings = Settings("max", m=m, tau=1, interval="basic", replace=True, n_resamples=_RESAMPLES)
    scene = Scene(MODELS["uniform"], N, data_seed, settings)
    errors = scaled_errors(scene.problem(), m, beta=1)
    counts, _ = np.histogram(errors[errors < 0], EDGES)
    # n (T_n − 1) ≤ t if all n values are below 1 + t/n.
    true_shares = np.diff((1 + EDGES / N) ** N)
    return Spike(scene, m, true_shares, counts / len(errors), float(np.mean(errors == 0)))
