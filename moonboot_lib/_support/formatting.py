"""Numbers as they are printed: with the digits that an interval supports, and never misleading.

An interval is shown down to the second digit of its half-length. More digits are added until the
estimate is true to three significant digits and each end to two, and until no number has been
rounded onto or across 0 or another of the three, nor onto 1 where that means something: for a
ratio, and for what cannot exceed 1. A value of the data is printed as it is.
"""

import math
import re
from collections.abc import Callable, Container, Sequence
from typing import Any, NamedTuple

import numpy as np

_MOST_DIGITS = 15
_MOST_WRITTEN_DIGITS = 10
"""A value of the data that has more was computed or simulated, not written down."""
_NOISE = 1e-13
"""Numbers that differ by less than this share are the same but for floating-point error."""
_LANDMARKS = (0.0, 1.0)
"""No difference, and no difference as a ratio."""
_MAY_BE_A_RATIO = re.compile(r"/|exp\(|ratio|odds|risk", re.IGNORECASE)


class Printed(NamedTuple):
    """An estimate and its interval. The open end of a one-sided bound is infinite."""

    estimate: str
    low: str
    high: str

    @property
    def interval(self) -> str:
        return format_range(self.low, self.high)


def printed(answer: Any, null: float | None = None) -> Printed:
    """The numbers of a result or a comparison. No end is rounded across `null`."""
    (low, high), alternative = answer.confidence_interval, answer.settings.alternative
    if unit := hasattr(answer, "statistic") and answer.statistic.date_unit:
        return _opened(format_dates(answer.estimate, low, high, unit), alternative)
    problem = getattr(answer, "problem", None)
    data = getattr(answer, "values_of_the_data", ()) if problem is None else problem.sample.columns
    marks = _LANDMARKS if _one_matters(answer) else (0.0,)
    return _opened(format_interval(answer.estimate, low, high, data, null, marks), alternative)


def _one_matters(answer: Any) -> bool:
    """Whether it is a ratio, by its kind, its formula or its name, or cannot exceed 1."""
    if getattr(answer, "kind", None) == "ratio":
        return True
    own = answer if hasattr(answer, "statistic") else answer.joint or answer.first
    return own.statistic.bounds[1] == 1 or bool(_MAY_BE_A_RATIO.search(own.statistic.name))


def format_interval(
    estimate: float,
    low: float,
    high: float,
    data: Container[float] = (),
    null: float | None = None,
    landmarks: Sequence[float] = _LANDMARKS,
) -> Printed:
    """
    >>> format_interval(0.56215, 0.4712, 0.6531)
    Printed(estimate='0.562', low='0.471', high='0.653')
    >>> format_interval(8.0, 1.1834, 335.2)
    Printed(estimate='8', low='1.2', high='335')
    >>> format_interval(263.25, 263.25, 1312.7)
    Printed(estimate='263.25', low='263.25', high='1,310')
    >>> format_interval(1898, 1876.2, 1913.9)
    Printed(estimate='1898', low='1876', high='1914')
    """
    span = finite_span(estimate, low, high)
    marks = [*landmarks, *([] if null is None else [null])]
    # An estimate at an end of its interval is the largest or the smallest value of the data.
    is_datum = estimate in (low, high) or estimate in data
    middle, text = _rounded(estimate, span, 3, [*marks, low, high], is_datum)

    def end(value: float) -> str:
        if math.isclose(value, estimate, rel_tol=_NOISE):
            return text
        return _rounded(value, span, 2, [*marks, estimate, middle], is_datum and value in data)[1]

    return Printed(text, end(low), end(high))


def format_dates(estimate: float, low: float, high: float, unit: str) -> Printed:
    """Days since 1970 as dates, to the day ("D") or the second ("s"). The ends go outward.

    >>> format_dates(31.0, 0.6, 59.2, "D")
    Printed(estimate='1970-02-01', low='1970-01-01', high='1970-03-02')
    """
    steps = np.timedelta64(1, "D") / np.timedelta64(1, unit)  # type: ignore[call-overload]

    def date(days: float, whole: Callable[[float], int]) -> str:
        if not math.isfinite(days):
            return format_like(days, days, days)
        moment = np.int64(whole(round(days * steps, 3))).astype(f"datetime64[{unit}]")
        return str(moment).replace("T", " ")

    return Printed(date(estimate, round), date(low, math.floor), date(high, math.ceil))


