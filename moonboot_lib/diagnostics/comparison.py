"""What would the interval be at other sizes, or by the ordinary bootstrap?"""

from dataclasses import dataclass, replace

import numpy as np

from moonboot_lib._support import Floats, Sizes
from moonboot_lib.methods.grids import path_sizes
from moonboot_lib.methods.intervals import INTERVAL_TYPES, ConfidenceInterval, interval
from moonboot_lib.methods.scaling import PowerRate, Scaling, Tau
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
    kind = kind if INTERVAL_TYPES[kind].uses_subsamples else problem.statistic.interval
    grid = path_sizes(problem.n, min(problem.min_m, problem.n - 1)).tolist()
    found = problem.replicates_at(grid, "Trying other sizes")
    ends = np.array([problem.recipe(kind, boot, tau).ends for boot in found]).reshape(-1, 2)
    return IntervalPath(np.array([boot.m for boot in found], dtype=np.int64), *ends.T)


def ordinary_bootstrap(problem: Problem) -> OrdinaryBootstrap:
    """It takes the rows as independent, whatever their design."""
    sample, settings = problem.sample.as_independent_rows(), problem.settings
    resampler = replace(problem.resampler, sample=sample, replace=True)
    boot = replace(problem, resampler=resampler).replicates(sample.design.n)
    unscaled = Scaling(PowerRate(0.0), sample.design.n, corrected=False)
    ends = interval("basic", boot, unscaled, settings.confidence_level, settings.alternative)
    return OrdinaryBootstrap(ends.within(problem.statistic.bounds), boot.t)
