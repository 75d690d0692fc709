"""How unequal amounts are, and the mean of a tail."""

from functools import partial

import numpy as np

from moonboot_lib._support import Floats
from moonboot_lib.statistics.influence import Influence, average, centred, ratio
from moonboot_lib.statistics.kernels import ordered
from moonboot_lib.statistics.kernels.ordered import influence_kernel, of_sorted
from moonboot_lib.statistics.kernels.weighted import of_samples
from moonboot_lib.statistics.statistic import Parameter, Role, Statistic, smooth
from moonboot_lib.statistics.weighted import of_order

_INEQUALITY = "How much lies in the tail?"


def _gini_influence(x: Floats, weights: Floats | None = None) -> Floats:
    n, order = x.shape[-1], np.argsort(x)
    dx = np.take_along_axis(centred(x, weights), order, axis=-1)
    shares = np.full(n, 1 / n)
    if weights is not None:
        shares = np.take_along_axis(weights / weights.sum(axis=-1, keepdims=True), order, axis=-1)
    in_order = dx * (2 * shares.cumsum(axis=-1) - 1) - 2 * (shares * dx).cumsum(axis=-1)
    distances = np.empty(x.shape)  # of each row from the others, on average
    np.put_along_axis(distances, order, in_order, axis=-1)
    return _over_the_mean(distances, average(distances, weights) / 2, x, weights)


def _top_share_influence(share: float, x: Floats, weights: Floats | None = None) -> Floats:
    boundary = _boundary(share, x, weights)
    excesses = np.maximum(x - boundary, 0)
    return _over_the_mean(excesses, share * boundary + average(excesses, weights), x, weights)


def _tail_influence(share: float, sign: float, x: Floats, weights: Floats | None = None) -> Floats:
    excesses = np.maximum(sign * x - _boundary(share, sign * x, weights), 0)
    return sign * centred(excesses, weights) / share


def _boundary(share: float, x: Floats, weights: Floats | None) -> Floats:
    """The value at which the top `share` begins."""
    if weights is not None:
        return of_samples(ordered.QUANTILE, 1 - share, x, weights)[..., np.newaxis]
    place = ordered.start_of_top(share, x.shape[-1])
    return np.partition(x, place)[..., [place]]


def _over_the_mean(influence: Floats, value: Floats, x: Floats, weights: Floats | None) -> Floats:
    """The influence values of a statistic over the mean, from the statistic's own."""
    mean = average(x, weights)
    return ratio(centred(influence - ratio(value, mean) * x, weights), mean)


_of_amounts = partial(
    smooth,
    bounds=(0.0, 1.0),
    roles=(Role("Amount", "amount"),),
    resistant="a ratio of two quantiles, which resists them",
    question=_INEQUALITY,
)
GINI = _of_amounts(
    "gini",
    "Gini coefficient",
    "How unequal the amounts are: 0 if all are the same, and near 1 if one row holds everything.",
    *of_sorted(ordered.GINI),
    weighted=of_order(ordered.GINI, 0.0, _gini_influence),
    influence=Influence(_gini_influence, partial(influence_kernel, ordered.GINI, 0.0, 1.0)),
)


def top_share(share: float) -> Statistic:
    influence = partial(_top_share_influence, share)
    return _of_amounts(
        "top_share",
        f"share of the top {100 * share:g}%",
        f"The part of the total that the largest {100 * share:g}% of the amounts hold.",
        *of_sorted(ordered.TOP_SHARE, share),
        parameter=Parameter("Share of the rows at the top", share, 0.0, 1.0),
        tail_share=min(share, 1 - share),
        weighted=of_order(ordered.TOP_SHARE, share, influence),
        influence=Influence(influence, partial(influence_kernel, ordered.TOP_SHARE, share, 1.0)),
    )


def tail_mean(p: float) -> Statistic:
    """A lower tail is the upper one of the mirrored values."""
    share, sign, end = (p, -1.0, "lowest") if p < 0.5 else (1 - p, 1.0, "highest")
    influence = partial(_tail_influence, share, sign)
    kernel = partial(influence_kernel, ordered.TAIL_MEAN, share, sign)
    return smooth(
        "tail_mean",
        f"mean of the {end} {100 * share:g}%",
        f"The average of the {end} {100 * share:g}% of the values, also called the expected "
        "shortfall. A quantile under 0.5 gives the lower tail, any other the upper.",
        *of_sorted(ordered.TAIL_MEAN, share, sign),
        parameter=Parameter("Quantile at which the tail begins", p, 0.0, 1.0),
        tail_share=share,
        weighted=of_order(ordered.TAIL_MEAN, p, influence),
        influence=Influence(influence, kernel, quantile=p),
        resistant=f"the {p:g} quantile, which resists them",
        question=_INEQUALITY,
    )
