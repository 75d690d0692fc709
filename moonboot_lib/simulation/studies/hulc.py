"""HulC, a rival: the range of the estimates on a few disjoint parts of the data.

Algorithm 1 of Kuchibhotla, Balakrishnan and Wasserman (2024), Journal of the Royal Statistical
Society B 86, for an estimator that errs to both sides equally often.
"""

import math

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.statistics import Statistic


def number_of_parts(level: float, rng: np.random.Generator) -> int:
    """B parts all fall on one side with chance 2^(1 − B); a random B meets the level exactly."""
    alpha = 1 - level
    enough = math.ceil(1 - math.log2(alpha))
    miss = 2.0 ** (1 - enough)
    return enough - int(rng.random() < (alpha - miss) / miss)


def estimates_on_parts(columns: Floats, statistic: Statistic, level: float, seed: int) -> Floats:
    """The interval runs from the smallest of these to the largest."""
    rng = np.random.default_rng(seed)
    n, count = columns.shape[1], number_of_parts(level, rng)
    if n // count < statistic.smallest_m:
        raise InputError(f"{n:,} rows are too few for HulC's {count} parts.")
    parts = np.array_split(rng.permutation(n), count)
    with np.errstate(all="ignore"):
        estimates = np.concatenate([statistic.function(*columns[:, [rows]]) for rows in parts])
    if not np.isfinite(estimates).all():
        raise InputError(f"{statistic.opening_phrase} is undefined on one of HulC's parts.")
    return estimates
