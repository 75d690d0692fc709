"""The weighted mean. A row is drawn with its weight, so weights are not counts of rows."""

from functools import partial

import numpy as np

from moonboot_lib._support.arrays import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.statistics import definitions
from moonboot_lib.statistics.catalogue.kinds import (
    TYPICAL,
    smooth,
)
from moonboot_lib.statistics.influence import Influence, Linearised
from moonboot_lib.statistics.kernels.evaluators import looping
from moonboot_lib.statistics.statistic import Evaluator, Role


def definition(x: Floats, weights: Floats) -> Floats:
    weights = _valid(weights)
    total = (weights * definitions.offsets(x)).sum(axis=-1)
    return np.asarray(x[..., 0] + definitions.ratio(total, weights.sum(axis=-1)))


def influence(x: Floats, weights: Floats) -> Floats:
    offsets = definitions.offsets(x)
    deviations = offsets - definition(offsets, weights)[..., np.newaxis]
    return definitions.ratio(weights, weights.mean(axis=-1, keepdims=True)) * deviations


def kernel(x: Floats, weights: Floats) -> Evaluator:
    return looping(_means, x, _valid(weights))


def influence_kernel(x: Floats, weights: Floats) -> Linearised:
    return partial(_linearised, x, _valid(weights))


def _valid(weights: Floats) -> Floats:
    return np.where(weights >= 0, weights, np.nan)


@compiled
def _means(x: Floats, weights: Floats, rows: Rows, sizes: Sizes) -> Floats:
    out = np.empty((len(rows), sizes.shape[1]))
    for replicate, drawn in enumerate(rows):
        origin, total, weight, seen = x[drawn[0]], 0.0, 0.0, 0
        for column, m in enumerate(sizes[replicate % len(sizes)]):
            for row in drawn[seen:m]:
                total += weights[np.uint32(row)] * (x[np.uint32(row)] - origin)
                weight += weights[np.uint32(row)]
            seen = m
            out[replicate, column] = origin + total / weight
    return out


@compiled
def _linearised(x: Floats, weights: Floats, rows: Rows, counts: Sizes) -> tuple[Floats, Floats]:
    means, out = np.empty(len(rows)), np.zeros(rows.shape)
    for replicate, m in enumerate(counts):
        drawn, own, total, weight = rows[replicate], out[replicate], 0.0, 0.0
        origin = x[drawn[0]]
        for i in range(m):
            own[i] = x[np.uint32(drawn[i])] - origin
            total += weights[np.uint32(drawn[i])] * own[i]
            weight += weights[np.uint32(drawn[i])]
        for i in range(m):
            own[i] = weights[np.uint32(drawn[i])] * (m / weight) * (own[i] - total / weight)
        means[replicate] = origin + total / weight
    return means, out


ENTRY = smooth(
    "weighted_mean",
    "weighted mean",
    "The average in which each value counts as much as its weight. Each row is still one "
    "observation: a weight is not a number of repeats.",
    definition,
    kernel,
    columns=2,
    residuals=influence,
    influence=Influence(influence, influence_kernel),
    roles=(Role("Value"), Role("Weight", "weight")),
    question=TYPICAL,
)
