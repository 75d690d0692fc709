"""The distributions of single rows: SciPy's, and those that it lacks."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import scipy  # it loads each slow part only when that is used
from numpy.typing import ArrayLike

from moonboot_lib._support import Floats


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
    share_at_zero: float = 0.0
    """Of a distribution that is continuous above 0."""


def two_humps_law(distance: float, share: float) -> Law:
    return Law(_TwoHumps(distance, share))


class _TwoHumps:
    """SciPy's `Mixture` does the work, but names its methods differently."""

    def __init__(self, distance: float, share: float) -> None:
        humps = [scipy.stats.Normal(mu=centre, sigma=1.0) for centre in (0.0, distance)]
        mixture = scipy.stats.Mixture(humps, weights=[1 - share, share])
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


def queue_law(load: float) -> Law:
    return Law(_Waits(load), share_at_zero=1 - load)


class _Waits:
    """In a queue with one server, random arrivals and exponential services of mean 1.

    With the chance `load` the server is busy, and the wait is then exponential.
    """

    def __init__(self, load: float) -> None:
        self._load, self._mean_if_busy = load, 1 / (1 - load)

    def support(self) -> tuple[float, float]:
        return 0.0, math.inf

    def mean(self) -> float:
        return self._load * self._mean_if_busy

    def var(self) -> float:
        return self._load * (2 - self._load) * self._mean_if_busy**2

    def cdf(self, x: ArrayLike) -> Floats:
        waits = np.asarray(x, dtype=float)
        return np.where(waits < 0, 0, 1 - self._load * np.exp(-abs(waits) / self._mean_if_busy))

    def ppf(self, p: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return np.maximum(self._mean_if_busy * np.log(self._load / np.subtract(1, p)), 0)


def garch_law(reaction: float, memory: float) -> Law:
    """Moments exist below the order κ at which (reaction · z² + memory)^(κ/2) has the mean 1."""
    growth = reaction * _SHOCKS**2 + memory

    def excess(order: float) -> float:
        return float(_SHOCK_SHARES @ growth ** (order / 2) - 1)

    index = scipy.optimize.brentq(excess, 2, 50) if excess(50) > 0 else math.inf
    return Law(_NormalsOfManyWidths(*garch_variances(reaction, memory)), tail_index=index)


_SHOCKS = np.arange(0.01, 10, 0.02)  # the size |z| of a standard normal shock
_SHOCK_SHARES = np.exp(-(_SHOCKS**2) / 2) / np.exp(-(_SHOCKS**2) / 2).sum()


@lru_cache(maxsize=32)
def garch_variances(reaction: float, memory: float) -> tuple[Floats, Floats]:
    """The variances that a GARCH(1, 1) series with mean variance 1 takes, and how often.

    No formula gives them. On a grid they form a Markov chain, and this is its stationary law.
    """
    base, size = 1 - reaction - memory, 1000
    grid = np.geomspace(base / (1 - memory), 1e6 * reaction**2 + 2, size)
    following = np.minimum(base + np.outer(grid, reaction * _SHOCKS**2 + memory), grid[-1])
    above = np.clip(np.searchsorted(grid, following), 1, size - 1)
    # Each step is shared between its two neighbours on the grid, which keeps its mean.
    upward = (following - grid[above - 1]) / (grid[above] - grid[above - 1])
    balance, origin = -np.eye(size), np.arange(size)[:, None]
    np.add.at(balance, (above, origin), upward * _SHOCK_SHARES)
    np.add.at(balance, (above - 1, origin), (1 - upward) * _SHOCK_SHARES)
    balance[0] = 1  # in place of one equation, the shares sum to 1
    shares = np.maximum(np.linalg.solve(balance, np.eye(1, size)[0]), 0)
    return grid, shares / shares.sum()


class _NormalsOfManyWidths:
    """A mixture of normal distributions around 0, whose variances have the mean 1."""

    def __init__(self, variances: Floats, shares: Floats) -> None:
        # Five neighbours count as one, which is quicker and moves a quantile by under 0.01%.
        weighted, shares = (
            each.reshape(-1, 5).sum(axis=1) for each in (variances * shares, shares)
        )
        self._shares = shares[shares > 0]
        self._sds = np.sqrt(weighted[shares > 0] / self._shares)

    def support(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def mean(self) -> float:
        return 0.0

    def var(self) -> float:
        return 1.0

    def pdf(self, x: ArrayLike) -> Floats:
        heights = np.exp(-(np.divide.outer(x, self._sds) ** 2) / 2)
        return np.asarray(heights @ (self._shares / self._sds) / math.sqrt(2 * math.pi))

    def cdf(self, x: ArrayLike) -> Floats:
        return np.asarray(scipy.special.ndtr(np.divide.outer(x, self._sds)) @ self._shares)

    def ppf(self, p: ArrayLike) -> Floats:
        from scipy.optimize.elementwise import find_root  # slow to import

        shares = np.asarray(p, dtype=float)
        tail = np.minimum(shares, 1 - shares)
        bracket = -40 * self._sds[-1], 1.0

        def gap(x: Any, share: Any) -> Any:
            return self.cdf(x) - share

        found = find_root(gap, bracket, args=(tail,))
        size = np.select([tail == 0, tail == 0.5], [np.inf, 0.0], -found.x)
        return np.asarray(np.copysign(size, shares - 0.5))
