"""A list, array, Series, DataFrame or tuple of columns as named columns, still unconverted."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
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
from moonboot_lib.sampling.dates import are_dates
from moonboot_lib.warning import AnalysisWarning

Places = NDArray[np.intp]
Mask = NDArray[np.bool_]

FEWEST_ROWS = 5
_ROWS_NAMED = 5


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
    origins: Places | None = None
    """Then each row's place before the stacking."""
    date_order: str | None = None
    _made: dict[str, TableColumn] = field(default_factory=dict, init=False, repr=False)

    @property
    def n(self) -> int:
        return len(self.index)

    def column(self, name: str) -> TableColumn:
        if name not in self._made:
            made = self.make_column(self.names.index(name))
            self._made[name] = replace(made, name=name, date_order=self.date_order)
        return self._made[name]

    def index_columns(self) -> Iterator[TableColumn]:
        """Each level of the index that holds numbers or dates, unless it merely counts the rows."""
        if self.row_word or (self.index.dtype.kind == "i" and self.index.name is None):
            return
        for level in map(self.index.get_level_values, range(self.index.nlevels)):
            if level.dtype.kind in "iufmM" or are_dates([str(level[0])]):
                name = str(level.name or "index")
                yield TableColumn(name, pd.Series(level), date_order=self.date_order)

    def name_rows(self, which: Places | Mask) -> str:
        return rows_in_words(self.index[which], self.row_word)


@dataclass(frozen=True)
class GivenColumn:
    """An array that is given in place of a column's name.

    It equals another with the same content, so that settings can be compared and hashed.
    """

    cells: Cells = field(compare=False)
    digest: str
    index: pd.Index | None = field(compare=False)
    """Only a Series has labels for its rows, which may differ from the table's."""

    @classmethod
    def of(cls, column: Any) -> "GivenColumn":
        cells = _as_cells(column).copy()
        hashes = pd.util.hash_pandas_object(pd.Series(cells), index=False)
        digest = hashlib.sha256(hashes.to_numpy().data).hexdigest()
        return cls(cells, digest, column.index if isinstance(column, pd.Series) else None)

    def __repr__(self) -> str:
        return f"<{len(self.cells):,} values>"


def as_data(data: Any) -> Data:
    if isinstance(data, Data):
        return data
    if isinstance(data, pd.Series):
        data = data.to_frame("x" if data.name is None else data.name)
    if isinstance(data, pd.DataFrame):
        names, origin = _distinct(data.columns), Origin.of(data)
        row_word = origin.row_word if origin and origin.rows_of(data.index) is not None else ""
        found = Data(names, partial(_nth, data), data.index, row_word=row_word)
    elif isinstance(data, Mapping):
        found = _side_by_side(_distinct(data), list(data.values()))
    elif _is_tuple_of_columns(data):
        found = _side_by_side(_plain_names(len(data)), data)
    else:
        columns = np.atleast_2d(_as_array(data).T)
        index = pd.RangeIndex(1, columns.shape[1] + 1)
        found = Data(_plain_names(len(columns)), partial(_nth, columns), index)
    if not (found.names and found.n):
        raise InputError("The data are empty.")
    return found


def rows_in_words(names: pd.Index, row_word: str) -> str:
    """For a message: "rows 139, 60", or "lines 139, 60 of the file"."""
    names = names.unique()  # counts repeat a row
    shown = [f"{name!s:.40}" for name in names[:_ROWS_NAMED]] + ["…"] * (len(names) > _ROWS_NAMED)
    word = (row_word or "row") + "s" * (len(names) > 1)
    return f"{word} {', '.join(shown)}" + " of the file" * bool(row_word)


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


def _nth(columns: Any, place: int) -> TableColumn:
    cells = columns.iloc[:, place] if isinstance(columns, pd.DataFrame) else columns[place]
    return TableColumn.of(cells)


def _is_tuple_of_columns(data: Any) -> bool:
    """As in SciPy. A long tuple of short items is a tuple of rows."""
    if not (isinstance(data, tuple) and data and pd.api.types.is_list_like(data[0])):
        return False
    return hasattr(data[0], "__len__") and len(data) < max(FEWEST_ROWS, len(data[0]))


def _side_by_side(names: tuple[str, ...], given: Sequence[Any]) -> Data:
    columns = [_as_cells(column) for column in given]
    if len(lengths := list(dict.fromkeys(map(len, columns)))) > 1:
        raise InputError(
            f"The columns differ in length ({lengths[0]:,} and {lengths[1]:,}), but columns are "
            "taken as pairs, row by row. For two separate groups, use compare((a, b), statistic)."
        )
    indexes = [column.index for column in given if isinstance(column, pd.Series)]
    warnings = [w for other in indexes[1:] for w in differing_indexes(indexes[0], other)]
    return Data(
        names, partial(_nth, columns), pd.RangeIndex(1, sum(lengths) + 1), tuple(warnings[:1])
    )


def _plain_names(width: int) -> tuple[str, ...]:
    return ("x", "y")[:width] if width <= 2 else tuple(f"x{i + 1}" for i in range(width))


def _distinct(given: Iterable[object]) -> tuple[str, ...]:
    """A second column called a becomes "a (2)"."""
    names: dict[str, None] = {}
    for name in map(str, given):
        numbered = (f"{name} ({number})" for number in count(2))
        names[next(each for each in chain([name], numbered) if each not in names)] = None
    return tuple(names)


def _as_cells(column: Any) -> Cells:
    if isinstance(column, pd.Series | pd.Index | pd.api.extensions.ExtensionArray):
        return column if isinstance(column, pd.Series) else pd.Series(column)
    if (array := _as_array(column)).ndim != 1:
        raise InputError(f"A column must have one dimension, not the shape {array.shape}.")
    return array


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
