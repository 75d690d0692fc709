"""The warning that a few rows carry the uncertainty."""

import math
from collections.abc import Iterator

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.statistics import Statistic
from moonboot_lib.warning import AnalysisWarning

_TOO_FEW_FOR_ANY_TAIL = 7  # the standard error then has fewer than 14 degrees of freedom
_BEYOND_EXPONENTIAL = 1.08
_ROWS_NAMED = 5


def heavy_moment(sample: Sample, statistic: Statistic) -> Iterator[AnalysisWarning]:
    """For a statistic whose standard error is known to be a sum over the rows."""
    if statistic.moment is None:
        return
    first = statistic.residuals(*sample.columns) if statistic.residuals else sample.columns[0]
    x, y = _standardised(first), _standardised(sample.columns[-1])
    squares = (x if statistic.moment == 1 else _standardised(x * y)) ** 2
    if squares.any():
        yield from few_rows_count(squares / squares.sum(), sample, statistic)


def few_rows_count(
    shares: Floats, sample: Sample, statistic: Statistic
) -> Iterator[AnalysisWarning]:
    """`shares` are the rows' parts of the squared standard error."""
    n, concentration = sample.n, float((shares * shares).sum())
    rows = max(1 / concentration, 1) if concentration else math.inf  # Kish's effective number
    # Normal data have n/3. Under an infinite variance the number hardly grows with n.
    if rows >= min(max(0.75 * math.sqrt(n), 10), n / 8, 50):
        return
    if rows >= _TOO_FEW_FOR_ANY_TAIL and not any(map(_has_a_heavy_tail, sample.columns)):
        return
    places = np.argsort(-shares, kind="stable")[: min(round(rows), _ROWS_NAMED)]
    names = sample.row_names(places)
    yield AnalysisWarning(
        "heavy_tail",
        f"The data have outliers or a heavy tail: the uncertainty of {statistic.phrase} rests on "
        f"about {rows:.0f} of {n:,} rows, and the interval may be too short. Check "
        f"row{'s' * (len(names) > 1)} {', '.join(f'{name:.40}' for name in names)}"
        f"{' first' * (round(rows) > len(names))}, or use {statistic.resistant}.",
    )


def _has_a_heavy_tail(column: Floats) -> bool:
    """Beyond a quartile, an exponential tail's excesses have a standard deviation of their mean."""
    ordered, count = np.sort(column), len(column) // 4
    tails = ordered[-count:] - ordered[-count - 1], ordered[count] - ordered[:count]
    return any(excess.std() > _BEYOND_EXPONENTIAL * excess.mean() for excess in tails)


def _standardised(values: Floats) -> Floats:
    centred: Floats = values - values.sum() / len(values)
    return centred / (float(np.abs(centred).max()) or 1.0)