def format_like(value: float, low: float, high: float) -> str:
    """Another number, with the digits that the interval (low, high) supports.

    >>> format_like(123456.7, 120000, 127000), format_like(2.0, 2.0, 2.0)
    ('123,500', '2')
    """
    return _rounded(value, (low, high), 2, _LANDMARKS)[1]


def _opened(numbers: Printed, alternative: str) -> Printed:
    """A bound is no interval, even where the statistic's own range closes its other end."""
    open_end = {"less": {"low": "−∞"}, "greater": {"high": "∞"}}.get(alternative, {})
    return numbers._replace(**open_end)


def _rounded(
    value: float,
    span: tuple[float, float],
    digits: int,
    marks: Sequence[float],
    is_datum: bool = False,
) -> tuple[float, str]:
    """The value with at least so many digits, on its own side of each mark, and its text."""
    if not math.isfinite(value):
        return value, "undefined" if math.isnan(value) else "∞" if value > 0 else "−∞"
    margin, largest = (span[1] - span[0]) / 2, max(map(abs, (*span, value)))
    may_be_years = span[0] > 1500 and span[1] < 2100
    is_written = (is_datum or value == 0) and float(f"{value:.{_MOST_WRITTEN_DIGITS}g}") == value
    if is_written or not 0 < margin < math.inf:
        comma = "," * (largest >= 1e4 or (margin >= 10 and not may_be_years))
        return value, _with_minus_sign(f"{value + 0.0:{comma}.12g}")
    leading = _place(largest)
    supported = max(_place(margin) - 1, leading + 1 - _MOST_DIGITS)
    last = supported = min(supported, max(leading - 2, 0))  # 335 reads no worse than 340
    if is_datum or abs(value) > _NOISE * min(margin, 1):
        last = min(last, _place(value) + 1 - digits)
        marks = [mark for mark in marks if not math.isclose(mark, value, rel_tol=_NOISE)]
        while any(_crosses(value, round(value, -last), mark) for mark in marks):
            last -= 1
    rounded = round(value, -last) + 0.0  # adding zero turns −0 into 0
    while last < supported and round(rounded, -last - 1) == rounded:  # 8, not 8.00
        last += 1
    own = _place(rounded) if rounded else last
    if -6 < leading < _MOST_DIGITS and (last == supported or own > -7):
        comma = "," * (leading > 3 or (supported >= 0 and not may_be_years))
        return rounded, _with_minus_sign(f"{rounded:{comma}.{max(-last, 0)}f}")
    return rounded, _with_minus_sign(f"{rounded:.{max(own - last, 0)}e}")


def _place(value: float) -> int:
    """The power of ten of the first digit."""
    return math.floor(math.log10(abs(value)))


def _crosses(value: float, rounded: float, mark: float) -> bool:
    return min(value, rounded) <= mark <= max(value, rounded)


def finite_span(estimate: float, low: float, high: float) -> tuple[float, float]:
    """The interval, with an open end replaced by the mirror image of the other.

    >>> finite_span(5.0, -math.inf, 7.0)
    (3.0, 7.0)
    """
    margin = max((abs(end - estimate) for end in (low, high) if math.isfinite(end)), default=0.0)
    return (
        low if math.isfinite(low) else estimate - margin,
        high if math.isfinite(high) else estimate + margin,
    )


def format_range(low: str, high: str) -> str:
    """
    >>> format_range("1", "2"), format_range("−∞", "2"), format_range("−∞", "∞")
    ('1 to 2', 'at most 2', 'any value')
    """
    if "∞" in low:
        return "any value" if "∞" in high else f"at most {high}"
    return f"at least {low}" if "∞" in high else f"{low} to {high}"


def two_decimals(value: float) -> str:
    """
    >>> two_decimals(1 / 3), two_decimals(-0.001), two_decimals(-0.5)
    ('0.33', '0.00', '−0.50')
    """
    return _with_minus_sign(f"{round(value, 2) + 0.0:.2f}")


def percent(level: float) -> str:
    """A confidence level as a percentage.

    >>> percent(0.95), percent(0.9999999)
    ('95%', '99.99999%')
    """
    return f"{100 * level:.12g}%"


def counted(count: int, noun: str) -> str:
    """
    >>> counted(1, "row"), counted(1200, "row")
    ('1 row', '1,200 rows')
    """
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def _with_minus_sign(text: str) -> str:
    return "−" + text[1:] if text.startswith("-") else text
