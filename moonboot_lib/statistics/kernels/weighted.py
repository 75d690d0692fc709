"""Subsamples of a survey, and the loops that read them.

A subsample is a list of units, each with a factor on its rows' weights. Sums are therefore taken
once for each unit, and the values are ranked once for all subsamples.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moonboot_lib._support import Floats, Rows, Sizes, lazy
from moonboot_lib._support.compiling import compiled
from moonboot_lib.statistics.kernels.ordered import GINI, IQR, QUANTILE, TOP_SHARE
from moonboot_lib.statistics.kernels.sorting import place_of, sort_draw

_ROUNDING = 1e-12  # of the total weight: sums that differ by less are equal
_PICK_FROM = 0.06  # of the units: from here on it is quicker to pass over all rows


class Draws(NamedTuple):
    """Both are shaped (replicates, units drawn). Short replicates end in factors of 0."""

    units: Rows
    factors: Floats


WeightedEvaluator = Callable[[Draws], Floats]
"""Subsamples -> one value for each."""


@dataclass(frozen=True, eq=False, repr=False)
class WeightedRows:
    """Each row's weight, and the unit with which it is drawn. Every unit has a row."""

    weights: Floats
    units: Rows

    def __repr__(self) -> str:
        return f"<{len(self.weights):,} weighted rows>"

    @lazy
    def starts(self) -> Sizes:
        """Where each unit's rows begin if the rows are sorted by unit, and where the last end."""
        return np.concatenate([[0], np.bincount(self.units).cumsum()])

    @lazy
    def _by_unit(self) -> Rows:
        return np.argsort(self.units, kind="stable").astype(np.int32)

    @property
    def everything(self) -> Draws:
        units = np.arange(len(self.starts) - 1, dtype=np.int32)[np.newaxis]
        return Draws(units, np.ones(units.shape))

    def of(self, draws: Draws) -> tuple[Rows, Floats, Sizes]:
        """Each subsample's rows, their weights, and how many they are. The rest weighs 0."""
        return _rows_of(*draws, self._by_unit, self.starts, self.weights)

    def only(self, belongs: np.ndarray) -> tuple["WeightedRows", Callable[[Draws], Draws]]:
        """Some of the rows, and what a subsample of all rows holds of them."""
        used, units = np.unique(self.units[belongs], return_inverse=True)
        places = np.full(len(self.starts) - 1, -1, np.int32)
        places[used] = np.arange(len(used))
        own = WeightedRows(self.weights[belongs], units.astype(np.int32))
        return own, lambda draws: Draws(*_renumbered(*draws, places))


def sums(rows: WeightedRows, terms: Floats) -> WeightedEvaluator:
    """For each subsample the number of its rows, their weight, and each term's weighted sum."""
    weighted = (None, rows.weights, *(rows.weights * terms))
    of_units = np.column_stack([np.bincount(rows.units, each) for each in weighted]).astype(float)
    return lambda draws: _sums(of_units, *draws).T


def ordered(kind: int, parameter: float, rows: WeightedRows, x: Floats) -> WeightedEvaluator:
    """A small subsample is gathered and sorted. A large one is picked out of all rows in order."""
    order = np.argsort(x)
    in_order = x[order], rows.weights[order], rows.units[order]
    ranks = np.argsort(in_order[2], kind="stable").astype(np.int32)
    by_unit = np.column_stack([in_order[0][ranks], in_order[1][ranks], ranks])
    starts, count = rows.starts, len(rows.starts) - 1

    def evaluate(draws: Draws) -> Floats:
        if draws.units.shape[1] >= _PICK_FROM * count:
            return _picking(*in_order, count, kind, parameter, *draws)
        return _gathering(by_unit, starts, kind, parameter, *draws)

    return evaluate


