"""A table's columns and labels, as formulas and filters name them."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from moonboot_lib._support import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.cells import YES_OR_NO, TableColumn, label_text
from moonboot_lib.sampling.data import Data
from moonboot_lib.sampling.dates import are_dates, period_of, read_dates
from moonboot_lib.statistics.formula.parser import LETTERS, Scope, closest, parse_per_row
from moonboot_lib.statistics.formula.tokens import as_label, as_name
from moonboot_lib.statistics.formula.tree import (
    COMPARISONS,
    Column,
    Label,
    Node,
    Number,
    calculate,
    is_comparison,
)
from moonboot_lib.statistics.statistic import Statistic
from moonboot_lib.warning import AnalysisWarning

_BARE_DATE = re.compile(r"\d{1,4}([-/])\d\d?\1\d{1,4}|\d{4}[-/]0\d")
_ANSWERS = {**YES_OR_NO, "1": 1.0, "0": 0.0}
_EQUALITY = ("==", "!=")
_EPOCH = np.datetime64(0, "D")
_MOST_LISTED = 20
_MISSPELT = 0.75  # so alike that a label which never occurs is taken for a slip


class Binding(NamedTuple):
    """A statistic, and the columns of a table that it gets."""

    statistic: Statistic
    names: tuple[str, ...]
    columns: Floats
    """Shaped (columns, rows), with NaN where a value is missing."""


def listed(names: Sequence[object]) -> str:
    more = f" and {len(names) - _MOST_LISTED:,} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(f"'{name!s:.60}'" for name in names[:_MOST_LISTED]) + more


def not_among(kind: str, wanted: object, known: Sequence[object], place: str = "") -> str:
    close = closest(str(wanted), map(str, known[:5000]))
    hint = f" Did you mean '{close}'?" if close else ""
    return f"There is no {kind} '{wanted!s:.60}'{place}.{hint} There are: {listed(known)}."


def find_column(data: Data, name: str) -> str | None:
    """Letter case and spacing matter only where they tell two columns apart."""
    if name in data.names:
        return name
    wanted = _words(name)
    alike = [each for each in data.names if _words(each) == wanted]
    return alike[0] if len(alike) == 1 else None


def _words(name: str) -> list[str]:
    return unicodedata.normalize("NFC", name).lower().split()


def require_column(data: Data, name: str) -> str:
    if (found := find_column(data, name)) is None:
        raise InputError(not_among("column", name, data.names))
    return found


def is_expression(text: str) -> bool:
    """Of text that is no column's name: whether it was meant as a condition."""
    return bool(re.search(r"[=<>`]| in *[(\[]", text))


