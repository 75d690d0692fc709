"""One change in the mean, by least squares."""

import numpy as np

from moonboot_lib._support.arrays import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.statistics import definitions
from moonboot_lib.statistics.catalogue.kinds import (
    CHANGE,
)
from moonboot_lib.statistics.catalogue.own_checks import weak_change
from moonboot_lib.statistics.kernels.evaluators import looping
from moonboot_lib.statistics.kernels.sorting import (
    Entries,
    distinct_ranks,
    middle_of_largest,
    place_of,
    rank_of,
    sorted_draw,
    thinned,
)
from moonboot_lib.statistics.statistic import Evaluator, Role, Statistic


def definition(time: Floats, value: Floats) -> Floats:
    """The last time before the split that leaves the smallest squares around two means."""
    m = time.shape[-1]
    time, value = definitions.sorted_by(time, value)
    sums, before = definitions.offsets(value).cumsum(axis=-1), np.arange(1.0, m + 1)
    gain = (m * sums - before * sums[..., -1:]) ** 2 / np.maximum(before * (m - before), 1)
    gain *= time < np.roll(time, -1, axis=-1)
    last = np.take_along_axis(time, definitions.middle_of_largest(gain), axis=-1)[..., 0]
    return np.where(gain.max(axis=-1) > 0, last, np.nan)


def residuals(time: Floats, value: Floats) -> Floats:
    """In the order of time. Rows of one time keep theirs."""
    time, value = definitions.sorted_by(time, value)
    return definitions.within_classes(value, time > definition(time, value))


def kernel(time: Floats, value: Floats) -> Evaluator:
    return looping(_change_points, *distinct_ranks(time), value)


@compiled
def _change_points(times: Floats, ranks: Rows, value: Floats, rows: Rows, sizes: Sizes) -> Floats:
    out, gains = np.empty((len(rows), sizes.shape[1])), np.empty(rows.shape[1])
    for replicate, drawn in enumerate(rows):
        own = sizes[replicate % len(sizes)]
        entries, values = sorted_draw(ranks, len(times), drawn[: own[-1]]), value[drawn[: own[-1]]]
        for column in range(len(own) - 1, -1, -1):
            entries = thinned(entries, own[column])
            out[replicate, column] = _change_point(times, entries, values, gains)
    return out


@compiled
def _change_point(times: Floats, entries: Entries, values: Floats, gains: Floats) -> float:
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


ENTRY = Statistic(
    "change_point",
    "change point",
    "The last time before the values jump from one level to another. It finds one such time even "
    "if there is no jump.",
    definition,
    kernel,
    columns=2,
    smallest_m=10,  # fewer rows rarely show the jump, and their spread misleads the rate fit
    rate=1.0,
    # Its error is far from normal, and the inverted-test interval covers only 0.92 at n = 200.
    interval="envelope",
    roles=(Role("Time", "time"), Role("Value")),
    question=CHANGE,
    residuals=residuals,
    suits_series=False,
    checks=(weak_change,),
)
