"""Statistics of one column's sorted values."""

import numpy as np

from moonboot_lib._support.arrays import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.statistics.kernels.evaluators import looping
from moonboot_lib.statistics.kernels.sorting import (
    Entries,
    distinct_ranks,
    rank_of,
    sort_draw,
    thin,
)
from moonboot_lib.statistics.statistic import Evaluator

# Numba cannot cache a loop that takes a function, so one loop switches on these.
_QUANTILE, _IQR, _TRIMMED_MEAN, _SHORTH = range(4)


def quantile(x: Floats, p: float) -> Evaluator:
    return looping(_evaluate, *distinct_ranks(x), _QUANTILE, p)


def median(x: Floats) -> Evaluator:
    return quantile(x, 0.5)


def iqr(x: Floats) -> Evaluator:
    return looping(_evaluate, *distinct_ranks(x), _IQR, 0.0)


def trimmed_mean(x: Floats, share: float) -> Evaluator:
    return looping(_evaluate, *distinct_ranks(x), _TRIMMED_MEAN, share)


def shorth(x: Floats) -> Evaluator:
    return looping(_evaluate, *distinct_ranks(x), _SHORTH, 0.0)


@compiled
def _evaluate(
    values: Floats, ranks: Rows, kind: int, parameter: float, rows: Rows, sizes: Sizes
) -> Floats:
    out = np.empty((len(rows), sizes.shape[1]))
    entries, spare = np.empty(rows.shape[1], np.uint64), np.empty(rows.shape[1], np.uint64)
    for replicate in range(len(rows)):
        own = sizes[replicate % len(sizes)]
        count = own[-1]
        sort_draw(ranks, len(values), rows[replicate, :count], entries[:count], spare[:count])
        for column in range(len(own) - 1, -1, -1):
            m = own[column]
            thin(entries, count, m)
            count = m
            if kind == _QUANTILE:
                value = _quantile(values, entries, m, parameter, 0.0)
            elif kind == _IQR:
                origin = values[rank_of(entries[m // 2])]
                upper = _quantile(values, entries, m, 0.75, origin)
                value = upper - _quantile(values, entries, m, 0.25, origin)
            elif kind == _TRIMMED_MEAN:
                cut = int(parameter * m)
                value = _mean(values, entries[cut : m - cut])
            else:
                value = _shorth(values, entries, m)
            out[replicate, column] = value
    return out


@compiled
def _quantile(values: Floats, entries: Entries, m: int, p: float, origin: float) -> float:
    position = p * (m - 1)
    below = int(position)
    lower = values[rank_of(entries[below])] - origin
    upper = values[rank_of(entries[min(below + 1, m - 1)])] - origin
    weight = position - below
    # NumPy's way, to the last bit: a replicate that ties with the estimate must do so exactly.
    if weight < 0.5:
        return lower + (upper - lower) * weight  # type: ignore[no-any-return]
    return upper - (upper - lower) * (1 - weight)  # type: ignore[no-any-return]


@compiled
def _mean(values: Floats, window: Entries) -> float:
    origin, total = values[rank_of(window[0])], 0.0
    for i in range(len(window)):
        total += values[rank_of(window[i])] - origin
    return origin + total / len(window)  # type: ignore[no-any-return]


@compiled
def _shorth(values: Floats, entries: Entries, m: int) -> float:
    half = (m + 1) // 2
    tops = entries[half - 1 : m]
    start, shortest = 0, np.inf
    for i in range(len(tops)):
        width = values[rank_of(tops[i])] - values[rank_of(entries[i])]
        if width < shortest:
            start, shortest = i, width
    return _mean(values, entries[start : start + half])
