"""Statistics that are running values along the drawn rows.

Sums are taken of offsets from the replicate's first value. That keeps the digits of data like
1e9 ± 1e-3, and makes the spread of a constant subsample exactly zero. Row numbers are made
unsigned, as the check for a negative index would more than double the time.
"""

from functools import partial

import numpy as np

from moonboot_lib._support import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.statistics.influence import Linearised
from moonboot_lib.statistics.kernels.evaluators import Evaluator, looping


def mean(x: Floats, weights: Floats | None = None) -> Evaluator:
    return looping(_means, x, _valid(weights))


def variance(x: Floats) -> Evaluator:
    return looping(_variances, x)


def sd(x: Floats) -> Evaluator:
    variances = variance(x)
    return lambda rows, sizes: np.sqrt(variances(rows, sizes))


def mean_influence(x: Floats, weights: Floats | None = None) -> Linearised:
    return partial(_deviations, x, _valid(weights))


def variance_influence(x: Floats) -> Linearised:
    return partial(_squared_deviations, x, False)


def sd_influence(x: Floats) -> Linearised:
    return partial(_squared_deviations, x, True)


def maximum(x: Floats) -> Evaluator:
    return looping(_maxima, x)


def minimum(x: Floats) -> Evaluator:
    mirrored = maximum(-x)
    return lambda rows, sizes: -mirrored(rows, sizes)


def value_range(x: Floats) -> Evaluator:
    highest, lowest = maximum(x), minimum(x)
    return lambda rows, sizes: highest(rows, sizes) - lowest(rows, sizes)


def pearson(x: Floats, y: Floats) -> Evaluator:
    return looping(_lines, x, y, False)


def slope(x: Floats, y: Floats) -> Evaluator:
    return looping(_lines, x, y, True)


def slope_influence(x: Floats, y: Floats) -> Linearised:
    return partial(_linearised_slopes, x, y)


def first_value(x: Floats) -> Evaluator:
    return lambda rows, sizes: x[rows[:, :1]].repeat(sizes.shape[-1], axis=1)


def sum_minus_squares(x: Floats) -> Evaluator:
    means, variances = mean(x), variance(x)
    return lambda rows, sizes: sizes * means(rows, sizes) - (sizes - 1) * variances(rows, sizes)


def _valid(weights: Floats | None) -> Floats | None:
    return None if weights is None else np.where(weights >= 0, weights, np.nan)


@compiled
def _means(x: Floats, weights: Floats | None, rows: Rows, sizes: Sizes) -> Floats:
    out = np.empty((len(rows), sizes.shape[1]))
    for replicate, drawn in enumerate(rows):
        origin, total, whole, seen = x[drawn[0]], 0.0, 0.0, 0
        for column, m in enumerate(sizes[replicate % len(sizes)]):
            for row in drawn[seen:m]:
                weight = 1.0 if weights is None else weights[np.uint32(row)]
                total += weight * (x[np.uint32(row)] - origin)
                whole += weight
            seen = m
            out[replicate, column] = origin + total / (m if weights is None else whole)
    return out


@compiled
def _variances(x: Floats, rows: Rows, sizes: Sizes) -> Floats:
    out = np.empty((len(rows), sizes.shape[1]))
    for replicate, drawn in enumerate(rows):
        origin, total, squares, seen = x[drawn[0]], 0.0, 0.0, 0
        for column, m in enumerate(sizes[replicate % len(sizes)]):
            for row in drawn[seen:m]:
                offset = x[np.uint32(row)] - origin
                total += offset
                squares += offset * offset
            seen = m
            out[replicate, column] = max(squares - total * total / m, 0.0) / (m - 1)
    return out


