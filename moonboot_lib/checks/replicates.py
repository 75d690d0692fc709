"""Checks on the replicates at the size in use."""

from collections.abc import Iterator

import numpy as np

from moonboot_lib.checks.evidence import Evidence
from moonboot_lib.methods.intervals import INTERVAL_TYPES, Replicates
from moonboot_lib.methods.intervals.recipe import coarseness
from moonboot_lib.methods.summaries import moments
from moonboot_lib.warning import AnalysisWarning, Fix

_HARMLESS_SHARE = 0.01
EXACT_INSTEAD = Fix("Use the exact interval", {"interval": "exact", "m": None, "tau": None})


def undefined(seen: Evidence) -> Iterator[AnalysisWarning]:
    boot = seen.boot
    if not (share := np.count_nonzero(np.isnan(boot.t)) / len(boot.t)):
        return
    # Now and then a subsample lacks a class by chance, which says nothing about its scores.
    if share > _HARMLESS_SHARE or all(role.kind != "yes_no" for role in seen.statistic.roles):
        yield from undefined_replicates(boot, seen.problem.resampler.error_at(boot.m, boot.t))


def undefined_replicates(boot: Replicates, error: str = "") -> Iterator[AnalysisWarning]:
    """`error` is what a Python function raised on one of them."""
    if count := np.count_nonzero(np.isnan(boot.t)):
        is_harmless = count <= _HARMLESS_SHARE * len(boot.t)
        effect = "so few that it hardly matters" if is_harmless else "which can bias the interval"
        yield AnalysisWarning(
            "undefined_replicates",
            f"The statistic is undefined on {count:,} of {len(boot.t):,} subsamples. They are left "
            f"out, {effect}. A larger m makes them rarer. {error}".rstrip(),
            _larger_m(boot),
            "note" if is_harmless else "doubt",
        )


def coarse(seen: Evidence) -> Iterator[AnalysisWarning]:
    if share := coarseness(seen.boot, seen.statistic, seen.recipe.scaling):
        yield AnalysisWarning(
            "ties",
            f"{share:.0%} of the subsamples give exactly the same {seen.statistic.label}. Rounded "
            "or repeated values (or a tiny m) make the replicates so coarse that the interval is "
            "unreliable, or has no width. Use unrounded values if you have them.",
            (EXACT_INSTEAD,) if seen.boot.basis else (),
        )


def strong_bias(seen: Evidence) -> Iterator[AnalysisWarning]:
    if not INTERVAL_TYPES[seen.recipe.kind].mirrors_bias or seen.statistic.ends:
        return
    boot = seen.boot
    mean, sd, _ = moments(boot.t)
    # An extreme is always off to one side, but its bias shrinks at the same rate as its spread.
    if sd > 0 and abs(mean - boot.t0) > (1.2 if boot.on_both_sides else 2.0) * sd:
        yield AnalysisWarning(
            "strong_bias",
            f"On subsamples the statistic is off by {abs(mean - boot.t0) / sd:.1f} times its own "
            "spread. If that bias shrinks at another rate than the spread, the interval is "
            "misplaced. Try a larger m or, for a smooth statistic, the skew-adjusted interval.",
            _larger_m(boot),
        )


def _larger_m(boot: Replicates) -> tuple[Fix, ...]:
    m = min(2 * boot.m, boot.n // 2)
    return (Fix(f"Use m = {m:,}", {"m": m}),) if m > boot.m else ()
