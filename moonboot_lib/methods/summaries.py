"""Summaries of replicates that leave the undefined ones (NaN) out."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from moonboot_lib._support import Floats
from moonboot_lib._support.compiling import compiled

LARGEST_UNDEFINED_SHARE = 0.5


class Moments(NamedTuple):
    mean: float
    sd: float
    skewness: float


def is_usable(table: Floats) -> NDArray[np.bool_]:
    """For each size, whether enough of its replicates are defined."""
    return np.asarray(np.isnan(table).sum(axis=-1) <= LARGEST_UNDEFINED_SHARE * table.shape[-1])


def quantiles(table: Floats, levels: ArrayLike) -> Floats:
    """Linearly interpolated quantiles (R's type 7), shaped (sizes, levels)."""
    return _interpolate(np.sort(np.atleast_2d(table)), np.array(levels, dtype=float))


def moments(replicates: Floats) -> Moments:
    return Moments(*moments_by_size(replicates)[0].tolist())


def moments_by_size(table: Floats) -> Floats:
    """The `Moments` of each row."""
    return _moments(np.require(np.atleast_2d(table), float, ["C", "W"]))


@compiled
def count_defined(ordered: Floats) -> int:
    """Sorting puts NaN last."""
    count = len(ordered)
    while count and np.isnan(ordered[count - 1]):
        count -= 1
    return count


@compiled
def largest_tie(ordered: Floats) -> tuple[int, int]:
    """How often the commonest value occurs, and how many values are defined."""
    count, longest, run = count_defined(ordered), 1, 1
    for i in range(1, count):
        run = run + 1 if ordered[i] == ordered[i - 1] else 1
        longest = max(longest, run)
    return longest, count


@compiled
def _interpolate(ordered: Floats, levels: Floats) -> Floats:
    out = np.empty((len(ordered), len(levels)))
    for size, row in enumerate(ordered):
        last = max(count_defined(row) - 1, 0)
        for column, level in enumerate(levels):
            below = int(level * last)
            gap = row[min(below + 1, last)] - row[below]
            out[size, column] = row[below] + (level * last - below) * gap
    return out


@compiled
def _moments(table: Floats) -> Floats:
    out = np.empty((len(table), 3))
    for size, row in enumerate(table):
        # Offsets from one replicate, in units of the largest, neither cancel nor overflow.
        count, origin, total, unit = 0.0, np.nan, 0.0, 0.0
        for value in row:
            if not np.isnan(value):
                origin = origin if count else value
                count += 1
                total += value - origin
                unit = max(unit, abs(value - origin))
        centre, second, third = total / count, 0.0, 0.0
        for value in row:
            if unit > 0 and not np.isnan(value):
                deviation = (value - origin - centre) / unit
                second += deviation * deviation
                third += deviation * deviation * deviation
        out[size, 0] = origin + centre
        out[size, 1] = unit * np.sqrt(second / (count - 1))
        out[size, 2] = third * np.sqrt(count / second) / second if unit > 0 else 0.0
    return out
