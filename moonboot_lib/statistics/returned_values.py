"""What a user's function returned, as named numbers."""

import dataclasses
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from moonboot_lib.errors import InputError

_NAMES_SHOWN = 4
_A_VALUE_FOR_EACH_ROW = 24  # more than a model usually has parameters
_FOR_A_TABLE = (
    " For an interval for each value, give the function by itself, outside any formula (in Python, "
    "to analyze_each)."
)


def main_part(value: Any) -> Any:
    """Of one of SciPy's test results, the statistic without its p-value."""
    return getattr(value, "statistic", value) if not isinstance(value, pd.Series) else value


def named_values(value: Any) -> dict[str, Any]:
    """Values that have no names are numbered from 0. A p-value estimates nothing."""
    value = main_part(value)
    if isinstance(value, pd.DataFrame):
        value = {f"{row}, {name}": cell for name in value for row, cell in value[name].items()}
    elif dataclasses.is_dataclass(value):
        value = {each.name: getattr(value, each.name) for each in dataclasses.fields(value)}
    elif hasattr(value, "_asdict"):
        value = {name: item for name, item in value._asdict().items() if name != "pvalue"}
    if not isinstance(value, Mapping | pd.Series):
        value = dict(enumerate(np.asarray(value, dtype=object).ravel()))
    named = {str(name): item for name, item in value.items()}
    return named if len(named) == len(value) else named_values([item for _, item in value.items()])


def one_number(value: Any, function_name: str) -> float:
    named = named_values(value)
    if len(named) > _A_VALUE_FOR_EACH_ROW:
        raise InputError(
            f"The statistic {function_name} returned {len(named):,} values; it must return one "
            "number. Several columns arrive as one array, unless the function requires an argument "
            "for each, as in lambda x, y: np.corrcoef(x, y)[0, 1]." + _FOR_A_TABLE
        )
    if len(named) != 1:
        names = ", ".join(list(named)[:_NAMES_SHOWN]) + ", …" * (len(named) > _NAMES_SHOWN)
        listed = "" if "0" in named or not named else f" ({names})"
        raise InputError(
            f"The statistic {function_name} returned {len(named):,} values{listed}; it must return "
            "one number here." + _FOR_A_TABLE
        )
    (only,) = named.values()
    return as_number(only, function_name)


def as_number(value: Any, function_name: str) -> float:
    if isinstance(value, np.ndarray) and value.size == 1:
        value = np.nan if np.ma.is_masked(value) else value.item()
    if not isinstance(value, numbers.Real | np.bool_):
        raise InputError(
            f"The statistic {function_name} returned {type(value).__name__}; it must return one "
            "real number."
        )
    try:
        return float(value)
    except OverflowError:  # a Python integer has no upper limit
        return np.inf
