"""The judgement: one list of checks, each with the intervals that it applies to.

A check is shown the `Evidence` and yields what it finds. A statistic or a design brings its own.
The verdicts and `trust` are read off these findings, and off the one in `size.py`, which stands
apart only because it draws more subsamples.
"""

from collections.abc import Iterable
from dataclasses import replace

from moonboot_lib.checks import (
    choices,
    dependence,
    functions,
    rate,
    replicates,
    rows,
    series,
    tails,
)
from moonboot_lib.checks.evidence import Evidence
from moonboot_lib.methods.intervals import INTERVAL_TYPES
from moonboot_lib.settings import Settings
from moonboot_lib.statistics.statistic import Check
from moonboot_lib.warning import AnalysisWarning, Fix, gravest_first

__all__ = ["Evidence", "run_checks"]


def _checks_for(seen: Evidence) -> list[Check]:
    exact = seen.plan.kind == "exact"
    subsampled = INTERVAL_TYPES[seen.plan.interval].uses_subsamples
    in_time = seen.sample.design.is_ordered
    # A statistic may be so unlike the others that only its own checks make sense of it.
    ordinary = seen.statistic.general_checks
    checks: list[tuple[Check, bool]] = [
        (choices.low_level, True),
        (functions.pooled_columns, True),
        (_of_the_design, not exact),
        (series.patterns, in_time),
        (series.few_spells, in_time),
        (rows.rows_left_out, True),
        (rows.lost_digits, ordinary),
        (rows.found_in_the_table, True),
        (dependence.dependent_rows, ordinary),
        (rows.open_end, not subsampled),
        (rows.too_few_for_subsamples, exact),
        (rows.small_sample, ordinary and not exact),
        (rows.tied_ends, ordinary and subsampled),
        (tails.heavy_tail, ordinary and not exact),
        (rows.few_successes, subsampled),
        *((own, True) for own in seen.statistic.checks),
        (replicates.undefined, ordinary and subsampled),
        (replicates.coarse, ordinary and subsampled),
        (replicates.strong_bias, ordinary and subsampled),
        (rate.unstable, subsampled),
        (rate.too_slow, subsampled),
        (rate.assumed, subsampled),
        (rate.no_endpoint, subsampled),
        (rate.too_fast, subsampled),
        (rate.mismatch, subsampled),
        (rate.unchecked, subsampled),
        (rate.sizes_left_out, subsampled),
        (choices.large_m, subsampled),
        (choices.caveat_of_the_rule, subsampled),
        (choices.repeated_rows, subsampled),
        (choices.few_resamples, subsampled),
    ]
    return [check for check, applies in checks if applies]


def _of_the_design(seen: Evidence) -> Iterable[AnalysisWarning]:
    return seen.sample.design.findings(seen.boot.m, seen.settings.confidence_level)


def run_checks(seen: Evidence) -> tuple[AnalysisWarning, ...]:
    """One finding for each code: the first of its gravest."""
    by_code: dict[str, list[AnalysisWarning]] = {}
    for check in _checks_for(seen):
        for finding in check(seen):
            by_code.setdefault(finding.code, []).append(finding)
    gravest = (gravest_first(findings)[0] for findings in by_code.values())
    return tuple(_with_real_fixes(finding, seen.settings) for finding in gravest)


def _with_real_fixes(finding: AnalysisWarning, settings: Settings) -> AnalysisWarning:
    """Nobody is told to change a setting to what it is already."""
    fixes = (
        Fix(fix.label, {k: v for k, v in fix.settings.items() if getattr(settings, k) != v})
        for fix in finding.fixes
    )
    return replace(finding, fixes=tuple(fix for fix in fixes if fix.settings))
