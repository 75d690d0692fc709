"""The four rules for choosing m, on curves of replicates."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from moonboot_lib._support.arrays import Floats, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.methods.summaries import count_defined, is_usable, quantiles

SIZE_METHODS = {
    "bickel": "Bickel and Sakov: where the scaled replicates change least between neighbouring "
    "sizes.",
    "goetze": "Götze and Račkauskas: where the scaled replicates at m and at m/2 are closest.",
    "politis": "Politis, Romano and Wolf: where the interval's ends are steadiest. It picks m in "
    "proportion to n, and its intervals cover too little.",
    "sherman": "Sherman and Carlstein: the largest m at which their rate-free interval still "
    "keeps its level, judged by a double bootstrap.",
}

SHERMAN_TOLERANCE = 0.02


@dataclass(frozen=True, eq=False)
class SizeChoice:
    """A chosen size `m`, and the curve of `values` against rising `sizes` behind it."""

    method: str
    m: int
    sizes: Sizes
    values: Floats
    """Kolmogorov distance (Bickel, Götze), volatility (Politis) or share covered (Sherman)."""
    notes: tuple[str, ...] = ()


def kolmogorov_distances(errors: Floats, first: Sizes, second: Sizes) -> Floats:
    """The distance between rows first[i] and second[i]; NaN if either is mostly undefined."""
    usable = is_usable(errors)
    distances = _distances(np.sort(errors), first, second)
    return np.where(usable[first] & usable[second], distances, np.nan)


@compiled
def _distances(ordered: Floats, first: Sizes, second: Sizes) -> Floats:
    out = np.empty(len(first))
    for pair in range(len(first)):
        a, b = ordered[first[pair]], ordered[second[pair]]
        a_count, b_count = count_defined(a), count_defined(b)
        i = j = largest = 0
        while i < a_count and j < b_count:
            value = min(a[i], b[j])
            # The two distribution functions may only be compared after a whole run of ties.
            while i < a_count and a[i] == value:
                i += 1
            while j < b_count and b[j] == value:
                j += 1
            largest = max(largest, abs(i * b_count - j * a_count))
        out[pair] = largest / np.float64(a_count * b_count)
    return out


def volatility(ends: Floats, h_ci: int, h_sigma: int) -> Floats:
    """Politis's index from rows of (low, high); h_sigma sizes at either edge get none."""
    smooth = np.array([ends[max(i - h_ci, 0) : i + h_ci + 1].mean(0) for i in range(len(ends))])
    windows = sliding_window_view(smooth, 2 * h_sigma + 1, axis=0)
    return np.asarray(windows.std(axis=-1, ddof=1).sum(axis=1))


def sherman_hits(table: Floats, centre: float, truth: float, level: float) -> Floats:
    """For each size, the share of Sherman intervals that hold the truth; NaN if undefined.

    Every replicate takes its turn as the interval's centre, which removes most of the noise.
    """
    lower, upper = quantiles(table - centre, [(1 - level) / 2, (1 + level) / 2]).T[..., None]
    hits = ((table - truth >= lower) & (table - truth <= upper)).sum(axis=1)
    defined = np.maximum((~np.isnan(table)).sum(axis=1), 1)
    return np.where(is_usable(table) & np.isfinite(centre), hits / defined, np.nan)


def last_near_level(shares: Floats, level: float) -> int:
    """The index up to which the shares stay near the level, or near their best if none is."""
    near = shares >= min(level, shares.max()) - SHERMAN_TOLERANCE
    first = int(near.argmax())
    return first + int(np.append(near[first:], False).argmin()) - 1
