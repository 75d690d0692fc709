"""Intervals from a standard error."""

from statistics import NormalDist

from moonboot_lib.methods.intervals.replicates import IntervalType, Replicates
from moonboot_lib.methods.scaling import Scaling
from moonboot_lib.methods.summaries import moments

_SMALLEST_SKEWNESS_SHRINKAGE = 0.4


def _norm(boot: Replicates, scaling: Scaling, level: float) -> tuple[float, float]:
    multiple = scaling.t(boot.m, level) if scaling.has_few_degrees else _z(level)
    margin = multiple * scaling.factor(boot.m) * moments(boot.t).sd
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
    margin = scaling.t(boot.m, level) * error
    shifts = (
        (2 * _z(level) ** 2 + 1) / 6 * skewness * min(factor, 1) * error,
        min(factor, 1) ** 2 * (boot.t0 - mean),
    )
    return (
        boot.t0 - margin + sum(shift for shift in shifts if shift < 0),
        boot.t0 + margin + sum(shift for shift in shifts if shift > 0),
    )


def _z(level: float) -> float:
    return -NormalDist().inv_cdf((1 - level) / 2)


NORMAL = IntervalType(
    "norm",
    _norm,
    label="normal",
    explanation="The estimate plus and minus a normal multiple of its standard error.",
    procedure="The interval is a normal approximation, whose standard error is the replicates' "
    "standard deviation scaled by (m/n)^β.",
    suits="This statistic's error is about symmetric, and its replicates' quantiles are noisy.",
    uses_freedom=lambda scaling: scaling.has_few_degrees,
)
SKEW_ADJUSTED = IntervalType(
    "skew",
    _skew,
    label="skew-adjusted",
    explanation="The normal interval, lengthened on the side where skewness and bias put the "
    "truth.",
    procedure="The interval is Student's t interval, whose standard error is the replicates' "
    "standard deviation scaled by (m/n)^β. Two terms, for the replicates' "
    "skewness (Cornish–Fisher) and for their bias, were each added to the end that they move "
    "outwards.",
    suits="This statistic's error is nearly normal, apart from some skew and bias.",
    uses_freedom=lambda scaling: True,
)
