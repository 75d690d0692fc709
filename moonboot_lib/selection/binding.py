"""Which of a table's columns a statistic gets."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from moonboot_lib._support import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.selection import calls, terms
from moonboot_lib.selection.choosing import Chooser, plain_roles
from moonboot_lib.selection.names import Binding, TableScope, names_compared, names_in
from moonboot_lib.settings import Settings
from moonboot_lib.statistics import Statistic, get_statistic
from moonboot_lib.statistics.formula import Formula, FormulaError
from moonboot_lib.statistics.formula.evaluation import from_tree
from moonboot_lib.statistics.formula.parser import parse
from moonboot_lib.statistics.formula.tokens import tokenize
from moonboot_lib.statistics.formula.tree import Column, Node, Summary, outermost
from moonboot_lib.statistics.lookup import is_formula
from moonboot_lib.statistics.python_function import Caller
from moonboot_lib.warning import AnalysisWarning, Fix


def bind(scope: TableScope, settings: Settings, taken: Collection[str]) -> Binding:
    """`taken` are the columns that mark groups or a design. They never stand for x or y."""
    chooser = Chooser(scope.data, settings, list(map(scope.term, settings.columns or ())), taken)
    text = settings.statistic
    if settings.as_frame:
        return calls.bind_frames(get_statistic(text), scope, settings.columns or scope.data.names)
    if isinstance(text, str) and terms.kind_of(text):
        return terms.bind_model(text, scope, settings)
    if isinstance(text, str) and is_formula(text):
        return _bind_formula(text, scope, chooser, settings)
    return _bind_entry(get_statistic(text), scope, chooser)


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
            "partner. If they are, compare them as one column for each group (“across”), which "
            "keeps every value.",
            (Fix("Each row is one independent unit", {"independent": True}),),
            "question",
        )


def _bind_entry(statistic: Statistic, scope: TableScope, chooser: Chooser) -> Binding:
    roles = statistic.roles or plain_roles(statistic.columns or 0)
    if (names := chooser.settled(roles if statistic.columns else None)) is None:
        raise chooser.refusal(statistic)
    scope.columns_read.update(names)
    if isinstance(statistic.function, Caller):
        return calls.bind_columns(statistic, scope, names, [Column((), -1, n) for n in names])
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


def _bind_formula(text: str, scope: TableScope, chooser: Chooser, settings: Settings) -> Binding:
    in_letters = None  # as a formula of x, y and n alone
    with suppress(FormulaError):
        in_letters = parse(text)
    words = {token.text.lower() for token in tokenize(text) if token.kind == "name"}
    count = 2 if "y" in words else 1
    scope.letters_win = in_letters is not None and chooser.leaves_no_doubt(count)
    scope.letters = dict(
        zip("xy", chooser.given or chooser.settled(plain_roles(count)) or (), strict=False)
    )
    try:
        tree = parse(text, scope)
    except FormulaError:
        if in_letters is None or len(scope.letters) >= count:
            raise
        raise chooser.refusal(from_tree(text, in_letters)) from None
    finally:
        scope.letters_win = False
    names, compared = names_in(tree), names_compared(tree)
    scope.columns_read.update(names)
    if call := calls.bind_call(text, tree, scope, settings):
        return call

    def numbered(node: Node) -> Node:
        return replace(node, index=names.index(node.name)) if isinstance(node, Column) else node

    first = tree.arguments[0] if isinstance(tree, Summary) else None
    statistic = from_tree(text, tree.mapped(numbered))
    statistic = _with_its_dates(statistic, scope, first.name if isinstance(first, Column) else None)
    columns = np.array([scope.values(name, compared=name in compared) for name in names])
    return Binding(statistic, tuple(names), columns)
