"""The weighted mean. A row is drawn with its weight, so weights are not counts of rows."""

import numpy as np

from moonboot_lib._support.arrays import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.statistics import definitions
from moonboot_lib.statistics.catalogue.kinds import (
    TYPICAL,
    smooth,
)
from moonboot_lib.statistics.kernels.evaluators import looping
from moonboot_lib.statistics.statistic import Evaluator, Role


def definition(x: Floats, weights: Floats) -> Floats:
    weights = _valid(weights)
    total = (weights * definitions.offsets(x)).sum(axis=-1)
    return np.asarray(x[..., 0] + definitions.ratio(total, weights.sum(axis=-1)))


def residuals(x: Floats, weights: Floats) -> Floats:
    return weights * (x - definition(x, weights))


def kernel(x: Floats, weights: Floats) -> Evaluator:
    return looping(_means, x, _valid(weights))


def _valid(weights: Floats) -> Floats:
    return np.where(weights >= 0, weights, np.nan)


@compiled
def _means(x: Floats, weights: Floats, rows: Rows, sizes: Sizes) -> Floats:
    out = np.empty((len(rows), sizes.shape[1]))
    for replicate, drawn in enumerate(rows):
        origin, total, weight, seen = x[drawn[0]], 0.0, 0.0, 0
        for column, m in enumerate(sizes[replicate % len(sizes)]):
            for i in range(seen, m):
                total += weights[drawn[i]] * (x[drawn[i]] - origin)
                weight += weights[drawn[i]]
            seen = m
            out[replicate, column] = origin + total / weight
    return out


ENTRY = smooth(
    "weighted_mean",
    "weighted mean",
    "The average in which each value counts as much as its weight. Each row is still one "
    "observation: a weight is not a number of repeats.",
    definition,
    kernel,
    columns=2,
    moment=1,
    residuals=residuals,
    roles=(Role("Value"), Role("Weight", "weight")),
    question=TYPICAL,
)
