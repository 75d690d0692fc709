"""Text or numbers as dates: the ways in which it can be read, and the one to take."""

import re
import warnings
from collections.abc import Iterator
from datetime import datetime

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from moonboot_lib._support import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.warning import AnalysisWarning, Fix

DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
SAY_THE_ORDER = "Say which part comes first, or write the dates as 2024-01-31."

_QUARTER = re.compile(r"(?P<year>\d{4})\W?Q(?P<part>[1-4])|Q(?P<q>[1-4])\W?(?P<y>\d{4})", re.I)
_MONTH = re.compile(r"(\d{4})\W?M(\d\d?)", re.I)
_WEEK = re.compile(r"(\d{4})\W?W(\d\d?)", re.I)
_MONTH_AND_YEAR = re.compile(r"(?P<month>0?[1-9]|1[0-2])[.,](?P<year>(?:1[7-9]|20)\d\d)")
_YEAR_AND_MONTH = re.compile(r"(?P<year>(?:1[7-9]|20)\d\d)[.,](?P<month>0?[1-9]|1[0-2])")
_PERIOD_LETTER = re.compile("[QWMqwm]")
_MAY_BE_A_DATE = re.compile(r"\d\D+\d|[A-Za-z]{3}\W*\d\d|\d{6}")
_CLOCK = re.compile(
    r"(?P<day>.*?)(?P<gap>,? |T|^)\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?P<m> ?[AaPp][Mm])?"
)
_CLOCKS = ("%H:%M", "%H:%M:%S", "%H:%M:%S.%f")
_ISO, _ISO_WEEK = "ISO8601", "%G-W%V-%u"
_DAYS = (
    *(
        mark.join(f"%{part}" for part in order)
        for mark in "/.-"
        for order in ("dmY", "mdY", "Ymd", "ymd", "dmy", "mdy", "mY")
    ),
    *(
        f"{day}%{month}{mark}%{year}"
        for mark in (" ", "-", "/", "")
        for day in ("", f"%d{mark}")
        for month in "bB"
        for year in "Yy"
    ),
    *("%b %d, %Y", "%B %d, %Y", "%Y %b", "%Y %B", _ISO_WEEK),
)
_LAST_YEAR = 2049  # of those written with two digits
_AS_EVEN = 1.5


def are_dates(texts: list[str]) -> bool:
    if not texts or not _MAY_BE_A_DATE.search(texts[0]):
        return False
    return any(True for _ in _readings(pd.Index(list(map(_respelled, texts)), dtype=object)))


def read_dates(
    given: list[str], name: str, order: str | None = None
) -> tuple[pd.DatetimeIndex, tuple[AnalysisWarning, ...]]:
    """Of a column's distinct texts, in the order in which they first occur.

    A reading in the `order` that the user gave comes first, then one under which they are sorted.
    Readings that sort them differently are refused, and a mere guess comes with a question.
    """
    texts = pd.Index(list(map(_respelled, given)), dtype=object)
    if not (found := list(_readings(texts))):
        first = re.sub(r"\d+", "0", texts[0])
        odd = next((text for text in texts if re.sub(r"\d+", "0", text) != first), texts[0])
        raise InputError(
            f"Column '{name}' cannot put the rows in order: not all of it can be read as dates "
            f"(see {odd!r:.40}). Write dates as 2024-01-31, or number the rows, or say that they "
            "are in order already."
        )
    readings = [times for own, times in found if own == order] or [times for _, times in found]
    in_order = [t for t in readings if t.is_monotonic_increasing or t.is_monotonic_decreasing]
    # The first of each month could also be the first twelve days of each January.
    best, *others = sorted(in_order or readings, key=_unevenness) if readings[1:] else readings
    for other in others:
        if (other.argsort() != best.argsort()).any():
            raise InputError(
                f"{_two_ways(given, best, other, name)} The rows come in another order with the "
                f"day first than with the month or the year first. {SAY_THE_ORDER}"
            )
    for other in others:
        if not other.equals(best) and _unevenness(other) < _AS_EVEN * _unevenness(best):
            ways = _two_ways(given, best, other, name)
            message = f"{ways} It was read as the former. {SAY_THE_ORDER}"
            answers = tuple(
                Fix(f"The dates have the {DATE_ORDERS[own]}", {"date_order": own})
                for own, times in found
                if own in DATE_ORDERS and any(times is each for each in (best, *others))
            )
            return best, (AnalysisWarning("ambiguous_dates", message, answers, "question"),)
    return best, ()


