"""What would the interval be at other sizes, or by the ordinary bootstrap?"""

from dataclasses import dataclass, replace

import numpy as np

from moonboot_lib._support.arrays import Floats, Sizes
from moonboot_lib.methods.grids import path_sizes
from moonboot_lib.methods.intervals import ConfidenceInterval, Replicates, interval
from moonboot_lib.methods.scaling import PowerRate, Scaling, Tau
from moonboot_lib.methods.summaries import is_usable
from moonboot_lib.problem import Problem


@dataclass(frozen=True, eq=False)
class IntervalPath:
    """The interval's ends against the subsample size."""

    sizes: Sizes
    low: Floats
    high: Floats


@dataclass(frozen=True, eq=False)
class OrdinaryBootstrap:
    """The basic interval from n rows drawn with replacement."""

    confidence_interval: ConfidenceInterval
    replicates: Floats


def interval_path(problem: Problem, kind: str, tau: Tau) -> IntervalPath:
    grid = path_sizes(problem.n, min(problem.min_m, problem.n - 1))
    sizes, ends = intervals_at(problem, grid, kind, problem.scaling(tau), "Trying other sizes")
    return IntervalPath(sizes, *np.clip(ends, *problem.statistic.bounds).T)


def intervals_at(
    problem: Problem, sizes: Sizes, kind: str, scaling: Scaling, step: str
) -> tuple[Sizes, Floats]:
    """The sizes at which the statistic is mostly defined, and a (low, high) row for each."""
    table = problem.resampler.table(sizes, step).reshape(-1, problem.settings.n_resamples)
    usable, level = is_usable(table), problem.settings.confidence_level
    ends = [
        interval(kind, Replicates(problem.estimate, row, m, problem.n), scaling, level)
        for m, row in zip(sizes[usable].tolist(), table[usable], strict=True)
    ]
    return sizes[usable], np.array(ends).reshape(-1, 2)


def ordinary_bootstrap(problem: Problem) -> OrdinaryBootstrap:
    with_replacement = replace(problem, resampler=replace(problem.resampler, replace=True))
    boot = with_replacement.replicates(problem.n)
    unscaled = Scaling(PowerRate(0.0), problem.n, corrected=False)
    ends = interval("basic", boot, unscaled, problem.settings.confidence_level)
    return OrdinaryBootstrap(ends.within(problem.statistic.bounds), boot.t)
