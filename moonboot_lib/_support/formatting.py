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


def _with_minus_sign(text: str) -> str:
    return "−" + text[1:] if text.startswith("-") else text
