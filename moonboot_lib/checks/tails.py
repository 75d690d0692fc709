"""The warning that a few rows carry the uncertainty."""

import math
from collections.abc import Iterator

import numpy as np

from moonboot_lib._support.arrays import Floats, Rows
from moonboot_lib._support.compiling import compiled
from moonboot_lib.checks.evidence import Evidence
from moonboot_lib.methods.intervals import Replicates
from moonboot_lib.sampling.resampler import Resampler
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.statistics import Statistic
from moonboot_lib.warning import AnalysisWarning

_TOO_FEW_FOR_ANY_TAIL = 7  # the standard error then has fewer than 14 degrees of freedom
_BEYOND_EXPONENTIAL = 1.08
_ROWS_NAMED = 5
_ROWS_PER_BATCH = 2**20
_FAST_RATE = 0.7


def heavy_tail(seen: Evidence) -> Iterator[AnalysisWarning]:
    """An extreme or a change point rests on few rows by design."""
    problem, statistic, boot = seen.problem, seen.statistic, seen.boot
    yield from heavy_moment(seen.sample, statistic)
    applies = statistic.is_own and statistic.rate is None and seen.sample.design.is_independent
    if applies and seen.recipe.beta < _FAST_RATE and boot.m < boot.n and not problem.is_extreme:
        yield from few_rows_count(shares_of_rows(problem.resampler, boot), seen.sample, statistic)


def heavy_moment(sample: Sample, statistic: Statistic) -> Iterator[AnalysisWarning]:
    """For a statistic whose standard error is known to be a sum over the rows."""
    if statistic.moment is None:
        return
    first = statistic.residuals(*sample.columns) if statistic.residuals else sample.columns[0]
    x, y = _standardised(first), _standardised(sample.columns[-1])
    squares = (x if statistic.moment == 1 else _standardised(x * y)) ** 2
    if squares.any():
        yield from few_rows_count(squares / squares.sum(), sample, statistic)


def few_rows_count(
    shares: Floats, sample: Sample, statistic: Statistic
) -> Iterator[AnalysisWarning]:
    """`shares` are the rows' parts of the squared standard error."""
    n, concentration = sample.n, float((shares * shares).sum())
    rows = max(1 / concentration, 1) if concentration else math.inf  # Kish's effective number
    # Normal data have n/3. Under an infinite variance the number hardly grows with n.
    if rows >= min(max(0.75 * math.sqrt(n), 10), n / 8, 50):
        return
    if rows >= _TOO_FEW_FOR_ANY_TAIL and not any(map(_has_a_heavy_tail, sample.columns)):
        return
    places = np.argsort(-shares, kind="stable")[: min(round(rows), _ROWS_NAMED)]
    names = sample.row_names(places)
    yield AnalysisWarning(
        "heavy_tail",
        f"The data have outliers or a heavy tail: the uncertainty of {statistic.phrase} rests on "
        f"about {rows:.0f} of {n:,} rows, and the interval may be too short. Check "
        f"row{'s' * (len(names) > 1)} {', '.join(f'{name:.40}' for name in names)}"
        f"{' first' * (round(rows) > len(names))}, or use {statistic.resistant}.",
    )


def _has_a_heavy_tail(column: Floats) -> bool:
    """Beyond a quartile, an exponential tail's excesses have a standard deviation of their mean."""
    ordered, count = np.sort(column), len(column) // 4
    tails = ordered[-count:] - ordered[-count - 1], ordered[count] - ordered[:count]
    return any(excess.std() > _BEYOND_EXPONENTIAL * excess.mean() for excess in tails)


def _standardised(values: Floats) -> Floats:
    centred: Floats = values - values.sum() / len(values)
    return centred / (float(np.abs(centred).max()) or 1.0)


def shares_of_rows(resampler: Resampler, boot: Replicates) -> Floats:
    """Each row's share of the replicates' variance; 0 where it does not stand out from chance.

    That is the squared correlation between the replicates and whether
    it was drawn. For a mean, that is its share of the sum of squares.
    """
    defined = ~np.isnan(boot.t)
    deviations = np.where(defined, boot.t - boot.t[defined].mean(), 0.0)
    if not deviations.any():
        return np.zeros(boot.n)
    deviations /= np.abs(deviations).max()
    sums, step = np.zeros(boot.n), max(_ROWS_PER_BATCH // boot.m, 1)
    for start in range(0, len(deviations), step):
        batch = slice(start, start + step)
        _add_to_rows(sums, resampler.rows(boot.m, batch), deviations[batch])
    count, drawn = int(defined.sum()), boot.m / boot.n
    variance = drawn if resampler.replace else drawn * (1 - drawn)
    shares = sums**2 / (count * variance * (deviations @ deviations))
    # By chance every row has a share of about 1/count, and the largest 2·log(n) times that.
    return np.where(shares > (2 * math.log(boot.n) + 2) / count, shares - 1 / count, 0.0)


@compiled
def _add_to_rows(sums: Floats, rows: Rows, values: Floats) -> None:
    for replicate, value in enumerate(values):
        for row in rows[replicate]:
            sums[row] += value
