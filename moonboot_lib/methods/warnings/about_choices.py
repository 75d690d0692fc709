"""Warnings about settings that are known to cost coverage."""

from collections.abc import Iterator

from moonboot_lib.methods.intervals import Replicates
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.statistics import Statistic
from moonboot_lib.warning import AnalysisWarning, Fix

_FEWEST_IN_A_TAIL = 5


def choice_warnings(
    boot: Replicates,
    statistic: Statistic,
    *,
    level: float,
    replace: bool,
    correction: bool,
    size_method: str | None,
    word: str = "rows",
    n_resamples: int | None = None,
) -> Iterator[AnalysisWarning]:
    if boot.m > boot.n * (1 / 2 if correction or replace else 1 / 4):
        yield AnalysisWarning(
            "large_m",
            f"m = {boot.m:,} is {boot.m / boot.n:.0%} of the {word}. The theory needs subsamples "
            "that are a small part of the data, and the interval may be too short. Choose a "
            "smaller m.",
            (Fix("Use the default m", {"m": None}),),
        )
    if size_method and (caveat := SIZE_RULES[size_method].caveat):
        yield caveat
    if replace and statistic.needs_shuffle:
        yield AnalysisWarning(
            "inflated_xi",
            "Drawing with replacement repeats rows, and repeated rows look like perfect "
            "dependence: the replicates of ξ are inflated. Draw without replacement.",
            (Fix("Draw without replacement", {"replace": False}),),
        )
    # A series has only so many runs, and all of them leave nothing to the seed.
    if (n_resamples or len(boot.t)) < (needed := round(2 * _FEWEST_IN_A_TAIL / (1 - level))):
        yield AnalysisWarning(
            "few_resamples",
            f"{len(boot.t):,} replicates are too few for a {100 * level:g}% interval: its ends "
            f"depend on the seed. Use at least {needed:,}.",
        )


def odd_level(level: float) -> Iterator[AnalysisWarning]:
    if level < 0.5:
        meant = round(1 - level, 12)
        yield AnalysisWarning(
            "low_level",
            f"The confidence level is {level:g}, so the interval misses the true value more often "
            f"than not. Is {meant:g} meant?",
            (Fix(f"Use the level {meant:g}", {"confidence_level": meant}),),
        )
