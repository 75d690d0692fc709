"""The built-in statistics. A new one stands beside those like it, with a line in `_ENTRIES`."""

from collections.abc import Callable
from dataclasses import replace

from moonboot_lib._support import documented
from moonboot_lib.errors import InputError
from moonboot_lib.statistics.catalogue import inequality, relations, separation, summaries
from moonboot_lib.statistics.statistic import Statistic

# In the order of their questions, which is how the app lists them.
_ENTRIES = (
    summaries.MEAN,
    summaries.MEDIAN,
    summaries.trimmed_mean(0.1),
    summaries.WEIGHTED_MEAN,
    summaries.SHORTH,
    summaries.HALF_SAMPLE_MODE,
    summaries.SHARE,
    summaries.SD,
    summaries.VARIANCE,
    summaries.IQR,
    summaries.quantile(0.9),
    summaries.MAX,
    summaries.MIN,
    summaries.RANGE,
    inequality.GINI,
    inequality.top_share(0.1),
    inequality.tail_mean(0.95),
    relations.PEARSON,
    relations.SPEARMAN,
    relations.XI,
    relations.SLOPE,
    separation.AUC,
    separation.CUTPOINT,
    separation.AT_CUTPOINT,
    relations.CHANGE_POINT,
    summaries.FIRST_VALUE,
    summaries.SUM_MINUS_SQUARES,
)

_FAMILIES: dict[str, Callable[[float], Statistic]] = {
    "quantile": summaries.quantile,
    "trimmed_mean": summaries.trimmed_mean,
    "top_share": inequality.top_share,
    "tail_mean": inequality.tail_mean,
}

CATALOGUE: dict[str, Statistic] = documented(
    {entry.name: entry for entry in _ENTRIES},
    "Catalogue",
    """A dict of the listed statistics, by the names that `analyze` takes.

    Returns
    -------
    Statistic
        For each name, with its ``label``, ``explanation``, number of ``columns`` and ``rate``.

    Examples
    --------
    >>> import moonboot_lib as mb
    >>> mb.CATALOGUE["xi"].label, mb.CATALOGUE["xi"].columns
    ("Chatterjee's ξ", 2)
    """,
)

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
