"""The weighted forms of the listed statistics. Equal weights give the unweighted numbers.

Each takes one array for each column and then the weights, with a sample along the last axis.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeGuard

import numpy as np

from moonboot_lib._support.arrays import Floats, Rows
from moonboot_lib.statistics.definitions import offsets, ratio
from moonboot_lib.statistics.kernels import weighted as loops
from moonboot_lib.statistics.kernels.weighted import Draws, WeightedEvaluator, WeightedRows

_ROWS_AT_ONCE = 2**15  # so that NumPy's temporary arrays stay in the processor's cache


class WeightedForm(ABC):
    """A `Statistic.weighted` that can do more than be called."""

    @abstractmethod
    def __call__(self, *arrays: Floats) -> Floats: ...

    @abstractmethod
    def kernel(self, rows: WeightedRows, *columns: Floats) -> WeightedEvaluator:
        """The same numbers on subsamples of these data, but faster."""

    @property
    def knows_influence(self) -> bool:
        """False if it is made of parts that do not."""
        return True

    @abstractmethod
    def influence(self, *arrays: Floats) -> Floats:
        """What each row adds to the error, for each unit of its share of the weight."""

    def standard_error(self, *arrays: Floats) -> Floats:
        """As if the rows were independent."""
        parts = self.influence(*arrays) * arrays[-1]
        largest = np.abs(parts).max(axis=-1)  # their squares could overflow
        parts /= np.expand_dims(largest + (largest == 0), -1)
        return ratio(largest, arrays[-1].sum(axis=-1)) * np.sqrt(_dot(parts, parts))


def has_influence(form: object) -> TypeGuard[WeightedForm]:
    return isinstance(form, WeightedForm) and form.knows_influence


def evaluator(
    form: Callable[..., Floats], rows: WeightedRows, *columns: Floats
) -> WeightedEvaluator:
    """A form without a kernel gets the rows of each subsample, and 0 as the weight of padding."""
    if isinstance(form, WeightedForm):
        return form.kernel(rows, *columns)

    def on_rows(units: Rows, factors: Floats) -> Floats:
        drawn, weights, _ = rows.of(Draws(units, factors))
        with np.errstate(all="ignore"):  # undefined values are counted and reported by the caller
            return form(*(column.take(drawn) for column in columns), weights)

    def evaluate(draws: Draws) -> Floats:
        held = draws.units.size * len(rows.weights) / (len(rows.starts) - 1)
        parts = min(math.ceil(held / _ROWS_AT_ONCE), len(draws.units))
        return np.concatenate(list(map(on_rows, *(np.array_split(each, parts) for each in draws))))

    return evaluate


class _OfSums(WeightedForm):
    """Sums are of offsets from a first value, which keeps the digits of data like 1e9 ± 1e-3."""

    @abstractmethod
    def terms(self, *columns: Floats) -> list[Floats]: ...

    @abstractmethod
    def value(self, first: Floats, count: Floats, weight: Floats, *sums: Floats) -> Floats: ...

    def __call__(self, *arrays: Floats) -> Floats:
        *columns, weights = arrays
        terms = (weights > 0, weights, *(weights * term for term in self.terms(*columns)))
        return self.value(columns[0][..., 0], *(term.sum(axis=-1) for term in terms))

    def kernel(self, rows: WeightedRows, *columns: Floats) -> WeightedEvaluator:
        sums = loops.sums(rows, np.array(self.terms(*columns)))
        return lambda draws: self.value(columns[0][0], *sums(draws))


class _Mean(_OfSums):
    def terms(self, *columns: Floats) -> list[Floats]:
        return [offsets(columns[0])]

    def value(self, first: Floats, count: Floats, weight: Floats, *sums: Floats) -> Floats:
        return first + ratio(sums[0], weight)

    def influence(self, *arrays: Floats) -> Floats:
        return _centred(*arrays)


class _Total(_OfSums):
    def terms(self, *columns: Floats) -> list[Floats]:
        return [columns[0]]

    def value(self, first: Floats, count: Floats, weight: Floats, *sums: Floats) -> Floats:
        return sums[0]

    def influence(self, *arrays: Floats) -> Floats:
        x, weights = arrays
        return np.asarray(x * weights.sum(axis=-1, keepdims=True))


@dataclass(frozen=True)
class _Spread(_OfSums):
    """With the factor n / (n − 1), for n rows, as in R's survey package."""

    power: float

    def terms(self, *columns: Floats) -> list[Floats]:
        return [offsets(columns[0]), offsets(columns[0]) ** 2]

    def value(self, first: Floats, count: Floats, weight: Floats, *sums: Floats) -> Floats:
        mean, square = (ratio(each, weight) for each in sums)
        return np.asarray(ratio(np.maximum(square - mean**2, 0) * count, count - 1) ** self.power)

    def influence(self, *arrays: Floats) -> Floats:
        squares, weights = _centred(*arrays) ** 2, arrays[-1]
        slope = self.power * _average(squares, weights) ** (self.power - 1)
        return np.asarray(slope * _centred(squares, weights))


