"""Sizes at which a statistic is defined, found from a few replicates at each."""

import math

import numpy as np

from moonboot_lib.methods.grids import distinct, usual_size
from moonboot_lib.sampling.resampler import Resampler

_STEPS = 5
_TRIALS_FOR_M, _TRIALS_FOR_THE_FIT = 80, 40
_UNDEFINED_IN_THE_FIT = 0.05
_LARGEST_FOR_THE_FIT = 5000  # larger sizes add time but no precision


def working_size(resampler: Resampler) -> int:
    """⌈n^(2/3)⌉, or a size up to n/2 if the statistic is sometimes undefined there."""
    n = resampler.sample.design.n
    ladder = _ladder(usual_size(n), n // 2)
    step = _first_that_works(resampler.at_most(_TRIALS_FOR_M), ladder, 0.0)
    # Failures that a short trial misses are all but gone one step further.
    return ladder[min(step + 1, len(ladder) - 1) if step else 0]


def fit_range(n: int, min_m: int, smallest_gamma: float) -> tuple[int, int]:
    """From √n to n/3; wider for small data, and ending earlier for large."""
    usual = usual_size(n)
    low = max(math.ceil(round(max(min(math.sqrt(n), n / 9), n**smallest_gamma), 9)), min_m)
    high = min(math.ceil(n / 3), 3 * usual, max(_LARGEST_FOR_THE_FIT, usual))
    return low, _wide_enough(low, high, n)


def working_range(resampler: Resampler, min_m: int) -> tuple[int, int]:
    """`fit_range`, without the sizes at which the statistic is often undefined."""
    design = resampler.sample.design
    low, high = fit_range(design.n, min_m, design.smallest_gamma)
    # The smallest size that was asked for may exceed the data.
    low, high = min(low, design.n - 1), min(high, design.n - 1)
    ladder = _ladder(low, design.n // 2)
    trials = resampler.at_most(_TRIALS_FOR_THE_FIT)
    low = ladder[_first_that_works(trials, ladder, _UNDEFINED_IN_THE_FIT)]
    return low, _wide_enough(low, high, design.n)


def _wide_enough(low: int, high: int, n: int) -> int:
    return max(high, min(math.ceil(2.5 * low), 2 * n // 3), low)


def _ladder(low: int, high: int) -> list[int]:
    return distinct(np.geomspace(low, max(low, high), _STEPS)).tolist()  # type: ignore[no-any-return]


def _first_that_works(resampler: Resampler, ladder: list[int], tolerated: float) -> int:
    """Its place on the ladder; failing that, the place of the best."""
    shares = []
    for size in ladder:
        shares.append(np.isnan(resampler.table([size], "Finding sizes that work")).mean())
        if shares[-1] <= tolerated:
            break
    return int(np.argmin(shares))
