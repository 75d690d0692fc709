"""Subsample sizes as powers of n."""

import math
from collections.abc import Sequence

import numpy as np

from moonboot_lib._support import Sizes

_RUNGS = 5
_LARGEST_FOR_A_FIT = 5000  # larger sizes add time but no precision


def power_of(n: int, exponent: float) -> float:
    """n^exponent, without the last-bit error that would round 1000^(1/3) the wrong way."""
    return round(float(n**exponent), 9)


def size_at(n: int, exponent: float) -> int:
    return math.ceil(power_of(n, exponent))


def usual_size(n: int) -> int:
    return size_at(n, 2 / 3)


def spread_out(gamma: Sequence[float], count: int) -> tuple[float, ...]:
    """Two exponents stand for `count` evenly spaced ones; more stand for themselves."""
    if len(gamma) != 2:
        return tuple(gamma)
    return tuple(gamma[0] + (gamma[1] - gamma[0]) * i / (count - 1) for i in range(count))


def rate_sizes(
    n: int, gamma: Sequence[float], min_m: int, method: str, *, as_in_r: bool
) -> tuple[list[int], list[float]]:
    """The sizes to draw, and the sizes to regress on.

    R's variance method regresses on the unrounded n^γ, and the paper's table needs that.
    """
    powers = [power for power in (power_of(n, exponent) for exponent in gamma) if power >= min_m]
    if as_in_r and method == "variance":
        return [math.ceil(power) for power in powers], powers
    rounded = math.floor if as_in_r else math.ceil
    sizes = sorted({rounded(power) for power in powers} - {n})
    return sizes, [float(m) for m in sizes]


def fit_range(n: int, min_m: int, smallest_gamma: float) -> tuple[int, int]:
    """The RMS method's: from √n to n/3; wider for small data, and ending earlier for large."""
    usual = usual_size(n)
    low = max(math.ceil(round(max(min(math.sqrt(n), n / 9), n**smallest_gamma), 9)), min_m)
    high = min(math.ceil(n / 3), 3 * usual, max(_LARGEST_FOR_A_FIT, usual))
    return low, wide_enough(low, high, n)


def wide_enough(low: int, high: int, n: int) -> int:
    return max(high, min(math.ceil(2.5 * low), 2 * n // 3), low)


def ladder(low: int, high: int) -> list[int]:
    """A few sizes to try in turn."""
    return [int(m) for m in distinct(np.geomspace(low, max(low, high), _RUNGS))]


def path_sizes(n: int, min_m: int) -> Sizes:
    """Sizes at which to show the interval: geometric, up to n/2 but no dearer than n^0.85."""
    return distinct(np.geomspace(min_m, max(min_m, min(n / 2, n**0.85)), 40))


def distinct(sizes: np.ndarray) -> Sizes:
    return np.unique(np.round(sizes).astype(np.int64))
