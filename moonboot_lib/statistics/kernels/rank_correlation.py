"""Correlations of the ranks within each subsample."""

import numpy as np

from moonboot_lib._support import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.statistics.kernels.evaluators import Evaluator, looping
from moonboot_lib.statistics.kernels.sorting import (
    Entries,
    distinct_ranks,
    place_of,
    rank_of,
    sort_draw,
    thin,
)


def xi(x: Floats, y: Floats) -> Evaluator:
    """Chatterjee's ξ. Ties in x keep their row order, so the rows must come in random order."""
    return _evaluator(x, y, is_xi=True)


def spearman(x: Floats, y: Floats) -> Evaluator:
    return _evaluator(x, y, is_xi=False)


def _evaluator(x: Floats, y: Floats, *, is_xi: bool) -> Evaluator:
    (x_values, x_ranks), (y_values, y_ranks) = distinct_ranks(x), distinct_ranks(y)
    return looping(_evaluate, x_ranks, len(x_values), y_ranks, len(y_values), is_xi)


@compiled
def _evaluate(
    x_ranks: Rows, x_count: int, y_ranks: Rows, y_count: int, is_xi: bool, rows: Rows, sizes: Sizes
) -> Floats:
    out = np.empty((len(rows), sizes.shape[1]))
    largest = rows.shape[1]
    by_x, by_y = np.empty(largest, np.uint64), np.empty(largest, np.uint64)
    spare = np.empty(largest, np.uint64)
    x_scores, y_scores = np.empty(largest, np.int32), np.empty(largest, np.int32)
    for replicate in range(len(rows)):
        own = sizes[replicate % len(sizes)]
        count = own[-1]
        sort_draw(x_ranks, x_count, rows[replicate, :count], by_x[:count], spare[:count])
        sort_draw(y_ranks, y_count, rows[replicate, :count], by_y[:count], spare[:count])
        for column in range(len(own) - 1, -1, -1):
            m = own[column]
            thin(by_x, count, m)
            thin(by_y, count, m)
            count = m
            if is_xi:
                out[replicate, column] = _xi(by_x, by_y, m, y_scores)
            else:
                out[replicate, column] = _spearman(by_x, by_y, m, x_scores, y_scores)
    return out


@compiled
def _count_below(entries: Entries, m: int, counts: Rows) -> float:
    """Store, by place, how many values are smaller. Return the sum of count × (m − count)."""
    below, previous, total = 0, rank_of(entries[0]), 0.0
    for i in range(m):
        rank = rank_of(entries[i])
        below = max(below, i * (rank != previous))  # no branch, so ties cost nothing extra
        previous = rank
        counts[place_of(entries[i])] = below
        total += below * (m - below)
    return total


@compiled
def _subtract_above(entries: Entries, m: int, counts: Rows, keep: int) -> None:
    """Turn each count into keep × count − (how many values are larger)."""
    above, previous = 0, rank_of(entries[m - 1])
    for i in range(m):
        entry = entries[np.uint64(m - 1 - i)]
        above = max(above, i * (rank_of(entry) != previous))
        previous = rank_of(entry)
        counts[place_of(entry)] = keep * counts[place_of(entry)] - above


@compiled
def _xi(by_x: Entries, by_y: Entries, m: int, scores: Rows) -> float:
    spread = _count_below(by_y, m, scores)
    if spread == 0:
        return np.nan
    _subtract_above(by_y, m, scores, 0)  # the rank minus m, which has the same jumps
    jumps, previous = 0, scores[place_of(by_x[0])]
    for i in range(m):
        score = scores[place_of(by_x[i])]
        jumps += abs(score - previous)
        previous = score
    return 1 - m * float(jumps) / (2 * spread)


@compiled
def _spearman(by_x: Entries, by_y: Entries, m: int, x_scores: Rows, y_scores: Rows) -> float:
    # Values below minus values above is twice the centred midrank.
    _count_below(by_x, m, x_scores)
    _subtract_above(by_x, m, x_scores, 1)
    _count_below(by_y, m, y_scores)
    _subtract_above(by_y, m, y_scores, 1)
    sxx = syy = sxy = 0.0
    for i in range(m):
        dx, dy = float(x_scores[i]), float(y_scores[i])
        sxx += dx * dx
        syy += dy * dy
        sxy += dx * dy
    return min(1.0, max(-1.0, sxy / np.sqrt(sxx * syy))) if sxx * syy > 0 else np.nan
