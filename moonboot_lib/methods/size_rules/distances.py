"""Kolmogorov distances between the replicates at two sizes."""

import numpy as np

from moonboot_lib._support import Floats, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.methods.scaling import Scaling
from moonboot_lib.methods.size_rules.rule import Criterion
from moonboot_lib.methods.summaries import count_defined, is_usable
from moonboot_lib.sampling.resampler import Resampler

KOLMOGOROV_DISTANCE = Criterion(
    "kolmogorov_distance",
    "Kolmogorov distance",
    "The Kolmogorov distance is the largest gap between two distribution functions: 0 if they "
    "agree, 1 if they do not overlap. Replicates are scaled by the rate to compare sizes.",
)
_TABLE_CELLS = 2**22  # a long curve is worked through in tables of at most this many replicates


def distances_between(
    resampler: Resampler, scaling: Scaling, first: Sizes, second: Sizes, step: str
) -> Floats:
    """Kolmogorov distances between the scaled errors at sizes first[i] and second[i]."""
    parts = -(-2 * len(first) * resampler.n_resamples // _TABLE_CELLS)
    distances = []
    for index, pairs in enumerate(np.array_split(np.stack([first, second]), parts, axis=1)):
        part = resampler.repeat(0, resampler.execution.part(index, parts))
        sizes, places = np.unique(pairs, return_inverse=True)
        errors = part.table(sizes, step)
        errors -= resampler.estimate
        errors *= np.array([[scaling.factor(m)] for m in sizes.tolist()])
        distances.append(kolmogorov_distances(errors, *places))
    return np.concatenate(distances)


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
