"""A user's Python function as a statistic."""

import inspect
import numbers
from collections.abc import Callable
from typing import Any

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.statistics.statistic import Statistic


def from_function(function: Callable[..., Any], *, name: str | None = None) -> Statistic:
    """Wrap a function of one sample: a 1-D array, or (rows, columns) for several columns.

    If it takes `axis`, it is handed many samples at once, with their rows along that axis.
    """
    name = name or getattr(function, "__name__", "").strip("<>") or "function"
    summary = (inspect.getdoc(function) or "").partition("\n")[0]
    return Statistic(
        name,
        name,
        summary or "A Python function.",
        _Caller(function, name),
        columns=None,
        is_python=True,
    )


class _Caller:
    def __init__(self, function: Callable[..., Any], name: str) -> None:
        self._function = function
        self._name = name
        axis = _axis_parameter(function)
        self._takes_axis = axis is not None
        self._needs_axis = axis is not None and axis.default is axis.empty

    def __call__(self, *columns: Floats) -> Floats:
        values = self._in_one_call(columns) if self._takes_axis and len(columns[0]) > 1 else None
        if values is None:
            values = np.array([self._one_value(sample) for sample in _samples(columns)])
        return values

    def _in_one_call(self, columns: tuple[Floats, ...]) -> Floats | None:
        """All values at once, or None if the function does not mean by `axis` what NumPy does."""
        expected = self._one_value(_samples(tuple(column[:1] for column in columns))[0])
        try:
            values = np.asarray(self._function(_samples(columns), axis=1), dtype=float)
        except Exception:  # one sample at a time either works or names the cause
            return None
        agrees = values.shape == (len(columns[0]),) and np.isclose(
            values[0], expected, rtol=1e-9, atol=0, equal_nan=True
        )
        return values if agrees else None

    def _one_value(self, sample: Floats) -> float:
        try:
            value = self._function(sample, axis=0) if self._needs_axis else self._function(sample)
        except Exception as error:
            raise InputError(
                f"The statistic {self._name} raised {type(error).__name__} on a sample of "
                f"{len(sample)} rows: {error}"
            ) from error
        return value if isinstance(value, float) else self._as_number(value)

    def _as_number(self, value: object) -> float:
        items = np.asarray(value, dtype=object).ravel()
        if len(items) != 1:
            raise InputError(
                f"The statistic {self._name} returned {len(items)} values; it must return one "
                "number. Analyse each of them on its own."
            )
        if not isinstance(items[0], numbers.Real | np.bool_):
            raise InputError(
                f"The statistic {self._name} returned {type(items[0]).__name__}; it must return "
                "one real number."
            )
        try:
            return float(items[0])
        except OverflowError:  # a Python integer has no upper limit
            return np.inf


def _samples(columns: tuple[Floats, ...]) -> Floats:
    """Always a copy: a function that sorts in place must not spoil the smaller subsamples."""
    return columns[0].copy() if len(columns) == 1 else np.stack(columns, axis=-1)


def _axis_parameter(function: Callable[..., Any]) -> inspect.Parameter | None:
    try:
        return inspect.signature(function).parameters.get("axis")
    except (TypeError, ValueError):  # some built-ins have no signature
        return None
