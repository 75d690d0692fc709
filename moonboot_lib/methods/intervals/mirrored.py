"""Intervals that mirror the replicates' quantiles around the estimate."""

from moonboot_lib.errors import InputError
from moonboot_lib.methods.intervals.entry import IntervalType
from moonboot_lib.methods.intervals.replicates import Replicates, error_quantiles
from moonboot_lib.methods.scaling import Scaling
from moonboot_lib.methods.summaries import quantiles


def _basic(boot: Replicates, scaling: Scaling, level: float) -> tuple[float, float]:
    return _reflected(boot, scaling.factor(boot.m), level)


def _inverted(boot: Replicates, scaling: Scaling, level: float) -> tuple[float, float]:
    return _reflected(boot, _inverted_factor(boot.m, scaling), level)


def _one_sided(boot: Replicates, scaling: Scaling, level: float) -> tuple[float, float]:
    """The truth cannot lie on the replicates' side of an extreme, so all of α goes to the other."""
    if boot.on_both_sides:
        raise InputError(
            "The outward interval is for statistics such as a maximum, whose replicates all lie "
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


BASIC = IntervalType(
    "basic",
    _basic,
    label="basic",
    explanation="The replicates' quantiles, scaled by the rate and mirrored around the estimate.",
    procedure="The interval is the basic one: the quantiles of the replicates' deviations from the "
    "estimate were scaled by (m/n)^β and reflected around the estimate.",
    mirrors_bias=True,
)
INVERTED = IntervalType(
    "inverted",
    _inverted,
    label="inverted-test",
    explanation="Every value that the replicates, centred on that value, do not reject.",
    procedure="The interval holds every value that is not rejected when the replicates are "
    "centred on it: the quantiles of their deviations from the estimate were scaled by r/(1 − r), "
    "where r = (m/n)^β, and reflected around the estimate.",
    uses_correction=False,
    mirrors_bias=True,
)
OUTWARD = IntervalType(
    "one_sided",
    _one_sided,
    label="outward",
    explanation="The inverted-test interval for an extreme: from the estimate outwards only.",
    procedure="As the true value can lie only on one side of the estimate, the interval is "
    "one-sided: its length is the quantile, at the confidence level, of the replicates' distances "
    "from the estimate, scaled by r/(1 − r), where r = (m/n)^β.",
    suits="The true value can lie only beyond the data, so all of the interval does.",
    uses_correction=False,
    is_one_sided=True,
)