def of_samples(kind: int, parameter: float | list[float], x: Floats, weights: Floats) -> Floats:
    """The same on samples that lie along the last axis. Several parameters give a first axis."""
    values, flat = (np.array(each, float).reshape(-1, x.shape[-1]) for each in (x, weights))
    found = _of_each(values, flat, np.argsort(values), kind, np.atleast_1d(parameter))
    return found.reshape(np.shape(parameter) + x.shape[:-1])


@compiled
def _of_each(
    values: Floats, weights: Floats, order: Sizes, kind: int, parameters: Floats
) -> Floats:
    out = np.empty((len(parameters), len(values)))
    x, w = np.empty(values.shape[1]), np.empty(values.shape[1])
    for sample, rows in enumerate(order):
        count = 0
        for row in rows:
            x[count], w[count] = values[sample, row], weights[sample, row]
            count += w[count] > 0
        for place, parameter in enumerate(parameters):
            out[place, sample] = _of_sorted(x[:count], w[:count], kind, parameter)
    return out


@compiled
def _rows_of(
    units: Rows, factors: Floats, by_unit: Rows, starts: Sizes, weights: Floats
) -> tuple[Rows, Floats, Sizes]:
    lengths = np.zeros(len(units), np.int64)
    for replicate, drawn in enumerate(units):
        for unit, factor in zip(drawn, factors[replicate]):  # noqa: B905  Numba has no `strict`
            lengths[replicate] += (starts[unit + 1] - starts[unit]) * (factor > 0)
    rows = np.zeros((len(units), max(lengths.max(), 1)), np.int32)
    scaled = np.zeros(rows.shape)
    for replicate, drawn in enumerate(units):
        filled = 0
        for i, unit in enumerate(drawn):
            if factors[replicate, i] > 0:
                for place in range(starts[unit], starts[unit + 1]):
                    rows[replicate, filled] = by_unit[place]
                    scaled[replicate, filled] = weights[by_unit[place]] * factors[replicate, i]
                    filled += 1
        rows[replicate, filled:] = rows[replicate, 0]  # no value that the subsample lacks
    return rows, scaled, lengths


@compiled
def _renumbered(units: Rows, factors: Floats, places: Rows) -> tuple[Rows, Floats]:
    kept, their_factors = np.zeros_like(units), np.zeros_like(factors)
    for replicate, drawn in enumerate(units):
        filled = 0
        for i, unit in enumerate(drawn):
            if places[unit] >= 0:
                kept[replicate, filled] = places[unit]
                their_factors[replicate, filled] = factors[replicate, i]
                filled += 1
    return kept, their_factors


@compiled
def _sums(of_units: Floats, units: Rows, factors: Floats) -> Floats:
    out = np.zeros((len(units), of_units.shape[1]))
    for replicate, drawn in enumerate(units):
        for i in range(len(drawn)):
            unit, factor = drawn[i], factors[replicate, i]
            if factor > 0:
                out[replicate, 0] += of_units[unit, 0]
                for term in range(1, of_units.shape[1]):
                    out[replicate, term] += factor * of_units[unit, term]
    return out


@compiled
def _picking(
    values: Floats,
    weights: Floats,
    unit_at: Rows,
    n_units: int,
    kind: int,
    parameter: float,
    units: Rows,
    factors: Floats,
) -> Floats:
    out, factor_of = np.empty(len(units)), np.empty(n_units)
    x, w = np.empty(len(values)), np.empty(len(values))
    for replicate, drawn in enumerate(units):
        factor_of[:] = 0.0
        for i in range(len(drawn)):
            factor_of[drawn[i]] += factors[replicate, i]
        count = np.uint64(0)
        for rank in range(len(values)):
            factor = factor_of[np.uint32(unit_at[rank])]
            x[count], w[count] = values[rank], weights[rank] * factor
            count += np.uint64(factor > 0)  # a branch would often be guessed wrong
        out[replicate] = _of_sorted(x[:count], w[:count], kind, parameter)
    return out


