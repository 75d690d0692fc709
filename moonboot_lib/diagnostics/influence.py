"""Do a few rows carry the uncertainty? The replicates tell, whatever the statistic is."""

import math
from collections.abc import Iterator

import numpy as np

from moonboot_lib._support.arrays import Floats, Rows
from moonboot_lib._support.compiling import compiled
from moonboot_lib.methods.intervals import Replicates
from moonboot_lib.methods.warnings.about_tails import few_rows_count
from moonboot_lib.problem import Problem
from moonboot_lib.sampling.resampler import Resampler
from moonboot_lib.warning import AnalysisWarning

_ROWS_PER_BATCH = 2**20
_FAST_RATE = 0.7


def heavy_tail(problem: Problem, boot: Replicates, beta: float) -> Iterator[AnalysisWarning]:
    """For a formula or a function. An extreme or a change point rests on few rows by design."""
    statistic, design = problem.statistic, problem.sample.design
    applies = statistic.is_own and statistic.rate is None and design.is_independent
    if applies and beta < _FAST_RATE and boot.m < boot.n and not problem.is_extreme:
        yield from few_rows_count(
            shares_of_rows(problem.resampler, boot), problem.sample, statistic
        )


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
