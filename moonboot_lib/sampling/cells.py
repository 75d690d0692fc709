"""What a column means: numbers, labels as written, dates, or codes with labels.

Filters, groups, designs and formulas ask a `TableColumn`, and do not look at its cells themselves.
"""

import math
import unicodedata
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from moonboot_lib._support import Floats, lazy
from moonboot_lib.errors import InputError
from moonboot_lib.reading.origin import Origin, Spellings, Written
from moonboot_lib.sampling import dates
from moonboot_lib.warning import AnalysisWarning

Cells = pd.Series | np.ndarray[Any, Any]

YES_OR_NO = {
    **dict.fromkeys(("yes", "true", "y", "t"), 1.0),
    **dict.fromkeys(("no", "false", "n", "f"), 0.0),
}
_CELLS_TO_JUDGE_BY = 1000
_DATES_TO_JUDGE_BY = 200
_MOST_COMPARED = 20_000  # labels, for those that look alike


class _Shown:
    """A label that equals its code, so that either finds a group."""

    text: str

    @classmethod
    def of(cls, code: Any, text: str) -> Any:
        label = _ShownText(code) if isinstance(code, str) else _ShownNumber(code)
        label.text = text
        return label

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return repr(self.text)


class _ShownNumber(_Shown, float):
    pass


class _ShownText(_Shown, str):
    __slots__ = ()


def label_text(label: object) -> str:
    """
    >>> label_text(2007.0), label_text(pd.Timestamp("2024-01-31")), label_text("a")
    ('2007', '2024-01-31', 'a')
    """
    if isinstance(label, float) and not isinstance(label, _Shown):
        return repr(float(label)).removesuffix(".0")
    return dates.time_text(label) if isinstance(label, pd.Timestamp) else str(label)


