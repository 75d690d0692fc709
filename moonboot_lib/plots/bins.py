"""Histograms, counted here so that the browser never gets the values themselves."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from moonboot_lib._support import Floats, Sizes

_MOST_BINS = 60
_ROWS_TO_FIND_STEP = 2000
_TAIL = 0.005
_FAR = 5  # in widths of the range between the tails


@dataclass(frozen=True, eq=False)
class Bins:
    centres: Floats
    counts: Sizes
    width: float
    n_outside: int
    """Values so far out that the rest would share a few bins."""


def bins_of(values: Floats, *, include: Iterable[float] = ()) -> Bins:
    """Bins for the values that are not NaN. No point of `include` is cut off as too far out.

    >>> bins_of(np.array([1.0, 2, 2, 4])).counts.tolist()
    [1, 2, 0, 1]
    """
    values = values[~np.isnan(values)]
    shown = _without_far_values(values, tuple(include))
    low, span = float(shown.min()), float(shown.max() - shown.min())
    count = min(math.ceil(2.5 * len(shown) ** 0.4), _MOST_BINS)
    if span == 0:
        return Bins(shown[:1], np.array([len(shown)]), abs(low) / 50 or 1.0, 0)
    if step := _rounding_step(shown):
        # Bins that hold different numbers of possible values would look like a comb.
        start, width = low - step / 2, step * max(round(span / count / step), 1)
        count = int((span + step / 2) / width) + 1
    else:
        start, width = low, max(span / count, math.ulp(0))
    places = np.minimum(((shown - start) / width).astype(np.int64), count - 1)
    centres = start + width * (np.arange(count) + 0.5)
    return Bins(centres, np.bincount(places, minlength=count), width, len(values) - len(shown))


def _without_far_values(values: Floats, include: tuple[float, ...]) -> Floats:
    low, high = np.quantile(values, [_TAIL, 1 - _TAIL], method="nearest")
    if low == high:
        return values
    low, high = min((low, *include)), max((high, *include))
    reach = high - low
    if values.max() - values.min() < _FAR * reach:
        return values
    return values[(values >= low - reach / 2) & (values <= high + reach / 2)]


def _rounding_step(values: Floats) -> float | None:
    """The distance between possible values, if they lie on a grid."""
    gaps = np.diff(np.unique(values[:: 1 + len(values) // _ROWS_TO_FIND_STEP]))
    if len(gaps) == 0 or gaps.min() < 1e-4 * gaps.sum():
        return None
    steps = gaps / gaps.min()
    return float(gaps.min()) if np.allclose(steps, steps.round(), rtol=0, atol=0.01) else None
