"""The everyday summaries of one column, which share their loops in `kernels`."""

from functools import partial

from moonboot_lib.statistics import definitions, weighted
from moonboot_lib.statistics.catalogue.kinds import (
    ENDS,
    HOW_MANY,
    NOT_NEGATIVE,
    SPREAD,
    TYPICAL,
    smooth,
)
from moonboot_lib.statistics.catalogue.own_checks import tied_windows
from moonboot_lib.statistics.exact import OrderStatistic, count_of
from moonboot_lib.statistics.influence import Influence
from moonboot_lib.statistics.kernels import ordered, running
from moonboot_lib.statistics.statistic import Parameter, Role, Statistic

_extreme = partial(Statistic, interval="one_sided", question=ENDS)
_bounded = partial(Influence, is_bounded=True)
_quadratic = partial(Influence, is_quadratic=True)


def quantile(p: float) -> Statistic:
    return smooth(
        "quantile",
        f"{p:g} quantile",
        f"The value below which a share of {p:g} of the data lies.",
        partial(definitions.quantile, p=p),
        partial(ordered.quantile, p=p),
        parameter=Parameter("Share below the quantile", p, 0.0, 1.0),
        tail_share=min(p, 1 - p),
        influence=_bounded(partial(definitions.quantile_influence, p=p), quantile=p),
        weighted=weighted.quantile(p),
        exact=partial(OrderStatistic, p=p),
        question=ENDS,
    )


def trimmed_mean(share: float) -> Statistic:
    return smooth(
        "trimmed_mean",
        f"{100 * share:g}% trimmed mean",
        f"The mean without the lowest and the highest {100 * share:g}% of the values.",
        partial(definitions.trimmed_mean, share=share),
        partial(ordered.trimmed_mean, share=share),
        parameter=Parameter("Share cut from each end", share, 0.0, 0.5),
        influence=_bounded(partial(definitions.trimmed_mean_influence, share=share)),
        question=TYPICAL,
    )


MEAN = smooth(
    "mean",
    "mean",
    "The average of the values.",
    definitions.mean,
    running.mean,
    influence=Influence(definitions.centred, running.mean_influence),
    weighted=weighted.MEAN,
    resistant="the median or the trimmed mean, which resist them",
    exact=count_of,
    question=TYPICAL,
)
SHARE = smooth(
    "share",
    "share",
    "The part of the rows for which the answer is yes, from 0 to 1.",
    definitions.mean,
    running.mean,
    bounds=(0.0, 1.0),
    influence=_bounded(definitions.centred, running.mean_influence),
    weighted=weighted.MEAN,
    roles=(Role("Yes or no", "yes_no"),),
    exact=count_of,
    question=HOW_MANY,
)
MEDIAN = smooth(
    "median",
    "median",
    "The middle value: half of the data lies below it.",
    definitions.median,
    ordered.median,
    tail_share=0.5,
    influence=_bounded(partial(definitions.quantile_influence, p=0.5)),
    weighted=weighted.quantile(0.5),
    exact=partial(OrderStatistic, p=0.5),
    prefers_exact=False,
    question=TYPICAL,
)
SHORTH = Statistic(
    "shorth",
    "shorth",
    "The mean of the shortest interval that holds half of the data: a centre that ignores "
    "outliers.",
    definitions.shorth,
    ordered.shorth,
    smallest_m=3,
    rate=1 / 3,
    interval="norm",
    # Far from linear in the rows, it shrinks less than a mean: with ½ it covers 0.98 at n = 50.
    shrinkage_power=1 / 3,
    checks=(tied_windows,),
    question=TYPICAL,
)
SD = smooth(
    "sd",
    "standard deviation",
    "The typical distance of a value from the mean (divisor n − 1).",
    definitions.sd,
    running.sd,
    influence=_quadratic(definitions.sd_influence, running.sd_influence),
    weighted=weighted.SD,
    resistant="the interquartile range, which resists them",
    bounds=NOT_NEGATIVE,
    question=SPREAD,
)
VARIANCE = smooth(
    "variance",
    "variance",
    "The square of the standard deviation (divisor n − 1).",
    definitions.variance,
    running.variance,
    influence=_quadratic(definitions.variance_influence, running.variance_influence),
    weighted=weighted.VARIANCE,
    resistant="the interquartile range, which resists them",
    bounds=NOT_NEGATIVE,
    question=SPREAD,
)
IQR = smooth(
    "iqr",
    "interquartile range",
    "The width of the middle half of the data.",
    definitions.iqr,
    ordered.iqr,
    bounds=NOT_NEGATIVE,
    tail_share=0.25,
    influence=_bounded(definitions.iqr_influence),
    weighted=weighted.IQR,
    question=SPREAD,
)
MAX = _extreme(
    "max",
    "maximum",
    "The largest value, as an estimate of the upper end of the distribution.",
    definitions.maximum,
    running.maximum,
    ends=("highest",),
)
MIN = _extreme(
    "min",
    "minimum",
    "The smallest value, as an estimate of the lower end of the distribution.",
    definitions.minimum,
    running.minimum,
    ends=("lowest",),
)
RANGE = _extreme(
    "range",
    "range",
    "The maximum minus the minimum, as an estimate of the distribution's full width.",
    definitions.value_range,
    running.value_range,
    bounds=NOT_NEGATIVE,
    ends=("lowest", "highest"),
)
