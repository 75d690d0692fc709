"""The times of a series: their order, their gaps and their repeats."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from moonboot_lib.sampling.dates import time_text
from moonboot_lib.warning import AnalysisWarning

_GAP = 1.5  # in usual steps; months and quarters vary by less


def sorting_note(times: pd.Series) -> Iterator[AnalysisWarning]:
    """For sorted times, whose index gives their places in the table."""
    times = times.dropna()
    places = times.index.to_numpy()
    if moved := np.count_nonzero(places != np.sort(places)):
        first, last = map(time_text, times.iloc[[0, -1]])
        yield AnalysisWarning(
            "time_sorted",
            f"Sorting by '{times.name}' moved {moved:,} of the {len(times):,} rows. The series now "
            f"runs from {first} to {last}.",
            severity="note",
        )


def spacing_warnings(times: pd.Series) -> Iterator[AnalysisWarning]:
    """For sorted times."""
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