class _Slope(_OfSums):
    def terms(self, *columns: Floats) -> list[Floats]:
        x, y = map(offsets, columns)
        return [x, y, x * x, x * y]

    def value(self, first: Floats, count: Floats, weight: Floats, *sums: Floats) -> Floats:
        x, y, xx, xy = (ratio(each, weight) for each in sums)
        spread = xx - x * x  # of a constant x, rounding leaves a trace
        return ratio(xy - x * y, np.where(spread > 1e-13 * xx, spread, 0))

    def influence(self, *arrays: Floats) -> Floats:
        x, y, weights = arrays
        dx, slope = _centred(x, weights), self(*arrays)[..., np.newaxis]
        return ratio(dx * (_centred(y, weights) - slope * dx), _average(dx * dx, weights))


@dataclass(frozen=True)
class _OfOrder(WeightedForm):
    kind: int
    parameter: float = 0.0

    def __call__(self, *arrays: Floats) -> Floats:
        x, weights = arrays
        return np.asarray(loops.of_samples(x, weights, self.kind, self.parameter)[0])

    def kernel(self, rows: WeightedRows, *columns: Floats) -> WeightedEvaluator:
        return loops.ordered(rows, columns[0], self.kind, self.parameter)


class _Quantile(_OfOrder):
    def influence(self, *arrays: Floats) -> Floats:
        """Whether a row lies above it, over the density within two standard errors of it."""
        (x, weights), p = arrays, self.parameter
        reach = 2 * math.sqrt(p * (1 - p) / x.shape[-1])
        low, high = max(p - reach, 0), min(p + reach, 1)
        found = loops.of_samples(x, weights, self.kind, low, p, high)
        first, middle, last = found[..., np.newaxis]
        steepness: Floats = (last - first) / (high - low)
        return _centred(np.asarray(x > middle, float), weights) * steepness


class _InterquartileRange(_OfOrder):
    def influence(self, *arrays: Floats) -> Floats:
        return quantile(0.75).influence(*arrays) - quantile(0.25).influence(*arrays)


class _Gini(_OfOrder):
    def influence(self, *arrays: Floats) -> Floats:
        x, weights = arrays
        order = np.argsort(x, axis=-1)
        dx, shares = (
            np.take_along_axis(each, order, axis=-1)
            for each in (_centred(x, weights), weights / weights.sum(axis=-1, keepdims=True))
        )
        distances = np.empty(x.shape)  # of each row from the others, on average
        in_order = dx * (2 * shares.cumsum(axis=-1) - 1) - 2 * (shares * dx).cumsum(axis=-1)
        np.put_along_axis(distances, order, in_order, axis=-1)
        return _over_the_mean(distances, _average(distances, weights) / 2, x, weights)


class _TopShare(_OfOrder):
    def influence(self, *arrays: Floats) -> Floats:
        x, weights = arrays
        boundary = quantile(1 - self.parameter)(x, weights)[..., np.newaxis]
        excesses = np.maximum(x - boundary, 0)
        top = self.parameter * boundary + _average(excesses, weights)
        return _over_the_mean(excesses, top, x, weights)


class _TailMean(_OfOrder):
    def influence(self, *arrays: Floats) -> Floats:
        (x, weights), p = arrays, self.parameter
        beyond = x - quantile(p)(x, weights)[..., np.newaxis]
        excesses = np.minimum(beyond, 0) / p if p < 0.5 else np.maximum(beyond, 0) / (1 - p)
        return _centred(excesses, weights)


def _dot(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.einsum("...i,...i", a, b))


def _average(x: Floats, weights: Floats) -> Floats:
    return ratio(_dot(x, weights), weights.sum(axis=-1))[..., np.newaxis]


def _centred(x: Floats, weights: Floats) -> Floats:
    shifted = offsets(x)
    return shifted - _average(shifted, weights)


def _over_the_mean(influence: Floats, value: Floats, x: Floats, weights: Floats) -> Floats:
    """The influence values of a statistic over the mean, from the statistic's own."""
    mean = _average(x, weights)
    return ratio(_centred(influence - ratio(value, mean) * x, weights), mean)


def quantile(p: float) -> WeightedForm:
    return _Quantile(loops.QUANTILE, p)


def top_share(share: float) -> WeightedForm:
    return _TopShare(loops.TOP_SHARE, share)


def tail_mean(p: float) -> WeightedForm:
    return _TailMean(loops.TAIL_MEAN, p)


MEAN, TOTAL, SLOPE = _Mean(), _Total(), _Slope()
VARIANCE, SD = _Spread(1.0), _Spread(0.5)
IQR, GINI = _InterquartileRange(loops.IQR), _Gini(loops.GINI)
