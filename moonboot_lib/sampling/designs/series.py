"""A time series: each subsample is a run of neighbouring rows (Politis and Romano, 1994)."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from moonboot_lib._support.arrays import Floats, Rows
from moonboot_lib._support.compiling import compiled
from moonboot_lib.sampling.designs.design import Design, Drawer
from moonboot_lib.sampling.designs.urn import Seeds
from moonboot_lib.warning import AnalysisWarning


class Series(Design):
    name = "time"
    label = "as a series in time"
    explanation = (
        "One thing was measured again and again, so neighbouring rows are alike. Subsamples are "
        "runs of neighbours."
    )
    column_is_optional = True
    is_ordered = True
    smallest_gamma = 0.5

    def __init__(self, n: int, about_times: tuple[AnalysisWarning, ...] = ()) -> None:
        self.n, self._about_times = n, about_times

    def seeds(self, random: Seeds) -> Seeds:
        """A seed is the run's place in the series. Even steps leave nothing to chance."""
        count = min(len(random), self.n)
        return ((np.arange(count) + 0.5) / count * 2.0**64).astype(np.uint64)

    def drawer(self, with_replacement: bool) -> Drawer:
        return lambda seeds, sizes: (_runs(seeds, self.n, sizes[-1]), sizes)

    def take(self, rows: Rows) -> Design:
        return Series(len(rows))

    @property
    def shows_the_rate(self) -> bool:
        """Short runs show the dependence instead."""
        return False

    @property
    def freedom(self) -> Callable[[int], float]:
        return partial(_freedom_of_runs, self.n)

    @property
    def assumption(self) -> str:
        return f"treating the n = {self.n:,} observations as a stationary time series"

    def subsample(self, m: int) -> str:
        return f"runs of {m:,} of the {self.n:,} rows"

    def warnings(
        self, columns: Floats, names: tuple[str, ...], m: int, level: float
    ) -> Iterator[AnalysisWarning]:
        yield from self._about_times


def _freedom_of_runs(n: int, m: int) -> float:
    """Overlapping runs say half as much again as the n / m separate ones."""
    return max(1.5 * (n / m - 1), 1)


@compiled
def _runs(seeds: Seeds, n: int, m: int) -> Rows:
    """A run grows to the left or the right, so that at each length all runs are equally likely."""
    rows = np.empty((len(seeds), m), np.int32)
    for replicate, seed in enumerate(seeds):
        place, start = np.int64(seed >> np.uint64(12)) * 2.0**-52, n
        for i in range(m):
            before, start = start, int(place * (n - i))
            rows[replicate, i] = start + i * (start == before)
    return rows