@dataclass(frozen=True, eq=False)
class TableColumn:
    name: str
    cells: Cells
    source: Written | Spellings | None = None
    """What the file had behind its values, for all of the file's rows."""
    rows: NDArray[Any] | slice | None = None
    """Which of the file's rows these are, if that is known."""
    date_order: str | None = None
    """Which of `dates.DATE_ORDERS` to take, if its dates can be read in several."""

    @classmethod
    def of(cls, cells: Cells, name: str = "x") -> Self:
        """A Series brings its own name, and what `read_table` knew of it."""
        if not isinstance(cells, pd.Series) or cells.name is None:
            return cls(name, cells)
        if (origin := Origin.of(cells)) is None or cells.name not in origin.written:
            return cls(str(cells.name), cells)
        name = str(cells.name)
        return cls(name, cells, origin.written[name], origin.rows_of(cells.index))

    @classmethod
    def stacked(cls, name: str, columns: list["TableColumn"], lengths: list[int]) -> Self:
        """The first cells of each, one below another."""
        as_text = all(column.holds_text for column in columns)
        whole = [c.labels.to_numpy(object) if as_text else c.decimals for c in columns]
        cells = np.concatenate([own[:n] for own, n in zip(whole, lengths, strict=True)])
        if not all(column.has_value_labels for column in columns):
            return cls(name, cells)
        declared = {
            (code, text)
            for column in columns
            if (written := column.written)
            for code, text in zip(written.values.tolist(), written.texts.to_pylist(), strict=True)
            if text
        }
        if len(labels := dict(declared)) < len(declared):  # a code with two meanings has none
            return cls(name, cells)
        return cls(name, cells, Written.with_labels(cells, labels), slice(None))

    def take(self, places: NDArray[np.intp]) -> "TableColumn":
        written = self.written and replace(self.written, places=self.written.places[places])
        return replace(self, cells=self._series.take(places), source=written, rows=slice(None))

    @lazy
    def _series(self) -> pd.Series:
        cells = self.cells.array if isinstance(self.cells, pd.Series) else self.cells
        return pd.Series(cells, name=self.name, copy=False)

    @lazy
    def written(self) -> Written | None:
        return self.source.of_rows(self._series, self.rows) if self.source else None

    # What it is.

    @property
    def is_numeric(self) -> bool:
        return self.cells.dtype.kind in "biuf"

    @property
    def has_value_labels(self) -> bool:
        return bool(self.source and self.source.are_value_labels and self.written)

    @property
    def has_spellings(self) -> bool:
        """Whether it is known how its values were written. Plain numbers have forgotten that."""
        if self.is_numeric:
            return self.written is not None
        return any(isinstance(cell, str) for cell in self._distinct[1])

    @lazy
    def holds_text(self) -> bool:
        """Words, categories or dates, as opposed to numbers, even those that are stored as text."""
        if self.is_numeric or self.cells.dtype.kind in "mM":
            return not self.is_numeric
        codes, distinct = self._distinct
        counts = np.bincount(codes[codes >= 0][:_CELLS_TO_JUDGE_BY])
        are_words = np.isnan([_number(cell) for cell in distinct[: len(counts)]])
        return bool(2 * counts[are_words].sum() > counts.sum())

    @lazy
    def holds_labels(self) -> bool:
        """Text, or codes that all have labels. A scale with labels at its ends is numbers."""
        if self.has_value_labels and (written := self.written):
            used = np.unique(written.places[written.places >= 0])
            return self.holds_text or not written.texts.take(used).null_count
        return self.holds_text

    @property
    def is_a_factor(self) -> bool:
        """In a model, text and categories are labels even where they look like numbers."""
        is_text = not self.is_numeric and self.has_spellings
        return self.holds_labels or is_text or self._series.dtype == "category"

    @lazy
    def holds_dates(self) -> bool:
        """Text is judged by its first cells."""
        if self.cells.dtype.kind in "mM":
            return True
        if not self.holds_text:
            return self._months is not None
        first = [str(cell) for cell in self._distinct[1][:_DATES_TO_JUDGE_BY]]
        return not self.has_value_labels and dates.are_dates(first)

    @lazy
    def _distinct(self) -> tuple[NDArray[np.intp], list[Any]]:
        """Each row's place among the different cells, which stand in the order of their first rows.

        Blank text is missing, with the place -1, and spaces around a label do not count.
        """
        codes, cells = self._as_stored
        tidy = [(cell.strip() or None) if isinstance(cell, str) else cell for cell in cells]
        merged, distinct = pd.factorize(np.fromiter(tidy, object, len(tidy)))
        return np.append(merged, -1)[codes], distinct.tolist()

    @lazy
    def _as_stored(self) -> tuple[NDArray[np.intp], list[Any]]:
        try:
            codes, cells = self._series.array.factorize()
        except TypeError as error:
            raise InputError(f"Labels must be text or numbers: {error}.") from error
        return codes, np.asarray(cells, dtype=object).tolist()

    # As numbers.

    @lazy
    def numbers(self) -> Floats:
        """NaN where a cell is missing or is stray text. Codes are their numbers."""
        cells = self.cells
        if cells.dtype.kind in "mMc":
            kind = "complex numbers" if cells.dtype.kind == "c" else "dates or times"
            raise InputError(
                f"Column '{self.name}' holds {kind}. Convert them to plain numbers first."
            )
        if self.is_numeric:
            if isinstance(cells, np.ndarray):
                return cells.astype(float, copy=False)
            return cells.to_numpy(dtype=float, na_value=np.nan)
        if self.holds_text and self.yes_or_no is not None:
            return self.yes_or_no
        objects = self._series.astype(object)
        numbers = np.array([_number(cell) for cell in objects], dtype=float)
        stray = objects[np.isnan(numbers) & objects.notna().to_numpy()]
        if 2 * len(stray) > objects.notna().sum():
            raise self._not_numbers(str(stray.iloc[0]))
        return numbers

    def _not_numbers(self, cell: str) -> InputError:
        name = self.name if self.name.isidentifier() else f"`{self.name}`"
        label = '"' + cell[:40].replace('"', '""') + '"'
        kind, advice = "text", f"compare it with one of its labels, as in {name} == {label}"
        if self.holds_dates:
            kind, advice = "dates", f"compare it with a date, as in {name} >= {label}"
        return InputError(
            f"Column '{self.name}' does not hold numbers: it holds {kind}, such as {cell!r:.40}. "
            f"In a formula or a filter, {advice}."
        )

    @lazy
    def decimals(self) -> Floats:
        """For comparisons: single precision stores 0.1 as 0.10000000149, which is above 0.1."""
        if (short := self._short_float) is None:
            return self.numbers
        distinct, places = np.unique(self.numbers, return_inverse=True)
        return distinct.astype(short).astype(str).astype(float)[places]

    @property
    def _short_float(self) -> str | None:
        dtype: Any = self.cells.dtype
        dtype = dtype.categories.dtype if isinstance(dtype, pd.CategoricalDtype) else dtype
        is_short = dtype.kind == "f" and getattr(dtype, "itemsize", 8) < 8
        return f"f{dtype.itemsize}" if is_short else None

    @lazy
    def yes_or_no(self) -> Floats | None:
        """1 and 0, if every label is a word such as yes or false."""
        if (self.is_numeric and not self.has_value_labels) or self.labels.dtype != "category":
            return None
        labels = self.labels.cat.remove_unused_categories()
        words = [str(label).lower() for label in labels.cat.categories]
        # A lone F is as likely to mean female.
        if not words or set(words) - set(YES_OR_NO) or len("".join(set(words))) == 1:
            return None
        return np.array([*map(YES_OR_NO.get, words), np.nan], dtype=float)[labels.cat.codes]

    # As labels.

    @lazy
    def labels(self) -> pd.Series:
        """With places as its index. Blank text is missing, and spaces around a label do not count.

        Numbers and dates stay as they are, unless the file had more to say about them.
        """
        cells = self._series
        if self.written:
            return self._from_the_file(self.written)
        if self._short_float:
            return pd.Series(self.decimals, name=self.name)
        if cells.dtype.kind in "biufmM":
            return cells
        codes, distinct = self._distinct
        if isinstance(cells.dtype, pd.CategoricalDtype):  # its own order stands
            first_rows = np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))
            order = np.argsort(cells.cat.codes.to_numpy()[first_rows]).tolist()
        else:
            order = sorted(range(len(distinct)), key=lambda i: _in_order(distinct[i]))
        return self._categorical(codes, distinct, order)

    def _categorical(self, codes: NDArray[Any], labels: list[Any], order: list[int]) -> pd.Series:
        ranks = np.append(np.argsort(order), -1)
        kept = pd.Index([labels[i] for i in order], dtype=object, tupleize_cols=False)
        return pd.Series(pd.Categorical.from_codes(ranks[codes], kept), name=self.name)

    @property
    def places(self) -> NDArray[np.intp]:
        """Each row's label as a number from 0, or -1. For numbers they rise with the value."""
        if self.is_numeric or self.cells.dtype.kind in "mM":
            return pd.factorize(self.labels, sort=True)[0]
        return self._distinct[0]

    def _from_the_file(self, written: Written) -> pd.Series:
        values, texts = written.values.tolist(), written.texts.to_pylist()
        if written.are_value_labels:
            counts = Counter(texts)  # such as "Missing" for both 8 and 9
            for place, (code, text) in enumerate(zip(values, texts, strict=True)):
                if text is None:
                    texts[place] = label_text(code)
                elif counts[text] > 1:
                    texts[place] = f"{text} ({label_text(code)})"
        order = sorted(range(len(texts)), key=lambda i: _in_order(texts[i], values[i]))
        labels = texts if written.tells_more_apart else list(map(_Shown.of, values, texts))
        return self._categorical(written.places, labels, order)

    @lazy
    def texts(self) -> list[str]:
        """The labels that it holds or declares, in their order."""
        labels = self.labels
        if labels.dtype == "category":
            return [label_text(label) for label in labels.cat.categories.tolist()]
        return [label_text(label) for label in labels.dropna().drop_duplicates().sort_values()]

    def rows_with(self, text: str) -> Floats | None:
        """1 where a row has this label or code, and 0 elsewhere. None if it is unknown here."""
        if self.cells.dtype.kind in "mM" or (self.is_numeric and not self.written):
            return None
        labels, written = self.labels, self.written
        if labels.dtype != "category":
            return None
        found = np.array([each == text for each in self.texts], dtype=bool)
        if not found.any():  # a Mac may store ö as two characters, which nobody types
            composed = [unicodedata.normalize("NFC", each) for each in (text, *self.texts)]
            found = np.array([each == composed[0] for each in composed[1:]], dtype=bool)
        codes = labels.cat.codes.to_numpy()
        if written and written.are_value_labels and not found.any():
            found, codes = np.array(written.texts.to_pylist()) == text, written.places
            if not found.any():
                found = np.array([label_text(code) == text for code in written.values.tolist()])
        return np.append(found, np.nan)[codes] if found.any() else None

    def code_of(self, text: str) -> float | None:
        """The number that has this value label."""
        if not (self.has_value_labels and self.is_numeric) or text not in self.texts:
            return None
        return float(self.labels.cat.categories[self.texts.index(text)])

    @lazy
    def label_warnings(self) -> tuple[AnalysisWarning, ...]:
        """What a user should know before rows are told apart by its labels."""
        return tuple(self._label_warnings())

    def _label_warnings(self) -> Iterator[AnalysisWarning]:
        source = None if self.written else self.source  # one that no longer fits the cells
        if source and not source.are_value_labels and source.tells_more_apart:
            yield AnalysisWarning(
                "merged_labels",
                f"The file has labels in '{self.name}' that numbers cannot tell apart, and the "
                "table was changed or its rows were numbered anew, so they were taken as numbers. "
                "Keep the column as text when you read the file.",
            )
        if self.labels.dtype != "category" or len(self.labels.cat.categories) > _MOST_COMPARED:
            return
        if pair := _first_alike(self.texts, _folded):
            yield AnalysisWarning(
                "similar_labels",
                f"In '{self.name}', {pair} differ only in case, a final full stop or the way their "
                "letters are encoded. They were kept apart. If they mean the same, spell them "
                "alike.",
                severity="question",
            )
        # Short numerals only: two long identifiers may be one float.
        numerals = (text for text in self.texts if len(text) <= 15 and np.isfinite(_number(text)))
        if not self.holds_text and (pair := _first_alike(numerals, float)):
            message = (
                f"In '{self.name}', {pair} were kept apart, as they are written. If they mean the "
                "same number, write them alike."
            )
            yield AnalysisWarning("same_number", message, severity="note")
        if self.written or self.is_numeric:
            return
        untidy = (cell for cell in self._as_stored[1] if isinstance(cell, str) and cell.strip())
        if pair := _first_alike(untidy, str.strip):
            message = f"In '{self.name}', {pair} differ only in spaces, and were taken as one."
            yield AnalysisWarning("similar_labels", message, severity="note")

    # As times.

    @lazy
    def as_times(self) -> tuple[pd.Series, tuple[AnalysisWarning, ...]]:
        """Numbers or datetimes, with places as the index; and any question on how they read."""
        if self._months is not None:
            return self._months, ()
        if (
            self.cells.dtype.kind in "iuf"
            and (days := dates.compact_days(self.numbers)) is not None
        ):
            return days.rename(self.name), ()
        if self.cells.dtype.kind in "iufmM":
            return self._series, ()
        if not self.holds_text:
            return pd.Series(self.numbers, name=self.name), ()
        codes, distinct = self._distinct
        read, warnings = dates.read_dates(list(map(str, distinct)), self.name, self.date_order)
        return pd.Series(read.array.take(codes, allow_fill=True), name=self.name), warnings

    @lazy
    def _months(self) -> pd.Series | None:
        if self.holds_text or self.cells.dtype.kind in "biuc" or self.has_value_labels:
            return None
        first = self.numbers[:_CELLS_TO_JUDGE_BY] if self.is_numeric else self._distinct[1]
        numbers = (number for number in map(_number, first) if not math.isnan(number))
        if not all(map(dates.may_be_a_month, islice(numbers, 20))):
            return None
        codes, distinct = pd.factorize(self.labels)
        months = dates.months_like_numbers(list(map(label_text, distinct)), self.is_numeric)
        if months is None:
            return None
        return pd.Series(months.array.take(codes, allow_fill=True), name=self.name)


def _first_alike(texts: Iterable[str], key: Callable[[str], Hashable]) -> str | None:
    seen: dict[Hashable, str] = {}
    for text in texts:
        if (other := seen.setdefault(key(text), text)) != text:
            return f"{other!r:.60} and {text!r:.60}"
    return None


def _folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().removesuffix(".").split())


def _in_order(label: Any, value: Any = None) -> tuple[bool, float, str]:
    """Numbers by their size, then the rest by their text."""
    number = _number(label if value is None else value)
    return (True, 0.0, str(label)) if math.isnan(number) else (False, number, str(label))


def _number(cell: Any) -> float:
    try:
        return np.nan if cell is np.ma.masked else float(cell)
    except OverflowError:
        return np.inf
    except (TypeError, ValueError):
        return np.nan
