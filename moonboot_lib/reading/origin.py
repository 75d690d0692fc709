"""What a file says beyond the values in its frame: value labels, and numbers as they were written.

It travels in the frame's `attrs`, which pandas hands on to any choice of rows or columns.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from moonboot_lib._support import lazy
from moonboot_lib.reading.arrow import Floats, Indices, Strings

_KEY = "moonboot"


@dataclass(frozen=True, eq=False)
class Written:
    """The text behind each value of a column, such as "007" behind 7, or "No" behind the code 1."""

    places: Indices
    """Each row's place in `values` and `texts`; -1 where its cell is missing."""
    values: NDArray[Any]
    """What the frame holds. A number may occur twice, and is NaN for a cell such as "3a"."""
    texts: Strings
    are_value_labels: bool = False
    """Then a code may have no text, or occur in no row."""

    @classmethod
    def with_labels(cls, cells: Any, labels: Mapping[Any, str]) -> Self | None:
        """For a column of codes. None if no code has a label."""
        known = {
            code: text.strip() for code, text in labels.items() if text.strip() and pd.notna(code)
        }
        if not known:
            return None
        places, codes = pd.factorize(pd.Series(cells))
        every = list(dict.fromkeys([*codes.tolist(), *known]))
        values = np.array(every, float if codes.dtype.kind == "f" else object)
        texts = pa.array(map(known.get, every), pa.string())
        return cls(places.astype(np.int32), values, texts, are_value_labels=True)

    @property
    def tells_more_apart(self) -> bool:
        """Whether some rows differ in their text alone, as 1.1 and 1.10 do."""
        values = pd.Index(self.values)
        return bool(values.hasnans or values.has_duplicates)

    def of_rows(self, cells: pd.Series, rows: Indices | slice | None) -> Self | None:
        """For cells that came from these rows of the file. None if they were changed since."""
        present = cells.notna().to_numpy()
        if rows is not None:
            places = self.places[rows]
            read = np.append(self.values, np.nan)[places]
            if (read[present] != cells[present].to_numpy()).any():
                return None
            return replace(self, places=np.where(present | pd.isna(read), places, -1))
        if self.tells_more_apart:
            return None
        # The rows were numbered anew. Recoding shows as a new value, or as more rows of an old one.
        places = pd.Index(self.values).get_indexer(pd.Index(cells))
        now, then = (np.bincount(p + 1, None, len(self.values) + 1) for p in (places, self.places))
        if (places[present] < 0).any() or (now > then)[1:].any():
            return None
        return replace(self, places=places)


@dataclass(frozen=True, eq=False)
class Spellings:
    """The cells of a number column, row by row. They are sorted out only once asked for."""

    text: Strings
    """Null where a cell is missing."""
    values: Floats
    are_value_labels = False

    @lazy
    def _distinct(self) -> Written:
        encoded = self.text.dictionary_encode()
        places = encoded.indices.fill_null(-1).to_numpy()
        values = np.empty(len(encoded.dictionary) + 1)  # the last is for the missing cells
        values[places] = self.values
        return Written(places, values[:-1], encoded.dictionary)

    @property
    def tells_more_apart(self) -> bool:
        return self._distinct.tells_more_apart

    def of_rows(self, cells: pd.Series, rows: Indices | slice | None) -> Written | None:
        return self._distinct.of_rows(cells, rows)


class Origin(str):
    """A string, because pandas saves `attrs` as JSON when it writes Parquet."""

    __slots__ = ("lines", "row_word", "written")
    lines: pd.Index
    row_word: str
    """What `lines` counts in the file: "line" or "row"."""
    written: Mapping[str, Written | Spellings]

    @classmethod
    def attach(
        cls, frame: pd.DataFrame, row_word: str, written: Mapping[str, Written | Spellings]
    ) -> None:
        frame.attrs[_KEY] = origin = cls("labels and line numbers from read_table")
        origin.lines, origin.row_word, origin.written = frame.index, row_word, written

    @classmethod
    def of(cls, data: object) -> Self | None:
        found = data.attrs.get(_KEY) if isinstance(data, pd.Series | pd.DataFrame) else None
        return found if isinstance(found, cls) else None

    def rows_of(self, index: pd.Index) -> Indices | slice | None:
        """Which of the file's rows these are. None if the index no longer says."""
        if index.equals(self.lines):
            return slice(None)
        if index.dtype.kind != "i" or (rows := self.lines.get_indexer(index)).min(initial=0) < 0:
            return None
        return rows

    def __deepcopy__(self, memo: object) -> Self:
        return self  # pandas would copy it at every step

    def __eq__(self, other: object) -> bool:
        """Joined frames keep their `attrs` if those are equal, which two files' must not be."""
        return self is other

    __hash__ = object.__hash__
