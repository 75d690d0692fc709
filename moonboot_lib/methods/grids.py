"""The subsample sizes that each method tries."""

import math
from collections.abc import Sequence

import numpy as np

from moonboot_lib._support.arrays import Sizes

LARGEST_FULL_SEARCH = 1000  # Götze's sizes; that is every even size up to n = 2000
THINNED_SEARCH = 200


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


def bickel_sizes(n: int, q: float, min_m: int) -> Sizes:
    """⌈q^j·n⌉ for j ≥ 2, falling; of sizes with the same ⌈n/m⌉ only the first."""
    by_quotient: dict[int, int] = {}
    j = 2
    while (m := math.ceil(q**j * n)) >= min_m:
        by_quotient.setdefault(-(-n // m), m)
        # Go straight to the next size that can differ, or a q near 1 would take for ever.
        j = max(j + 1, int(math.log((m - 1) / n) / math.log(q)))
    return np.array(sorted(by_quotient.values()), dtype=np.int64)


def goetze_sizes(low: int, high: int, *, full_search: bool) -> tuple[Sizes, bool]:
    """The even sizes from low to high, and whether they were thinned to a geometric grid."""
    sizes = np.arange(low + low % 2, high + 1, 2)
    if full_search or len(sizes) <= LARGEST_FULL_SEARCH:
        return sizes, False
    halves = np.geomspace(sizes[0] // 2, sizes[-1] // 2, THINNED_SEARCH)
    return 2 * _distinct(halves), True


def politis_sizes(n: int, min_m: int) -> Sizes:
    return _distinct(np.linspace(min_m, n / 2, 50 if n / 2 >= min_m else 0))


def sherman_sizes(n: int, min_m: int) -> Sizes:
    sizes = _distinct(n ** np.linspace(0.3, 0.9, 15))
    return sizes[(sizes >= min_m) & (sizes < n)]


def path_sizes(n: int, min_m: int) -> Sizes:
    """Sizes at which to show the interval: geometric, up to n/2 but no dearer than n^0.85."""
    return _distinct(np.geomspace(min_m, max(min_m, min(n / 2, n**0.85)), 40))


def _distinct(sizes: np.ndarray) -> Sizes:
    return np.unique(np.round(sizes).astype(np.int64))
