"""The way from the replicates to a result's interval, as ranges in the statistic's units."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from moonboot_lib.methods.intervals import INTERVAL_TYPES, interval, two_sided_level
from moonboot_lib.methods.intervals.replicates import error_quantiles
from moonboot_lib.methods.summaries import moments
from moonboot_lib.result import Result

Ends = tuple[float, float]


class Stage(NamedTuple):
    name: str
    ends: Ends
    """An open end is infinite."""


@dataclass(frozen=True)
class Construction:
    """All text is plain."""

    story: str
    read_off: Stage | None = None
    """What is taken from the replicates."""
    scaled: Stage | None = None
    centre: float | None = None
    """What the interval is built around, if not the estimate."""


def construction(result: Result) -> Construction:
    """A type of interval without an entry here is drawn with no steps, and its own explanation."""
    return _BY_TYPE.get(result.interval, _unexplained)(result)


def opened(ends: Ends, alternative: str) -> Ends:
    return (
        -math.inf if alternative == "less" else ends[0],
        math.inf if alternative == "greater" else ends[1],
    )


def _unexplained(result: Result) -> Construction:
    entry = INTERVAL_TYPES[result.interval]
    return Construction(f"The {entry.label} interval is drawn below them. {entry.explanation}")


def _exact(result: Result) -> Construction:
    return Construction(
        "They are only for comparison: the exact interval comes from the binomial distribution."
    )


def _spells(result: Result) -> Construction:
    return Construction(
        "They are only for comparison: this interval comes from how the far values of the whole "
        "series bunch together in time."
    )


def _studentized(result: Result) -> Construction:
    return Construction(
        "Each replicate's error is divided by its own standard error, so no rate is needed. These "
        "ratios, times the estimate's standard error, are flipped around the estimate; the "
        "interval is never shorter than the skew-adjusted one."
    )


def _basic(result: Result) -> Construction:
    return _flipped(result, _between_quantiles(result), result.scaling.factor(result.m))


def _inverted(result: Result) -> Construction:
    return _flipped(result, _between_quantiles(result), _inverted_factor(result))


def _outward(result: Result) -> Construction:
    level, alternative = result.settings.confidence_level, result.settings.alternative
    lower, upper = error_quantiles(result.boot, 2 * level - 1)
    errors = _open_before_the_flip((min(lower, 0), max(upper, 0)), alternative)
    if alternative != "two-sided" and 0 in errors:
        return Construction("The bound is the estimate itself.")
    stage = Stage(f"nearest {_percent(level)}", _around(result, errors))
    return _flipped(result, stage, _inverted_factor(result))


def _envelope(result: Result) -> Construction:
    ending = "and then lengthened to allow for a skew or a bias that the data may hide"
    stage, factor = _between_quantiles(result), result.scaling.factor(result.m)
    return _flipped(result, stage, factor, f"flipped around the estimate, {ending}")


def _flipped(
    result: Result, stage: Stage, factor: float, ending: str = "and flipped around the estimate"
) -> Construction:
    story = f"The range of the {stage.name} is {_scaling(result, factor)}, {ending}."
    low, high = interval(result.interval, result.boot, result.scaling, *_asked(result))
    boot, estimate = result.boot, result.estimate
    if not boot.on_both_sides and (boot.t < estimate).any() and estimate <= low < high:
        story += " No replicate lies above the estimate, so the interval does."
    if not boot.on_both_sides and (boot.t > estimate).any() and low < high <= estimate:
        story += " No replicate lies below the estimate, so the interval does."
    return Construction(story, stage, _scaled(result, stage, factor))


def _rate_free(result: Result) -> Construction:
    stage = _between_quantiles(result)
    return Construction(
        f"The range of the {stage.name} is not scaled. It is flipped, and moved from the estimate "
        "to one replicate picked at random.",
        stage,
        centre=next(float(value) for value in result.boot.t if not math.isnan(value)),
    )


def _from_standard_error(result: Result, ending: str = "") -> Construction:
    sd, factor = moments(result.boot.t).sd, result.scaling.factor(result.m)
    stage = Stage("± 1 std. dev.", _around(result, (-sd, sd)))
    is_bound = result.settings.alternative != "two-sided"
    reach = "The bound lies a multiple of that from" if is_bound else "A multiple of that goes on"
    return Construction(
        f"Their standard deviation, {_scaling(result, factor)}, is the standard error. {reach} "
        f"{'' if is_bound else 'each side of '}the estimate{ending}.",
        stage,
        _scaled(result, stage, factor),
    )


def _skew_adjusted(result: Result) -> Construction:
    return _from_standard_error(result, ", plus any allowance for skewness and bias")


def _between_quantiles(result: Result) -> Stage:
    level, alternative = _asked(result)
    errors = error_quantiles(result.boot, two_sided_level(level, alternative))
    part = {"two-sided": "middle", "less": "highest", "greater": "lowest"}[alternative]
    ends = _around(result, _open_before_the_flip(errors, alternative))
    return Stage(f"{part} {_percent(level)}", ends)


def _open_before_the_flip(errors: Ends, alternative: str) -> Ends:
    low, high = opened((-errors[1], -errors[0]), alternative)
    return -high, -low


def _scaled(result: Result, stage: Stage, factor: float) -> Stage:
    low, high = (factor * (end - result.estimate) for end in stage.ends)
    return Stage(f"scaled × {factor:.2g}", _around(result, (low, high)))


def _scaling(result: Result, factor: float) -> str:
    return (
        f"scaled by {factor:.2g} to go from {result.m:,} to {result.units.n:,} {result.units.word}"
    )


def _inverted_factor(result: Result) -> float:
    ratio = result.scaling.ratio(result.m)
    return ratio / (1 - ratio)


def _around(result: Result, errors: Ends) -> Ends:
    return float(result.estimate + errors[0]), float(result.estimate + errors[1])


def _asked(result: Result) -> tuple[float, str]:
    return result.settings.confidence_level, result.settings.alternative


def _percent(level: float) -> str:
    return f"{100 * level:.10g}%"


_BY_TYPE: dict[str, Callable[[Result], Construction]] = {
    "basic": _basic,
    "inverted": _inverted,
    "one_sided": _outward,
    "envelope": _envelope,
    "sherman": _rate_free,
    "norm": _from_standard_error,
    "skew": _skew_adjusted,
    "studentized": _studentized,
    "exact": _exact,
    "spells": _spells,
}