class TableScope(Scope):
    """Resolves names, and keeps what each of them stands for in every row."""

    def __init__(self, data: Data) -> None:
        self.data, self.names = data, data.names
        self.listing = f"The columns are: {listed(data.names)}."
        self.letters: dict[str, str] = {}
        """What x and y stand for."""
        self.letters_win = False
        """Whether x, y and n keep their meaning even if a column has that name."""
        self.labels_must_occur = False
        self.warnings: list[AnalysisWarning] = []
        self.columns_read: set[str] = set()
        self.date_units: dict[str, str] = {}
        """The columns of dates that count as days since 1970, and NumPy's unit to show them in."""
        self._as_labels: set[str] = set()
        self._as_numbers: set[str] = set()
        self._derived: dict[str, Floats] = {}

    @property
    def labels_read(self) -> tuple[str, ...]:
        """The columns that were used as labels or dates, and nowhere as numbers."""
        return tuple(sorted(self._as_labels - self._as_numbers))

    def warn(self, *warnings: AnalysisWarning) -> None:
        self.warnings += [warning for warning in warnings if warning not in self.warnings]

    def lookup(self, name: str, *, in_backticks: bool) -> Node | None:
        column, letter = find_column(self.data, name), "" if in_backticks else name.lower()
        if letter in LETTERS and (self.letters_win or column is None):
            return self._letter(letter, column)
        if column is not None:
            self.columns_read.add(column)
            return Column((), -1, column)
        return Number((), YES_OR_NO[letter], is_truth=True) if letter in ("true", "false") else None

    def _letter(self, letter: str, namesake: str | None) -> Node | None:
        meant = self.letters.get(letter)
        if namesake is not None and namesake != meant:
            meaning = "the number of rows" if letter == "n" else f"the column '{meant}'"
            message = (
                f"In the formula, {letter} stands for {meaning}, although there is a column called "
                f"'{namesake}'. For that column, write `{namesake}` in backticks."
            )
            self.warn(AnalysisWarning("ambiguous_name", message, severity="question"))
        if letter == "n":
            return LETTERS[letter]
        return None if meant is None else Column((), -1, meant, letter)

    def term(self, text: str) -> str:
        """The name under which `values` knows a column, or an expression of each row."""
        if (column := find_column(self.data, text)) is not None:
            self.columns_read.add(column)
            return column
        if not is_expression(text):
            raise InputError(not_among("column", text, self.names))
        self._derived[text] = self.evaluate(parse_per_row(text, self))
        return text

    def values(self, name: str, *, compared: bool = False) -> Floats:
        if name in self._derived:
            return self._derived[name]
        column = self.data.column(name)
        if name in self.date_units:
            return np.asarray((self._moments(column) - _EPOCH) / np.timedelta64(1, "D"))
        self._as_numbers.add(name)
        return column.decimals if compared else column.numbers

    def labels(self, column: str | TableColumn) -> pd.Series:
        """Each row's label, to tell rows apart by."""
        column = self.data.column(column) if isinstance(column, str) else column
        self._as_labels.add(column.name)
        self.warn(*column.label_warnings)
        return column.labels

    def times(self, column: TableColumn) -> pd.Series:
        if column.holds_dates:
            self._as_labels.add(column.name)
        times, warnings = column.as_times
        self.warn(*warnings)
        return times

    def evaluate(self, tree: Node) -> Floats:
        compared = names_compared(tree)
        terms = {name: self.values(name, compared=name in compared) for name in names_in(tree)}
        return calculate(tree, lambda node: terms[node.name] if isinstance(node, Column) else None)

    def holds_labels(self, node: Node) -> bool:
        return (column := self.column_of(node)) is not None and column.holds_labels

    def column_of(self, node: Node) -> TableColumn | None:
        if isinstance(node, Column) and node.name not in self._derived:
            return self.data.column(node.name)
        return None

    def in_role(self, node: Node, kind: str) -> Node:
        if (column := self.column_of(node)) is None:
            return node
        if kind == "time" and column.holds_dates and self.times(column).dtype.kind == "M":
            moments = pd.DatetimeIndex(self._moments(column)).dropna()
            self.date_units[column.name] = "D" if moments.is_normalized else "s"
        if kind != "yes_no" or not column.has_value_labels or column.yes_or_no is None:
            return node
        if not (column.is_numeric and _is_zero_or_one(column.numbers)):
            yes = next((t for t in column.texts if YES_OR_NO.get(t.lower())), "yes")
            self.labels(column)
            return self._derive(f"{as_name(column.name)} == {as_label(yes)}", column.yes_or_no)
        if not np.array_equal(column.numbers, column.yes_or_no, equal_nan=True):
            message = (
                f"In '{column.name}', the code 1 counts as yes, although its label says no. "
                f"To go by the labels, write {as_name(column.name)} == {as_label(column.texts[0])}."
            )
            self.warn(AnalysisWarning("reversed_codes", message))
        return node

    def _derive(self, name: str, values: Floats) -> Column:
        self._derived[name] = values
        return Column((), -1, name)

    def compare(self, left: Node, symbol: str, right: Node) -> Node | None:
        if self.column_of(left) is None:
            left, symbol, right = right, symbol.translate(str.maketrans("<>", "><")), left
        if (column := self.column_of(left)) is None:
            if isinstance(left, Label) or isinstance(right, Label):
                raise InputError('Compare a label with a column, as in sex == "male".')
            return None
        if (other := self.column_of(right)) is not None:
            holds, shown = self._with_column(column, symbol, other), as_name(other.name)
        elif isinstance(right, Label | Number):
            if (text := _label_meant(column, right)) is None:
                if symbol in _EQUALITY and isinstance(right, Number):
                    self.warn(*_several_spellings(column, right.value))
                return None
            holds, shown = self._with_label(column, symbol, text.strip()), as_label(text)
        elif column.holds_text:
            raise InputError(
                f"Column '{column.name}' holds labels. Compare it with one, in quotes."
            )
        else:
            return None
        if holds is None:
            return None
        return self._derive(f"{as_name(column.name)} {symbol} {shown}", holds)

    def _with_column(self, left: TableColumn, symbol: str, right: TableColumn) -> Floats | None:
        if left.holds_dates and right.holds_dates:
            return _holds(self._moments(left), symbol, self._moments(right))
        if not (left.holds_text and right.holds_text):
            return None
        if symbol not in _EQUALITY:
            raise _no_order(right if left.holds_dates else left)
        joined = pd.concat([self.labels(column).astype(object) for column in (left, right)])
        first, second = np.split(np.where(joined.isna(), np.nan, pd.factorize(joined)[0]), 2)
        return _holds(first, symbol, second)

    def _with_label(self, column: TableColumn, symbol: str, text: str) -> Floats:
        """As written if the column has it; else as a date, a code, an answer or a number."""
        is_equality = symbol in _EQUALITY
        if is_equality and (rows := column.rows_with(text)) is not None:
            self.labels(column)
            return _holds(rows, symbol, 1)
        if column.holds_dates:
            return self._with_date(column, symbol, text)
        if column.holds_text and not is_equality:
            if are_dates(column.texts[:1]):
                self.times(column)  # names the cell that is no date
            raise _no_order(column)
        if (code := column.code_of(text)) is not None:
            self.labels(column)
            return _holds(column.numbers, symbol, code)
        if (answer := _ANSWERS.get(text.lower())) is not None:
            if column.yes_or_no is not None:
                self.labels(column)
                return _holds(column.yes_or_no, symbol, answer)
            # Where 1 is labelled "male", it is true, but it is not "yes".
            is_plain = not column.has_value_labels or text in ("true", "false")
            if is_plain and not column.holds_text and _is_zero_or_one(column.numbers):
                return _holds(self.values(column.name), symbol, answer)
        number = float(pd.to_numeric(text, errors="coerce"))
        if np.isnan(number) or (is_equality and column.has_spellings):
            self._absent(column, text, is_a_number=not np.isnan(number))
            return np.where(self.labels(column).isna(), np.nan, symbol == "!=")
        if column.cells.dtype.kind in "iu" and text.isdecimal():  # exactly, at any length
            holds = COMPARISONS[symbol](column.labels.fillna(0), int(text))
            return np.where(column.labels.isna(), np.nan, holds)
        return _holds(self.values(column.name, compared=True), symbol, number)

    def _absent(self, column: TableColumn, text: str, is_a_number: bool) -> None:
        """Among words, one that never occurs may be a rare event. Anywhere else it is a mistake."""
        if not (known := column.texts):
            raise InputError(f"Column '{column.name}' is empty.")
        if not (column.holds_text or column.written or is_a_number):
            raise InputError(
                f"Column '{column.name}' holds numbers, not labels such as {text!r:.40}. "
                f"Its values are: {listed(known)}."
            )
        message = not_among("label", text, known, f" in '{column.name}'")
        is_of_words = column.holds_text and not column.has_value_labels
        if self.labels_must_occur or not is_of_words or closest(text, known[:5000], _MISSPELT):
            raise InputError(message)
        message += " Check its spelling."
        self.warn(AnalysisWarning("absent_label", message, severity="question"))

    def _with_date(self, column: TableColumn, symbol: str, text: str) -> Floats:
        """A year, a month or a day means all of it."""
        moments = self._moments(column)
        if moments.dtype.kind == "m":
            duration = pd.to_timedelta(text, errors="coerce")
            if pd.isna(duration) or not re.search("[:A-Za-z]", text):
                raise InputError(f'Write the duration {text!r:.40} with its unit, as "90 min".')
            return _holds(moments, symbol, duration.to_numpy())
        if re.match(r"\d\d?:", text) and re.match(r"\d\d?:", column.texts[0]):  # times of day
            time_of_day, _ = read_dates([text], column.name)
            return _holds(moments, symbol, time_of_day.to_numpy()[0])
        start, end = period_of(text)
        side = np.where(pd.isna(moments), np.nan, 1.0 * (moments >= end) - (moments < start))
        return _holds(side, symbol, 0)

    def _moments(self, column: TableColumn) -> np.ndarray:
        times = self.times(column)
        return (times.dt.tz_localize(None) if times.dtype.kind == "M" else times).to_numpy()