def compact_days(numbers: Floats) -> pd.Series | None:
    """Numbers such as 20240131, which would leave a gap at the end of every month."""
    known = numbers[~np.isnan(numbers)]
    if not known.size or not ((known > 17e6) & (known < 21e6) & (known % 1 == 0)).all():
        return None
    texts = pd.Series(numbers).astype("Int64").astype("string")
    days = pd.to_datetime(texts, format="%Y%m%d", errors="coerce")
    return days if days.count() == known.size else None


def may_be_a_month(number: float) -> bool:
    if 1 < number < 13:
        return round(number, 4) == number and 0.17 <= round(number % 1, 4) < 0.21
    return 1700 < number < 2100 and round(number, 2) == number and number % 1 > 0


def months_like_numbers(texts: list[str], were_numbers: bool) -> pd.DatetimeIndex | None:
    """Months that pass for numbers in another order: 01.1980, or 1980.9 before 1980.10."""
    if were_numbers:  # 1.1980 has lost its last digit, unless it came from a file
        texts = [re.sub(r"^(\d\d?\.)(\d+)$", lambda m: f"{m[1]}{m[2]:0<4}", t) for t in texts]
    for pattern in _MONTH_AND_YEAR, _YEAR_AND_MONTH:
        if texts and all(found := list(map(pattern.fullmatch, texts))):
            iso = [f"{m['year']}-{int(m['month']):02}" for m in found if m]
            months = pd.Series(np.array(iso, "datetime64[us]"))
            numbers = pd.Series([float(text.replace(",", ".")) for text in texts])
            if not numbers.rank().equals(months.rank()):
                return pd.DatetimeIndex(months)
    return None


def period_of(text: str) -> tuple[np.datetime64, np.datetime64]:
    """The start of a year, quarter, month, week, day or time, and the first moment after it.

    >>> [str(end) for end in period_of("2022-12")]
    ['2022-12', '2023-01']
    """
    spelled, is_a_week = _respelled(text), _WEEK.fullmatch(text)
    start = pd.to_datetime(spelled, format=_ISO_WEEK if is_a_week else _ISO, errors="coerce")
    if pd.isna(start) or not re.match(r"\d{4}(?:$|[-/]|\d{4}(?:$|T))", spelled):
        raise InputError(
            f'{text!r:.40} is no date in the form "2024-01-31", with the year first. A month is '
            '"2024-01", a year "2024".'
        )
    if start.tzinfo is not None:
        raise InputError("Write the time without a time zone.")
    if re.search(r"[ T]", spelled):
        unit, count = "us", 1
    elif re.fullmatch(r"\d{4}(?:\W\d\d?)?", spelled):
        unit, count = "M", 12 if len(spelled) == 4 else 3 if _QUARTER.fullmatch(text) else 1
    else:
        unit, count = "D", 7 if is_a_week else 1
    first = start.to_datetime64().astype(f"datetime64[{unit}]")
    return first, first + np.array(count, f"timedelta64[{unit}]")


def time_text(time: object) -> str:
    return f"{time:.12g}" if isinstance(time, float) else str(time).removesuffix(" 00:00:00")


def _respelled(text: str) -> str:
    """Quarters, weeks and months such as 2024M7 as ISO dates."""
    if not _PERIOD_LETTER.search(text):
        return text
    if quarter := _QUARTER.fullmatch(text):
        month = 3 * int(quarter["part"] or quarter["q"]) - 2
        return f"{quarter['year'] or quarter['y']}-{month:02}"
    if week := _WEEK.fullmatch(text):
        return f"{week[1]}-W{int(week[2]):02}-1"
    return f"{month_[1]}-{int(month_[2]):02}" if (month_ := _MONTH.fullmatch(text)) else text


