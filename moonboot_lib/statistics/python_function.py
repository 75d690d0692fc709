"""A user's Python function as a statistic."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from moonboot_lib._support.arrays import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.statistics.returned_values import as_number, main_part, named_values, one_number
from moonboot_lib.statistics.statistic import Role, Statistic

MOST_OUTPUTS = 200
_BY_POSITION = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)
_is_strict: ContextVar[bool] = ContextVar("is_strict", default=False)


def from_function(function: Callable[..., Any], *, name: str | None = None) -> Statistic:
    """Wrap a function of one sample: a 1-D array, or (rows, columns) for several columns.

    One that requires several arguments gets a column in each. If it takes `axis`, it is handed
    many samples at once, with their rows along that axis.
    """
    name = name or getattr(function, "__name__", "").strip("<>") or "function"
    summary = (inspect.getdoc(function) or "").partition("\n")[0]
    caller = Caller(function, name)
    roles = tuple(map(Role, caller.arguments)) if caller.takes_columns else ()
    return Statistic(
        name,
        name,
        summary or "A Python function.",
        caller,
        columns=len(roles) or None,
        is_python=True,
        roles=roles,
    )


@contextmanager
def raising_errors() -> Iterator[None]:
    """Within this, a function's error is reported. Elsewhere it makes the value undefined."""
    token = _is_strict.set(True)
    try:
        yield
    finally:
        _is_strict.reset(token)


@dataclass(eq=False)
class Caller:
    """The batch function of a user's function."""

    function: Callable[..., Any]
    name: str
    to_frame: Callable[[Floats], pd.DataFrame] | None = None
    """From a sample shaped (rows, columns), if the function takes a DataFrame."""
    outputs: tuple[str, ...] = ()
    """The names of the values, if there are several. Each sample then gives a row of them."""

    def __post_init__(self) -> None:
        required, axis = _signature_of(self.function)
        self.arguments = tuple(name for name in required if name != "axis")
        self.takes_columns = len(self.arguments) > 1 and self.to_frame is None
        self.takes_batches = axis is not None and self.to_frame is None and not self.outputs
        self._axis_for_one_sample = {"axis": 0} if axis and axis.default is axis.empty else {}

    def __call__(self, *columns: Floats) -> Floats:
        at_once = self.takes_batches and len(columns[0]) > 1
        if at_once and (values := self._in_one_call(columns)) is not None:
            return values
        return np.array([self._value(sample) for sample in self._samples(columns)])

    def output_names(self, columns: Floats) -> tuple[str, ...]:
        """What it calls its values on the data, which are shaped (columns, rows)."""
        (sample,) = self._samples(tuple(columns[:, np.newaxis]))
        with np.errstate(all="ignore"):
            return tuple(named_values(self._returned(sample)))

    def _batch(self, columns: tuple[Floats, ...]) -> list[Floats]:
        """Always copies: a function that sorts in place must not spoil the smaller subsamples."""
        if self.takes_columns or (len(columns) == 1 and self.to_frame is None):
            return [column.copy() for column in columns]
        return [np.stack(columns, axis=-1)]

    def _samples(self, columns: tuple[Floats, ...]) -> Iterator[tuple[Floats, ...]]:
        return zip(*self._batch(columns), strict=True)

    def _in_one_call(self, columns: tuple[Floats, ...]) -> Floats | None:
        """All values at once, or None if the function does not mean by `axis` what NumPy does."""
        expected = self._value(next(self._samples(tuple(column[:1] for column in columns))))
        try:
            values = np.asarray(main_part(self.function(*self._batch(columns), axis=1)), float)
        except Exception:  # one sample at a time finds those on which it works
            return None
        agrees = values.shape == (len(columns[0]),) and np.isclose(
            values[0], expected, rtol=1e-9, atol=0, equal_nan=True
        )
        return values if agrees else None

    def _value(self, sample: tuple[Floats, ...]) -> float | list[float]:
        try:
            value = self._returned(sample)
            if self.outputs:
                return self._each_output(named_values(value))
            return value if isinstance(value, float) else one_number(value, self.name)
        except InputError:
            if _is_strict.get():
                raise
            return [np.nan] * len(self.outputs) if self.outputs else np.nan

    def _each_output(self, named: dict[str, Any]) -> list[float]:
        if "0" in named and len(named) != len(self.outputs):  # which one is missing is unknown
            raise InputError(
                f"The statistic {self.name} returned {len(named)} values in place of "
                f"{len(self.outputs)}. Give them names, in a dict or a Series."
            )
        values = [np.nan] * len(self.outputs)
        for place, name in enumerate(self.outputs):
            with suppress(InputError):  # one that is no number does not spoil the others
                values[place] = as_number(named.get(name), self.name)
        return values

    def _returned(self, sample: tuple[Floats, ...]) -> Any:
        given = sample if self.to_frame is None else (self.to_frame(sample[0]),)
        try:
            return self.function(*given, **self._axis_for_one_sample)
        except Exception as error:
            raise InputError(
                f"The statistic {self.name} raised {type(error).__name__} on a sample of "
                f"{len(sample[0]):,} rows: {error}"
            ) from error


def with_outputs(statistic: Statistic, columns: Floats) -> Statistic:
    """A function with an output for each value that it returns on these data, if it has several."""
    if not isinstance(caller := statistic.function, Caller) or caller.outputs:
        return statistic
    if (names := caller.output_names(columns)) == ("0",):
        return statistic
    if not 0 < len(names) <= MOST_OUTPUTS:
        raise InputError(
            f"The statistic {caller.name} returned {len(names):,} values; it may return from 1 to "
            f"{MOST_OUTPUTS}."
        )
    whole = replace(statistic, function=replace(caller, outputs=names))
    return replace(whole, outputs=tuple(whole.output(*each) for each in enumerate(names)))


def _signature_of(function: Callable[..., Any]) -> tuple[list[str], inspect.Parameter | None]:
    """The names that it requires by position, and its parameter `axis`."""
    try:
        parameters = inspect.signature(function).parameters
    except (TypeError, ValueError):  # some built-ins have no signature
        return [], None
    required = (each for each in parameters.values() if each.default is each.empty)
    return [each.name for each in required if each.kind in _BY_POSITION], parameters.get("axis")