def _several_spellings(column: TableColumn, number: float) -> Iterator[AnalysisWarning]:
    """A number without quotes finds both 1.1 and 1.10, which may be two labels."""
    if column.has_value_labels or not column.has_spellings:
        return
    spellings = list(map(label_text, column.labels[column.numbers == number].dropna().unique()))
    if len(spellings) > 1:
        yield AnalysisWarning(
            "same_number",
            f"In '{column.name}', {listed(spellings)} were taken as the same number. To tell them "
            f"apart, use quotes, as in {as_name(column.name)} == {as_label(spellings[0])}.",
            severity="question",
        )


def _label_meant(column: TableColumn, constant: Label | Number) -> str | None:
    """None if it is meant as a number."""
    if isinstance(constant, Label):
        return constant.text
    if constant.is_truth:
        return "true" if constant.value else "false"
    if column.holds_dates:
        return constant.written
    looks_dated = bool(_BARE_DATE.fullmatch(constant.written))
    if not column.holds_text:
        # Among years, 2024-10 may be a subtraction. Beside 20240131 it is not.
        may_be_a_month = re.fullmatch(r"\d{4}-1?\d", constant.written)
        if looks_dated or (may_be_a_month and (column.numbers > 10_000).any()):
            raise InputError(
                f"{constant.written} looks like a date, but '{column.name}' holds numbers. Compare "
                "it with a number; for arithmetic, put spaces around the signs."
            )
        return None
    is_held = looks_dated or constant.written in column.texts
    return constant.written if is_held else label_text(constant.value)


def _is_zero_or_one(numbers: Floats) -> bool:
    return bool(((numbers == 0) | (numbers == 1) | np.isnan(numbers)).all())


def _holds(first: np.ndarray, symbol: str, second: object) -> Floats:
    unknown = pd.isna(first) | pd.isna(np.asarray(second))
    return np.where(unknown, np.nan, COMPARISONS[symbol](first, np.asarray(second)))


def _no_order(column: TableColumn) -> InputError:
    return InputError(f"The labels in '{column.name}' have no order. Use == or !=.")


def names_in(tree: Node) -> list[str]:
    """x and y first, then in order of appearance."""
    columns = [node for node in tree.walk() if isinstance(node, Column)]
    columns.sort(key=lambda node: node.letter or "z")
    return list(dict.fromkeys(node.name for node in columns))


def names_compared(tree: Node) -> set[str]:
    return {name for node in tree.walk() if is_comparison(node) for name in names_in(node)}
