"""A time series: each subsample is a run of neighbouring rows (Politis and Romano, 1994)."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np
import pandas as pd

from moonboot_lib._support import Rows
from moonboot_lib._support.compiling import compiled
from moonboot_lib.sampling.dates import time_text
from moonboot_lib.sampling.designs.design import Design, Drawer
from moonboot_lib.sampling.designs.urn import Seeds
from moonboot_lib.warning import AnalysisWarning

_GAP = 1.5  # in usual steps; months and quarters vary by less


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
    shows_the_rate = False  # short runs show the dependence instead

    def __init__(self, n: int, times: pd.Series | None = None) -> None:
        """The `times` are sorted."""
        self.n = n
        self.assumption = f"treating the n = {n:,} observations as a stationary time series"
        self._about_spacing = () if times is None else tuple(_spacing_warnings(times))

    def seeds(self, random: Seeds) -> Seeds:
        """A seed is the run's place in the series. Even steps leave nothing to chance."""
        count = min(len(random), self.n)
        return ((np.arange(count) + 0.5) / count * 2.0**64).astype(np.uint64)

    def drawer(self, with_replacement: bool) -> Drawer:
        return lambda seeds, sizes: (_runs(seeds, self.n, sizes[-1]), sizes)

    def take(self, rows: Rows) -> Design:
        return Series(len(rows))

    @property
    def freedom(self) -> Callable[[int], float]:
        return partial(_freedom_of_runs, self.n)

    def subsample(self, m: int) -> str:
        return f"runs of {m:,} of the {self.n:,} rows"

    def findings(self, m: int, level: float) -> Iterable[AnalysisWarning]:
        return self._about_spacing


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


def _spacing_warnings(times: pd.Series) -> Iterator[AnalysisWarning]:
    steps = _steps(times)
    if repeats := np.count_nonzero(steps == 0):
        yield AnalysisWarning(
            "time_repeats",
            f"In '{times.name}', {repeats:,} of {len(times):,} rows repeat the time before them, "
            f"first at {time_text(times.iloc[int(np.argmax(steps == 0))])}. They were kept in the "
            "table's order. If the table holds several series, split by the column that tells them "
            "apart; if rows were entered twice, remove them.",
            severity="question",
        )
    if steps.any() and (gaps := np.count_nonzero(steps > _GAP * np.median(steps[steps > 0]))):
        before, after = map(time_text, times.iloc[int(steps.argmax()) :][:2])
        yield AnalysisWarning(
            "time_gaps",
            f"'{times.name}' has {'a gap' if gaps == 1 else f'{gaps:,} gaps, the longest'} from "
            f"{before} to {after}. The rows on either side of a gap were treated as neighbours. "
            "That does little harm, unless gaps are many or depend on the values.",
            severity="note",
        )


def _steps(times: pd.Series) -> np.ndarray:
    if times.dtype.kind != "M":
        return np.diff(times.to_numpy()).astype(float)
    moments = pd.DatetimeIndex(times)
    if moments.is_normalized and (moments.day_of_week < 5).all():  # a weekend is no gap then
        days = moments.tz_localize(None).to_numpy().astype("datetime64[D]")
        return np.busday_count(days[:-1], days[1:]).astype(float)
    return np.diff(moments.asi8).astype(float)
