"""A table's columns and labels, as formulas and filters name them."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from moonboot_lib._support.arrays import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.cells import (
    YES_OR_NO,
    as_written,
    holds_labels,
    labels_of,
    numbers_of,
    yes_or_no,
)
from moonboot_lib.sampling.data import Data
from moonboot_lib.sampling.designs.times import are_dates, as_times
from moonboot_lib.statistics.formula.parser import parse_per_row
from moonboot_lib.statistics.formula.scope import LETTERS, Scope, closest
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
from moonboot_lib.warning import AnalysisWarning

_MOST_LISTED = 20
_MISSPELT = 0.75  # so alike that a label which never occurs is taken for a slip


def listed(names: Sequence[object]) -> str:
    more = f" and {len(names) - _MOST_LISTED:,} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(f"'{name!s:.60}'" for name in names[:_MOST_LISTED]) + more


def not_among(kind: str, wanted: object, known: Sequence[object]) -> str:
    close = closest(str(wanted), map(str, known[:5000]))
    hint = f" Did you mean '{close}'?" if close else ""
    return f"There is no {kind} '{wanted!s:.60}'.{hint} There are: {listed(known)}."


def find_column(data: Data, name: str) -> str | None:
    """Letter case and spacing matter only where they tell two columns apart."""
    if name in data.names:
        return name
    alike = [each for each in data.names if each.lower().split() == name.lower().split()]
    return alike[0] if len(alike) == 1 else None


def require_column(data: Data, name: str) -> str:
    if (found := find_column(data, name)) is None:
        raise InputError(not_among("column", name, data.names))
    return found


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
        self._derived: dict[str, Floats] = {}

    def lookup(self, name: str, *, in_backticks: bool) -> Node | None:
        column, letter = find_column(self.data, name), "" if in_backticks else name.lower()
        if letter in LETTERS and (self.letters_win or column is None):
            return self._letter(letter, column)
        if column is not None:
            self.columns_read.add(column)
            return Column((), -1, column)
        return Number((), YES_OR_NO[letter]) if letter in ("true", "false") else None

    def _letter(self, letter: str, namesake: str | None) -> Node | None:
        meant = self.letters.get(letter)
        if namesake is not None and namesake != meant:
            meaning = "the number of rows" if letter == "n" else f"the column '{meant}'"
            message = (
                f"In the formula, {letter} stands for {meaning}, although there is a column called "
                f"'{namesake}'. For that column, write `{namesake}` in backticks."
            )
            self.warnings.append(AnalysisWarning("ambiguous_name", message))
        if letter == "n":
            return LETTERS[letter]
        return None if meant is None else Column((), -1, meant, letter)

    def term(self, text: str) -> str:
        """The name under which `values` knows a column, or an expression of each row."""
        if (column := find_column(self.data, text)) is not None:
            self.columns_read.add(column)
            return column
        if not set(text) & set("=<>`"):
            raise InputError(not_among("column", text, self.names))
        self._derived[text] = self.evaluate(parse_per_row(text, self))
        return text

    def values(self, name: str, *, compared: bool = False) -> Floats:
        if name in self._derived:
            return self._derived[name]
        return (as_written if compared else numbers_of)(self.data[name], name)

    def evaluate(self, tree: Node) -> Floats:
        compared = names_compared(tree)
        terms = {name: self.values(name, compared=name in compared) for name in names_in(tree)}
        return calculate(tree, lambda node: terms[node.name] if isinstance(node, Column) else None)

    def holds_labels(self, node: Node) -> bool:
        is_own = isinstance(node, Column) and node.name not in self._derived
        return is_own and isinstance(node, Column) and holds_labels(self.data[node.name])

    def compare_labels(self, left: Node, symbol: str, right: Node) -> Node:
        if not isinstance(left, Column):
            left, symbol, right = right, symbol.translate(str.maketrans("<>", "><")), left
        if not isinstance(left, Column) or left.name in self._derived:
            raise InputError('Compare a label with a column, as in sex == "male".')
        second: Any
        if isinstance(right, Column) and right.name not in self._derived:
            other, (first, second) = as_name(right.name), self._both(left.name, symbol, right.name)
        elif isinstance(right, Label | Number):
            label = right.text if isinstance(right, Label) else f"{right.value:.15g}"
            other, (first, second) = as_label(label), self._with_label(left.name, symbol, label)
        else:
            raise InputError(f"Column '{left.name}' holds labels. Compare it with one, in quotes.")
        name = f"{as_name(left.name)} {symbol} {other}"
        holds = np.asarray(COMPARISONS[symbol](first, second), dtype=float)
        self._derived[name] = np.where(pd.isna(first) | pd.isna(second), np.nan, holds)
        return Column((), -1, name)

    def _with_label(self, column: str, symbol: str, label: str) -> tuple[np.ndarray, object]:
        """The column and the label, in a form in which they can be compared."""
        cells, label = self.data[column], label.strip()
        answer = YES_OR_NO.get(label.lower())
        if not holds_labels(cells):
            number = pd.to_numeric(label, errors="coerce") if answer is None else answer
            if np.isnan(number):
                raise InputError(
                    f"Column '{column}' holds numbers, not labels such as {label!r:.40}."
                )
            return as_written(cells, column), number
        labels = labels_of(cells).rename(column)
        if labels.dtype.kind in "mM" or symbol not in ("==", "!="):
            return self._with_time(labels, label)
        known = [str(each) for each in labels.cat.categories]
        if label not in known:
            answer = {"1": 1.0, "0": 0.0}.get(label, answer)
            if answer is not None and (answers := yes_or_no(cells)) is not None:
                return answers, answer
            self._absent(column, label, known)
        return _codes(labels), known.index(label) if label in known else -1

    def _absent(self, column: str, label: str, known: list[str]) -> None:
        message = not_among("label", label, known).replace("'.", f"' in '{column}'.", 1)
        if self.labels_must_occur or closest(label, known[:5000], _MISSPELT):
            raise InputError(message)
        self.warnings.append(AnalysisWarning("absent_label", f"{message} Check its spelling."))

    def _with_time(self, labels: pd.Series, label: str) -> tuple[np.ndarray, object]:
        times = self._times(labels)
        try:
            moment = (
                pd.Timedelta(label)
                if times.dtype.kind == "m"
                else pd.to_datetime(label, format="ISO8601")
            )
        except ValueError:
            raise InputError(f"Write the date {label!r:.40} as 2024-01-31.") from None
        if getattr(moment, "tzinfo", None) is not None:
            raise InputError("Write the time without a time zone.")
        return times, moment.to_numpy()

    def _times(self, labels: pd.Series) -> np.ndarray:
        if not are_dates(labels):
            raise InputError(f"The labels in '{labels.name}' have no order. Use == or !=.")
        times = as_times(labels)
        return (times.dt.tz_localize(None) if times.dtype.kind == "M" else times).to_numpy()

    def _both(self, left: str, symbol: str, right: str) -> Iterable[np.ndarray]:
        columns = [labels_of(self.data[name]).rename(name) for name in (left, right)]
        if not all(map(holds_labels, columns)):
            return map(self.values, (left, right))
        if symbol not in ("==", "!="):
            return map(self._times, columns)
        joined = labels_of(pd.concat([column.astype(object) for column in columns]))
        return np.split(_codes(joined), 2)


def _codes(labels: pd.Series) -> Floats:
    return np.where(labels.isna(), np.nan, labels.cat.codes)


def names_in(tree: Node) -> list[str]:
    """x and y first, then in order of appearance."""
    columns = [node for node in tree.walk() if isinstance(node, Column)]
    columns.sort(key=lambda node: node.letter or "z")
    return list(dict.fromkeys(node.name for node in columns))


def names_compared(tree: Node) -> set[str]:
    return {name for node in tree.walk() if is_comparison(node) for name in names_in(node)}
