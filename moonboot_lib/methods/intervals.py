"""Confidence intervals from the replicates at one size."""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from moonboot_lib._support.arrays import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.methods.scaling import Scaling
from moonboot_lib.methods.summaries import moments, quantiles

_SMALLEST_SKEWNESS_SHRINKAGE = 0.4


class ConfidenceInterval(NamedTuple):
    low: float
    high: float

    def within(self, bounds: tuple[float, float]) -> "ConfidenceInterval":
        return ConfidenceInterval(*(min(max(end, bounds[0]), bounds[1]) for end in self))


@dataclass(frozen=True, eq=False)
class Replicates:
    """The estimate `t0` on all `n` rows, and the statistic `t` on subsamples of `m` rows."""

    t0: float
    t: Floats
    m: int
    n: int

    @property
    def on_both_sides(self) -> bool:
        """False for an extreme: no subsample's maximum exceeds the data's."""
        return bool((self.t < self.t0).any() and (self.t > self.t0).any())


def interval(kind: str, boot: Replicates, scaling: Scaling, level: float) -> ConfidenceInterval:
    """One of `INTERVAL_TYPES`."""
    return ConfidenceInterval(*map(float, _FORMULAS[kind](boot, scaling, level)))


def error_quantiles(boot: Replicates, level: float) -> tuple[float, float]:
    """The ends of the central range of T*_m − T_n."""
    lower, upper = quantiles(boot.t - boot.t0, [(1 - level) / 2, (1 + level) / 2])[0]
    return lower, upper


def _basic(boot: Replicates, scaling: Scaling, level: float) -> tuple[float, float]:
    return _reflected(boot, scaling.factor(boot.m), level)


def _inverted(boot: Replicates, scaling: Scaling, level: float) -> tuple[float, float]:
    return _reflected(boot, _inverted_factor(boot.m, scaling), level)


def _one_sided(boot: Replicates, scaling: Scaling, level: float) -> tuple[float, float]:
    """The truth cannot lie on the replicates' side of an extreme, so all of α goes to the other."""
    if boot.on_both_sides:
        raise InputError(
            "The one_sided interval is for statistics such as a maximum, whose replicates all lie "
            "on one side of the estimate. These lie on both. Choose another interval."
        )
    lower, upper = quantiles(boot.t - boot.t0, [1 - level, level])[0]
    factor = _inverted_factor(boot.m, scaling)
    return boot.t0 - factor * max(upper, 0), boot.t0 - factor * min(lower, 0)


def _inverted_factor(m: int, scaling: Scaling) -> float:
    ratio = scaling.ratio(m)
    if ratio >= 1:
        raise InputError(
            "This interval needs m below n, and a rate that grows with n. Choose a smaller m or a "
            "positive β."
        )
    return ratio / (1 - ratio)


def _reflected(boot: Replicates, factor: float, level: float) -> tuple[float, float]:
    lower, upper = error_quantiles(boot, level)
    return boot.t0 - factor * upper, boot.t0 - factor * lower


def _norm(boot: Replicates, scaling: Scaling, level: float) -> tuple[float, float]:
    margin = _z(level) * scaling.factor(boot.m) * moments(boot.t).sd
    return boot.t0 - margin, boot.t0 + margin


def _skew(boot: Replicates, scaling: Scaling, level: float) -> tuple[float, float]:
    """Student's interval plus Cornish and Fisher's skewness term, and a bias of order 1/n.

    Both terms only ever lengthen a side. They are noisy, and shortening the other side by them
    would cost more coverage than it saves length.
    """
    mean, sd, skewness = moments(boot.t)
    factor, share = scaling.factor(boot.m), boot.m / boot.n
    if scaling.corrected:
        # Drawing without replacement shrinks skewness, to nothing at half the rows.
        skewness *= (1 - share) / max(1 - 2 * share, _SMALLEST_SKEWNESS_SHRINKAGE)
    error = factor * sd
    margin = -float(stdtrit(boot.n - 1, (1 - level) / 2)) * error
    shifts = (
        (2 * _z(level) ** 2 + 1) / 6 * skewness * min(factor, 1) * error,
        min(factor, 1) ** 2 * (boot.t0 - mean),
    )
    return (
        boot.t0 - margin + sum(shift for shift in shifts if shift < 0),
        boot.t0 + margin + sum(shift for shift in shifts if shift > 0),
    )


def _sherman(boot: Replicates, scaling: Scaling, level: float) -> tuple[float, float]:
    lower, upper = error_quantiles(boot, level)
    centre = boot.t[~np.isnan(boot.t)][0]  # the first is as random as any
    return centre - upper, centre - lower


def _z(level: float) -> float:
    return -NormalDist().inv_cdf((1 - level) / 2)


_FORMULAS: dict[str, Callable[[Replicates, Scaling, float], tuple[float, float]]] = {
    "basic": _basic,
    "norm": _norm,
    "skew": _skew,
    "inverted": _inverted,
    "one_sided": _one_sided,
    "sherman": _sherman,
}

INTERVAL_TYPES = {
    "basic": "The replicates' quantiles, scaled by the rate and mirrored around the estimate.",
    "norm": "The estimate plus and minus a normal multiple of its standard error.",
    "skew": "The normal interval, lengthened on the side where skewness and bias put the truth.",
    "inverted": "Every value that the replicates, centred on that value, do not reject.",
    "one_sided": "The inverted interval for an extreme: from the estimate outwards only.",
    "sherman": "Centred on one random replicate. It needs no rate but is long: a last resort.",
}
