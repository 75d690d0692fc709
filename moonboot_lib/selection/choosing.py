"""Which columns a statistic gets when its text does not name them.

The library, the command and the app all ask here. They take the columns that were given, or else
the only ones that fit. Where that leaves a choice, the app opens on the most promising ones.
"""

from collections.abc import Collection, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from moonboot_lib.errors import InputError
from moonboot_lib.sampling.cells import TableColumn
from moonboot_lib.sampling.data import Data
from moonboot_lib.selection.identifiers import is_identifier
from moonboot_lib.selection.names import TableScope, find_column, listed
from moonboot_lib.selection.terms import kind_of
from moonboot_lib.settings import Settings
from moonboot_lib.statistics import CATALOGUE, Statistic, get_statistic
from moonboot_lib.statistics.formula import Formula, FormulaError
from moonboot_lib.statistics.formula.parser import LETTERS, parse
from moonboot_lib.statistics.formula.tokens import as_name, tokenize
from moonboot_lib.statistics.python_function import Caller
from moonboot_lib.statistics.statistic import Role

_MARKING = ("cluster", "strata", "time", "weights", "counts", "label")
_ROWS_TO_LOOK_AT = 20_000
_MOST_COLUMNS = 200  # searched for dates, and for yes and no
_CALENDAR_NAMES = {"year", "yr", "quarter", "month", "mon", "week", "day"}


def mentioned(data: Data, formula: str | None) -> set[str]:
    """The columns whose names stand in a formula or a filter."""
    tokens = tokenize(formula or "", model=True)
    names = (token.text for token in tokens if token.kind in ("name", "column"))
    return set(filter(None, (find_column(data, name) for name in names)))


def plain_roles(count: int) -> tuple[Role, ...]:
    if count > 2:
        return tuple(Role(f"Column {place + 1}") for place in range(count))
    return (Role("Column"),) if count == 1 else (Role("Column x"), Role("Column y"))[:count]


