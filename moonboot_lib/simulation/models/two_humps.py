"""A mixture of two normal distributions, with the methods of a frozen SciPy distribution."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from moonboot_lib._support.arrays import Floats


class TwoHumps:
    """SciPy's `Mixture` does the work, but names its methods differently."""

    def __init__(self, distance: float, share: float) -> None:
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
