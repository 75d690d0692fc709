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
        return _with_minus_sign(f"{rounded:,.{max(-last, 0)}f}")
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


def _with_minus_sign(text: str) -> str:
    return "−" + text[1:] if text.startswith("-") else text
