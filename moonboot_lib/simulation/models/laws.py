"""The distributions of single rows: SciPy's, and those that it lacks."""

import math
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from moonboot_lib._support.arrays import Floats


@dataclass(frozen=True)
class Law:
    """A distribution, and the features of it that set the rates."""

    distribution: Any
    """A frozen SciPy distribution."""
    end_rates: tuple[float | None, float | None] = (None, None)
    """β of the minimum and the maximum: 1/k where the mass within ε of the end is like ε^k."""
    tail_index: float = math.inf
    """Moments exist below this order."""
    mode_rate: float = 1 / 5
    """β of the half-sample mode: 1/5 at a round peak, 1/3 at a pointed one."""
    is_poisson: bool = False
    is_yes_no: bool = False


def scipy_distribution(name: str, *shape: float) -> Any:
    # scipy.stats takes a second to import, and drawing does not need it.
    return getattr(import_module("scipy.stats"), name)(*shape)


def two_humps_law(distance: float, share: float) -> Law:
    return Law(_TwoHumps(distance, share))


class _TwoHumps:
    """SciPy's `Mixture` does the work, but names its methods differently."""

    def __init__(self, distance: float, share: float) -> None:
        from scipy import stats  # slow to import

        humps = [stats.Normal(mu=centre, sigma=1.0) for centre in (0.0, distance)]
        mixture = stats.Mixture(humps, weights=[1 - share, share])
        self.pdf, self.cdf = mixture.pdf, mixture.cdf
        self.mean, self.var = mixture.mean, mixture.variance
        self._quantile = mixture.icdf

    def support(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def ppf(self, p: ArrayLike) -> Floats:
        shares = np.asarray(p, dtype=float)
        inside = (shares > 0) & (shares < 1)
        quantiles = self._quantile(np.where(inside, shares, 0.5))
        return np.where(inside, quantiles, np.copysign(np.inf, shares - 0.5))
