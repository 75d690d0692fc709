"""Statistics of one column's sorted values.

Where a share of the rows is no whole number of them, the row on the boundary counts in part.
"""

from functools import partial

import numpy as np

from moonboot_lib._support import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.statistics.influence import Linearised
from moonboot_lib.statistics.kernels.evaluators import BatchFunction, Evaluator, Kernel, looping
from moonboot_lib.statistics.kernels.sorting import (
    Entries,
    distinct_ranks,
    entry_of,
    middle_of_largest,
    place_of,
    rank_of,
    sort_draw,
    thin,
)

# Numba cannot cache a loop that takes a function, so one loop switches on these.
QUANTILE, IQR, TRIMMED_MEAN, SHORTH, MODE, GINI, TOP_SHARE, TAIL_MEAN = range(8)
_NO_RANKS = np.empty(0, np.int32)


def of_sorted(kind: int, share: float = 0.0, sign: float = 1.0) -> tuple[BatchFunction, Kernel]:
    """A statistic's `function` and `kernel`. With the sign −1, the values are mirrored."""
    return partial(_function, kind, share, sign), partial(_kernel, kind, share, sign)


def _function(kind: int, share: float, sign: float, x: Floats) -> Floats:
    """Samples that share no values are quicker to sort than to rank."""
    values = np.array(x, dtype=float, order="C")
    values *= sign
    values.sort()
    *leading, length = values.shape
    rows = np.arange(values.size, dtype=np.int32).reshape(-1, length)
    found = _evaluate(values.ravel(), _NO_RANKS, kind, share, rows, np.array([[length]]))
    return np.where(np.isnan(values[..., -1]), np.nan, sign * found.reshape(leading))


def _kernel(kind: int, share: float, sign: float, x: Floats) -> Evaluator:
    evaluate = looping(_evaluate, *distinct_ranks(sign * x), kind, share)
    return lambda rows, sizes: sign * evaluate(rows, sizes)


def influence_kernel(kind: int, share: float, sign: float, x: Floats) -> Linearised:
    """For the Gini coefficient, a top share or a tail mean."""
    return partial(_linearised, *distinct_ranks(sign * x), kind, share, sign)


@compiled
def _evaluate(
    values: Floats, ranks: Rows, kind: int, share: float, rows: Rows, sizes: Sizes
) -> Floats:
    """With no `ranks`, each replicate's rows are places among the values, and in their order."""
    out, room = np.empty((len(rows), sizes.shape[1])), np.empty(rows.shape[1])
    entries, spare = np.empty(rows.shape[1], np.uint64), np.empty(rows.shape[1], np.uint64)
    for replicate in range(len(rows)):
        own = sizes[replicate % len(sizes)]
        count = own[-1]
        if len(ranks) == 0:
            for place in range(count):
                entries[place] = entry_of(rows[replicate, place], place)
        else:
            sort_draw(ranks, len(values), rows[replicate, :count], entries[:count], spare[:count])
        for column in range(len(own) - 1, -1, -1):
            m = own[column]
            thin(entries, count, m)
            count = m
            if kind == QUANTILE:
                value = _quantile(values, entries, m, share, 0.0)
            elif kind == IQR:
                origin = values[rank_of(entries[m // 2])]
                upper = _quantile(values, entries, m, 0.75, origin)
                value = upper - _quantile(values, entries, m, 0.25, origin)
            elif kind == TRIMMED_MEAN:
                cut = int(share * m)
                value = _mean(values, entries[cut : m - cut])
            elif kind == SHORTH:
                value = _shorth(values, entries, m)
            elif kind == MODE:
                value = _half_sample_mode(values, entries[:m], room)
            else:
                value = _of_the_top(values, entries, m, kind, share)[0]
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
    """The mean of the first shortest window that holds half the values, rounded up."""
    half = (m + 1) // 2
    tops = entries[half - 1 : m]
    start, shortest = 0, np.inf
    for i in range(len(tops)):
        width = values[rank_of(tops[i])] - values[rank_of(entries[i])]
        if width < shortest:
            start, shortest = i, width
    return _mean(values, entries[start : start + half])


@compiled
def _half_sample_mode(values: Floats, window: Entries, closeness: Floats) -> float:
    """Keep the shortest half, rounded up, again and again; then average the closest pair.

    After Robertson and Cryer (1974), as Bickel and Frühwirth (2006) end it.
    """
    while len(window) > 3:
        half = (len(window) + 1) // 2
        tops = window[half - 1 :]
        for i in range(len(tops)):
            closeness[i] = values[rank_of(window[i])] - values[rank_of(tops[i])]
        start = middle_of_largest(closeness[: len(tops)])
        window = window[start : start + half]
    low, high = float(values[rank_of(window[0])]), float(values[rank_of(window[-1])])
    if len(window) < 3:
        return (low + high) / 2
    middle = float(values[rank_of(window[1])])
    below, above = middle - low, high - middle
    return (middle + (low if below < above else high if below > above else middle)) / 2


@compiled
def start_of_top(share: float, m: int) -> int:
    """Among m sorted values, the place of the one at which the top `share` begins."""
    return max(m - 1 - int(share * m + 1e-9), 0)  # 0.29 of 100 rows are 29, not a little less


@compiled
def _of_the_top(
    values: Floats, entries: Entries, m: int, kind: int, share: float
) -> tuple[float, float, float, float]:
    """The statistic, the mean, the value at which the top begins, and the mean excess over it."""
    start = start_of_top(share, m)
    boundary, total, excess, gaps = values[rank_of(entries[start])], 0.0, 0.0, 0.0
    for i in range(start if kind == TAIL_MEAN else 0, m):
        offset = values[rank_of(entries[i])] - boundary
        total += offset
        excess += max(offset, 0.0)
        gaps += (2 * i + 1 - m) * offset
    average, excess = boundary + total / m, excess / m
    if kind == TAIL_MEAN:
        return boundary + excess / share, average, boundary, excess
    part = gaps / m**2 if kind == GINI else share * boundary + excess
    return part / average if average > 0 else np.nan, average, boundary, excess


@compiled
def _linearised(
    values: Floats, ranks: Rows, kind: int, share: float, sign: float, rows: Rows, counts: Sizes
) -> tuple[Floats, Floats]:
    estimates, out = np.empty(len(rows)), np.zeros(rows.shape)
    entries, spare = np.empty(rows.shape[1], np.uint64), np.empty(rows.shape[1], np.uint64)
    for replicate, m in enumerate(counts):
        sort_draw(ranks, len(values), rows[replicate, :m], entries[:m], spare[:m])
        estimate, average, boundary, excess = _of_the_top(values, entries, m, kind, share)
        estimates[replicate], own, so_far = sign * estimate, out[replicate], 0.0
        scale = sign / share if kind == TAIL_MEAN else 1 / average
        for i in range(m):
            value = values[rank_of(entries[i])]
            offset = value - average
            if kind == GINI:
                so_far += offset
                part = ((2 * i + 2 - m) * offset - 2 * so_far) / m - 2 * estimate * average
            else:
                part = max(value - boundary, 0.0) - excess
            if kind != TAIL_MEAN:
                part -= estimate * offset
            own[place_of(entries[i])] = scale * part
    return estimates, out
