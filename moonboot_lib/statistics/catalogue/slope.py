"""The slope of the least-squares line."""

from functools import partial

import numpy as np

from moonboot_lib._support.arrays import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.statistics import definitions, weighted
from moonboot_lib.statistics.catalogue.kinds import (
    RELATION,
    smooth,
)
from moonboot_lib.statistics.influence import Influence, Linearised
from moonboot_lib.statistics.kernels.evaluators import looping
from moonboot_lib.statistics.statistic import Evaluator


def definition(x: Floats, y: Floats) -> Floats:
    dx, dy = definitions.centred(x), definitions.centred(y)
    return definitions.ratio((dx * dy).sum(axis=-1), (dx * dx).sum(axis=-1))


def influence(x: Floats, y: Floats) -> Floats:
    dx = definitions.centred(x)
    residuals = definitions.centred(y) - definition(x, y)[..., np.newaxis] * dx
    return definitions.ratio(dx * residuals, (dx * dx).mean(axis=-1, keepdims=True))


def kernel(x: Floats, y: Floats) -> Evaluator:
    return looping(_slopes, x, y)


def influence_kernel(x: Floats, y: Floats) -> Linearised:
    return partial(_linearised, x, y)


@compiled
def _slopes(x: Floats, y: Floats, rows: Rows, sizes: Sizes) -> Floats:
    out = np.empty((len(rows), sizes.shape[1]))
    for replicate, drawn in enumerate(rows):
        # Offsets from the first row keep the digits, and give a constant x no spread at all.
        x0, y0, seen = x[drawn[0]], y[drawn[0]], 0
        sx = sy = sxx = sxy = 0.0
        for column, m in enumerate(sizes[replicate % len(sizes)]):
            for row in drawn[seen:m]:
                dx, dy = x[np.uint32(row)] - x0, y[np.uint32(row)] - y0
                sx += dx
                sy += dy
                sxx += dx * dx
                sxy += dx * dy
            seen = m
            spread = sxx - sx * sx / m
            out[replicate, column] = (sxy - sx * sy / m) / spread if spread > 0 else np.nan
    return out


@compiled
def _linearised(x: Floats, y: Floats, rows: Rows, counts: Sizes) -> tuple[Floats, Floats]:
    slopes, out, dy = np.empty(len(rows)), np.zeros(rows.shape), np.empty(rows.shape[1])
    for replicate, m in enumerate(counts):
        drawn, dx, sx, sy, sxx, sxy = rows[replicate], out[replicate], 0.0, 0.0, 0.0, 0.0
        for i in range(m):
            row = np.uint32(drawn[i])
            dx[i], dy[i] = x[row] - x[drawn[0]], y[row] - y[drawn[0]]
            sx += dx[i]
            sy += dy[i]
        for i in range(m):
            dx[i] -= sx / m
            dy[i] -= sy / m
            sxx += dx[i] * dx[i]
            sxy += dx[i] * dy[i]
        slopes[replicate] = slope = sxy / sxx
        for i in range(m):
            dx[i] *= (dy[i] - slope * dx[i]) * (m / sxx)
    return slopes, out


ENTRY = smooth(
    "slope",
    "slope",
    "How much y rises for each unit of x, along the best straight line (least squares).",
    definition,
    kernel,
    columns=2,
    smallest_m=3,
    residuals=influence,
    influence=Influence(influence, influence_kernel, is_quadratic=True),
    weighted=weighted.SLOPE,
    question=RELATION,
)
