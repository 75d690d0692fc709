"""Numbers rounded to what an interval supports."""

import math

_MOST_DIGITS = 15


def format_like(value: float, low: float, high: float) -> str:
    """Show `value` down to the second digit of the half-length of (low, high).

    >>> [format_like(v, 0.4712, 0.6531) for v in (0.56215, 0.4712)]
    ['0.562', '0.471']
    >>> format_like(123456.7, 120000, 127000), format_like(2.0, 2.0, 2.0)
    ('123,500', '2')
    """
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    margin, largest = (high - low) / 2, max(abs(low), abs(high), abs(value))
    if not 0 < margin < math.inf:
        return _with_minus_sign(f"{value:,.12g}")
    leading = math.floor(math.log10(largest))
    last = max(math.floor(math.log10(margin)) - 1, leading + 1 - _MOST_DIGITS)
    rounded = round(value, -last) + 0.0  # adding zero turns −0 into 0
    if -6 < leading < _MOST_DIGITS:
        comma = "," * (leading > 3 or last >= 0)  # 1893.2 may well be a year
        return _with_minus_sign(f"{rounded:{comma}.{max(-last, 0)}f}")
    own = math.floor(math.log10(abs(rounded))) if rounded else last
    return _with_minus_sign(f"{rounded:.{max(own - last, 0)}e}")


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


def format_interval(estimate: float, low: float, high: float) -> tuple[str, str, str]:
    """The estimate and the ends, with the digits that the interval supports."""
    span = finite_span(estimate, low, high)
    return format_like(estimate, *span), format_like(low, *span), format_like(high, *span)


def format_range(low: str, high: str) -> str:
    """
    >>> format_range("1", "2"), format_range("−∞", "2"), format_range("−∞", "∞")
    ('1 to 2', 'at most 2', 'any value')
    """
    if "∞" in low:
        return "any value" if "∞" in high else f"at most {high}"
    return f"at least {low}" if "∞" in high else f"{low} to {high}"


def format_ends(estimate: float, low: float, high: float, alternative: str) -> tuple[str, str]:
    """A bound is no interval, even where the statistic's own range closes its other end."""
    _, lower, upper = format_interval(estimate, low, high)
    return "−∞" if alternative == "less" else lower, "∞" if alternative == "greater" else upper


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


def _with_minus_sign(text: str) -> str:
    return "−" + text[1:] if text.startswith("-") else text
