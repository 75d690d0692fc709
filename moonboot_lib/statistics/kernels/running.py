"""Statistics that are running values along the drawn rows.

Sums are taken of offsets from the replicate's first value. That keeps the digits of data like
1e9 ± 1e-3, and makes the spread of a constant subsample exactly zero. Row numbers are made
unsigned, as the check for a negative index would more than double the time.
"""

from functools import partial

import numpy as np

from moonboot_lib._support.arrays import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.statistics.influence import Linearised
from moonboot_lib.statistics.kernels.evaluators import looping
from moonboot_lib.statistics.statistic import Evaluator


def mean(x: Floats) -> Evaluator:
    return looping(_means, x)


def variance(x: Floats) -> Evaluator:
    return looping(_variances, x)


def sd(x: Floats) -> Evaluator:
    variances = variance(x)
    return lambda rows, sizes: np.sqrt(variances(rows, sizes))


def mean_influence(x: Floats) -> Linearised:
    return partial(_deviations, x)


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
    return looping(_correlations, x, y)


def first_value(x: Floats) -> Evaluator:
    return lambda rows, sizes: x[rows[:, :1]].repeat(sizes.shape[-1], axis=1)


def sum_minus_squares(x: Floats) -> Evaluator:
    means, variances = mean(x), variance(x)
    return lambda rows, sizes: sizes * means(rows, sizes) - (sizes - 1) * variances(rows, sizes)


@compiled
def _means(x: Floats, rows: Rows, sizes: Sizes) -> Floats:
    out = np.empty((len(rows), sizes.shape[1]))
    for replicate, drawn in enumerate(rows):
        origin, total, seen = x[drawn[0]], 0.0, 0
        for column, m in enumerate(sizes[replicate % len(sizes)]):
            for row in drawn[seen:m]:
                total += x[np.uint32(row)] - origin
            seen = m
            out[replicate, column] = origin + total / m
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
def _deviations(x: Floats, rows: Rows, counts: Sizes) -> tuple[Floats, Floats]:
    means, out = np.empty(len(rows)), np.zeros(rows.shape)
    for replicate, m in enumerate(counts):
        drawn, own, total = rows[replicate], out[replicate], 0.0
        origin = x[drawn[0]]
        for i in range(m):
            own[i] = x[np.uint32(drawn[i])] - origin
            total += own[i]
        for i in range(m):
            own[i] -= total / m
        means[replicate] = origin + total / m
    return means, out


@compiled
def _squared_deviations(x: Floats, is_sd: bool, rows: Rows, counts: Sizes) -> tuple[Floats, Floats]:
    spreads, out = _deviations(x, rows, counts)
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
def _correlations(x: Floats, y: Floats, rows: Rows, sizes: Sizes) -> Floats:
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
                syy += dy * dy
                sxy += dx * dy
            seen = m
            scale = np.sqrt(sxx - sx * sx / m) * np.sqrt(syy - sy * sy / m)
            correlation = min(1.0, max(-1.0, (sxy - sx * sy / m) / scale))
            out[replicate, column] = correlation if scale > 0 else np.nan
    return out
