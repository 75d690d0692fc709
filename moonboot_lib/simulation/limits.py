"""How large a simulation may be."""

import numbers
from collections.abc import Iterable
from typing import Any

from moonboot_lib.errors import InputError
from moonboot_lib.sampling.data import FEWEST_ROWS

MOST_ROWS = 1_000_000
MOST_DATASETS = 1_000_000
MOST_CELLS = 10_000


def as_tuple(items: Any) -> tuple[Any, ...]:
    """One item stands for a list of one."""
    return tuple(items) if isinstance(items, Iterable) and not isinstance(items, str) else (items,)


def checked_sizes(sizes: Any, fewest: int = 1, *, largest: int = MOST_ROWS) -> tuple[int, ...]:
    checked = sorted({_whole("Each size n", n, FEWEST_ROWS, largest) for n in as_tuple(sizes)})
    if len(checked) < fewest:
        raise InputError(f"Give at least {fewest} size{'s' * (fewest > 1)} n.")
    return tuple(checked)


def checked_datasets(count: Any, fewest: int = 1) -> int:
    return _whole("The number of data sets", count, fewest, MOST_DATASETS)


def _whole(what: str, value: Any, low: int, high: int) -> int:
    if not (isinstance(value, numbers.Real) and low <= float(value) <= high and value % 1 == 0):
        raise InputError(f"{what} must be a whole number from {low} to {high:,}, not {value!r}.")
    return int(float(value))
