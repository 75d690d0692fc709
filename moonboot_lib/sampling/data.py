"""A list, array, Series, DataFrame or tuple of columns as named columns, still unconverted."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, count
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from moonboot_lib.errors import InputError
from moonboot_lib.reading.origin import Origin
from moonboot_lib.sampling.cells import Cells, TableColumn
from moonboot_lib.warning import AnalysisWarning

FEWEST_ROWS = 5


@dataclass(frozen=True, eq=False)
class Data:
    names: tuple[str, ...]
    make_column: Callable[[int], TableColumn]
    """From its place. A table may have thousands of columns that nothing asks for."""
    index: pd.Index
    """What messages call the rows: a frame's index labels, otherwise their places from 1."""
    warnings: tuple[AnalysisWarning, ...] = ()
    row_word: str = ""
    """If `index` counts within a file, what it counts: "line" or "row"."""
    stands_for: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """For a column that was made by stacking others, their names."""
    origins: NDArray[np.intp] | None = None
    """Then each row's place before the stacking."""
    date_order: str | None = None
    _made: dict[str, TableColumn] = field(default_factory=dict, init=False, repr=False)

    @property
    def n(self) -> int:
        return len(self.index)

    def column(self, name: str) -> TableColumn:
        if name not in self._made:
            made = self.make_column(self.names.index(name))
            self._made[name] = replace(made, date_order=self.date_order)
        return self._made[name]

    def __getitem__(self, name: str) -> Cells:
        return self.column(name).cells

    @property
    def columns(self) -> list[Cells]:
        return [self[name] for name in self.names]


def as_data(data: Any) -> Data:
    if isinstance(data, Data):
        return data
    if isinstance(data, pd.Series):
        data = data.to_frame("x" if data.name is None else data.name)
    if isinstance(data, pd.DataFrame):
        found = _of_a_frame(data)
    elif isinstance(data, Mapping):
        found = _side_by_side(_distinct(data), list(data.values()))
    elif _is_tuple_of_columns(data):
        found = _side_by_side(_plain_names(len(data)), data)
    else:
        columns = np.atleast_2d(_as_array(data).T)
        names = _plain_names(len(columns))
        found = Data(names, partial(_nth, names, columns), _places(columns.shape[1]))
    if not (found.names and found.n):
        raise InputError("The data are empty.")
    return found


def as_cells(column: Any) -> Cells:
    """One column."""
    if isinstance(column, pd.Series | pd.Index | pd.api.extensions.ExtensionArray):
        return column if isinstance(column, pd.Series) else pd.Series(column)
    if (array := _as_array(column)).ndim != 1:
        raise InputError(f"A column must have one dimension, not the shape {array.shape}.")
    return array


def differing_indexes(first: pd.Index, second: pd.Index) -> tuple[AnalysisWarning, ...]:
    """For two Series of one length, whose rows are matched by position."""
    if first.equals(second):
        return ()
    place = next((i for i, (a, b) in enumerate(zip(first, second, strict=True)) if a != b), 0)
    message = (
        f"The indexes differ: at position {place:,} one has the label {first[place]!s:.40} and the "
        f"other {second[place]!s:.40}. Rows were matched by position, which is wrong if the labels "
        "say what belongs together. To match by label, pass pd.concat([a, b], axis=1); to match by "
        "position, pass arrays. For two separate groups, use compare."
    )
    return (AnalysisWarning("indexes_differ", message),)


def _of_a_frame(frame: pd.DataFrame) -> Data:
    names, origin = _distinct(frame.columns), Origin.of(frame)
    is_from_a_file = origin is not None and origin.rows_of(frame.index) is not None
    row_word = origin.row_word if origin and is_from_a_file else ""
    return Data(names, partial(_nth, names, frame), frame.index, row_word=row_word)


def _nth(names: tuple[str, ...], columns: Any, place: int) -> TableColumn:
    cells = columns.iloc[:, place] if isinstance(columns, pd.DataFrame) else columns[place]
    return replace(TableColumn.of(cells), name=names[place])


def _is_tuple_of_columns(data: Any) -> bool:
    """As in SciPy. A long tuple of short items is a tuple of rows."""
    if not (isinstance(data, tuple) and data and pd.api.types.is_list_like(data[0])):
        return False
    return hasattr(data[0], "__len__") and len(data) < max(FEWEST_ROWS, len(data[0]))


def _side_by_side(names: tuple[str, ...], given: Sequence[Any]) -> Data:
    columns = [as_cells(column) for column in given]
    if len(lengths := list(dict.fromkeys(map(len, columns)))) > 1:
        raise InputError(
            f"The columns differ in length ({lengths[0]:,} and {lengths[1]:,}), but columns are "
            "taken as pairs, row by row. For two separate groups, use compare((a, b), statistic)."
        )
    indexes = [column.index for column in given if isinstance(column, pd.Series)]
    warnings = [w for other in indexes[1:] for w in differing_indexes(indexes[0], other)]
    return Data(names, partial(_nth, names, columns), _places(sum(lengths)), tuple(warnings[:1]))


def _plain_names(width: int) -> tuple[str, ...]:
    return ("x", "y")[:width] if width <= 2 else tuple(f"x{i + 1}" for i in range(width))


def _distinct(given: Iterable[object]) -> tuple[str, ...]:
    """A second column called a becomes "a (2)"."""
    names: dict[str, None] = {}
    for name in map(str, given):
        numbered = (f"{name} ({number})" for number in count(2))
        names[next(each for each in chain([name], numbered) if each not in names)] = None
    return tuple(names)


def _places(n: int) -> pd.Index:
    return pd.RangeIndex(1, n + 1)


def _as_array(data: Any) -> np.ndarray[Any, Any]:
    if isinstance(getattr(data, "frame", None), pd.DataFrame):
        raise InputError("Pass the table's rows, which are in `.frame`: read_table(path).frame.")
    try:
        array = np.asarray(_unmasked(data))
    except ValueError as error:
        raise InputError(
            "The rows of the data differ in length. For two separate groups, use "
            "compare((a, b), statistic)."
        ) from error
    if array.ndim not in (1, 2):
        shape = f"an array of {array.ndim} dimensions" if array.ndim else type(data).__name__
        raise InputError(
            f"The data must be a list, array, Series or DataFrame with one row per observation, "
            f"not {shape}."
        )
    if array.dtype.kind == "U" and not isinstance(data, np.ndarray):
        return np.array(_unmasked(data), dtype=object)  # or a NaN among labels would become "nan"
    return array


def _unmasked(data: Any) -> Any:
    """With NaN for what is masked. NumPy drops the masks of arrays that stand in a list."""
    if isinstance(data, np.ma.MaskedArray):
        if not np.ma.is_masked(data):
            return data.data
        cells = data.data.astype(
            np.result_type(data, np.float32) if data.dtype.kind in "biuf" else object
        )
        return np.where(np.ma.getmaskarray(data), np.nan, cells)
    nested = (list, tuple, np.ma.MaskedArray)
    if isinstance(data, list | tuple) and any(issubclass(t, nested) for t in set(map(type, data))):
        return [_unmasked(item) for item in data]
    return data
