"""Whether a few rows carry the uncertainty of a statistic, and how heavy the data's tails are."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from moonboot_lib._support import Floats
from moonboot_lib._support.compiling import compiled
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.statistics import Statistic
from moonboot_lib.statistics.influence import Influence, centred

ROWS_WITH_SPREAD = 8
"""A standard error needs so many rows that differ from the commonest value."""
_FEWEST_BEYOND_A_QUANTILE = 5
_TOO_FEW_FOR_ANY_TAIL = 7  # the standard error then has fewer than 14 degrees of freedom
_BEYOND_EXPONENTIAL = 1.08
_NEARLY_NORMAL = 4  # a kurtosis; that of normal data is 3
_FAR_FROM_NORMAL = 30  # likewise; even that of their squares is only 15
_ROWS_NAMED = 5
_FEWEST_IN_A_TAIL = 8


@dataclass(frozen=True, eq=False)
class FewRows:
    """The standard error rests on few rows, or on few clusters."""

    count: float
    """Kish's effective number of them."""
    total: int
    word: str
    places: NDArray[np.intp]
    """The rows that weigh most, from the heaviest down."""
    is_normal: bool = False
    """The data are not to blame: it is so for the spread or the tail of any small sample."""
    can_be_studentized: bool = False


def few_rows(
    values: Floats, influence: Influence, statistic: Statistic, sample: Sample
) -> FewRows | None:
    """From the statistic's influence values."""
    # A formula or a model may have a long tail that none of its columns shows.
    is_plain = len(sample.columns) == 1 and not statistic.is_own
    may_hide = not (is_plain or influence.is_quadratic)
    if (found := _concentration(values, sample, may_hide=may_hide)) is None:
        return None
    columns_tell = is_plain or (not may_hide and found.total <= _FAR_FROM_NORMAL * found.count)
    is_normal = (
        columns_tell
        and found.word == "rows"
        and sample.weights is None
        and all(_kurtosis(column) < _NEARLY_NORMAL for column in sample.columns)
    )
    # Any half of the rows has a tail, but it may hold none of a few unusual values.
    fewest = ROWS_WITH_SPREAD if influence.quantile is None else _FEWEST_BEYOND_A_QUANTILE
    can_be = not influence.is_rough and rows_with_spread(values, statistic) >= fewest
    return replace(found, is_normal=is_normal, can_be_studentized=can_be)


def rows_with_spread(values: Floats, statistic: Statistic) -> int:
    """How many have another influence value than the commonest one, such as that of a 0."""
    count = len(values) - int(np.unique(values, return_counts=True)[1].max())
    if statistic.influence is not None and (p := statistic.influence.quantile) is not None:
        return min(count, round(len(values) * min(p, 1 - p)))  # weights make them all differ
    return count


def _concentration(values: Floats, sample: Sample, *, may_hide: bool) -> FewRows | None:
    """Many rows may be far out together, in a few clusters."""
    if (found := few_shares(_shares(values), sample, may_hide=may_hide)) is not None:
        return found
    if (clusters := sample.design.unit_of_row) is None:
        return None
    # Clusters of very unequal size are few too, but have a warning of their own.
    found = few_shares(_shares(np.asarray(np.bincount(clusters, values), float)), sample)
    return found if found and any(map(_has_a_heavy_tail, sample.columns)) else None


@compiled
def _shares(values: Floats) -> Floats:
    """Each one's part of the sum of squares, which is taken in units that cannot overflow."""
    unit = 0.0
    for value in values:
        unit = max(unit, abs(value))
    squares = (values / unit) ** 2 if unit else np.zeros(len(values))
    squares /= squares.sum() or 1.0
    return squares


def few_shares(shares: Floats, sample: Sample, *, may_hide: bool = False) -> FewRows | None:
    """From the parts of the squared standard error: one for each row, or for each cluster."""
    n, concentration = len(shares), float(shares @ shares)
    count = max(1 / concentration, 1) if concentration else math.inf
    # Normal data have n/3. Under an infinite variance the number hardly grows with n.
    if count >= min(max(0.75 * math.sqrt(n), 10), n / 8, 50):
        return None
    is_clear = count < _TOO_FEW_FOR_ANY_TAIL or (may_hide and n > _FAR_FROM_NORMAL * count)
    if not (is_clear or any(map(_has_a_heavy_tail, sample.columns))):
        return None
    places = np.argpartition(-shares, range(named := min(round(count), _ROWS_NAMED)))[:named]
    if n == sample.n or (clusters := sample.design.unit_of_row) is None:
        return FewRows(count, n, "rows", places)
    first_rows = np.array([np.argmax(clusters == place) for place in places])
    return FewRows(count, n, sample.design.word, first_rows)


def _excesses(column: Floats, count: int) -> tuple[Floats, Floats]:
    """How far the outermost values at each end lie beyond the next one, in rising order."""
    ordered = np.sort(column)
    return ordered[-count:] - ordered[-count - 1], ordered[count] - ordered[count - 1 :: -1]


def _has_a_heavy_tail(column: Floats) -> bool:
    """Beyond a quartile, an exponential tail's excesses have a standard deviation of their mean."""
    tails = _excesses(column, len(column) // 4)
    return any(excess.std() > _BEYOND_EXPONENTIAL * excess.mean() for excess in tails)


def _kurtosis(column: Floats) -> float:
    shares = _shares(centred(column))
    return float(len(shares) * (shares @ shares))


def tail_shape(column: Floats) -> float:
    """ξ of a generalised Pareto distribution for the longer tail, after Zhang and Stephens (2009).

    It is 0 for an exponential tail. The variance is infinite from ½ on, and the mean from 1.
    """
    count = min(len(column) // 4, round(6 * math.sqrt(len(column))))
    excess = max(_excesses(column, count), key=lambda each: each[-1])
    excess = excess[excess > 0] / (excess[-1] or 1.0)
    if len(excess) < _FEWEST_IN_A_TAIL:
        return 0.0
    # Candidates for −ξ over the scale, which are averaged by their likelihood.
    ratios = 1 + (1 - np.sqrt(30 / np.arange(0.5, 30))) / (3 * excess[len(excess) // 4])
    ratios = ratios[np.abs(ratios) > 1e-9]  # whole numbers can give one of just 0
    shapes = np.log1p(-np.outer(ratios, excess)).mean(axis=1)
    likelihoods = len(excess) * (np.log(-ratios / shapes) - shapes)
    ratio = np.average(ratios, weights=np.exp(likelihoods - likelihoods.max()))
    return float(np.log1p(-ratio * excess).mean())
