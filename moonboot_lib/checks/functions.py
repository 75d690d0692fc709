"""Mistakes that only a Python function can make, found by calling it on rearranged data."""

import math
from collections.abc import Iterator

import numpy as np

from moonboot_lib._support import Floats
from moonboot_lib.checks.evidence import Evidence
from moonboot_lib.errors import InputError
from moonboot_lib.methods.intervals import Replicates
from moonboot_lib.methods.summaries import moments
from moonboot_lib.problem import Problem
from moonboot_lib.statistics.python_function import Caller
from moonboot_lib.warning import AnalysisWarning

_PROBES = 8
_SLOWEST_GROWTH = 0.35  # as a power of n; a test statistic has ½, and a sum 1


def refuse_growth(problem: Problem, boot: Replicates, *, in_doubt: bool = False) -> None:
    """Subsamples say nothing about a total: each estimates a smaller one.

    Sound functions are spared the extra calls, as their replicates lie around the estimate.
    """
    mean, sd, _ = moments(boot.t)
    offset, least = abs(mean - boot.t0), (boot.n / boot.m) ** _SLOWEST_GROWTH
    if not (problem.statistic.is_python and 1.5 * boot.m <= boot.n and (in_doubt or offset > sd)):
        return
    dwarfs_all = offset > 5 * sd and least * np.nanmax(np.abs(boot.t)) < abs(boot.t0)
    can_probe = problem.sample.weights is None  # only the resampler knows how to apply them
    if dwarfs_all or (can_probe and _grows_when_rows_repeat(problem, boot, least)):
        raise InputError(
            f"The statistic {problem.statistic.label} grows with the number of rows, as a sum, a "
            "count or a test statistic does, so subsamples cannot stand in for the data. Let it "
            "return an average, a share or an effect size, and multiply the interval by n if you "
            'want a total. The formulas "sum(x)" and "sum(x > 3)" do that for you.'
        )


def _grows_when_rows_repeat(problem: Problem, boot: Replicates, least: float) -> bool:
    """A subsample that is repeated to n rows has the same mean, but a multiple of its sum."""
    magnitudes = np.abs(boot.t)  # the ratio of a value near 0 is mostly noise
    chosen = np.flatnonzero((magnitudes > 0) & (magnitudes >= np.nanmedian(magnitudes)))[:_PROBES]
    if len(chosen) < _PROBES / 2:
        return False
    sample, plain = problem.sample, boot.t[chosen]
    rows = (np.resize(problem.resampler.subsample(boot.m, i), sample.n) for i in chosen.tolist())
    repeated = np.array([_value(problem, sample.columns[:, each]) for each in rows])
    with np.errstate(all="ignore"):
        ratios = repeated / plain
        typical = np.median(ratios)
        agree = (ratios > typical / 1.5) & (ratios < typical * 1.5)
        # Repeated rows also inflate a measure such as ξ, but only up to its ceiling.
        return bool(
            typical > least and agree.mean() >= 0.75 and repeated.std() >= least * plain.std()
        )


def pooled_columns(seen: Evidence) -> Iterator[AnalysisWarning]:
    """`np.mean` of two columns gives the same whichever cell a value stands in."""
    problem = seen.problem
    caller, columns = problem.statistic.function, problem.sample.columns
    if (
        len(columns) == 1
        or not isinstance(caller, Caller)
        or caller.takes_columns
        or caller.to_frame
        or problem.sample.weights is not None
    ):
        return
    rng = np.random.default_rng(0)

    def ignores_places(cells: Floats, value: float) -> bool:
        mixed = (rng.permutation(cells.ravel()).reshape(cells.shape) for _ in range(3))
        return all(math.isclose(_value(problem, each), value, rel_tol=1e-10) for each in mixed)

    if not ignores_places(columns, problem.estimate):
        return
    # The median of one column of whole numbers may survive that by chance; not so without ties.
    untied = columns + 1e-3 * columns.std() * rng.random(columns.shape)
    if ignores_places(untied, _value(problem, untied)):
        yield AnalysisWarning(
            "pooled_columns",
            f"The statistic {caller.name} got all {len(columns)} columns as one array, and pools "
            "their values as if they were one column. If that is not meant, give it one column, or "
            "write a function with one argument a column, such as lambda x, w: np.average(x, "
            "weights=w) or lambda x, y: np.mean(x - y).",
        )


def _value(problem: Problem, columns: Floats) -> float:
    with np.errstate(all="ignore"):
        return float(problem.statistic.function(*columns[:, np.newaxis])[0])
