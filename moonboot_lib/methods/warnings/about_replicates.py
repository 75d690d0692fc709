"""Warnings that the replicates at the chosen size give cause for."""

import math
from collections.abc import Iterator

import numpy as np

from moonboot_lib.methods.intervals import INTERVAL_TYPES, Replicates
from moonboot_lib.methods.scaling import Scaling
from moonboot_lib.methods.summaries import count_defined, moments
from moonboot_lib.statistics import Statistic
from moonboot_lib.warning import AnalysisWarning, Fix

_HARMLESS_WITHOUT_A_CLASS = 0.01


def replicate_warnings(
    boot: Replicates, statistic: Statistic, scaling: Scaling, kind: str, error: str = ""
) -> Iterator[AnalysisWarning]:
    """`error` is what a Python function raised on an undefined replicate."""
    # Now and then a subsample lacks a class by chance, which says nothing about its scores.
    has_classes = any(role.kind == "yes_no" for role in statistic.roles)
    if not has_classes or np.isnan(boot.t).mean() > _HARMLESS_WITHOUT_A_CLASS:
        yield from undefined_replicates(boot, error)
    yield from _coarse_replicates(boot, statistic, scaling)
    if INTERVAL_TYPES[kind].mirrors_bias and not statistic.ends:
        yield from _strong_bias(boot)
    if statistic.name == "xi" and boot.t0 < 0:
        yield AnalysisWarning(
            "negative_xi",
            "The estimate of ξ is negative. Its true value never is, and the sign does not mean "
            "that y falls with x. Near 0 this is chance; well below 0, neighbouring values of y "
            "zigzag more than independent rows would. Read it as no sign of dependence.",
        )


def undefined_replicates(boot: Replicates, error: str = "") -> Iterator[AnalysisWarning]:
    if count := np.count_nonzero(np.isnan(boot.t)):
        yield AnalysisWarning(
            "undefined_replicates",
            f"The statistic is undefined on {count:,} of {len(boot.t):,} subsamples. They are left "
            f"out, which can bias the interval. A larger m makes them rarer. {error}".rstrip(),
            _larger_m(boot),
        )


def _larger_m(boot: Replicates) -> tuple[Fix, ...]:
    m = min(2 * boot.m, boot.n // 2)
    return (Fix(f"Use m = {m:,}", {"m": m}),) if m > boot.m else ()


def _coarse_replicates(
    boot: Replicates, statistic: Statistic, scaling: Scaling
) -> Iterator[AnalysisWarning]:
    ordered = np.sort(boot.t)
    ordered = ordered[: count_defined(ordered)]
    run_ends = np.flatnonzero(ordered[1:] != ordered[:-1])
    commonest = int(np.diff(run_ends, prepend=-1, append=len(ordered) - 1).max()) / len(ordered)
    # One row is in a share m/n of the subsamples; that many ties need no tie in the data.
    without_ties = 1.5 * boot.m / boot.n + 2 / math.sqrt(len(ordered))
    # A quantile moves in the data's steps at any size. From this share on, a step is about as
    # large as the standard error at n. An average's steps shrink with the size.
    moves_in_steps = statistic.tail_share is not None or statistic.rate is None
    harmful = 0.4 * scaling.ratio(boot.m) if moves_in_steps else 0.3
    if commonest == 1 or commonest > max(without_ties, harmful):
        yield AnalysisWarning(
            "ties",
            f"{commonest:.0%} of the subsamples give exactly the same {statistic.label}. Rounded "
            "or repeated values (or a tiny m) make the replicates so coarse that the interval is "
            "unreliable, or has no width. Use unrounded values if you have them.",
        )


def _strong_bias(boot: Replicates) -> Iterator[AnalysisWarning]:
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
