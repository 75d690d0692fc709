"""Influence values: what each row adds to the error of a statistic.

To first order the error is their mean. So they give a standard error on any subsample, they show
whether a few rows carry the uncertainty, and they are what must not depend on their neighbours.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from moonboot_lib._support import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.statistics.kernels.evaluators import BatchFunction

Linearised = Callable[[Rows, Sizes], tuple[Floats, Floats]]
"""Drawn row numbers (replicates, rows), and how many of each replicate's count -> the statistic
(replicates,) and the influence values (replicates, rows), which are 0 past that count."""


@dataclass(frozen=True)
class Influence:
    values: Callable[..., Floats]
    """One array per column, with a sample along the last axis -> a value for each row."""
    kernel: Callable[..., Linearised] | None = None
    """One array per column of the data -> the same for subsamples of them, but faster."""
    is_bounded: bool = False
    """A row sways the statistic no more for lying further out, as with a median."""
    is_quadratic: bool = False
    """They are squares or products, which have a long tail even where the data are normal."""
    is_rough: bool = False
    """They only resemble the influence values: enough to check the data, not for subsamples."""
    quantile: float | None = None
    """p, if the statistic is that quantile, or the mean beyond it: only those rows count."""

    def on_subsamples(self, function: BatchFunction, *columns: Floats) -> Linearised:
        """`function` is the statistic's definition."""
        if self.kernel is not None:
            return self.kernel(*columns)
        return partial(_plainly, function, self.values, columns)


def rough_influence(moment: int | None, residuals: BatchFunction | None) -> Influence:
    """From the two fields of `Statistic` that have these names."""
    values = partial(_rough_values, moment, residuals)
    return Influence(values, is_bounded=moment is None, is_quadratic=moment == 2, is_rough=True)


def _rough_values(moment: int | None, residuals: BatchFunction | None, *columns: Floats) -> Floats:
    first = centred(residuals(*columns) if residuals else columns[0])
    return centred(first * centred(columns[-1])) if moment == 2 else first


def _plainly(
    function: BatchFunction,
    influence: Callable[..., Floats],
    columns: tuple[Floats, ...],
    rows: Rows,
    counts: Sizes,
) -> tuple[Floats, Floats]:
    estimates, values = np.empty(len(rows)), np.zeros(rows.shape)
    for m in np.unique(counts):
        alike = counts == m
        drawn = [column.take(rows[alike, :m]) for column in columns]
        with np.errstate(all="ignore"):  # an undefined value is NaN, which the interval allows for
            estimates[alike], values[alike, :m] = function(*drawn), influence(*drawn)
    return estimates, values


def standard_errors(linearised: Linearised, rows: Rows, sizes: Sizes) -> Floats:
    """An evaluator, once it has its first argument. It takes the rows as independent."""
    counts = np.broadcast_to(sizes, (len(rows), sizes.shape[-1])).T.copy()
    return np.column_stack([_errors(linearised(rows, each)[1], each) for each in counts])


@compiled
def _errors(values: Floats, counts: Sizes) -> Floats:
    out = np.empty(len(values))
    for replicate, m in enumerate(counts):
        own, unit, squares = values[replicate], 0.0, 0.0
        for i in range(m):
            unit = max(unit, abs(own[i]))
        # In units of the largest: a variance's values are squares already, and would overflow.
        scale = 1 / unit if unit > 0 else 1.0
        for i in range(m):
            squares += (own[i] * scale) ** 2
        out[replicate] = np.sqrt(squares / (m * (m - 1.0))) / scale
    return out


# What influence values are written with. A sample lies along the last axis.


def offsets(x: Floats) -> Floats:
    """From the first value. Sums of these keep the digits of 1e9 ± 1e-3, and a constant exact."""
    return x - x[..., :1]


def average(x: Floats, weights: Floats | None = None) -> Floats:
    """It keeps the last axis, with length 1."""
    if weights is None:
        return np.asarray(x.mean(axis=-1, keepdims=True))
    return ratio(np.einsum("...i,...i", x, weights), weights.sum(axis=-1))[..., np.newaxis]


def centred(x: Floats, weights: Floats | None = None) -> Floats:
    shifted = offsets(x)
    return shifted - average(shifted, weights)


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    return np.asarray(numerator / np.where(denominator > 0, denominator, np.nan))


def within_classes(x: Floats, is_yes: Floats | NDArray[np.bool_]) -> Floats:
    """Each value of one sample less the mean of its class."""
    yes = is_yes == 1
    return np.asarray(x - np.where(yes, x[yes].mean(), x[~yes].mean()))
