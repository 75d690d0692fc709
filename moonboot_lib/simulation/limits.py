"""How large a simulation may be."""

from collections.abc import Iterable
from typing import Any

from moonboot_lib._support.checks import whole
from moonboot_lib._support.formatting import counted
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.data import FEWEST_ROWS

MOST_ROWS = 1_000_000
MOST_DATASETS = 1_000_000
MOST_CELLS = 10_000


def as_tuple(items: Any) -> tuple[Any, ...]:
    """One item stands for a list of one."""
    return tuple(items) if isinstance(items, Iterable) and not isinstance(items, str) else (items,)


def checked_sizes(sizes: Any, fewest: int = 1, *, largest: int = MOST_ROWS) -> tuple[int, ...]:
    checked = sorted({whole(FEWEST_ROWS, largest)("Each size n", n) for n in as_tuple(sizes)})
    if len(checked) < fewest:
        raise InputError(f"Give at least {counted(fewest, 'size')} n.")
    return tuple(checked)


def checked_datasets(count: Any, fewest: int = 1) -> int:
    return int(whole(fewest, MOST_DATASETS)("The number of data sets", count))
