"""A statistic's weighted form. Equal weights give the unweighted numbers."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from moonboot_lib._support import Floats, Rows
from moonboot_lib.statistics.influence import ratio
from moonboot_lib.statistics.kernels import weighted as loops
from moonboot_lib.statistics.kernels.evaluators import BatchFunction
from moonboot_lib.statistics.kernels.weighted import Draws, WeightedEvaluator, WeightedRows

_ROWS_AT_ONCE = 2**15  # so that NumPy's temporary arrays stay in the processor's cache

_Terms = Callable[..., list[Floats]]


@dataclass(frozen=True)
class Weighted:
    function: BatchFunction
    """One array per column and then the weights, with a sample along the last axis -> values."""
    kernel: Callable[..., WeightedEvaluator] | None = None
    """The weighted rows and their columns -> the same on subsamples of them, but faster."""
    influence: BatchFunction | None = None
    """The same arrays -> what each row adds to the error, for each unit of its share of weight."""

    def __call__(self, *arrays: Floats) -> Floats:
        return self.function(*arrays)

    def evaluator(self, rows: WeightedRows, *columns: Floats) -> WeightedEvaluator:
        """Without a kernel, the function gets each subsample's rows, where padding weighs 0."""
        if self.kernel is not None:
            return self.kernel(rows, *columns)

        def on_rows(units: Rows, factors: Floats) -> Floats:
            drawn, weights, _ = rows.of(Draws(units, factors))
            with np.errstate(all="ignore"):  # the caller counts undefined values and reports them
                return self.function(*(column.take(drawn) for column in columns), weights)

        def evaluate(draws: Draws) -> Floats:
            held = draws.units.size * len(rows.weights) / (len(rows.starts) - 1)
            count = min(math.ceil(held / _ROWS_AT_ONCE), len(draws.units))
            parts = (np.array_split(each, count) for each in draws)
            return np.concatenate(list(map(on_rows, *parts)))

        return evaluate

    def standard_error(self, *arrays: Floats) -> Floats:
        """As if the rows were independent."""
        assert self.influence is not None
        parts = self.influence(*arrays) * arrays[-1]
        largest = np.abs(parts).max(axis=-1)  # their squares could overflow
        parts /= np.expand_dims(largest + (largest == 0), -1)
        squares = np.einsum("...i,...i", parts, parts)
        return np.asarray(ratio(largest, arrays[-1].sum(axis=-1)) * np.sqrt(squares))


def of_order(kind: int, parameter: float, influence: BatchFunction) -> Weighted:
    """For some of the kinds in `kernels.ordered`."""
    function = partial(loops.of_samples, kind, parameter)
    return Weighted(function, partial(loops.ordered, kind, parameter), influence)


def of_sums(terms: _Terms, value: Callable[..., Floats], influence: BatchFunction) -> Weighted:
    """`terms` gives the arrays to add up, from the columns.

    `value` takes the first value, the number of rows, their weight, and each term's weighted sum.
    """
    return Weighted(partial(_sums, terms, value), partial(_sums_kernel, terms, value), influence)


def _sums(terms: _Terms, value: Callable[..., Floats], *arrays: Floats) -> Floats:
    *columns, weights = arrays
    parts = (weights > 0, weights, *(weights * term for term in terms(*columns)))
    return value(columns[0][..., 0], *(part.sum(axis=-1) for part in parts))


def _sums_kernel(
    terms: _Terms, value: Callable[..., Floats], rows: WeightedRows, *columns: Floats
) -> WeightedEvaluator:
    sums = loops.sums(rows, np.array(terms(*columns)))
    return lambda draws: value(columns[0][0], *sums(draws))
