"""The way from the replicates to a result's interval, as ranges in the statistic's units."""

import math
from typing import NamedTuple

from moonboot_lib._support.formatting import percent
from moonboot_lib.methods.intervals import ConfidenceInterval, interval, two_sided_level
from moonboot_lib.methods.intervals.replicates import error_quantiles
from moonboot_lib.methods.summaries import moments
from moonboot_lib.result import Result

Ends = tuple[float, float]

_WITHOUT_STEPS = {
    "exact": "They are only for comparison: the exact interval comes from the binomial "
    "distribution.",
    "spells": "They are only for comparison: this interval comes from how the far values of the "
    "whole series bunch together in time.",
    "studentized": "Each replicate's error is divided by its own standard error, so no rate is "
    "needed. These ratios, times the estimate's standard error, are flipped around the estimate; "
    "the interval is never shorter than the skew-adjusted one.",
}


class Stage(NamedTuple):
    name: str
    ends: Ends
    """An open end is infinite."""


class Construction(NamedTuple):
    """All text is plain."""

    story: str
    read_off: Stage | None = None
    """What is taken from the replicates."""
    scaled: Stage | None = None
    centre: float | None = None
    """What the interval is built around, if not the estimate."""


def construction(result: Result) -> Construction:
    """A type of interval that is not named here is drawn with no steps, and its own explanation."""
    match result.interval:
        case "basic" | "inverted" | "envelope":
            return _flipped(result, _between_quantiles(result))
        case "one_sided":
            return _outward(result)
        case "sherman":
            return _rate_free(result)
        case "norm" | "skew":
            return _from_standard_error(result)
    entry = result.interval_type
    unexplained = f"The {entry.label} interval is drawn below them. {entry.explanation}"
    return Construction(_WITHOUT_STEPS.get(result.interval, unexplained))


def _outward(result: Result) -> Construction:
    level = result.settings.confidence_level
    lower, upper = error_quantiles(result.boot, 2 * level - 1)
    errors = _opened_before_the_flip(result, min(lower, 0), max(upper, 0))
    if result.settings.alternative != "two-sided" and 0 in errors:
        return Construction("The bound is the estimate itself.")
    return _flipped(result, _stage(f"nearest {percent(level)}", result, errors))


def _flipped(result: Result, stage: Stage) -> Construction:
    boot, estimate, settings = result.boot, result.estimate, result.settings
    how, scaled = _scaled(result, stage)
    ending = "and flipped around the estimate"
    if result.interval == "envelope":
        ending = (
            "flipped around the estimate, and then lengthened to allow for a skew or a bias that "
            "the data may hide"
        )
    story = f"The range of the {stage.name} is {how}, {ending}."
    low, high = interval(
        result.interval, boot, result.scaling, settings.confidence_level, settings.alternative
    )
    if not boot.on_both_sides and (boot.t < estimate).any() and estimate <= low < high:
        story += " No replicate lies above the estimate, so the interval does."
    if not boot.on_both_sides and (boot.t > estimate).any() and low < high <= estimate:
        story += " No replicate lies below the estimate, so the interval does."
    return Construction(story, stage, scaled)


def _rate_free(result: Result) -> Construction:
    stage = _between_quantiles(result)
    return Construction(
        f"The range of the {stage.name} is not scaled. It is flipped, and moved from the estimate "
        "to one replicate picked at random.",
        stage,
        centre=next(float(value) for value in result.boot.t if not math.isnan(value)),
    )


def _from_standard_error(result: Result) -> Construction:
    sd = moments(result.boot.t).sd
    stage = _stage("± 1 std. dev.", result, (-sd, sd))
    how, scaled = _scaled(result, stage)
    reach = "A multiple of that goes on each side of the estimate"
    if result.settings.alternative != "two-sided":
        reach = "The bound lies a multiple of that from the estimate"
    if result.interval == "skew":
        reach += ", plus any allowance for skewness and bias"
    story = f"Their standard deviation, {how}, is the standard error. {reach}."
    return Construction(story, stage, scaled)


def _between_quantiles(result: Result) -> Stage:
    level, alternative = result.settings.confidence_level, result.settings.alternative
    errors = error_quantiles(result.boot, two_sided_level(level, alternative))
    part = {"two-sided": "middle", "less": "highest", "greater": "lowest"}[alternative]
    return _stage(f"{part} {percent(level)}", result, _opened_before_the_flip(result, *errors))


def _opened_before_the_flip(result: Result, lower: float, upper: float) -> Ends:
    low, high = ConfidenceInterval(-upper, -lower).opened(result.settings.alternative)
    return -high, -low


def _scaled(result: Result, stage: Stage) -> tuple[str, Stage]:
    """How the stage is scaled, in words, and what becomes of it."""
    factor, units = result.scaling.factor(result.m), result.units
    if result.interval in ("inverted", "one_sided"):
        ratio = result.scaling.ratio(result.m)
        factor = ratio / (1 - ratio)
    low, high = (factor * (end - result.estimate) for end in stage.ends)
    how = f"scaled by {factor:.2g} to go from {result.m:,} to {units.n:,} {units.word}"
    return how, _stage(f"scaled × {factor:.2g}", result, (low, high))


def _stage(name: str, result: Result, errors: Ends) -> Stage:
    return Stage(name, (float(result.estimate + errors[0]), float(result.estimate + errors[1])))
