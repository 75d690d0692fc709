"""Helpers that know nothing of statistics. Here are those that most modules use."""

from collections.abc import Callable, Mapping
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Sizes = NDArray[np.int64]
Rows = NDArray[np.int32]
Value = TypeVar("Value")


class lazy(Generic[Value]):
    """`functools.cached_property` without its lock.

    In Python 3.11 that lock is shared by all instances, so one visitor's slow statistic would
    hold up everyone else's.
    """

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> Value:
        if instance is None:
            return self  # type: ignore[return-value]
        value = instance.__dict__[self._compute.__name__] = self._compute(instance)
        return value


def documented(entries: Mapping[str, Value], name: str, doc: str) -> dict[str, Value]:
    """A plain dict cannot carry a docstring of its own, so this is one of a class that does."""
    members = {"__doc__": doc, "__reduce__": lambda self: (dict, (dict(self),))}
    return type(name, (dict,), members)(entries)  # type: ignore[no-any-return]
