"""The check that a few rows carry the uncertainty."""

import math
from collections.abc import Iterator

import numpy as np

from moonboot_lib._support import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.checks.evidence import Evidence
from moonboot_lib.methods.grids import usual_size
from moonboot_lib.methods.intervals import Replicates
from moonboot_lib.methods.intervals.spells import SPELLS
from moonboot_lib.methods.intervals.studentized import STUDENTIZED
from moonboot_lib.methods.summaries import moments
from moonboot_lib.methods.tails import (
    ROWS_WITH_SPREAD,
    FewRows,
    few_shares,
    rows_with_spread,
    tail_shape,
)
from moonboot_lib.sampling.resampler import Resampler
from moonboot_lib.warning import AnalysisWarning, Fix, Severity

_ROWS_PER_BATCH = 2**20
_FAST_RATE = 0.7
_ROWS_SWAPPED = 6
_ONE_ROW = 1.5
# The shapes of a tail at which a mean is out of reach, and at which there is no variance.
_TOO_HEAVY, _TOO_HEAVY_FOR_SQUARES = 0.7, 0.5
_STUDENTIZE = Fix("Use the studentized interval", {"interval": STUDENTIZED.name})


def heavy_tail(seen: Evidence) -> Iterator[AnalysisWarning]:
    if (few := seen.problem.few_rows or _by_the_replicates(seen)) is None:
        return
    statistic, names = seen.statistic, seen.sample.name_rows(few.places)
    rests = f"rests on about {few.count:.0f} of {few.total:,} {few.word}"
    if few.is_normal:
        yield AnalysisWarning(
            "heavy_tail",
            f"The uncertainty of {statistic.phrase} {rests}, above all on {names}. That is usual "
            "in a sample of this size, and the data show no heavy tail.",
            severity="note",
        )
        return
    severity, consequence = _consequence(seen, few)
    where = names if few.word == "rows" else f"the {few.word} of {names}"
    advice = f", or use {statistic.resistant}" * (severity == "doubt")
    would_help = few.can_be_studentized and not _allows_for_it(seen)
    yield AnalysisWarning(
        "heavy_tail",
        f"The data have outliers or a heavy tail: the uncertainty of {statistic.phrase} {rests}. "
        f"{consequence} Check {where}{' first' * (round(few.count) > len(few.places))}{advice}.",
        (_STUDENTIZE,) * would_help,
        severity,
    )


def _allows_for_it(seen: Evidence) -> bool:
    return seen.plan.interval in (STUDENTIZED.name, SPELLS.name)


def _consequence(seen: Evidence, few: FewRows) -> tuple[Severity, str]:
    if not (_allows_for_it(seen) and few.can_be_studentized):
        return "doubt", "The interval may be too short."
    if _has_too_large_an_m(seen):
        return "doubt", "With subsamples as large as these, the interval may be too short."
    if few.count < _ONE_ROW:
        return "doubt", "The interval allows for that, but can say little when one value decides."
    influence = seen.statistic.influence
    of_squares = influence and influence.is_quadratic and len(seen.sample.columns) == 1
    limit = _TOO_HEAVY_FOR_SQUARES if of_squares else _TOO_HEAVY
    if max(map(tail_shape, seen.sample.columns)) > limit:
        return "doubt", (
            "The interval allows for that, but a tail as heavy as this may hold far larger values "
            "than any seen so far, so it may still be too short."
        )
    return "note", "The interval allows for that."


def _has_too_large_an_m(seen: Evidence) -> bool:
    """Only small subsamples lack the largest values as often as the data lack the population's."""
    problem, values = seen.problem, seen.problem.influence_values
    if seen.settings.m is None or seen.plan.interval != STUDENTIZED.name or values is None:
        return False
    with_spread = ROWS_WITH_SPREAD * problem.n / rows_with_spread(values, seen.statistic)
    return seen.plan.m > 2 * max(usual_size(problem.n), with_spread)


def _by_the_replicates(seen: Evidence) -> FewRows | None:
    """For a function, or a formula whose influence values do not tell.

    An extreme or a change point rests on few rows by design.
    """
    problem, statistic, boot = seen.problem, seen.statistic, seen.boot
    if statistic.influence is not None and not statistic.influence.is_bounded:
        return None
    if not statistic.is_own or statistic.rate is not None or boot.m == boot.n:
        return None
    if seen.recipe.beta >= _FAST_RATE or problem.is_extreme:
        return None
    if not moments(boot.t).sd > 0:
        return None
    if seen.sample.design.is_ordered:
        return few_shares(_shares_in_a_series(seen), seen.sample)
    return few_shares(_shares_in_draws(problem.resampler, boot), seen.sample)


def _shares_in_draws(resampler: Resampler, boot: Replicates) -> Floats:
    """Each unit's share of the replicates' variance; 0 where it does not stand out from chance.

    That is the squared correlation between the replicates and whether it was drawn. For a mean,
    it is its share of the sum of squares.
    """
    sample, defined = resampler.sample, ~np.isnan(boot.t)
    deviations = np.where(defined, boot.t - boot.t[defined].mean(), 0.0)
    deviations /= np.abs(deviations).max()
    sums, step = np.zeros(sample.n), max(_ROWS_PER_BATCH // sample.design.most_rows(boot.m), 1)
    for start in range(0, len(deviations), step):
        batch = slice(start, start + step)
        _add_to_rows(sums, *resampler.draws(boot.m, batch), deviations[batch])
    if (clusters := sample.design.unit_of_row) is not None:
        sums = np.bincount(clusters, sums) / np.bincount(clusters)
    count, drawn = int(defined.sum()), boot.m / boot.n
    variance = drawn if resampler.replace else drawn * (1 - drawn)
    shares = sums**2 / (count * variance * (deviations @ deviations))
    # By chance every unit has a share of about 1/count, and the largest 2·log(n) times that.
    return np.where(shares > (2 * math.log(boot.n) + 2) / count, shares - 1 / count, 0.0)


@compiled
def _add_to_rows(sums: Floats, rows: Rows, counts: Sizes, values: Floats) -> None:
    for replicate, value in enumerate(values):
        for row in rows[replicate, : counts[replicate]]:
            sums[row] += value


def _shares_in_a_series(seen: Evidence) -> Floats:
    """Runs hold a row's neighbours too, so the farthest rows are swapped for a typical one."""
    columns, boot = seen.sample.columns, seen.boot
    offsets = np.abs(columns - np.median(columns, axis=1, keepdims=True))
    distances = (offsets / np.maximum(offsets.mean(axis=1, keepdims=True), 1e-300)).max(axis=0)
    order, shares = np.argsort(-distances), np.zeros(boot.n)
    error = seen.recipe.scaling.factor(boot.m) * moments(boot.t).sd
    for row in order[:_ROWS_SWAPPED]:
        swapped = columns.copy()
        swapped[:, row] = columns[:, order[-1]]
        with np.errstate(all="ignore"):
            shares[row] = (seen.statistic.function(*swapped[:, np.newaxis])[0] - boot.t0) / error
    return np.nan_to_num(shares) ** 2