@compiled
def _deviations(
    x: Floats, weights: Floats | None, rows: Rows, counts: Sizes
) -> tuple[Floats, Floats]:
    means, out = np.empty(len(rows)), np.zeros(rows.shape)
    for replicate, m in enumerate(counts):
        drawn, own, total, whole = rows[replicate], out[replicate], 0.0, 0.0
        origin = x[drawn[0]]
        for i in range(m):
            own[i] = x[np.uint32(drawn[i])] - origin
            weight = 1.0 if weights is None else weights[np.uint32(drawn[i])]
            total += weight * own[i]
            whole += weight
        for i in range(m):
            factor = 1.0 if weights is None else weights[np.uint32(drawn[i])] * (m / whole)
            own[i] = factor * (own[i] - total / whole)
        means[replicate] = origin + total / whole
    return means, out


@compiled
def _squared_deviations(x: Floats, is_sd: bool, rows: Rows, counts: Sizes) -> tuple[Floats, Floats]:
    spreads, out = _deviations(x, None, rows, counts)
    for replicate, m in enumerate(counts):
        own, squares = out[replicate], 0.0
        for i in range(m):
            squares += own[i] * own[i]
        spreads[replicate] = np.sqrt(squares / (m - 1)) if is_sd else squares / (m - 1)
        slope = 1 / (2 * spreads[replicate]) if is_sd else 1.0
        for i in range(m):
            own[i] = slope * (own[i] * own[i] - squares / m)
    return spreads, out


@compiled
def _maxima(x: Floats, rows: Rows, sizes: Sizes) -> Floats:
    out = np.empty((len(rows), sizes.shape[1]))
    for replicate, drawn in enumerate(rows):
        highest, seen = -np.inf, 0
        for column, m in enumerate(sizes[replicate % len(sizes)]):
            for row in drawn[seen:m]:
                highest = max(highest, x[np.uint32(row)])
            seen = m
            out[replicate, column] = highest
    return out


@compiled
def _lines(x: Floats, y: Floats, is_slope: bool, rows: Rows, sizes: Sizes) -> Floats:
    """The slope of least squares, or else Pearson's correlation."""
    out = np.empty((len(rows), sizes.shape[1]))
    for replicate, drawn in enumerate(rows):
        x0, y0, seen = x[drawn[0]], y[drawn[0]], 0
        sx = sy = sxx = syy = sxy = 0.0
        for column, m in enumerate(sizes[replicate % len(sizes)]):
            for row in drawn[seen:m]:
                dx, dy = x[np.uint32(row)] - x0, y[np.uint32(row)] - y0
                sx += dx
                sy += dy
                sxx += dx * dx
                sxy += dx * dy
                if not is_slope:
                    syy += dy * dy
            seen = m
            spread, product = sxx - sx * sx / m, sxy - sx * sy / m
            scale = spread if is_slope else np.sqrt(spread) * np.sqrt(syy - sy * sy / m)
            value = product / scale if is_slope else min(1.0, max(-1.0, product / scale))
            out[replicate, column] = value if scale > 0 else np.nan
    return out


@compiled
def _linearised_slopes(x: Floats, y: Floats, rows: Rows, counts: Sizes) -> tuple[Floats, Floats]:
    slopes, out, dy = np.empty(len(rows)), np.zeros(rows.shape), np.empty(rows.shape[1])
    for replicate, m in enumerate(counts):
        drawn, dx, sx, sy, sxx, sxy = rows[replicate], out[replicate], 0.0, 0.0, 0.0, 0.0
        for i in range(m):
            row = np.uint32(drawn[i])
            dx[i], dy[i] = x[row] - x[drawn[0]], y[row] - y[drawn[0]]
            sx += dx[i]
            sy += dy[i]
        for i in range(m):
            dx[i] -= sx / m
            dy[i] -= sy / m
            sxx += dx[i] * dx[i]
            sxy += dx[i] * dy[i]
        slopes[replicate] = slope = sxy / sxx
        for i in range(m):
            dx[i] *= (dy[i] - slope * dx[i]) * (m / sxx)
    return slopes, out
