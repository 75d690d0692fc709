"""A user's Python function as a statistic."""

import inspect
import numbers
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, fields, is_dataclass, replace
from itertools import zip_longest
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from moonboot_lib._support import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.statistics.statistic import Role, Statistic
from moonboot_lib.statistics.weighted import Weighted

MOST_OUTPUTS = 200
WEIGHTS = "weights"
"""The parameter in which a function takes the rows' weights."""
_BY_POSITION = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)
_NAMES_SHOWN = 4
_A_VALUE_FOR_EACH_ROW = 24  # more than a model usually has parameters
_FOR_A_TABLE = (
    " For an interval for each value, give the function by itself, outside any formula (in Python, "
    "to analyze_each)."
)
_is_strict: ContextVar[bool] = ContextVar("is_strict", default=False)


def from_function(function: Callable[..., Any], *, name: str | None = None) -> Statistic:
    """Wrap a function of one sample: a 1-D array, or (rows, columns) for several columns.

    One that requires several arguments gets a column in each. If it takes `axis`, it is handed
    many samples at once, with their rows along that axis.
    """
    name = name or getattr(function, "__name__", "").strip("<>") or "function"
    summary = (inspect.getdoc(function) or "").partition("\n")[0]
    caller = Caller(function, name)
    explanation = summary or "A Python function."
    return with_caller(Statistic(name, name, explanation, caller, is_python=True))


def with_caller(statistic: Statistic, **changes: Any) -> Statistic:
    """A function's statistic, with these fields of its `Caller` changed."""
    assert isinstance(statistic.function, Caller)
    caller = replace(statistic.function, **changes)
    roles = tuple(map(Role, caller.arguments)) if caller.takes_columns else ()
    return replace(
        statistic,
        function=caller,
        weighted=Weighted(replace(caller, weights="last")) if caller.weights else None,
        columns=len(roles) or None,
        roles=roles,
    )


def with_weights(statistic: Statistic) -> Statistic | None:
    """The statistic of a function that has a parameter `weights`, which is then no column."""
    if isinstance(caller := statistic.function, Caller) and WEIGHTS in _parameters(caller.function):
        return with_caller(statistic, weights="equal")
    return None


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
    whole = with_caller(statistic, outputs=names)
    return replace(whole, outputs=tuple(whole.output(*each) for each in enumerate(names)))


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
    cells: tuple[NDArray[np.object_] | None, ...] = ()
    """For each column of labels, its cells. The column then holds places among them."""
    weights: Literal["equal", "last"] | None = None
    """What its parameter `weights` gets: ones, or the last array of each call."""

    def __post_init__(self) -> None:
        parameters = _parameters(self.function)
        axis, no_columns = parameters.get("axis"), ("axis", WEIGHTS if self.weights else "")
        self.arguments = tuple(
            name
            for name, each in parameters.items()
            if each.default is each.empty and each.kind in _BY_POSITION and name not in no_columns
        )
        self.takes_columns = len(self.arguments) > 1 and self.to_frame is None
        is_plain = not (self.to_frame or self.outputs or self.cells or self.weights)
        self.takes_batches = axis is not None and is_plain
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
            return tuple(_named_values(self._returned(sample)))

    def _batch(self, columns: tuple[Floats, ...]) -> list[np.ndarray]:
        """Always copies: a function that sorts in place must not spoil the smaller subsamples."""
        if self.takes_columns or (len(columns) == 1 and self.to_frame is None):
            return [
                column.copy() if cells is None else cells[column.astype(np.intp)]
                for column, cells in zip_longest(columns, self.cells)
            ]
        return [np.stack(columns, axis=-1)]

    def _samples(self, columns: tuple[Floats, ...]) -> Iterator[tuple[Floats, ...]]:
        """Each one's arguments, with the weights last if there are any."""
        if self.weights is None:
            return zip(*self._batch(columns), strict=True)
        *values, weights = columns if self.weights == "last" else (*columns, 0 * columns[0] + 1)
        samples = zip(*self._batch(tuple(values)), weights, strict=True)
        return (tuple(array[sample[-1] > 0] for array in sample) for sample in samples)

    def _in_one_call(self, columns: tuple[Floats, ...]) -> Floats | None:
        """All values at once, or None if the function does not mean by `axis` what NumPy does."""
        expected = self._value(next(self._samples(tuple(column[:1] for column in columns))))
        try:
            values = np.asarray(_main_part(self.function(*self._batch(columns), axis=1)), float)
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
                return self._each_output(_named_values(value))
            return value if isinstance(value, float) else _one_number(value, self.name)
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
                values[place] = _as_number(named.get(name), self.name)
        return values

    def _returned(self, sample: tuple[Floats, ...]) -> Any:
        given: list[Any] = list(sample)
        named = {**self._axis_for_one_sample, **({WEIGHTS: given.pop()} if self.weights else {})}
        if self.to_frame is not None:
            given = [self.to_frame(sample[0])]
        if self.weights and self.takes_columns:  # `weights` may stand before some of them
            given, named = [], named | dict(zip(self.arguments, given, strict=True))
        try:
            return self.function(*given, **named)
        except Exception as error:
            raise InputError(
                f"The statistic {self.name} raised {type(error).__name__} on a sample of "
                f"{len(sample[0]):,} rows: {error}"
            ) from error


def _parameters(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    try:
        return inspect.signature(function).parameters
    except (TypeError, ValueError):  # some built-ins have no signature
        return {}


def _main_part(value: Any) -> Any:
    """Of one of SciPy's test results, the statistic without its p-value."""
    return getattr(value, "statistic", value) if not isinstance(value, pd.Series) else value


def _named_values(value: Any) -> dict[str, Any]:
    """Values that have no names are numbered from 0. A p-value estimates nothing."""
    value = _main_part(value)
    if isinstance(value, pd.DataFrame):
        value = {f"{row}, {name}": cell for name in value for row, cell in value[name].items()}
    elif is_dataclass(value):
        value = {each.name: getattr(value, each.name) for each in fields(value)}
    elif hasattr(value, "_asdict"):
        value = {name: item for name, item in value._asdict().items() if name != "pvalue"}
    if not isinstance(value, Mapping | pd.Series):
        value = dict(enumerate(np.asarray(value, dtype=object).ravel()))
    named = {str(name): item for name, item in value.items()}
    return named if len(named) == len(value) else _named_values([item for _, item in value.items()])


def _one_number(value: Any, function_name: str) -> float:
    named = _named_values(value)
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
    return _as_number(only, function_name)


def _as_number(value: Any, function_name: str) -> float:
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
