"""The built-in statistics."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from moonboot_lib.errors import InputError
from moonboot_lib.statistics import definitions
from moonboot_lib.statistics.exact import OrderStatistic, count_of
from moonboot_lib.statistics.kernels import ordered, rank_correlation, running
from moonboot_lib.statistics.statistic import Parameter, Role, Statistic

_NOT_NEGATIVE = (0.0, math.inf)
_smooth = partial(Statistic, rate=0.5, interval="skew", ordinary_bootstrap_works=True)
_extreme = partial(Statistic, interval="one_sided")
_correlation = partial(_smooth, columns=2, smallest_m=3, bounds=(-1.0, 1.0))


def _quantile(p: float) -> Statistic:
    return _smooth(
        "quantile",
        f"{p:g} quantile",
        f"The value below which a share of {p:g} of the data lies.",
        partial(definitions.quantile, p=p),
        partial(ordered.quantile, p=p),
        parameter=Parameter("Share below the quantile", p, 0.0, 1.0),
        tail_share=min(p, 1 - p),
        exact=partial(OrderStatistic, p=p),
    )


def _trimmed_mean(share: float) -> Statistic:
    return _smooth(
        "trimmed_mean",
        f"{100 * share:g}% trimmed mean",
        f"The mean without the lowest and the highest {100 * share:g}% of the values.",
        partial(definitions.trimmed_mean, share=share),
        partial(ordered.trimmed_mean, share=share),
        parameter=Parameter("Share cut from each end", share, 0.0, 0.5),
    )


_FAMILIES: dict[str, Callable[[float], Statistic]] = {
    "quantile": _quantile,
    "trimmed_mean": _trimmed_mean,
}

_ENTRIES = (
    _smooth(
        "mean",
        "mean",
        "The average of the values.",
        definitions.mean,
        running.mean,
        moment=1,
        exact=count_of,
    ),
    _smooth(
        "share",
        "share",
        "The part of the rows for which the answer is yes, from 0 to 1.",
        definitions.mean,
        running.mean,
        bounds=(0.0, 1.0),
        roles=(Role("Yes or no", "yes_no"),),
        exact=count_of,
    ),
    _trimmed_mean(0.1),
    _smooth(
        "median",
        "median",
        "The middle value: half of the data lies below it.",
        definitions.median,
        ordered.median,
        tail_share=0.5,
        exact=partial(OrderStatistic, p=0.5),
        prefers_exact=False,
    ),
    _quantile(0.9),
    _smooth(
        "sd",
        "standard deviation",
        "The typical distance of a value from the mean (divisor n − 1).",
        definitions.sd,
        running.sd,
        moment=2,
        bounds=_NOT_NEGATIVE,
    ),
    _smooth(
        "variance",
        "variance",
        "The square of the standard deviation (divisor n − 1).",
        definitions.variance,
        running.variance,
        moment=2,
        bounds=_NOT_NEGATIVE,
    ),
    _smooth(
        "iqr",
        "interquartile range",
        "The width of the middle half of the data.",
        definitions.iqr,
        ordered.iqr,
        bounds=_NOT_NEGATIVE,
        tail_share=0.25,
    ),
    _extreme(
        "max",
        "maximum",
        "The largest value, as an estimate of the upper end of the distribution.",
        definitions.maximum,
        running.maximum,
        ends=("highest",),
    ),
    _extreme(
        "min",
        "minimum",
        "The smallest value, as an estimate of the lower end of the distribution.",
        definitions.minimum,
        running.minimum,
        ends=("lowest",),
    ),
    _extreme(
        "range",
        "range",
        "The maximum minus the minimum, as an estimate of the distribution's full width.",
        definitions.value_range,
        running.value_range,
        bounds=_NOT_NEGATIVE,
        ends=("lowest", "highest"),
    ),
    Statistic(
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
    ),
    _correlation(
        "xi",
        "Chatterjee's ξ",
        "How far y is a function of x, of any shape: 0 if they are independent, 1 if x fixes y.",
        definitions.xi,
        rank_correlation.xi,
        needs_shuffle=True,
        ordinary_bootstrap_works=False,
    ),
    _correlation(
        "pearson",
        "Pearson's correlation",
        "How closely x and y follow a straight line, from −1 to 1.",
        definitions.pearson,
        running.pearson,
        moment=2,
    ),
    _correlation(
        "spearman",
        "Spearman's correlation",
        "How steadily y rises or falls with x, from −1 to 1.",
        definitions.spearman,
        rank_correlation.spearman,
    ),
    Statistic(
        "first_value",
        "first value (inconsistent)",
        "The first row as an estimate of the mean. It never improves with more data: a "
        "counterexample, not for real use.",
        definitions.first_value,
        running.first_value,
    ),
    Statistic(
        "sum_minus_squares",
        "Σx − Σ(x − x̄)² (inconsistent)",
        "An unbiased estimate of a Poisson mean that gets worse with more data: a counterexample, "
        "not for real use.",
        definitions.sum_minus_squares,
        running.sum_minus_squares,
    ),
)

CATALOGUE: dict[str, Statistic] = {entry.name: entry for entry in _ENTRIES}

ALIASES = {
    "maximum": "max",
    "minimum": "min",
    "std": "sd",
    "var": "variance",
    "ξ": "xi",
    "xicor": "xi",
}


def with_parameter(name: str, value: float) -> Statistic:
    """The member of a family, such as the 0.25 quantile."""
    parameter = CATALOGUE[name].parameter
    if parameter is None:
        raise InputError(f"{name} takes no parameter.")
    if not parameter.low < value < parameter.high:
        raise InputError(
            f"The {parameter.label.lower()} must lie strictly between {parameter.low:g} and "
            f"{parameter.high:g}, not {value:g}."
        )
    return _FAMILIES[name](float(value))


def as_unknown(statistic: Statistic) -> Statistic:
    """The same numbers, treated as a user's function is: with no theory to lean on."""
    return replace(
        Statistic(statistic.name, statistic.label, statistic.explanation, statistic.function),
        kernel=statistic.kernel,
        columns=statistic.columns,
        parameter=statistic.parameter,
        needs_shuffle=statistic.needs_shuffle,
        is_python=statistic.is_python,
    )
