"""A column of dates or numbers as times: their order, their gaps and their repeats."""

import re
import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from moonboot_lib.errors import InputError
from moonboot_lib.sampling.cells import holds_labels, numbers_of
from moonboot_lib.warning import AnalysisWarning

_QUARTER = re.compile(r"(?P<year>\d{4})\W?Q(?P<part>[1-4])|Q(?P<q>[1-4])\W?(?P<y>\d{4})", re.I)
_MONTH = re.compile(r"(\d{4})\W?M(\d\d?)", re.I)
_WEEK = re.compile(r"(\d{4})\W?W(\d\d?)", re.I)
# What pandas does not guess: years of two digits, months by name, and times of day.
_OTHER_FORMATS = (
    *(f"%{a}{mark}%{b}{mark}%y" for mark in "/.-" for a, b in ("dm", "md")),
    *(
        f"{day}%{month}{mark}%{year}"
        for mark in " -"
        for day in ("", f"%d{mark}")
        for month in "bB"
        for year in "Yy"
    ),
    *("%m/%Y", "%m.%Y", "%G-W%V-%u", "%H:%M", "%H:%M:%S", "%H:%M:%S.%f"),
)
_GAP = 1.5  # in usual steps; months and quarters vary by less


def as_times(column: pd.Series) -> pd.Series:
    """Numbers or datetimes. Text that could be read in two ways is refused."""
    name = str(column.name)
    if column.dtype.kind in "iufmM":
        return column
    if not holds_labels(column):
        return pd.Series(numbers_of(column, name), column.index, name=name)
    codes, distinct = pd.factorize(column)
    texts = pd.Index([_respelled(str(each).strip()) for each in distinct])
    times = _one_reading(list(_readings(texts)), texts, name)
    return pd.Series(times.array.take(codes, allow_fill=True), column.index, name=name)


def are_dates(column: pd.Series) -> bool:
    """Judged by its first cells."""
    first = column.iloc[:200].dropna()
    if column.dtype.kind in "mM" or first.empty or not holds_labels(first):
        return column.dtype.kind in "mM"
    return any(True for _ in _readings(pd.Index([_respelled(str(each)) for each in first])))


def _respelled(text: str) -> str:
    if quarter := _QUARTER.fullmatch(text):
        month = 3 * int(quarter["part"] or quarter["q"]) - 2
        return f"{quarter['year'] or quarter['y']}-{month:02}"
    if week := _WEEK.fullmatch(text):
        return f"{week[1]}-W{int(week[2]):02}-1"
    return f"{month_[1]}-{int(month_[2]):02}" if (month_ := _MONTH.fullmatch(text)) else text


def _readings(texts: pd.Index) -> Iterator[pd.DatetimeIndex]:
    """Each way in which all of the texts are dates."""
    if not re.search(r"\d", texts[0]):
        return
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # that the day is not where it was sought
        guessed = [guess_datetime_format(texts[0], dayfirst=first) for first in (True, False)]
    formats = [
        each for each in (*guessed, *_OTHER_FORMATS) if each and not each.startswith("%Y-%d")
    ]
    for layout in ["ISO8601"] if re.match(r"\d{4}[-/]\d", texts[0]) else dict.fromkeys(formats):
        if _read(texts[:1], layout).hasnans or (times := _read(texts, layout)).hasnans:
            continue
        yield times


def _read(texts: pd.Index, layout: str) -> pd.DatetimeIndex:
    return pd.to_datetime(texts, format=layout, errors="coerce", utc=True).tz_localize(None)


def _one_reading(readings: list[pd.DatetimeIndex], texts: pd.Index, name: str) -> pd.DatetimeIndex:
    if not readings:
        first = re.sub(r"\d+", "0", texts[0])
        odd = next((text for text in texts if re.sub(r"\d+", "0", text) != first), texts[0])
        raise InputError(
            f"Column '{name}' cannot put the rows in order: not all of it can be read as dates "
            f"(see {odd!r:.40}). Write dates as 2024-01-31, or number the rows, or say that they "
            "are in order already."
        )
    in_order = [t for t in readings if t.is_monotonic_increasing or t.is_monotonic_decreasing]
    candidates = in_order or readings
    if any((times.argsort() != candidates[0].argsort()).any() for times in candidates):
        raise InputError(
            f"The dates in '{name}', such as {texts[0]!r:.40}, come in another order with the day "
            "first than with the month first. Write them as 2024-01-31."
        )
    # The first of each month could also be the first twelve days of each January.
    return min(candidates, key=lambda times: _unevenness(times.sort_values()))


def _unevenness(times: pd.DatetimeIndex) -> float:
    steps = np.diff(times.to_numpy()).astype(float)
    return float(steps.max() / steps.mean()) if steps.any() else 0.0


def spacing_warnings(times: pd.Series) -> Iterator[AnalysisWarning]:
    """For sorted times."""
    steps = _steps(times)
    if repeats := np.count_nonzero(steps == 0):
        yield AnalysisWarning(
            "time_repeats",
            f"In '{times.name}', {repeats:,} of {len(times):,} rows repeat the time before them, "
            f"first at {_shown(times.iloc[int(np.argmax(steps == 0))])}. They were kept in the "
            "table's order. If the table holds several series, split by the column that tells them "
            "apart; if rows were entered twice, remove them.",
        )
    if steps.any() and (gaps := np.count_nonzero(steps > _GAP * np.median(steps[steps > 0]))):
        before, after = map(_shown, times.iloc[int(steps.argmax()) :][:2])
        yield AnalysisWarning(
            "time_gaps",
            f"'{times.name}' has {'a gap' if gaps == 1 else f'{gaps:,} gaps, the longest'} from "
            f"{before} to {after}. The rows on either side of a gap were treated as neighbours. "
            "That does little harm, unless gaps are many or depend on the values.",
        )


def _steps(times: pd.Series) -> np.ndarray:
    if times.dtype.kind != "M":
        return np.diff(times.to_numpy()).astype(float)
    moments = pd.DatetimeIndex(times)
    if moments.is_normalized and (moments.day_of_week < 5).all():  # a weekend is no gap then
        days = moments.tz_localize(None).to_numpy().astype("datetime64[D]")
        return np.busday_count(days[:-1], days[1:]).astype(float)
    return np.diff(moments.asi8).astype(float)


def _shown(time: object) -> str:
    return f"{time:.12g}" if isinstance(time, float) else str(time).removesuffix(" 00:00:00")
