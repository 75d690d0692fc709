"""What each statistic estimates, and how fast, for a known distribution."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import scipy

from moonboot_lib._support import Floats
from moonboot_lib.simulation.models.laws import Law


class Truth(NamedTuple):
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
    # A quantile on a value that many rows share becomes exact, faster than any power of n.
    is_shared = law.is_poisson or (law.share_at_zero > 0 and value == 0)
    return Truth(value, None if is_shared else 0.5)


def _range(law: Law) -> Truth:
    low, high = law.distribution.support()
    low_rate, high_rate = law.end_rates
    return Truth(high - low, min(low_rate, high_rate) if low_rate and high_rate else None)


def _quantile(law: Law, p: Floats) -> Any:
    """Quadrature asks for shares so tiny that SciPy may fail. Only an endless tail needs them."""
    is_endless = law.distribution.support()[0] == -math.inf
    return law.distribution.ppf(p if is_endless else np.maximum(p, 1e-15))


def _mean_between(law: Law, lower: float, upper: float) -> float:
    """The mean of the part of the distribution between two shares."""
    quantile = law.distribution.ppf
    if law.is_poisson:
        counts = np.arange(max(quantile(lower), 0), quantile(upper) + 1)
        shares = np.clip(law.distribution.cdf(counts), lower, upper)
        return float(counts @ np.diff(shares, prepend=lower) / (upper - lower))
    if lower < (zeros := law.share_at_zero):
        above_zero = max(upper - zeros, 0) / (upper - lower)
        return above_zero and above_zero * _mean_between(law, zeros, upper)
    # Measured from the middle and in units of the spread, symmetry gives an exact answer.
    first, middle, third = quantile(np.linspace(lower, upper, 5)[1:4])
    spread = third - first

    def standardised(p: Any) -> Any:
        return (_quantile(law, p) - middle) / spread

    area = scipy.integrate.tanhsinh(standardised, lower, upper, atol=1e-11).integral
    return float(middle + spread * round(float(area), 10) / (upper - lower))


def _tail_mean(law: Law, p: float) -> Truth:
    """Of the lowest share p if that is below a half, or else of all above the p quantile."""
    if p < 0.5:
        index = law.tail_index if law.distribution.support()[0] == -math.inf else math.inf
        return _average(_mean_between(law, 0, p), index) if index > 1 else Truth()
    if law.tail_index <= 1:
        return Truth()
    # From the rest, since shares close to 1 have too few digits to follow a heavy tail.
    total = law.distribution.mean() - p * _mean_between(law, 0, p)
    return _average(total / (1 - p), law.tail_index)


def _is_an_amount(law: Law) -> bool:
    """Whether it has a total that can be shared out."""
    return bool(law.distribution.support()[0] >= 0 and law.tail_index > 1)


def _top_share(law: Law, share: float) -> Truth:
    if not _is_an_amount(law):
        return Truth()
    rest = (1 - share) * _mean_between(law, 0, 1 - share)
    return _average(1 - rest / law.distribution.mean(), law.tail_index)


def _gini(law: Law) -> Truth:
    """One less the mean of the smaller of two values, as a share of the mean."""
    if not _is_an_amount(law):
        return Truth()
    distribution = law.distribution

    def as_the_smaller(p: Any) -> Any:
        return 2 * (1 - p) * _quantile(law, p)

    if law.is_poisson:
        smaller = np.sum(distribution.sf(np.arange(distribution.isf(1e-12) + 1)) ** 2)
    else:
        smaller = scipy.integrate.tanhsinh(as_the_smaller, law.share_at_zero, 1).integral
    return _average(1 - smaller / distribution.mean(), law.tail_index)


def _shorth(law: Law) -> Truth:
    distribution = law.distribution
    if law.share_at_zero:  # and a density that only falls above it
        return _from_quantiles(law, _mean_between(law, 0, 0.5))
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
    start = round(
        scipy.optimize.brentq(density_gap, starts[best - 1] + 1e-12, starts[best + 1] - 1e-12), 10
    )
    return Truth(_mean_between(law, start, start + 0.5), 1 / 3)


def _mode(law: Law) -> Truth:
    """The one highest peak, unless that is an end of the distribution."""
    if law.is_poisson or law.share_at_zero:
        return Truth()

    def density(share: Any) -> Any:
        return law.distribution.pdf(law.distribution.ppf(share))

    shares = np.linspace(0, 1, 501)[1:-1]
    heights = density(shares)
    highest = np.flatnonzero(heights >= heights.max() * (1 - 1e-9))
    if np.ptp(highest) > 1 or highest[0] == 0 or highest[-1] == len(shares) - 1:
        return Truth()
    around = shares[highest[0] - 1], shares[highest[-1] + 1]
    peak = scipy.optimize.minimize_scalar(
        lambda share: -density(share), bounds=around, options={"xatol": 1e-9}
    )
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
    "gini": _gini,
    "top_share": _top_share,
    "tail_mean": _tail_mean,
    "range": _range,
    "shorth": _shorth,
    "half_sample_mode": _mode,
    "share": lambda law: Truth(law.distribution.mean() if law.is_yes_no else None, 0.5),
    "first_value": lambda law: Truth(law.distribution.mean() if law.tail_index > 1 else None, 0.0),
    "sum_minus_squares": lambda law: Truth(
        law.distribution.mean() if law.is_poisson else None, -0.5
    ),
}


def of_bivariate_normal(correlation: float) -> dict[str, Truth]:
    values = {
        "slope": correlation,
        "pearson": correlation,
        "spearman": 6 / math.pi * math.asin(correlation / 2),
        "xi": 3 / math.pi * math.asin((1 + correlation**2) / 2) - 0.5,
    }
    return {name: Truth(value, 0.5) for name, value in values.items()}


def of_curve(shape: Callable[[Floats], Floats], noise: float) -> dict[str, Truth]:
    """By quadrature, for x uniform on (−1, 1) and y = shape(x) + normal noise."""
    panels, (nodes, weights) = 250, np.polynomial.legendre.leggauss(8)  # Gauss-Legendre in each
    middles = (2 * np.arange(panels) + 1) / panels - 1
    x, weights = (
        (middles[:, None] + nodes / panels).ravel(),
        np.tile(weights, panels) / (2 * panels),
    )
    centres = shape(x)
    step = noise / 2  # an even grid is exact to rounding for integrands as smooth as these
    y = np.arange(centres.min() - 9 * noise, centres.max() + 9 * noise, step)
    z = (y - centres[:, None]) / noise
    below_given_x = scipy.special.ndtr(z)
    mass_given_x = np.exp(-z * z / 2) * step / (noise * math.sqrt(2 * math.pi))
    below, mass = weights @ below_given_x, weights @ mass_given_x
    variance_y = weights @ (centres - weights @ centres) ** 2 + noise**2
    values = {
        "slope": 3 * weights @ (x * centres),
        "pearson": weights @ (x * centres) / math.sqrt(variance_y / 3),
        "spearman": 6 * (weights * x) @ mass_given_x @ below,
        "xi": 6 * (weights @ below_given_x**2) @ mass - 2,
    }
    # Rounding makes an exact zero of what symmetry says is zero.
    return {name: Truth(round(float(value), 10) + 0.0, 0.5) for name, value in values.items()}
