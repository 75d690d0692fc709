"""Columns that say how much each row stands for: survey weights, and counts."""

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.cells import TableColumn
from moonboot_lib.sampling.data import Data

MOST_COUNTED = 10_000_000
"""The rows are repeated in memory, so the counts may add up to no more than this."""

_WEIGHT_LIMITS = 1e-50, 1e50  # a weight times the square of a value must not overflow


def could_weigh(values: Floats) -> bool:
    known = values[~np.isnan(values)]
    return bool(len(known) and 0 <= known.min() < known.max() <= _WEIGHT_LIMITS[1])


def could_count(values: Floats) -> bool:
    known = values[~np.isnan(values)]
    return could_weigh(known) and not (known % 1).any() and bool(known.sum() <= MOST_COUNTED)


def weights_of(data: Data, column: TableColumn) -> Floats:
    values, (low, high) = _amounts(data, column, "Weights"), _WEIGHT_LIMITS
    if (odd := (values > high) | ((values > 0) & (values < low))).any():
        raise InputError(
            f"Weights must be 0 or lie between {low:g} and {high:g}, but "
            f"{_first_of(odd, data, column)}."
        )
    return values


def counts_of(data: Data, column: TableColumn) -> Floats:
    values = _amounts(data, column, "Counts")
    if (total := np.nansum(values)) > MOST_COUNTED:
        raise InputError(
            f"The counts in '{column.name}' add up to {total:,.15g}, and at most "
            f"{MOST_COUNTED:,} are analysed. If they say how many people each sampled row "
            "represents, give them as weights."
        )
    if (broken := values % 1 > 0).any():
        raise InputError(
            f"Counts must be whole numbers, but {_first_of(broken, data, column)}. If these "
            "are a survey's weights, give them as weights."
        )
    return values


def _amounts(data: Data, column: TableColumn, what: str) -> Floats:
    if column.holds_text:
        raise InputError(f"{what} must be numbers, but '{column.name}' holds text or dates.")
    values = column.numbers
    if (negative := values < 0).any():
        raise InputError(
            f"{what} cannot be negative, but {_first_of(negative, data, column)}. If that "
            "is a code for a missing value, mark it as missing."
        )
    if not (values > 0).any():
        raise InputError(f"{what} must be numbers, but '{column.name}' has none above 0.")
    return values


def _first_of(odd: np.ndarray, data: Data, column: TableColumn) -> str:
    values = column.numbers
    shown = f"{values[odd][0]:.15g}" + " and the like" * (len(np.unique(values[odd])) > 1)
    return f"'{column.name}' has {shown} in {data.name_rows(odd)}"
