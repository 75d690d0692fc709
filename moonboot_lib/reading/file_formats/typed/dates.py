"""Dates and times as ISO text, which sorts as they do."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from moonboot_lib.reading.arrow import Floats, Strings

DAY = 86_400
"""In seconds."""
_FIRST, _AFTER_LAST = np.array(["0001-01-01", "10000-01-01"], "datetime64[s]").astype(np.int64)
PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}


def moments(counts: Floats, step: float, since: str = "1970-01-01") -> Any:
    """Arrow timestamps, to the millisecond, of the steps of so many seconds since a date."""
    seconds = counts.clip(-1e20, 1e20) * step + np.datetime64(since, "s").astype(float)
    return _counted(seconds, pa.timestamp("ms"), 1e3)


def durations(seconds: Floats) -> Any:
    return _counted(seconds, pa.duration("us"), 1e6)


def _counted(seconds: Floats, kind: Any, per_second: float) -> Any:
    ticks = np.clip(np.nan_to_num(seconds), -9e18 / per_second, 9e18 / per_second) * per_second
    return pa.array(np.rint(ticks).astype(np.int64), mask=np.isnan(seconds)).cast(kind)


def iso_text(values: Any) -> Strings:
    """With as many digits as the column needs; null outside the years that have four."""
    if pa.types.is_time(values.type):
        return values.cast(pa.string())
    if pa.types.is_date(values.type):
        values = values.cast(pa.timestamp("ms"), safe=False)
    unit = values.type.unit
    ticks = values.cast(pa.int64())
    seconds = ticks.fill_null(0).to_numpy() // PER_SECOND[unit]
    usable = (seconds >= _FIRST) & (seconds < _AFTER_LAST)
    values = pc.if_else(usable, ticks, None).cast(pa.timestamp(unit))
    known = values.cast(pa.int64()).drop_null().to_numpy()
    if not (known % (DAY * PER_SECOND[unit])).any():
        return values.cast(pa.date32()).cast(pa.string())
    if not (known % PER_SECOND[unit]).any():
        values = values.cast(pa.timestamp("s"))
    return values.cast(pa.string())
