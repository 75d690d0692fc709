"""Statistics that sort the rows by one column, and compare another on both sides of each gap."""

import numpy as np

from moonboot_lib._support import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.statistics.kernels.evaluators import Evaluator, OneOutput, looping
from moonboot_lib.statistics.kernels.sorting import (
    Entries,
    distinct_ranks,
    middle_of_largest,
    place_of,
    rank_of,
    sort_draw,
    thin,
)

# Numba cannot cache a loop that takes a function, so one loop switches on these.
_AUC, _CUTPOINT, _CHANGE_POINT = range(3)


def auc(score: Floats, is_yes: Floats) -> Evaluator:
    return OneOutput(looping(_evaluate, *distinct_ranks(score), _yes_no(is_yes), _AUC), 0)


def at_cutpoint(score: Floats, is_yes: Floats) -> Evaluator:
    """The cutpoint, sensitivity, specificity and Youden's J, along a last axis."""
    return looping(_evaluate, *distinct_ranks(score), _yes_no(is_yes), _CUTPOINT)


def cutpoint(score: Floats, is_yes: Floats) -> Evaluator:
    return OneOutput(at_cutpoint(score, is_yes), 0)


def change_point(time: Floats, value: Floats) -> Evaluator:
    return OneOutput(looping(_evaluate, *distinct_ranks(time), value, _CHANGE_POINT), 0)


def _yes_no(x: Floats) -> Floats:
    """NaN in place of anything but 0 and 1."""
    return np.where((x == 0) | (x == 1), x, np.nan)


@compiled
def _evaluate(keys: Floats, ranks: Rows, y: Floats, kind: int, rows: Rows, sizes: Sizes) -> Floats:
    out = np.full((len(rows), sizes.shape[1], 4 if kind == _CUTPOINT else 1), np.nan)
    entries, spare = np.empty(rows.shape[1], np.uint64), np.empty(rows.shape[1], np.uint64)
    gains = np.empty(rows.shape[1])
    for replicate, drawn in enumerate(rows):
        own = sizes[replicate % len(sizes)]
        count = own[-1]
        sort_draw(ranks, len(keys), drawn[:count], entries[:count], spare[:count])
        by_place = y[drawn[:count]]
        for column in range(len(own) - 1, -1, -1):
            thin(entries, count, own[column])
            count = own[column]
            if kind == _AUC:
                out[replicate, column, 0] = _area(entries[:count], by_place)
            elif kind == _CUTPOINT:
                _cutpoint(keys, entries[:count], by_place, gains, out[replicate, column])
            else:
                out[replicate, column, 0] = _change_point(keys, entries[:count], by_place, gains)
    return out


@compiled
def _area(entries: Entries, classes: Floats) -> float:
    """Mann and Whitney's U, as a share of all pairs."""
    m, start = len(entries), 0
    yes = tied_yes = lead = 0.0
    for i in range(m):
        tied_yes += classes[place_of(entries[i])]
        if i == m - 1 or rank_of(entries[i]) != rank_of(entries[i + 1]):
            # Pairs within the class cancel from the count of rows below less rows above.
            lead += tied_yes * (start - (m - 1 - i))
            yes, tied_yes, start = yes + tied_yes, 0.0, i + 1
    return 0.5 + lead / (2 * yes * (m - yes)) if 0 < yes < m else np.nan


@compiled
def _cutpoint(
    scores: Floats, entries: Entries, classes: Floats, gains: Floats, out: Floats
) -> None:
    """It is halfway between two neighbouring scores. Either class may have the higher ones."""
    m = len(entries)
    yes, yes_below = classes[:m].sum(), 0.0
    if not 0 < yes < m:
        return
    for i in range(m - 1):
        yes_below += classes[place_of(entries[i])]
        is_gap = rank_of(entries[i]) != rank_of(entries[i + 1])
        # Youden's index times both classes' sizes: whole numbers, so that ties are exact.
        gains[i] = abs(m * yes_below - (i + 1) * yes) * is_gap
    best, yes_below = middle_of_largest(gains[: m - 1]), 0.0
    if gains[best] == 0:
        return
    for entry in entries[: best + 1]:
        yes_below += classes[place_of(entry)]
    missed, passed = yes_below / yes, (best + 1 - yes_below) / (m - yes)
    out[0] = (scores[rank_of(entries[best])] + scores[rank_of(entries[best + 1])]) / 2
    out[1], out[2] = (1 - missed, passed) if passed > missed else (missed, 1 - passed)
    out[3] = gains[best] / (yes * (m - yes))


@compiled
def _change_point(times: Floats, entries: Entries, values: Floats, gains: Floats) -> float:
    """The last time before the split that leaves the smallest squares around two means."""
    m, origin, total = len(entries), values[place_of(entries[0])], 0.0
    for i in range(m):
        total += values[place_of(entries[i])] - origin
        gains[i] = total
    for i in range(m - 1):
        is_gap = rank_of(entries[i]) != rank_of(entries[i + 1])
        gains[i] = (m * gains[i] - (i + 1) * total) ** 2 / ((i + 1) * (m - i - 1)) * is_gap
    gains[m - 1] = 0.0
    best = middle_of_largest(gains[:m])
    return float(times[rank_of(entries[best])]) if gains[best] > 0 else np.nan
