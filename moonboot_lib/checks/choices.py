"""Checks on settings that are known to cost coverage."""

from collections.abc import Iterator

from moonboot_lib._support.formatting import percent
from moonboot_lib.checks.evidence import Evidence
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.warning import AnalysisWarning, Fix

_FEWEST_IN_A_TAIL = 5


def low_level(seen: Evidence) -> Iterator[AnalysisWarning]:
    return odd_level(seen.settings.confidence_level)


def odd_level(level: float) -> Iterator[AnalysisWarning]:
    if level < 0.5:
        meant = round(1 - level, 12)
        yield AnalysisWarning(
            "low_level",
            f"The confidence level is {level:g}, so the interval misses the true value more often "
            f"than not. Is {meant:g} meant?",
            (Fix(f"Use the level {meant:g}", {"confidence_level": meant}),),
            "question",
        )


def large_m(seen: Evidence) -> Iterator[AnalysisWarning]:
    boot, settings, design = seen.boot, seen.settings, seen.sample.design
    share = 1 / 2 if settings.correction or settings.replace else 1 / 4
    is_the_statistics_own = settings.m is None and seen.statistic.size is not None
    if boot.m > max(share * boot.n, design.smallest_m) and not is_the_statistics_own:
        yield AnalysisWarning(
            "large_m",
            f"m = {boot.m:,} is {boot.m / boot.n:.0%} of the {design.word}. The theory needs "
            "subsamples that are a small part of the data, and the interval may be too short. "
            + ("Collect more data." if settings.m is None else "Choose a smaller m."),
            (Fix("Use the default m", {"m": None}),),
        )


def caveat_of_the_rule(seen: Evidence) -> Iterator[AnalysisWarning]:
    if isinstance(rule := seen.settings.m, str) and (caveat := SIZE_RULES[rule].caveat):
        yield caveat


def repeated_rows(seen: Evidence) -> Iterator[AnalysisWarning]:
    if seen.settings.replace and seen.statistic.needs_shuffle:
        yield AnalysisWarning(
            "inflated_xi",
            "Drawing with replacement repeats rows, and repeated rows look like perfect "
            "dependence: the replicates of ξ are inflated. Draw without replacement.",
            (Fix("Draw without replacement", {"replace": False}),),
        )


def few_resamples(seen: Evidence) -> Iterator[AnalysisWarning]:
    level = seen.settings.confidence_level
    # A series has only so many runs, and all of them leave nothing to the seed.
    if seen.settings.n_resamples < (needed := replicates_needed(level)):
        yield AnalysisWarning(
            "few_resamples",
            f"{len(seen.boot.t):,} replicates are too few for a {percent(level)} interval: its "
            f"ends depend on the seed. Use at least {needed:,}.",
        )


def replicates_needed(level: float) -> int:
    return round(2 * _FEWEST_IN_A_TAIL / (1 - level))