class Chooser:
    """`taken` are columns that mark groups. Like those of a design, they never stand for x or y."""

    def __init__(
        self, data: Data, settings: Settings, given: Sequence[str], taken: Collection[object] = ()
    ) -> None:
        self._data, self._settings, self.given = data, settings, list(given)
        _refuse_a_bare_column(data, settings.statistic)
        marks = (*taken, *(getattr(settings, name) for name in _MARKING))
        in_use = {find_column(data, mark) for mark in marks if isinstance(mark, str)}
        self._free = [name for name in data.names if name not in in_use]

    @property
    def roles(self) -> tuple[Role, ...]:
        """One for each column that the statistic leaves to be chosen."""
        if kind_of(text := self._settings.statistic):
            return ()
        with suppress(FormulaError):
            statistic = get_statistic(text)
            return statistic.roles or plain_roles(statistic.columns or max(len(self.given), 1))
        words = {t.text.lower() for t in tokenize(str(text), model=True) if t.kind == "name"}
        letters = words & {"x", "y"} - {name.lower() for name in self._data.names}
        return plain_roles(2 if "y" in letters else len(letters))

    def fitting(self, role: Role) -> list[str]:
        """All of the table's columns that can play this role."""
        function = CATALOGUE.get(str(self._settings.statistic).lower())
        if function is not None and function.is_python:  # it takes labels too
            return list(self._data.names)
        return [name for name in self._data.names if self._fits(name, role.kind)]

    def _fits(self, name: str, kind: str = "number") -> bool:
        column = self._data.column(name)
        if column.is_numeric:
            return True
        if self._data.names.index(name) >= _MOST_COLUMNS:
            return False
        if kind == "time" and column.holds_dates:
            return True
        if kind == "yes_no" and column.holds_text:
            return column.yes_or_no is not None
        # In a file, the reader has settled which text is numbers.
        return not (self._data.row_word or column.holds_text)

    def leaves_no_doubt(self, count: int) -> bool:
        return len(self.given or self._free) == count

    def settled(self, roles: Sequence[Role] | None) -> list[str] | None:
        """The given columns, or the only ones that fit. Without `roles`, any number will do."""
        if self.given:
            return self.given if roles is None or len(roles) == len(self.given) else None
        if roles and (named := self._named_by_arguments(len(roles))):
            return named
        in_filter = mentioned(self._data, self._settings.where)
        if roles is None:
            return [n for n in self._free if n not in in_filter or self._fits(n)] or None
        if len(self._free) == len(roles):
            return self._free
        unfiltered = [name for name in self._free if name not in in_filter]
        numbers = list(filter(self._fits, self._free))
        fitting = [n for n in unfiltered if any(self._fits(n, role.kind) for role in roles)]
        choices = [numbers, unfiltered, [name for name in numbers if name in unfiltered], fitting]
        if any(role.kind == "yes_no" for role in roles):  # a number is the least likely then
            choices.insert(0, unfiltered)
        return next((names for names in choices if len(names) == len(roles)), None)

    def _named_by_arguments(self, count: int) -> list[str] | None:
        """The columns that a function's arguments are called after. A lone pair keeps its order."""
        if count < 2 or count == len(self._free) == 2:
            return None
        with suppress(InputError):
            if isinstance(caller := get_statistic(self._settings.statistic).function, Caller):
                names = [find_column(self._data, name) for name in caller.arguments]
                return list(filter(None, names)) if len(names) == count and all(names) else None
        return None

    def promising(self, roles: Sequence[Role], wished: Sequence[str]) -> list[str]:
        """The wished columns where they fit, and measurements for the rest, while any are left."""
        kept = [
            name if name in self.fitting(role) else None
            for role, name in zip(roles, [*wished, *[""] * len(roles)], strict=False)
        ]
        if roles and roles[0].kind == "time" and kept[0] is None:
            dates = (n for n in self.fitting(roles[0]) if not self._fits(n) and n not in kept)
            kept[0] = next(dates, None)
        if needed := kept.count(None):
            others = [name for name in self._data.names if name not in kept and self._fits(name)]
            free = [name for name in others if name in self._free]
            best = iter(self._most_promising(free if len(free) >= needed else others, needed))
            kept = [name or next(best, None) for name in kept]
            for place, role in enumerate(roles):
                kept[place] = kept[place] or next(
                    (n for n in self.fitting(role) if n not in kept), None
                )
        return [name for name in kept if name is not None]

    def _most_promising(self, names: list[str], count: int) -> list[str]:
        """In the file's order, where x usually stands left of y."""
        ranks = {}
        for name in names:
            ranks[name] = _drawback(self._data.column(name))
            if list(ranks.values()).count(0) == count:  # a file may have thousands of columns
                break
        best = sorted(ranks, key=ranks.__getitem__)[:count]
        return [name for name in ranks if name in best]

    def refusal(self, statistic: Statistic) -> InputError:
        usual = {0: "a column", 1: "one column", 2: "two columns, x and y"}
        needed = usual.get(statistic.columns or 0, f"{statistic.columns} columns")
        count = len(self.given or self._free)
        problem = f"{statistic.opening_phrase} takes {needed}, but the data have {count:,}."
        numeric = [as_name(name) for name in self._free if self._data.column(name).is_numeric]
        if count > self._data.n:
            problem += " Each observation must be a row: transpose the data."
        elif isinstance(statistic.function, Caller):
            problem += " It gets one for each argument that it requires."
            problem += " Choose them with columns=[…]." * (count > (statistic.columns or 0))
        elif count > (statistic.columns or 0) > 0 and not self.given:
            example = numeric[-(statistic.columns or 1) :]
            problem += f" Name the ones to use, as in {_call(statistic, example)}."
            problem += f" The columns are: {listed(self._free)}."
            if count == 2:
                problem += " Two columns are taken as pairs; for two separate groups, use compare."
        return InputError(problem)


def _refuse_a_bare_column(data: Data, text: object) -> None:
    """In place of a statistic. Its name may look like a formula, as d(wage) does."""
    if not isinstance(text, str) or not (column := find_column(data, text)) or column in LETTERS:
        return
    scope = TableScope(data)
    scope.letters = dict.fromkeys("xy", column)
    for read in get_statistic, partial(parse, scope=scope):
        with suppress(InputError):
            read(text)
            return
    example = f"mean({as_name(column)})"
    raise InputError(f"'{column}' is a column. Say what to compute of it, as in {example}.")


def _call(statistic: Statistic, names: list[str]) -> str:
    if isinstance(statistic.function, Formula):
        return f"mean({names[-1] if names else 'mass'})"
    parameter = [f"{statistic.parameter.value:g}"] if statistic.parameter else []
    return f"{statistic.name}({', '.join([*(names or ['mass']), *parameter])})"


def _drawback(column: TableColumn) -> int:
    """0 for what looks like a measurement."""
    top = column.numbers[:_ROWS_TO_LOOK_AT]
    values = top[~np.isnan(top)]
    if (distinct := len(np.unique(values))) < 2:
        return 4
    if column.holds_labels or is_identifier(column.name, top):
        return 3
    if 2 * len(values) < len(top):
        return 2
    counts_rows = len(values) > 4 and bool(np.isin(np.diff(values), (0, 1)).all())
    is_time = counts_rows or column.name.lower() in _CALENDAR_NAMES
    return 1 if is_time or distinct <= min(4, len(values) / 4) else 0