@compiled
def _gathering(
    by_unit: Floats, starts: Sizes, kind: int, parameter: float, units: Rows, factors: Floats
) -> Floats:
    """`by_unit` has each row's value, weight and rank side by side, to be fetched in one go."""
    out = np.empty(len(units))
    for replicate, drawn in enumerate(units):
        own = drawn[: np.count_nonzero(factors[replicate])]
        firsts, ends = starts[own], starts[own + 1]
        count = (ends - firsts).sum()
        x, w, ranks, filled = np.empty(count), np.empty(count), np.empty(count, np.int32), 0
        for i in range(len(own)):
            for row in range(firsts[i], ends[i]):
                x[filled], w[filled] = by_unit[row, 0], by_unit[row, 1] * factors[replicate, i]
                ranks[filled] = by_unit[row, 2]
                filled += 1
        entries, spare = np.empty(count, np.uint64), np.empty(count, np.uint64)
        sort_draw(ranks, len(by_unit), np.arange(count).astype(np.int32), entries, spare)
        order = place_of(entries)  # type: ignore[arg-type]
        out[replicate] = _of_sorted(x[order], w[order], kind, parameter)
    return out


@compiled
def _of_sorted(x: Floats, w: Floats, kind: int, parameter: float) -> float:
    if len(x) == 0:
        return np.nan
    total = _sum(w)
    if kind == QUANTILE:
        return _quantile(x, w, total, parameter)
    if kind == IQR:
        return _quantile(x, w, total, 0.75) - _quantile(x, w, total, 0.25)
    if kind == GINI:
        return _gini(x, w, total)
    if kind == TOP_SHARE:
        whole = _sum_up_to(x, w, np.inf)
        return _sum_up_to(x[::-1], w[::-1], parameter * total) / whole if whole > 0 else np.nan
    if parameter < 0.5:
        return _sum_up_to(x, w, parameter * total) / (parameter * total)
    return _sum_up_to(x[::-1], w[::-1], (1 - parameter) * total) / ((1 - parameter) * total)


@compiled
def _sum(w: Floats) -> float:
    """In four parts, which the processor adds side by side."""
    a = b = c = d = 0.0
    for i in range(len(w) // 4):
        a, b, c, d = a + w[4 * i], b + w[4 * i + 1], c + w[4 * i + 2], d + w[4 * i + 3]
    return a + b + c + d + w[len(w) // 4 * 4 :].sum()  # type: ignore[no-any-return]


@compiled
def _quantile(x: Floats, w: Floats, total: float, p: float) -> float:
    """The first value at which the weight reaches p, or halfway to the next if it is just p.

    Equal weights say nothing, so they give the quantile that no weights give.
    """
    for weight in w:
        if weight != w[0]:
            break
    else:
        below = int(p * (len(x) - 1))
        step = x[min(below + 1, len(x) - 1)] - x[below]
        return x[below] + step * (p * (len(x) - 1) - below)  # type: ignore[no-any-return]
    seen, reached = 0.0, (p - _ROUNDING) * total
    for i in range(len(x) - 1):
        seen += w[i]
        if seen >= reached:
            is_just_p = seen <= (p + _ROUNDING) * total
            return (x[i] + x[i + 1]) / 2 if is_just_p else x[i]  # type: ignore[no-any-return]
    return x[-1]  # type: ignore[no-any-return]


@compiled
def _gini(x: Floats, w: Floats, total: float) -> float:
    below = whole = distances = 0.0
    for i in range(len(x)):
        distances += w[i] * (x[i] - x[0]) * (2 * below + w[i] - total)
        whole += w[i] * x[i]
        below += w[i]
    return distances / (total * whole) if whole > 0 else np.nan


@compiled
def _sum_up_to(x: Floats, w: Floats, weight: float) -> float:
    """The weighted sum of the first rows up to this weight. The last counts in part."""
    found = seen = 0.0
    for i in range(len(x)):
        if seen + w[i] >= weight:
            return found + (weight - seen) * x[i]  # type: ignore[no-any-return]
        found, seen = found + w[i] * x[i], seen + w[i]
    return found
