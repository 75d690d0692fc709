"""Which of a table's columns a statistic gets."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.data import Data
from moonboot_lib.selection import calls, terms
from moonboot_lib.selection.frames import bind_frames
from moonboot_lib.selection.names import TableScope, find_column, listed, names_compared, names_in
from moonboot_lib.settings import Settings
from moonboot_lib.statistics import Statistic, get_statistic
from moonboot_lib.statistics.formula import Formula, FormulaError
from moonboot_lib.statistics.formula.evaluation import from_tree
from moonboot_lib.statistics.formula.parser import parse
from moonboot_lib.statistics.formula.tokens import as_name, tokenize
from moonboot_lib.statistics.formula.tree import Column, Node, Summary, outermost
from moonboot_lib.statistics.lookup import is_formula
from moonboot_lib.statistics.python_function import Caller
from moonboot_lib.warning import AnalysisWarning, Fix


class Binding(NamedTuple):
    statistic: Statistic
    names: tuple[str, ...]
    columns: Floats
    """Shaped (columns, rows), with NaN where a value is missing."""


def bind(scope: TableScope, settings: Settings, taken: Collection[str]) -> Binding:
    """`taken` are the columns that mark groups or a design. They never stand for x or y."""
    chooser = _Chooser(scope, settings, taken)
    text = settings.statistic
    if settings.as_frame:
        names = tuple(map(scope.term, settings.columns or scope.data.names))
        statistic, columns = bind_frames(get_statistic(text), scope, names)
        return Binding(statistic, names, columns)
    if isinstance(text, str) and terms.kind_of(text):
        return Binding(*terms.bind_model(text, scope, settings))
    if isinstance(text, str) and is_formula(text):
        return _bind_formula(text, scope, chooser, settings)
    if isinstance(text, str) and not _is_known(text) and (column := find_column(scope.data, text)):
        example = f"mean({as_name(column)})"
        raise InputError(f"'{column}' is a column. Say what to compute of it, as in {example}.")
    return _bind_entry(get_statistic(text), scope, chooser)


def mentioned(data: Data, formula: str | None) -> set[str]:
    """The columns whose names stand in a formula or a filter."""
    tokens = tokenize(formula or "", model=True)
    names = (token.text for token in tokens if token.kind in ("name", "column"))
    return set(filter(None, (find_column(data, name) for name in names)))


def values_without_partners(statistic: Statistic, columns: Floats) -> Iterator[AnalysisWarning]:
    """Asks if a formula such as mean(a) - mean(b) loses values that its parts could have used."""
    if not isinstance(formula := statistic.function, Formula) or len(columns) < 2:
        return
    if any(len(names_in(summary)) > 1 for summary in outermost(formula.tree)):
        return
    missing = np.isnan(columns)
    if lost := np.count_nonzero(~missing[:, missing.any(axis=0)]):
        yield AnalysisWarning(
            "values_without_partners",
            f"Are these columns separate groups? The formula takes them as pairs, row by row, so "
            f"{lost:,} valid {'value was' if lost == 1 else 'values were'} left out for lack of a "
            "partner. If they are, compare them with one column for each group (the option "
            "'across'), which keeps every value.",
            (Fix("Each row is one independent unit", {"independent": True}),),
            "question",
        )


class _Chooser:
    """Finds the columns for x and y: those given, or else the only ones left."""

    def __init__(self, scope: TableScope, settings: Settings, taken: Collection[str]) -> None:
        self._data = data = scope.data
        self._given = [scope.term(text) for text in settings.columns or ()]
        self._free = [name for name in data.names if name not in taken]
        self._in_filter = mentioned(data, settings.where)

    def leaves_no_doubt(self, count: int) -> bool:
        return len(self._given or self._free) == count

    def some(self, count: int | None) -> list[str] | None:
        if self._given:
            return self._given if count in (None, len(self._given)) else None
        if count is None:
            return [
                n for n in self._free if n not in self._in_filter or self._is_numeric(n)
            ] or None
        unfiltered = [name for name in self._free if name not in self._in_filter]
        for names in (self._free, unfiltered):
            if len(names) == count:
                return names
        numeric = list(filter(self._is_numeric, unfiltered))
        return numeric if len(numeric) == count else None

    def letters(self, count: int) -> dict[str, str]:
        return dict(zip("xy", self._given or self.some(count) or (), strict=False))

    def refusal(self, statistic: Statistic) -> InputError:
        usual = {0: "a column", 1: "one column", 2: "two columns, x and y"}
        needed = usual.get(statistic.columns or 0, f"{statistic.columns} columns")
        count = len(self._given or self._free)
        problem = f"{statistic.opening_phrase} takes {needed}, but the data have {count:,}."
        numeric = [as_name(name) for name in self._free if self._is_numeric(name)]
        if count > self._data.n:
            problem += " Each observation must be a row: transpose the data."
        elif isinstance(statistic.function, Caller):
            problem += " It gets one for each argument that it requires."
            problem += " Choose them with columns=[…]." * (count > (statistic.columns or 0))
        elif count > (statistic.columns or 0) > 0 and not self._given:
            example = numeric[-(statistic.columns or 1) :]
            problem += f" Name the ones to use, as in {_call(statistic, example)}."
            problem += f" The columns are: {listed(self._free)}."
            if count == 2:
                problem += " Two columns are taken as pairs; for two separate groups, use compare."
        return InputError(problem)

    def _is_numeric(self, name: str) -> bool:
        return self._data.column(name).is_numeric


def _call(statistic: Statistic, names: list[str]) -> str:
    if isinstance(statistic.function, Formula):
        return f"mean({names[-1] if names else 'mass'})"
    parameter = [f"{statistic.parameter.value:g}"] if statistic.parameter else []
    return f"{statistic.name}({', '.join([*(names or ['mass']), *parameter])})"


def _is_known(text: str) -> bool:
    with suppress(InputError):
        return bool(get_statistic(text))
    return False


def _bind_entry(statistic: Statistic, scope: TableScope, chooser: _Chooser) -> Binding:
    if (names := chooser.some(statistic.columns)) is None:
        raise chooser.refusal(statistic)
    scope.columns_read.update(names)
    if isinstance(statistic.function, Caller):
        return Binding(*calls.bind_function(statistic, scope, names))
    for place, role in enumerate(statistic.roles[: len(names)]):
        if isinstance(node := scope.in_role(Column((), -1, names[place]), role.kind), Column):
            names = [*names[:place], node.name, *names[place + 1 :]]
    columns = np.array([scope.values(name) for name in names])
    return Binding(_with_its_dates(statistic, scope, names[0]), tuple(names), columns)


def _with_its_dates(statistic: Statistic, scope: TableScope, time: str | None) -> Statistic:
    """A statistic that finds a time answers with a date, if that is what its column holds."""
    if not scope.date_units:
        return statistic
    if time not in scope.date_units:
        raise InputError(
            f"Column '{next(iter(scope.date_units))}' holds dates, and the date that is found in "
            "it cannot be calculated with. Ask for that date by itself."
        )
    return replace(statistic, date_unit=scope.date_units[time])


def _bind_formula(text: str, scope: TableScope, chooser: _Chooser, settings: Settings) -> Binding:
    in_letters = None  # as a formula of x, y and n alone
    with suppress(FormulaError):
        in_letters = get_statistic(text)
    words = {token.text.lower() for token in tokenize(text) if token.kind == "name"}
    count = 2 if "y" in words else 1
    scope.letters_win = in_letters is not None and chooser.leaves_no_doubt(count)
    scope.letters = chooser.letters(count)
    try:
        tree = parse(text, scope)
    except FormulaError:
        if in_letters is None or len(scope.letters) >= count:
            raise
        raise chooser.refusal(in_letters) from None
    finally:
        scope.letters_win = False
    names, compared = names_in(tree), names_compared(tree)
    scope.columns_read.update(names)
    if call := calls.bind_call(text, tree, scope, settings):
        return Binding(*call)

    def numbered(node: Node) -> Node:
        return replace(node, index=names.index(node.name)) if isinstance(node, Column) else node

    first = tree.arguments[0] if isinstance(tree, Summary) else None
    statistic = from_tree(text, tree.mapped(numbered))
    statistic = _with_its_dates(statistic, scope, first.name if isinstance(first, Column) else None)
    columns = np.array([scope.values(name, compared=name in compared) for name in names])
    return Binding(statistic, tuple(names), columns)
