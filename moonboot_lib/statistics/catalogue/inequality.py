"""How unequal amounts are, and the mean of a tail.

Where a share of the rows is no whole number of them, the row on the boundary counts in part.
"""

from functools import partial

import numpy as np

from moonboot_lib._support.arrays import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.statistics import weighted
from moonboot_lib.statistics.catalogue.kinds import INEQUALITY, smooth
from moonboot_lib.statistics.definitions import centred, mean, ratio
from moonboot_lib.statistics.influence import Influence, Linearised
from moonboot_lib.statistics.kernels.evaluators import looping
from moonboot_lib.statistics.kernels.sorting import (
    Entries,
    distinct_ranks,
    place_of,
    rank_of,
    sort_draw,
    thin,
)
from moonboot_lib.statistics.statistic import Evaluator, Parameter, Role, Statistic

# Numba cannot cache a loop that takes a function, so one loop switches on these.
_GINI, _TOP_SHARE, _TAIL_MEAN = range(3)
_ROUNDING = 1e-9  # 0.29 of 100 rows are 29, although the product is a little less


def _gini(x: Floats) -> Floats:
    n = x.shape[-1]
    gaps = centred(np.sort(x, axis=-1)) * np.arange(1 - n, n, 2)
    return ratio(gaps.sum(axis=-1) / n**2, mean(x))


def _gini_influence(x: Floats) -> Floats:
    n, order = x.shape[-1], np.argsort(x, axis=-1)
    ordered = centred(np.take_along_axis(x, order, axis=-1))
    distances = np.empty(x.shape)  # of each row from the others, on average
    totals = ordered * np.arange(2, 2 * n + 1, 2) - n * ordered - 2 * ordered.cumsum(axis=-1)
    np.put_along_axis(distances, order, totals / n, axis=-1)
    return _of_a_share(centred(distances), distances.mean(axis=-1) / 2, x)


def _excesses(x: Floats, share: float) -> tuple[Floats, Floats]:
    """The value at which the top `share` begins, and how far each row lies above it."""
    place = max(x.shape[-1] - 1 - int(share * x.shape[-1] + _ROUNDING), 0)
    boundary = np.partition(x, place, axis=-1)[..., place]
    return boundary, np.maximum(x - boundary[..., np.newaxis], 0)


def _tail_mean(x: Floats, share: float, sign: float = 1.0) -> Floats:
    boundary, excesses = _excesses(sign * x, share)
    return np.asarray(sign * (boundary + excesses.mean(axis=-1) / share))


def _tail_mean_influence(x: Floats, share: float, sign: float = 1.0) -> Floats:
    return sign * centred(_excesses(sign * x, share)[1]) / share


def _top_share(x: Floats, share: float) -> Floats:
    return ratio(share * _tail_mean(x, share), mean(x))


def _top_share_influence(x: Floats, share: float) -> Floats:
    return _of_a_share(share * _tail_mean_influence(x, share), share * _tail_mean(x, share), x)


def _of_a_share(influence: Floats, value: Floats, x: Floats) -> Floats:
    """The influence values of a statistic over the mean, from the statistic's own."""
    average = mean(x)[..., np.newaxis]
    return ratio(influence - ratio(value[..., np.newaxis], average) * centred(x), average)


def _kernel(x: Floats, kind: int, share: float = 0.0, sign: float = 1.0) -> Evaluator:
    evaluate = looping(_estimates, *distinct_ranks(sign * x), kind, share)
    return lambda rows, sizes: sign * evaluate(rows, sizes)


def _influence_kernel(x: Floats, kind: int, share: float = 0.0, sign: float = 1.0) -> Linearised:
    return partial(_linearised, *distinct_ranks(sign * x), kind, share, sign)


@compiled
def _estimates(
    values: Floats, ranks: Rows, kind: int, share: float, rows: Rows, sizes: Sizes
) -> Floats:
    out = np.empty((len(rows), sizes.shape[1]))
    entries, spare = np.empty(rows.shape[1], np.uint64), np.empty(rows.shape[1], np.uint64)
    for replicate in range(len(rows)):
        own = sizes[replicate % len(sizes)]
        count = own[-1]
        sort_draw(ranks, len(values), rows[replicate, :count], entries[:count], spare[:count])
        for column in range(len(own) - 1, -1, -1):
            thin(entries, count, own[column])
            count = own[column]
            out[replicate, column] = _estimate(values, entries[:count], kind, share)[0]
    return out


