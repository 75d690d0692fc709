"""The half-sample mode of Robertson and Cryer (1974), as Bickel and Frühwirth (2006) end it."""

import numpy as np

from moonboot_lib._support.arrays import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.statistics import definitions
from moonboot_lib.statistics.catalogue.kinds import (
    TYPICAL,
)
from moonboot_lib.statistics.kernels.evaluators import looping
from moonboot_lib.statistics.kernels.sorting import (
    distinct_ranks,
    middle_of_largest,
    rank_of,
    sorted_draw,
    thinned,
)
from moonboot_lib.statistics.statistic import Evaluator, Statistic


def definition(x: Floats) -> Floats:
    """Keep the shortest half, rounded up, again and again; then average the closest pair."""
    window = np.sort(x, axis=-1)
    while (count := window.shape[-1]) > 3:
        half = (count + 1) // 2
        start = definitions.middle_of_largest(
            window[..., : count - half + 1] - window[..., half - 1 :]
        )
        window = np.take_along_axis(window, start + np.arange(half), axis=-1)
    low, middle, high = window[..., 0], window[..., count // 2], window[..., -1]
    if count < 3:
        return np.asarray((low + high) / 2)
    below, above = middle - low, high - middle
    return np.asarray((middle + np.select([below < above, below > above], [low, high], middle)) / 2)


def kernel(x: Floats) -> Evaluator:
    return looping(_modes, *distinct_ranks(x))


@compiled
def _modes(values: Floats, ranks: Rows, rows: Rows, sizes: Sizes) -> Floats:
    out = np.empty((len(rows), sizes.shape[1]))
    ordered, closeness = np.empty(rows.shape[1]), np.empty(rows.shape[1])
    for replicate, drawn in enumerate(rows):
        own = sizes[replicate % len(sizes)]
        entries = sorted_draw(ranks, len(values), drawn[: own[-1]])
        for column in range(len(own) - 1, -1, -1):
            entries = thinned(entries, own[column])
            for i in range(len(entries)):
                ordered[i] = values[rank_of(entries[i])]
            out[replicate, column] = _mode(ordered[: len(entries)], closeness)
    return out


@compiled
def _mode(window: Floats, closeness: Floats) -> float:
    while len(window) > 3:
        half = (len(window) + 1) // 2
        tops = window[half - 1 :]
        for i in range(len(tops)):
            closeness[i] = window[i] - tops[i]
        start = middle_of_largest(closeness[: len(tops)])
        window = window[start : start + half]
    low, middle, high = float(window[0]), float(window[len(window) // 2]), float(window[-1])
    if len(window) < 3:
        return (low + high) / 2
    below, above = middle - low, high - middle
    return (middle + (low if below < above else high if below > above else middle)) / 2


ENTRY = Statistic(
    "half_sample_mode",
    "half-sample mode",
    "Where the values lie thickest. It keeps the densest half of the data, then the densest half "
    "of that, and so on.",
    definition,
    kernel,
    smallest_m=3,
    rate=1 / 5,
    interval="norm",
    question=TYPICAL,
)
