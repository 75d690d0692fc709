"""Checks of one setting. Each takes its name and a value, and gives the value in its usual form."""

import math
import numbers
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from moonboot_lib.errors import InputError

Check = Callable[[str, Any], Any]


def is_number(value: Any) -> bool:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return False
    return isinstance(value, int) or math.isfinite(value)


def is_whole(value: Any) -> bool:
    return is_number(value) and value == int(value)


def whole(low: int, high: float = math.inf) -> Check:
    def check(name: str, value: Any) -> int:
        if not (is_whole(value) and low <= value <= high):
            upper = "" if high == math.inf else f" to {high:,}"
            raise InputError(f"{name} must be a whole number from {low}{upper}, not {value!r}.")
        return int(value)

    return check


def share(name: str, value: Any) -> float:
    if not (is_number(value) and 0 < value < 1):
        raise InputError(f"{name} must be a number strictly between 0 and 1, not {value!r}.")
    return float(value)


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def one_of(choices: Iterable[str]) -> Check:
    def check(name: str, value: Any) -> str:
        choice = value.lower().replace("ö", "oe") if isinstance(value, str) else None
        if choice is None or choice not in choices:
            raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
        return choice

    return check


def optional(check: Check) -> Check:
    return lambda name, value: None if value is None else check(name, value)


def size_range(name: str, value: Any) -> tuple[int, int]:
    ends = tuple(value) if isinstance(value, Iterable) else ()
    if not (len(ends) == 2 and all(map(is_whole, ends)) and 2 <= ends[0] <= ends[1]):
        raise InputError(f"{name} must be two sizes from 2, the smaller first, not {value!r}.")
    return int(ends[0]), int(ends[1])
