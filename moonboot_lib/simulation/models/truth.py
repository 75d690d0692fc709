"""What each statistic of one column estimates, and how fast, for a known distribution."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np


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


def two_humps_law(distance: float, share: float) -> Law:
    from moonboot_lib.simulation.models.two_humps import TwoHumps  # imports scipy.stats

    return Law(TwoHumps(distance, share))


@dataclass(frozen=True)
class Truth:
    """What a statistic estimates and its β; each None where there is none."""

    value: float | None = None
    rate: float | None = None


def truth_of(law: Law, name: str, parameter: float | None) -> Truth:
    """The truth for the catalogue's statistic of this name."""
    if name not in (_OF_YES_OR_NO if law.is_yes_no else _RULES):
        return Truth()
    truth = _RULES[name](law) if parameter is None else _RULES[name](law, parameter)
    if truth.value is None or not math.isfinite(truth.value):
        return Truth()
    return Truth(float(truth.value), truth.rate)


def _average(value: float, tail_index: float) -> Truth:
    """An average of terms whose moments exist below the order `tail_index`."""
    if tail_index <= 1:
        return Truth()
    if tail_index == 2:  # √(n / log n) is no power of n
        return Truth(value)
    return Truth(value, min(0.5, 1 - 1 / tail_index))


def _from_quantiles(law: Law, value: float) -> Truth:
    # Quantiles of counts become exact, faster than any power of n.
    return Truth(value, None if law.is_poisson else 0.5)


def _range(law: Law) -> Truth:
    low, high = law.distribution.support()
    low_rate, high_rate = law.end_rates
    return Truth(high - low, min(low_rate, high_rate) if low_rate and high_rate else None)


def _mean_between(law: Law, lower: float, upper: float) -> float:
    """The mean of the part of the distribution between two shares."""
    from scipy.integrate import tanhsinh  # slow to import

    quantile = law.distribution.ppf
    if law.is_poisson:
        counts = np.arange(max(quantile(lower), 0), quantile(upper) + 1)
        shares = np.clip(law.distribution.cdf(counts), lower, upper)
        return float(counts @ np.diff(shares, prepend=lower) / (upper - lower))
    # Measured from the middle and in units of the spread, symmetry gives an exact answer.
    first, middle, third = quantile(np.linspace(lower, upper, 5)[1:4])
    spread = third - first

    def standardised(p: Any) -> Any:
        return (quantile(p) - middle) / spread

    area = tanhsinh(standardised, lower, upper, atol=1e-11).integral
    return float(middle + spread * round(float(area), 10) / (upper - lower))


def _shorth(law: Law) -> Truth:
    from scipy.optimize import brentq  # slow to import

    distribution = law.distribution
    if law.is_poisson:
        starts = distribution.cdf(np.arange(-1, distribution.ppf(0.5)))
        first = (distribution.ppf(starts + 0.5) - np.arange(len(starts))).argmin()
        return Truth(_mean_between(law, starts[first], starts[first] + 0.5))

    def density_gap(start: float) -> float:
        at_ends = distribution.pdf(distribution.ppf([start, start + 0.5]))
        return float(at_ends[0] - at_ends[1])

    starts = np.linspace(0, 0.5, 501)
    widths = distribution.ppf(starts + 0.5) - distribution.ppf(starts)
    shortest = np.flatnonzero(widths <= widths.min() * (1 + 1e-9))
    if np.ptp(shortest) > 1:  # several halves are equally short
        return Truth()
    best = int(shortest[0])
    if best in (0, len(starts) - 1):  # held at an end of the data, the window cannot wander
        return Truth(_mean_between(law, starts[best], starts[best] + 0.5), 0.5)
    start = round(brentq(density_gap, starts[best - 1] + 1e-12, starts[best + 1] - 1e-12), 10)
    return Truth(_mean_between(law, start, start + 0.5), 1 / 3)


def _mode(law: Law) -> Truth:
    """The one highest peak, unless that is an end of the distribution."""
    from scipy.optimize import minimize_scalar  # slow to import

    if law.is_poisson:
        return Truth()

    def density(share: Any) -> Any:
        return law.distribution.pdf(law.distribution.ppf(share))

    shares = np.linspace(0, 1, 501)[1:-1]
    heights = density(shares)
    highest = np.flatnonzero(heights >= heights.max() * (1 - 1e-9))
    if np.ptp(highest) > 1 or highest[0] == 0 or highest[-1] == len(shares) - 1:
        return Truth()
    around = shares[highest[0] - 1], shares[highest[-1] + 1]
    peak = minimize_scalar(lambda share: -density(share), bounds=around, options={"xatol": 1e-9})
    return Truth(law.distribution.ppf(round(float(peak.x), 6)), law.mode_rate)


_OF_YES_OR_NO = ("share", "mean", "first_value")
_RULES: dict[str, Callable[..., Truth]] = {
    "mean": lambda law: _average(law.distribution.mean(), law.tail_index),
    "trimmed_mean": lambda law, share: Truth(_mean_between(law, share, 1 - share), 0.5),
    "median": lambda law: _from_quantiles(law, law.distribution.ppf(0.5)),
    "quantile": lambda law, p: _from_quantiles(law, law.distribution.ppf(p)),
    "iqr": lambda law: _from_quantiles(law, np.ptp(law.distribution.ppf([0.25, 0.75]))),
    "variance": lambda law: _average(law.distribution.var(), law.tail_index / 2),
    "sd": lambda law: _average(math.sqrt(law.distribution.var()), law.tail_index / 2),
    "min": lambda law: Truth(law.distribution.support()[0], law.end_rates[0]),
    "max": lambda law: Truth(law.distribution.support()[1], law.end_rates[1]),
    "range": _range,
    "shorth": _shorth,
    "half_sample_mode": _mode,
    "share": lambda law: Truth(law.distribution.mean() if law.is_yes_no else None, 0.5),
    "first_value": lambda law: Truth(law.distribution.mean() if law.tail_index > 1 else None, 0.0),
    "sum_minus_squares": lambda law: Truth(
        law.distribution.mean() if law.is_poisson else None, -0.5
    ),
}