@compiled
def _estimate(
    values: Floats, entries: Entries, kind: int, share: float
) -> tuple[float, float, float, float]:
    """The statistic, the mean, the value at which the top begins, and the mean excess over it."""
    m = len(entries)
    start = max(m - 1 - int(share * m + _ROUNDING), 0)
    boundary, total, excess, gaps = values[rank_of(entries[start])], 0.0, 0.0, 0.0
    for i in range(start if kind == _TAIL_MEAN else 0, m):
        offset = values[rank_of(entries[i])] - boundary
        total += offset
        excess += max(offset, 0.0)
        gaps += (2 * i + 1 - m) * offset
    average, excess = boundary + total / m, excess / m
    if kind == _TAIL_MEAN:
        return boundary + excess / share, average, boundary, excess
    part = gaps / m**2 if kind == _GINI else share * boundary + excess
    return part / average if average > 0 else np.nan, average, boundary, excess


@compiled
def _linearised(
    values: Floats, ranks: Rows, kind: int, share: float, sign: float, rows: Rows, counts: Sizes
) -> tuple[Floats, Floats]:
    estimates, out = np.empty(len(rows)), np.zeros(rows.shape)
    entries, spare = np.empty(rows.shape[1], np.uint64), np.empty(rows.shape[1], np.uint64)
    for replicate, m in enumerate(counts):
        sort_draw(ranks, len(values), rows[replicate, :m], entries[:m], spare[:m])
        estimate, average, boundary, excess = _estimate(values, entries[:m], kind, share)
        estimates[replicate], own, so_far = sign * estimate, out[replicate], 0.0
        scale = sign / share if kind == _TAIL_MEAN else 1 / average
        for i in range(m):
            value = values[rank_of(entries[i])]
            offset = value - average
            if kind == _GINI:
                so_far += offset
                part = ((2 * i + 2 - m) * offset - 2 * so_far) / m - 2 * estimate * average
            else:
                part = max(value - boundary, 0.0) - excess
            if kind != _TAIL_MEAN:
                part -= estimate * offset
            own[place_of(entries[i])] = scale * part
    return estimates, out


_of_amounts = partial(
    smooth,
    roles=(Role("Amount", "amount"),),
    resistant="a ratio of two quantiles, which resists them",
    question=INEQUALITY,
)

GINI = _of_amounts(
    "gini",
    "Gini coefficient",
    "How unequal the amounts are: 0 if all are the same, and near 1 if one row holds everything.",
    _gini,
    partial(_kernel, kind=_GINI),
    bounds=(0.0, 1.0),
    weighted=weighted.GINI,
    influence=Influence(_gini_influence, partial(_influence_kernel, kind=_GINI)),
)


def top_share(share: float) -> Statistic:
    return _of_amounts(
        "top_share",
        f"share of the top {100 * share:g}%",
        f"The part of the total that the largest {100 * share:g}% of the amounts hold.",
        partial(_top_share, share=share),
        partial(_kernel, kind=_TOP_SHARE, share=share),
        parameter=Parameter("Share of the rows at the top", share, 0.0, 1.0),
        bounds=(0.0, 1.0),
        tail_share=min(share, 1 - share),
        weighted=weighted.top_share(share),
        influence=Influence(
            partial(_top_share_influence, share=share),
            partial(_influence_kernel, kind=_TOP_SHARE, share=share),
        ),
    )


def tail_mean(p: float) -> Statistic:
    """A lower tail is the upper one of the mirrored values."""
    share, sign, end = (p, -1.0, "lowest") if p < 0.5 else (1 - p, 1.0, "highest")
    return smooth(
        "tail_mean",
        f"mean of the {end} {100 * share:g}%",
        f"The average of the {end} {100 * share:g}% of the values, also called the expected "
        "shortfall. A quantile under 0.5 gives the lower tail, any other the upper.",
        partial(_tail_mean, share=share, sign=sign),
        partial(_kernel, kind=_TAIL_MEAN, share=share, sign=sign),
        parameter=Parameter("Quantile at which the tail begins", p, 0.0, 1.0),
        tail_share=share,
        weighted=weighted.tail_mean(p),
        influence=Influence(
            partial(_tail_mean_influence, share=share, sign=sign),
            partial(_influence_kernel, kind=_TAIL_MEAN, share=share, sign=sign),
            quantile=p,
        ),
        resistant=f"the {p:g} quantile, which resists them",
        question=INEQUALITY,
    )


ENTRIES = (GINI, top_share(0.1), tail_mean(0.95))
FAMILIES = {"top_share": top_share, "tail_mean": tail_mean}
