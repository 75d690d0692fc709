"""The judgement: one list of checks, each with the intervals that it applies to.

A check is shown the `Evidence` and yields what it finds. A statistic or a design brings its own.
The verdicts and `trust` are read off these findings, and off the one in `size.py`, which stands
apart only because it draws more subsamples.
"""

from collections.abc import Callable, Iterable, Iterator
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
from moonboot_lib.warning import SEVERITIES, AnalysisWarning, Fix

__all__ = ["CHECKS", "Evidence", "run_checks"]


def _always(seen: Evidence) -> bool:
    return True


def _exact(seen: Evidence) -> bool:
    return seen.plan.kind == "exact"


def _subsampled(seen: Evidence) -> bool:
    return INTERVAL_TYPES[seen.plan.interval].uses_subsamples


def _not_exact(seen: Evidence) -> bool:
    return not _exact(seen)


def _not_subsampled(seen: Evidence) -> bool:
    return not _subsampled(seen)


def _of_a_series(seen: Evidence) -> bool:
    return seen.sample.design.is_ordered


def _ordinary(seen: Evidence) -> bool:
    """A statistic may be so unlike the others that only its own checks make sense of it."""
    return seen.statistic.general_checks


def _ordinary_and_subsampled(seen: Evidence) -> bool:
    return _ordinary(seen) and _subsampled(seen)


def _ordinary_and_not_exact(seen: Evidence) -> bool:
    return _ordinary(seen) and _not_exact(seen)


def _of_the_design(seen: Evidence) -> Iterable[AnalysisWarning]:
    sample, level = seen.sample, seen.settings.confidence_level
    return sample.design.warnings(sample.columns, sample.names, seen.boot.m, level)


def _of_the_statistic(seen: Evidence) -> Iterator[AnalysisWarning]:
    for check in seen.statistic.checks:
        yield from check(seen)


CHECKS: tuple[
    tuple[Callable[[Evidence], Iterable[AnalysisWarning]], Callable[[Evidence], bool]], ...
] = (
    (choices.low_level, _always),
    (functions.pooled_columns, _always),
    (_of_the_design, _not_exact),
    (series.patterns, _of_a_series),
    (series.few_spells, _of_a_series),
    (rows.rows_left_out, _always),
    (rows.lost_digits, _ordinary),
    (rows.found_in_the_table, _always),
    (dependence.dependent_rows, _ordinary),
    (rows.open_end, _not_subsampled),
    (rows.too_few_for_subsamples, _exact),
    (rows.small_sample, _ordinary_and_not_exact),
    (rows.tied_ends, _ordinary_and_subsampled),
    (tails.heavy_tail, _ordinary_and_not_exact),
    (rows.few_successes, _subsampled),
    (_of_the_statistic, _always),
    (replicates.undefined, _ordinary_and_subsampled),
    (replicates.coarse, _ordinary_and_subsampled),
    (replicates.strong_bias, _ordinary_and_subsampled),
    (rate.unstable, _subsampled),
    (rate.too_slow, _subsampled),
    (rate.assumed, _subsampled),
    (rate.no_endpoint, _subsampled),
    (rate.too_fast, _subsampled),
    (rate.mismatch, _subsampled),
    (rate.unchecked, _subsampled),
    (rate.sizes_left_out, _subsampled),
    (choices.large_m, _subsampled),
    (choices.caveat_of_the_rule, _subsampled),
    (choices.repeated_rows, _subsampled),
    (choices.few_resamples, _subsampled),
)


def run_checks(seen: Evidence) -> tuple[AnalysisWarning, ...]:
    """One finding for each code: the first of its gravest."""
    found: dict[str, AnalysisWarning] = {}
    for check, applies in CHECKS:
        for finding in check(seen) if applies(seen) else ():
            earlier = found.get(finding.code)
            if earlier is None or _rank(finding) < _rank(earlier):
                found[finding.code] = _with_real_fixes(finding, seen.settings)
    return tuple(found.values())


def _rank(finding: AnalysisWarning) -> int:
    return SEVERITIES.index(finding.severity)


def _with_real_fixes(finding: AnalysisWarning, settings: Settings) -> AnalysisWarning:
    """Nobody is told to change a setting to what it is already."""
    fixes = (
        Fix(fix.label, {k: v for k, v in fix.settings.items() if getattr(settings, k) != v})
        for fix in finding.fixes
    )
    return (
        replace(finding, fixes=tuple(f for f in fixes if f.settings)) if finding.fixes else finding
    )
