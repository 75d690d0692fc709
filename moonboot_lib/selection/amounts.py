"""Columns that say how much each row stands for: survey weights, and counts."""

import numpy as np

from moonboot_lib._support import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.cells import TableColumn
from moonboot_lib.sampling.data import Data, Mask

_MOST_COUNTED = 10_000_000  # in all, as the rows are repeated in memory
_WEIGHT_LIMITS = 1e-50, 1e50  # a weight times the square of a value must not overflow


def could_weigh(values: Floats) -> bool:
    known = values[~np.isnan(values)]
    return bool(len(known) and 0 <= known.min() < known.max() <= _WEIGHT_LIMITS[1])


def could_count(values: Floats) -> bool:
    known = values[~np.isnan(values)]
    return could_weigh(known) and not (known % 1).any() and bool(known.sum() <= _MOST_COUNTED)


def weights_of(data: Data, column: TableColumn) -> Floats:
    values, (low, high) = _amounts(data, column, "Weights"), _WEIGHT_LIMITS
    odd = (values > high) | ((values > 0) & (values < low))
    _refuse(data, column, odd, f"Weights must be 0 or lie between {low:g} and {high:g}")
    return values


def counts_of(data: Data, column: TableColumn) -> Floats:
    values = _amounts(data, column, "Counts")
    if (total := np.nansum(values)) > _MOST_COUNTED:
        raise InputError(
            f"The counts in '{column.name}' add up to {total:,.15g}, and at most "
            f"{_MOST_COUNTED:,} are analysed. If they say how many people each sampled row "
            "represents, give them as weights."
        )
    advice = " If these are a survey's weights, give them as weights."
    _refuse(data, column, values % 1 > 0, "Counts must be whole numbers", advice)
    return values


def _amounts(data: Data, column: TableColumn, what: str) -> Floats:
    if column.holds_text:
        raise InputError(f"{what} must be numbers, but '{column.name}' holds text or dates.")
    advice = " If that is a code for a missing value, mark it as missing."
    _refuse(data, column, column.numbers < 0, f"{what} cannot be negative", advice)
    if not (column.numbers > 0).any():
        raise InputError(f"{what} must be numbers, but '{column.name}' has none above 0.")
    return column.numbers


def _refuse(data: Data, column: TableColumn, odd: Mask, rule: str, advice: str = "") -> None:
    if len(values := column.numbers[odd]):
        shown = f"{values[0]:.15g}" + " and the like" * bool((values != values[0]).any())
        raise InputError(
            f"{rule}, but '{column.name}' has {shown} in {data.name_rows(odd)}.{advice}"
        )