def _readings(texts: pd.Index) -> Iterator[tuple[str, pd.DatetimeIndex]]:
    """Each way in which all of the texts are dates, after the order of its parts, such as "dmy"."""
    if re.match(r"\d{4}[-/]\d", texts[0]) and not (times := _read_as(texts, _ISO)).hasnans:
        yield "ymd", times
        return
    for layouts in _layouts(texts[0]):
        if not (times := _read(texts, layouts)).hasnans:
            order = "".join(re.findall("%([dmyYbB])", layouts[0])).lower().replace("b", "m")
            yield order, _in_one_century(times) if "%y" in layouts[0] else times


def _layouts(first: str) -> Iterator[list[str]]:
    """Each layout of the day that fits this text, with every form of the clock beside it."""
    if len(first) > 60:
        return
    clock = _CLOCK.fullmatch(first)
    day, gap = (clock["day"], clock["gap"]) if clock else (first, " ")
    clocks = [*_CLOCKS, *(f"%I{c[2:]}{space}%p" for c in _CLOCKS for space in (" ", ""))]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # that the day is not where it was sought
        guessed = [guess_datetime_format(day, dayfirst=order) for order in (True, False)]
    for layout in dict.fromkeys([*_DAYS, *guessed]) if day else [""]:
        if layout is not None and not re.match(r"%Y\W?%d", layout) and _fits(day, layout):
            # Spreadsheets leave the clock out at midnight.
            timed = [f"{layout}{gap}{each}" for each in clocks if "%H" not in layout]
            yield [*timed, layout or "%H:%M"] if clock else [layout, *timed]


def _fits(text: str, layout: str) -> bool:
    try:
        return bool(datetime.strptime(text, layout))
    except (ValueError, re.error):
        return False


def _read(texts: pd.Index, layouts: list[str]) -> pd.DatetimeIndex:
    """Each text by one of the layouts. NaT from the first text on that fits none."""
    times, unused = np.full(len(texts), np.datetime64("NaT"), "datetime64[us]"), list(layouts)
    while (left := np.isnat(times)).any():
        if not (fitting := [each for each in unused if _fits(texts[left.argmax()], each)]):
            break
        unused.remove(fitting[0])
        times[left] = _read_as(texts[left], fitting[0]).to_numpy()
    return pd.DatetimeIndex(times)


def _read_as(texts: pd.Index, layout: str) -> pd.DatetimeIndex:
    return pd.to_datetime(texts, format=layout, errors="coerce", utc=True).tz_localize(None)


def _in_one_century(times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Years of two digits are taken to start after the longest run of years that do not occur."""
    short = times.year.to_numpy() % 100
    years = np.unique(short)
    gaps = (years - np.roll(years, 1) - 1) % 100
    first = years[np.argmax(2 * gaps + (years == short[0]))]
    since = (short - first) % 100
    last = _LAST_YEAR - (_LAST_YEAR - first - since.max()) % 100
    months = times.to_numpy().astype("datetime64[M]")
    shift = 12 * (last - since.max() + since - times.year.to_numpy())
    return pd.DatetimeIndex((months + shift.astype("timedelta64[M]")) + (times.to_numpy() - months))


def _unevenness(times: pd.DatetimeIndex) -> float:
    steps = np.diff(times.sort_values().to_numpy()).astype(float)
    return float(steps.max() / steps.mean()) if steps.any() else 1.0


def _two_ways(texts: list[str], one: pd.DatetimeIndex, other: pd.DatetimeIndex, name: str) -> str:
    at = int(np.argmax(one != other))
    return (
        f"In '{name}', {texts[at]!r:.40} may mean {time_text(one[at])} or {time_text(other[at])}."
    )
